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

_FIRST_PROVING_SHARE = 0.2
"""If even the first subproblem is cut short, this share of the time goes to proving it before any step is taken."""
_PROVING_SHARE = 0.75
"""Once subproblems get cut short, this share of the time that is left goes to proving the best value seen."""
_FEWEST_ITERATIONS = 150
"""An ascent is not taken to have stalled before so many iterations."""
_NEARLY = 1 - 1e-9
"""A value counts as meeting the known cost once it is this share of it."""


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
    highest: list[float] = []  # by iteration, the highest value so far
    cut_short = improved_at = 0
    enough = upper
    reserve = _PROVING_SHARE * job.seconds_left
    while True:
        # `halted` watches the clock, and a bound has no cost to compare with a target, so only the counts are passed.
        done = len(highest)
        stop = job.halted() or job.stop.reason(0.0, done, done - improved_at, math.inf)
        if stop or _has_stalled(highest, tail * (enough - best.value)):
            break
        if best.is_unproved and job.seconds_left < reserve:
            if (stop := best.prove(job, 1.0, _least_gain(best, enough, tail))) != "solved":
                return Ascent(best.bound, best.multipliers, done, cut_short, job.halted() or stop)
            reserve = _PROVING_SHARE * job.seconds_left
            continue

        solved = relaxation.solve(multipliers, job)
        if watch:
            enough = min(enough, watch(solved))
        if not solved.exact and not job.halted() and _is_final(solved, upper):  # it would end the ascent unproved
            solved = relaxation.solve(multipliers, job, thorough=True)
        cut_short += not solved.exact
        if best.offer(multipliers, solved, job):
            improved_at = done + 1
        # If even the first value is far out of reach of a proof, so is any higher one.
        if done == 0 and best.is_unproved:
            if best.prove(job, _FIRST_PROVING_SHARE, _least_gain(best, enough, tail)) == "no_improvement":
                stop = "no_improvement"
            reserve = _PROVING_SHARE * job.seconds_left
        highest.append(best.value)

        following = multipliers
        if _is_final(solved, upper) or best.bound >= _NEARLY * enough:
            stop = job.halted() or ("failed" if best.bound < _NEARLY * enough and not solved.exact else "solved")
        elif not stop:
            shown = SolvedInAscent(*solved)
            shown.iteration = done + 1
            shown.upper = upper
            following = _clipped(relaxation, update(multipliers, shown))
        if history is not None:
            history.append(_record(done + 1, solved, best.bound, following - multipliers, job))
        if stop:
            return Ascent(best.bound, best.multipliers, done + 1, cut_short, stop)
        multipliers = following

    if best.is_unproved and not job.halted():
        proof = best.prove(job, 1.0, _least_gain(best, enough, tail))
        stop = job.halted() or (stop if proof == "solved" else proof)
    return Ascent(best.bound, best.multipliers, len(highest), cut_short, stop or "no_improvement")


def _least_gain(best: Best, enough: float, tail: float) -> float:
    return tail * (enough - best.bound) if tail else 0.0


def _has_stalled(highest: list[float], least_gain: float) -> bool:
    return len(highest) >= _FEWEST_ITERATIONS and highest[-1] - highest[2 * len(highest) // 3] < least_gain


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
