"""When a bound meets a cost, and when a plan refutes what a method claims."""

import math
from dataclasses import replace

from crossdock.job import Outcome
from crossdock.problems.base import Problem

FRACTIONAL_TOLERANCE = 1e-7
"""With fractional data, a bound this close to a cost, relatively, meets it."""
ROUNDING = 1e-12
"""Two sums that differ by this share may be equal but for rounding."""
REFUTED = "was dropped: a plan costs"
"""Reports find the notes on refuted claims by these words."""

_ABSOLUTE_NOISE = 1e-4
_RELATIVE_NOISE = 1e-8
"""A solver's bound may be too high by the absolute noise plus this share of itself."""
_MOST_NOISE = 0.5
"""No more is taken off a large bound, so that one that is already whole keeps its value."""


def rounded_up(problem: Problem, bound: float) -> float:
    """The `bound`, at least the `least_cost` of `problem`, and rounded up if all its plans cost whole numbers."""
    if not problem.whole_costs or math.isinf(bound):
        return max(problem.least_cost, bound)
    # Without this, noise would lift 100.00001 to 101, and so prove a plan of that cost optimal.
    noise = min(_MOST_NOISE, _ABSOLUTE_NOISE + _RELATIVE_NOISE * abs(bound))
    return float(max(problem.least_cost, math.ceil(bound - noise)))


def dearest_optimum(problem: Problem, bound: float) -> float:
    """The highest cost of a plan for `problem` that `bound` proves optimal."""
    tolerance = ROUNDING if problem.whole_costs else FRACTIONAL_TOLERANCE
    rounded = rounded_up(problem, bound)
    return rounded / (1 - math.copysign(tolerance, rounded))


def least_proof(problem: Problem, cost: float) -> float:
    """A bound that proves a plan for `problem` of this `cost` optimal, and is little higher than that needs."""
    return cost - _MOST_NOISE + _ABSOLUTE_NOISE if problem.whole_costs else cost


def contradicts(problem: Problem, bound: float, cost: float) -> bool:
    """Whether a plan for `problem` of this `cost` shows `bound` to be wrong."""
    return rounded_up(problem, bound) > cost + ROUNDING * abs(cost)


def without_refuted_claims(problem: Problem, outcome: Outcome, cost: float, conclusion: str = "") -> Outcome:
    """The outcome less any bound, or claim that no plan exists, that a known plan refutes. A note says what went.

    Args:
        problem: The instance.
        outcome: What a method claims.
        cost: The cost of the cheapest feasible plan that is known, or infinity if none is.
        conclusion: What the note concludes, where something other than the method is the likely cause.
    """
    reason = f"{REFUTED} {cost:.12g}, so {conclusion or 'it cannot be trusted'}"
    if outcome.infeasible and cost < math.inf:
        note = f"the claim that no plan exists {reason}"
        return replace(outcome, infeasible=False, bound=None, notes=(*outcome.notes, note))
    if outcome.bound is None:
        return outcome
    if contradicts(problem, outcome.bound, cost):
        note = f"the bound {outcome.bound:.12g} {reason}"
        return replace(outcome, bound=None, notes=(*outcome.notes, note))
    return replace(outcome, bound=min(outcome.bound, cost))
