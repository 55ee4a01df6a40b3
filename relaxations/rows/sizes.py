"""Bounds on the least cut of each size of set, and the cheapest chain of sizes."""

from contextlib import suppress

import numpy as np

from crossdock.arrays import Floats, Ints, is_whole
from crossdock.errors import OutOfTimeError
from crossdock.job import Job
from crossdock.methods.set_up import begin_set_up
from crossdock.problems.rows.images import nearest_image
from crossdock.problems.rows.plan import RowPlan
from crossdock.problems.rows.problem import RowProblem

_ROUNDING = 1e-11
"""What is taken off a bound on a cut, as a share of all flow."""
_SECONDS_A_CUBE = 2e-10
"""Roughly the time to find the eigenvalues, for each unit of the cube of the number of trucks."""


class LeastCuts:
    """What is proved of the cuts of a `problem`. Trucks without flow are left out, since they can stand at the end.

    Attributes:
        problem: The instance.
        trucks: The numbers of the trucks that have flow.
        between: By two of those, their flow.
        by_size: For each size from 0 to all of those trucks, a lower bound on the cut of every set of that size.
        rounding: The most that rounding can add to a bound on a cut.
    """

    def __init__(self, problem: RowProblem) -> None:
        self.problem = problem
        self.trucks: Ints = np.flatnonzero(problem.between.any(axis=1))
        self.between: Floats = problem.between[np.ix_(self.trucks, self.trucks)]
        self.by_size: Floats = np.zeros(len(self.trucks) + 1)
        self.rounding = _ROUNDING * problem.total_flow
        self._are_whole = is_whole(self.between)

    def raise_to(self, bounds: Floats) -> None:
        """Take further `bounds` by size. What holds for a set holds for the rest of the trucks too."""
        bounds = bounds - self.rounding
        if self._are_whole:
            bounds = np.ceil(bounds)
        self.by_size = np.fmax(self.by_size, np.fmax(bounds, bounds[::-1]))

    def raise_quickly(self, job: Job) -> None:
        """Take the bounds from each truck's own flows, and if the `job` has time for it, that from an eigenvalue."""
        count = len(self.trucks)
        if not count:
            return
        # A truck in a set of s has at least count - s partners outside it, which are at best its smallest flows.
        smallest_flows = np.sort(self.between, axis=1).cumsum(axis=1)  # the first is the truck's zero to itself
        leaving = np.sort(smallest_flows[:, ::-1], axis=0)  # by rank among the trucks, and s - 1
        self.raise_to(np.append(0, leaving.cumsum(axis=0).diagonal()))

        with suppress(OutOfTimeError):
            begin_set_up(job, "finding the eigenvalues", _SECONDS_A_CUBE * count**3)
            laplacian = np.diag(self.between.sum(axis=1)) - self.between
            sizes = np.arange(count + 1)
            self.raise_to(np.linalg.eigvalsh(laplacian)[1] * sizes * (count - sizes) / count)

    def whole_plan(self, positions: Ints, start: RowPlan | None) -> RowPlan:
        """The plan that has the trucks with flow at these `positions` and the others after them, near to a `start`."""
        is_idle = np.ones(len(self.problem.trucks), dtype=bool)
        is_idle[self.trucks] = False
        every = positions.max() + 1 + (is_idle.cumsum() - 1) // self.problem.rows
        every[self.trucks] = positions
        return nearest_image(every, start)

    @property
    def bound(self) -> float:
        """A lower bound on the cost of every plan."""
        return self.problem.spacing * float(cheapest_rest(self.by_size, self.problem.rows)[0])


def cheapest_rest(cuts: Floats, rows: int) -> Floats:
    """By size, the least sum of the `cuts` at the sizes that follow, up to the last, in steps of at most `rows`."""
    rest = np.zeros(len(cuts))
    for size in reversed(range(len(cuts) - 1)):
        following = slice(size + 1, size + 1 + rows)
        rest[size] = (cuts[following] + rest[following]).min()
    return rest
