"""Maximising a Lagrangian dual. Nothing here knows the problem: plug in any relaxation and any update."""

import math
from collections.abc import Callable
from typing import NamedTuple, Protocol, TypedDict

import numpy as np

from crossdock.arrays import Floats
from crossdock.job import Job
from crossdock.relaxations.proving import Best
from crossdock.relaxations.relaxation import Relaxation, Solved

__all__ = ["Relaxation", "Solved", "ascend"]

_EARLY_PROVING_SHARE = 0.2
"""This share of the time goes to proving a first or a final subproblem that was cut short, before anything else."""
_PROVING_SHARE = 0.75
"""Once subproblems get cut short, this share of the time that is left goes to proving the best value seen."""
_FEWEST_ITERATIONS = 600
"""An ascent is not taken to have stalled before so many iterations. The volume algorithm often rests for 200."""
_NEARLY = 1e-9
"""A value counts as meeting the known cost once it is within this share of it."""


class SolvedInAscent(Solved):
    """What an update is given: the subproblem's answer, and where the ascent stands."""

    iteration: int
    """The number of this answer, counted from 1."""
    upper: float
    """The cost of a known plan, at which a step may aim."""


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
    *,
    bound: float = -math.inf,
    tail: float = 0.0,
    watch: Callable[[Solved], float] | None = None,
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
        bound: What the first multipliers are known to prove, such as the value of the LP whose duals they are.
        tail: The work also ends, with `no_improvement`, once it has stalled: the last third of the iterations has
            closed less than this share of the gap to `upper`, or the rest of the time would prove less than that.
        watch: It is shown each iteration's `Solved`, and returns a bound that is enough, such as a better plan's cost.

    Returns:
        A named tuple of the best proved `bound`, the `multipliers` that proved it, the number of `iterations`, how many
        of them were `cut_short`, and the reason to `stop`.
    """
    multipliers = _clipped(relaxation, multipliers)
    best = Best(relaxation, multipliers, bound)
    run = _Run(relaxation, best, upper, job, tail, watch)
    stop = run.reason_to_stop()
    while not stop:
        solved, stop = run.iterate(multipliers)
        following = multipliers
        if not stop:
            shown = SolvedInAscent(*solved)
            shown.iteration = run.iterations
            shown.upper = upper
            following = _clipped(relaxation, update(multipliers, shown))
        if history is not None:
            history.append(_record(run.iterations, solved, best.bound, following - multipliers, job))
        multipliers = following
        stop = stop or run.reason_to_stop()
    return Ascent(best.bound, best.multipliers, run.iterations, run.cut_short, stop)


class _Run:
    """When one call of `ascend`, whose arguments it has, solves a subproblem, when it proves, and when it ends.

    Attributes:
        cut_short: In how many iterations the subproblem was not solved to the end.
    """

    def __init__(
        self,
        relaxation: Relaxation,
        best: Best,
        upper: float,
        job: Job,
        tail: float,
        watch: Callable[[Solved], float] | None,
    ) -> None:
        self.cut_short = 0
        self._relaxation, self._best, self._job, self._tail, self._watch = relaxation, best, job, tail, watch
        self._upper = self._enough = upper
        self._highest: list[float] = []  # by iteration, the highest value so far
        self._improved_at = 0
        self._reserve = _PROVING_SHARE * job.seconds_left

    @property
    def iterations(self) -> int:
        """How many have been done."""
        return len(self._highest)

    def iterate(self, multipliers: Floats) -> tuple[Solved, str | None]:
        """The answer at these `multipliers`, and the reason to stop if that ends the ascent."""
        job, best = self._job, self._best
        solved = self._relaxation.solve(multipliers, job)
        if self._watch:
            self._enough = min(self._enough, self._watch(solved))
        if not solved.exact and not job.halted() and _is_final(solved, self._upper):
            # It would end the ascent unproved. A value that meets the known cost may be out of reach of a proof.
            share = _EARLY_PROVING_SHARE if solved.subgradient.any() else 1.0
            solved = self._relaxation.solve(multipliers, job.step(share * job.seconds_left), thorough=True)
        self.cut_short += not solved.exact
        if best.offer(multipliers, solved, job):
            self._improved_at = self.iterations + 1

        # If even the first value is far out of reach of a proof, so is any higher one.
        is_hopeless = not self._highest and best.is_unproved and self._prove(_EARLY_PROVING_SHARE) == "no_improvement"
        self._highest.append(best.value)
        if self._has_enough or (solved.exact and _is_final(solved, self._upper)):
            return solved, job.halted() or "solved"
        if _is_final(solved, self._upper):
            return solved, self._ended("no_improvement" if best.is_unproved else "failed")
        return solved, "no_improvement" if is_hopeless else None

    def reason_to_stop(self) -> str | None:
        """Why no iteration follows, or None. If a proof of the highest value is due, that comes first."""
        job, done = self._job, self.iterations
        # `halted` watches the clock, and a bound has no cost to compare with a target, so only the counts are passed.
        if stop := job.halted() or job.stop.reason(0.0, done, done - self._improved_at, math.inf):
            return self._ended(stop)
        if self._has_stalled():
            return self._ended("no_improvement")
        if self._best.is_unproved and job.seconds_left < self._reserve:
            proof = self._prove(1.0)
            return job.halted() or (None if proof == "solved" else proof)
        return None

    @property
    def _has_enough(self) -> bool:
        return _meets(self._best.bound, self._enough)

    def _has_stalled(self) -> bool:
        if not self._tail or self.iterations < _FEWEST_ITERATIONS:
            return False
        value = self._best.value
        return value - self._highest[2 * self.iterations // 3] < self._tail * (self._enough - value)

    def _ended(self, stop: str) -> str:
        """Give the time left to any proof that is owed. Returns why that fell short, or else the reason to `stop`."""
        proof = self._prove(1.0) if self._best.is_unproved and not self._job.halted() else "solved"
        return self._job.halted() or (stop if proof == "solved" else proof)

    def _prove(self, share: float) -> str:
        least_gain = self._tail * (self._enough - self._best.bound) if self._tail else 0.0
        proof = self._best.prove(self._job, share, least_gain)
        self._reserve = _PROVING_SHARE * self._job.seconds_left
        return proof


def _clipped(relaxation: Relaxation, multipliers: Floats) -> Floats:
    return np.where(relaxation.nonnegative, np.maximum(multipliers, 0.0), multipliers)


def _meets(value: float, cost: float) -> bool:
    return value >= cost * (1 - math.copysign(_NEARLY, cost))


def _is_final(solved: Solved, upper: float) -> bool:
    """Whether no step is left to take, since the value meets the known cost or the subgradient is zero."""
    return _meets(solved.value, upper) or not solved.subgradient.any()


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
