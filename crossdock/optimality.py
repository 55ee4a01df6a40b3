"""When a bound meets a cost."""

import math

from crossdock.problems.base import Problem

FRACTIONAL_TOLERANCE = 1e-7
"""With fractional data, a bound this close to a cost, relatively, meets it."""
WHOLE_TOLERANCE = 1e-12


def rounded_up(problem: Problem, bound: float) -> float:
    """Whole costs lift a bound to the next whole number, once the solvers' noise is taken off."""
    if not problem.whole_costs:
        return max(0.0, bound)
    return float(max(0, math.ceil(bound - min(0.5, 1e-4 + 1e-8 * abs(bound)))))


def dearest_optimum(problem: Problem, bound: float) -> float:
    """The highest cost that this bound proves optimal."""
    return rounded_up(problem, bound) / (1 - (WHOLE_TOLERANCE if problem.whole_costs else FRACTIONAL_TOLERANCE))


def contradicts(problem: Problem, bound: float, cost: float) -> bool:
    """Whether a plan of this cost shows the bound to be wrong."""
    return rounded_up(problem, bound) > cost * (1 + (WHOLE_TOLERANCE if problem.whole_costs else 1e-6))
