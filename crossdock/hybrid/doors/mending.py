"""A plan that breaks the rows of variants is mended by making it pay for them, more and more."""

import numpy as np

from crossdock.problems.doors.problem import DoorProblem
from crossdock.solvers.rows import largest_by_row

_FIRST_FINE = 0.5
"""To break a row by its largest coefficient first costs this share of moving a mean truck across the whole dock."""
_RISE = 1.15
"""Each step makes it so many times as dear."""
_MOST_STEPS = 80
"""It rises no further after these, as the solver would lose sight of the true costs."""


def with_fines(problem: DoorProblem, steps: int) -> DoorProblem:
    """The `problem` in which the rows of its variants may be broken at a price, after so many `steps` of mending."""
    variation = problem.variation
    if variation is None:
        return problem
    across = 2 * problem.total_flow / sum(problem.flows.shape) * float(np.ptp(problem.distances))
    fine = _FIRST_FINE * (across or 1.0) * _RISE ** min(steps, _MOST_STEPS)
    sizes = largest_by_row(variation.rows)
    return problem.with_variation(variation.softened(fine / np.where(sizes > 0, sizes, 1.0), "fines"))
