"""Maximising a Lagrangian dual. Nothing here knows the problem: plug in any relaxation and any update."""

import math
from typing import NamedTuple, Protocol, TypedDict

import numpy as np

from crossdock.arrays import Bools, Floats
from crossdock.job import Job

_PROVING_SHARE = 0.65
"""Once subproblems get cut short, this share of the time that is left goes to proving the best value seen."""
_SHARES_OF_THE_PROOFS = (0.1, 0.3, 0.45, 0.6, 0.7, 1.0)
"""What each attempt at a proof may use of the time that is then left."""
_NEARLY = 1 - 1e-9
"""A value counts as meeting the known cost once it is this share of it."""


class Solved(NamedTuple):
    """The subproblem's answer for one set of multipliers.

    Args:
        bound: A proved lower bound on the subproblem's optimum, and so on the cost of every plan.
        value: The priced cost of the best solution that was found.
        subgradient: By multiplier, how far that solution breaks the priced row.
        exact: Whether that solution is proved optimal.
    """

    bound: float
    """A proved lower bound on the subproblem's optimum. Only this is ever reported."""
    value: float
    """The priced cost of the best solution found. It only steers, and lies above `bound` after a search cut short."""
    subgradient: Floats
    """By multiplier, the left side of its row less the right side, at that solution."""
    exact: bool = True
    """False if the search was cut short."""


class SolvedInAscent(Solved):
    """What an update is given: the subproblem's answer, and where the ascent stands."""

    iteration: int
    """The number of this answer, counted from 1."""
    upper: float
    """The cost of a known plan, at which a step may aim."""


class Relaxation(Protocol):
    """A problem with some rows priced into its cost, as `ascend` needs it."""

    @property
    def nonnegative(self) -> Bools:
        """By multiplier: true for an inequality, false for an equation."""

    def solve(self, multipliers: Floats, job: Job, thorough: bool = False) -> Solved:
        """Solve the subproblem.

        Args:
            multipliers: The prices of the priced rows.
            job: Its time limit and Ctrl-C must end the search.
            thorough: Whether to give the best bound that the job's time allows, and lift any limit of its own.
        """


class Update(Protocol):
    """A rule that moves the multipliers. `steps` has two."""

    def __call__(self, multipliers: Floats, solved: Solved) -> Floats:
        """The multipliers to try after `multipliers` gave `solved`. `ascend` clips those that must not be negative."""


class Iteration(TypedDict):
    """One record of an ascent's history."""

    iteration: int
    """Its number, counted from 1."""
    value: float
    """The Lagrangian's value at these multipliers. It is a bound only if the subproblem was `exact`."""
    exact: bool
    """Whether the subproblem was solved to the end."""
    best: float
    """The best proved bound so far."""
    norm: float
    """The subgradient's Euclidean length."""
    step: float
    """The distance from these multipliers to the next."""
    seconds: float
    """The run's clock at the end of the iteration."""


class Ascent(NamedTuple):
    """What `ascend` reached."""

    bound: float
    """The best proved bound, or minus infinity if there is none."""
    multipliers: Floats
    """Those that proved the bound."""
    iterations: int
    """How many sets of multipliers were tried, apart from those tried only for a proof."""
    cut_short: int
    """In how many iterations the subproblem was not solved to the end."""
    stop: str
    """The stop rule that held, or `interrupted`. If no step was left, `solved`, or `failed` if that is not proved."""


def ascend(
    relaxation: Relaxation,
    update: Update,
    multipliers: Floats,
    upper: float,
    job: Job,
    history: list[Iteration] | None = None,
) -> Ascent:
    """Raise a Lagrangian bound until a stop rule holds, the subgradient is zero or the bound meets `upper`.

    A subproblem may be cut short. Its best solution then still steers the multipliers, but only its proved bound
    counts, and a part of the time is set aside to prove the best value that was seen.

    Args:
        relaxation: An object with a method `solve(multipliers, job, thorough=False)` that returns a `Solved`, and an
            array `nonnegative` that is true for each multiplier of an inequality.
        update: A function that turns multipliers and their `Solved` into the next multipliers. Those that must not be
            negative are clipped afterwards.
        multipliers: The first multipliers, one for each priced row.
        upper: The cost of a known plan, beyond which no bound can rise.
        job: Its stop rules count iterations, and its monitor is told each better bound.
        history: A list to which a record of each iteration is added.

    Returns:
        A named tuple of the best proved `bound`, the `multipliers` that proved it, the number of `iterations`, how many
        of them were `cut_short`, and the reason to `stop`.
    """
    multipliers = _clipped(relaxation, multipliers)
    best = _Best(relaxation, multipliers, job)
    done = cut_short = improved_at = 0
    reserve = _PROVING_SHARE * job.seconds_left
    while True:
        # `halted` watches the clock, and a bound has no cost to compare with a target, so only the counts are passed.
        stop = job.halted() or job.stop.reason(0.0, done, done - improved_at, math.inf)
        if stop:
            break
        if best.is_unproved and job.seconds_left < reserve:
            best.prove()
            reserve = _PROVING_SHARE * job.seconds_left
            continue

        solved = relaxation.solve(multipliers, job)
        # If even the first multipliers cannot be proved in time, no better ones could: all the time goes to them.
        # An answer that would end the ascent must be proved too.
        if not solved.exact and not job.halted() and (done == 0 or _is_final(solved, upper)):
            solved = relaxation.solve(multipliers, job, thorough=True)
        done += 1
        if not solved.exact:
            cut_short += 1
        is_highest = best.offer(multipliers, solved)
        if is_highest:
            improved_at = done

        following = multipliers
        if not _is_final(solved, upper):
            shown = SolvedInAscent(*solved)
            shown.iteration = done
            shown.upper = upper
            following = _clipped(relaxation, update(multipliers, shown))
        if history is not None:
            history.append(_record(done, solved, best.bound, following - multipliers, job))
        if _is_final(solved, upper):
            stop = job.halted() or ("solved" if solved.exact else "failed")
            break
        multipliers = following

    if best.is_unproved and not job.halted():
        best.prove()
        stop = job.halted() or stop
    return Ascent(best.bound, best.proving_multipliers, done, cut_short, stop)


class _Best:
    """The highest proved bound and the highest value, which differ while subproblems are cut short.

    Attributes:
        bound: The highest proved bound.
        proving_multipliers: Those that proved it.
        is_unproved: Whether the highest value comes from a search that was cut short, and no proof has been tried.
    """

    def __init__(self, relaxation: Relaxation, multipliers: Floats, job: Job) -> None:
        self.bound = -math.inf
        self.proving_multipliers = multipliers
        self.is_unproved = False
        self._relaxation = relaxation
        self._job = job
        self._value = -math.inf
        self._promising_multipliers = multipliers

    def offer(self, multipliers: Floats, solved: Solved) -> bool:
        """Take note that `multipliers` gave `solved`. Returns whether its value is the highest so far."""
        self._note_bound(multipliers, solved)
        if solved.value <= self._value:
            return False
        self._value = solved.value
        self._promising_multipliers = multipliers
        self.is_unproved = not solved.exact
        return True

    def prove(self) -> None:
        """Prove the highest value, or else as much of it as time allows.

        The best multipliers make the subproblem hardest. The Lagrangian is concave, so halfway from the proved
        multipliers to them it has at least half the gain, and there a proof is far shorter. So the attempts bisect that
        line, between the furthest point that was proved and the nearest that was not.
        """
        near, far = self.proving_multipliers, self._promising_multipliers
        trial = far
        for share in _SHARES_OF_THE_PROOFS:
            solved = self._relaxation.solve(trial, self._job.step(share * self._job.seconds_left), thorough=True)
            self._note_bound(trial, solved)
            is_the_whole_way = trial is self._promising_multipliers
            if is_the_whole_way:
                self._value = solved.value
                self.is_unproved = False
            if self._job.halted() or (solved.exact and is_the_whole_way):
                return
            if solved.exact:
                near = trial
            else:
                far = trial
            trial = (near + far) / 2

    def _note_bound(self, multipliers: Floats, solved: Solved) -> None:
        if solved.bound > self.bound:
            self.bound, self.proving_multipliers = solved.bound, multipliers
            if math.isfinite(solved.bound):
                self._job.monitor.report(bound=solved.bound)


def _clipped(relaxation: Relaxation, multipliers: Floats) -> Floats:
    return np.where(relaxation.nonnegative, np.maximum(multipliers, 0.0), multipliers)


def _is_final(solved: Solved, upper: float) -> bool:
    """Whether no step is left to take, since the value meets the known cost or the subgradient is zero."""
    return solved.value >= _NEARLY * upper or not solved.subgradient.any()


def _record(iteration: int, solved: Solved, best: float, move: Floats, job: Job) -> Iteration:
    """Infinite values become the largest finite ones, as JSON has no others."""
    return Iteration(
        iteration=iteration,
        value=float(np.nan_to_num(solved.value)),
        exact=bool(solved.exact),
        best=float(np.nan_to_num(max(0.0, best))),  # no plan costs less than zero
        norm=float(np.linalg.norm(solved.subgradient)),
        step=float(np.linalg.norm(move)),
        seconds=job.monitor.seconds,
    )
