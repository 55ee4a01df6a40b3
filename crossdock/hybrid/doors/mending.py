"""A plan that breaks the rows of variants is mended by making it pay for them, more and more."""

from dataclasses import replace

import numpy as np

from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.solvers.rows import largest_by_row

_FINES = "fines"
"""The part of the cost."""
_FIRST_FINE = 0.5
"""To break a row by its largest coefficient first costs this share of moving a mean truck across the whole dock."""
_RISE = 1.15
"""Each step makes it so many times as dear."""
_MOST_STEPS = 50
"""It rises no further after these, as the solver would lose sight of the true costs."""
_LEAST_BREACH = 1e-3
"""A plan that breaks the rows by less than one such coefficient pays the whole fine, down to this share of one."""


def with_fines(problem: DoorProblem, plan: DoorPlan, steps: int) -> DoorProblem:
    """The `problem` in which its variants' rows may be broken at a price, once so many `steps` have led to a `plan`."""
    variation = problem.variation
    if variation is None:
        return problem
    sizes = largest_by_row(variation.rows)
    by_coefficient = 1 / np.where(sizes > 0, sizes, 1.0)
    only_rows = replace(variation, costs=variation.costs[:0], cost_names=())
    breach = only_rows.softened(by_coefficient, _FINES).verdict(plan).parts[_FINES]

    across = 2 * problem.total_flow / sum(problem.flows.shape) * float(np.ptp(problem.distances))
    fine = _FIRST_FINE * (across or 1.0) * _RISE ** min(steps, _MOST_STEPS) / np.clip(breach, _LEAST_BREACH, 1.0)
    return problem.with_variation(variation.softened(fine * by_coefficient, _FINES))
