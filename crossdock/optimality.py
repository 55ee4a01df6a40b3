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


def rounded_up(problem: Problem, bound: float) -> float:
    """Whole costs lift a bound to the next whole number, once the solvers' noise is taken off."""
    if not problem.whole_costs:
        return max(0.0, bound)
    return float(max(0, math.ceil(bound - min(0.5, 1e-4 + 1e-8 * abs(bound)))))


def dearest_optimum(problem: Problem, bound: float) -> float:
    """The highest cost that this bound proves optimal."""
    return rounded_up(problem, bound) / (1 - (ROUNDING if problem.whole_costs else FRACTIONAL_TOLERANCE))


def contradicts(problem: Problem, bound: float, cost: float) -> bool:
    """Whether a plan of this cost shows the bound to be wrong."""
    return rounded_up(problem, bound) > cost * (1 + ROUNDING)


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
