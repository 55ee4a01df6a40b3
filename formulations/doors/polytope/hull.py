"""The convex hull of a dock's plans, in x, y and z.

Any inbound assignment goes with any outbound one, and the plan's point is the outer product of (1, x) and (1, y). So
the plans are never listed, but only each side's assignments.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from crossdock.arrays import Bools, Floats
from crossdock.errors import NotApplicableError
from crossdock.formulations.doors.polytope.inequality import Inequality
from crossdock.formulations.doors.polytope.ranks import rank
from crossdock.formulations.doors.polytope.side_points import SidePoints, distinct_rows
from crossdock.problems.doors.problem import DoorProblem

MOST_DIMENSIONS = 2_500
"""An exact rank in more would take many seconds. The benchmark's 11x5 has at most 2,024."""
_MOST_PATTERNS = 100_000_000
"""A row is refused if it tells more kinds of plan apart."""
_VALUES_AT_ONCE = 2_000_000
"""About so many of a row's values are computed in one product, which limits the memory."""


class Face(NamedTuple):
    """How a row lies to the hull."""

    valid: bool
    """Whether every plan keeps it."""
    tight: int
    """How many plans keep it with equality."""
    dimension: int | None
    """That of the face which a valid row defines, and -1 if no plan is tight. An invalid row defines none."""
    facet: bool
    """Whether that is one less than the hull's."""


class Hull:
    """That of the plans of a `problem`.

    Attributes:
        problem: The instance.
        inbound: The assignments of its origins.
        outbound: Those of its destinations.

    Raises:
        NotApplicableError: It is too large, or has a limit on moves or variants.
    """

    def __init__(self, problem: DoorProblem) -> None:
        if problem.move_limit:
            raise NotApplicableError("a limit on moves ties the two sides together, and the polytope needs them apart")
        if problem.variation:
            raise NotApplicableError(
                f"the polytope is that of a dock without variants, and this has {problem.variants[0]}"
            )
        self.problem = problem
        self.inbound, self.outbound = map(SidePoints, problem.sides)

    @property
    def size(self) -> int:
        """The number of plans."""
        return len(self.inbound) * len(self.outbound)

    @property
    def dimension(self) -> int:
        """The dimension of their convex hull, which is -1 if there is no plan."""
        return self.inbound.rank * self.outbound.rank - 1

    def is_valid(self, row: Inequality) -> bool:
        """Whether every plan keeps this `row`."""
        tolerance = row.tolerance
        return all((values <= tolerance).all() for values in self._values(row))

    def breaks(self, row: Inequality) -> Bools:
        """By inbound and outbound assignment, whether the plan breaks this `row`."""
        by_pattern = np.vstack([values > row.tolerance for values in self._values(row)])
        inbound, outbound = self.inbound.project(row.inbound), self.outbound.project(row.outbound)
        broken: Bools = by_pattern[inbound.pattern_of][:, outbound.pattern_of]
        return broken

    def face(self, row: Inequality) -> Face:
        """What this `row` is to the hull."""
        if not self.size:
            return Face(True, 0, -1, False)
        inbound, outbound = self.inbound.project(row.inbound), self.outbound.project(row.outbound)
        is_tight = np.vstack([np.abs(values) <= row.tolerance for values in self._values(row)])
        tight = int(inbound.counts @ np.einsum("ab,b->a", is_tight, outbound.counts))
        if not self.is_valid(row):
            return Face(False, tight, None, False)
        if tight in (0, self.size):
            return Face(True, tight, self.dimension if tight else -1, False)
        dimension = rank(self._gram_matrix(row, is_tight)) - 1
        return Face(True, tight, dimension, dimension == self.dimension - 1)

    def _values(self, row: Inequality) -> Iterator[Floats]:
        """The left side of the `row`, by an inbound and an outbound pattern, for some inbound ones at a time."""
        inbound, outbound = self.inbound.project(row.inbound).patterns, self.outbound.project(row.outbound).patterns
        count = len(inbound) * len(outbound)
        if count > _MOST_PATTERNS:
            raise NotApplicableError(
                f"a row with so many variables takes {count:,} values on this dock, and the limit is {_MOST_PATTERNS:,}"
            )
        for some in np.array_split(inbound @ row.weights, 1 + count // _VALUES_AT_ONCE):
            yield some @ outbound.T

    def _gram_matrix(self, row: Inequality, is_tight: Bools) -> Floats:
        """The sum of p p^T over the points p of the tight plans. It has their rank, however many they are.

        With p the outer product of a and b, p p^T is the Kronecker product of a a^T and b b^T. So each side is summed
        by itself, over the assignments that are tight with the same ones of the other side.
        """
        inbound_firsts, inbound_groups = distinct_rows(is_tight)
        outbound_firsts, outbound_groups = distinct_rows(is_tight[inbound_firsts].T)
        inbound_groups = inbound_groups[self.inbound.project(row.inbound).pattern_of]
        outbound_groups = outbound_groups[self.outbound.project(row.outbound).pattern_of]
        inbound = self.inbound.gram_matrices(inbound_groups, len(inbound_firsts))
        outbound = self.outbound.gram_matrices(outbound_groups, len(outbound_firsts))
        pairs = sparse.csr_array(is_tight[np.ix_(inbound_firsts, outbound_firsts)], dtype=np.float64)

        a, b = self.inbound.rank, self.outbound.rank
        gram: Floats = (inbound.T @ (pairs @ outbound)).reshape(a, a, b, b).transpose(0, 2, 1, 3).reshape(a * b, a * b)
        return gram


def require_few_dimensions(problem: DoorProblem) -> None:
    """Raise a `NotApplicableError` if the hull of `problem` may have too many dimensions for an exact rank."""
    if full_dimension(problem) > MOST_DIMENSIONS:
        raise NotApplicableError(
            f"the polytope of {problem.name or 'this dock'} has up to {full_dimension(problem):,} dimensions, "
            f"and the limit is {MOST_DIMENSIONS:,}: take a dock of at most 11 trucks and 5 doors a side"
        )


def full_dimension(problem: DoorProblem) -> int:
    """The dimension of the hull of `problem` if its capacities and rules imply no equation."""
    return math.prod(1 + side.trucks * (side.doors - 1) for side in problem.sides) - 1
