"""The polytope as a user sees it."""

from collections.abc import Iterator
from itertools import product

import numpy as np
from pandas import DataFrame

from crossdock.errors import InputError, require_whole
from crossdock.formulations.doors.factory import formulation_for
from crossdock.formulations.doors.formulation import Formulation
from crossdock.formulations.doors.polytope.drawing import DrawnRow, draw_rows
from crossdock.formulations.doors.polytope.hull import Face, Hull, require_few_dimensions
from crossdock.kind import kind_of
from crossdock.problems.base import Problem
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.scripts.families import Inequalities, resolve

_TYPES = {"row": str, "valid": bool, "tight": "int64", "dimension": "Int64", "facet": bool, "family": str}


class Polytope:
    """The convex hull of all plans of a dock, in the variables x, y and z. `polytope` makes one.

    Args:
        hull: Its geometry.
    """

    def __init__(self, hull: Hull) -> None:
        self._hull = hull

    @property
    def size(self) -> int:
        """The number of plans."""
        return self._hull.size

    @property
    def dimension(self) -> int:
        """Its dimension, which is -1 if there is no plan."""
        return self._hull.dimension

    def plans(self) -> Iterator[DoorPlan]:
        """Yield every plan that keeps the capacities and the door rules."""
        for inbound, outbound in product(self._hull.inbound.doors, self._hull.outbound.doors):
            yield DoorPlan(inbound, outbound)

    def faces(
        self, inequalities: Inequalities, *, model: str | Formulation = "M20", most: int | None = None, seed: int = 0
    ) -> DataFrame:
        """Say of each row of some families whether it is valid, and what face it defines.

        Args:
            inequalities: One or several families, as in `solve`. A separator is shown three LP solutions and four
                random points, and each different row that it yields gets a line.
            model: The model that the families are given. It must have the variables `x`, `y` and `z`, and no others.
            most: Look at no more rows than this, spread evenly over all. By default every row is looked at.
            seed: A whole number from 0, which decides the random points.

        Returns:
            A table with a line for each row. It has the `row` written out, whether it is `valid`, the number of plans
            that are `tight`, the `dimension` of its face, whether that is a `facet`, and the row's `family`. An invalid
            row has no dimension, and a row without a tight plan has -1. A row with two different sides has a line for
            each. `attrs["rows"]` counts all the rows that were yielded.

        Raises:
            InputError: An argument is wrong, your code fails, or a row has too many variables for so many plans.

        Example:
            >>> def no_less_than_nothing(model, problem):
            ...     yield model.z[0, 0, 0, 0] >= 0
            ...     yield model.x[0, 0] >= 0
            >>> cd.polytope(cd.generate("5x3S30")).faces(no_less_than_nothing)["facet"].tolist()
            [True, False]
        """
        require_whole("seed", seed, least=0)
        if most is not None:
            require_whole("most", most, least=1)
        rng = np.random.default_rng(seed)
        drawn, _ = draw_rows(self._hull.problem, formulation_for(model), resolve(inequalities), rng)
        rows = [row for row in drawn if row.family is not None]
        chosen = np.unique(np.linspace(0, len(rows) - 1, min(most or len(rows), len(rows))).round().astype(int))
        lines = [(text, *face, rows[k].family) for k in chosen for text, face in self._faces_of(rows[k])]
        table = DataFrame(lines, columns=list(_TYPES)).astype(_TYPES)
        table.attrs["rows"] = len(rows)
        return table

    def _faces_of(self, row: DrawnRow) -> Iterator[tuple[str, Face]]:
        faces = [self._hull.face(half) for half in row.halves]
        if len(faces) == 1:
            yield row.written(), faces[0]
        elif faces and np.array_equal(row.halves[0].weights, -row.halves[1].weights):  # an equation
            yield row.written(), min(faces, key=lambda face: face.valid)
        else:
            for half, face in zip(row.halves, faces, strict=True):
                yield half.written(*self._hull.problem.shape[2:]), face

    def __repr__(self) -> str:
        return f"Polytope({self.size:,} plans, dimension {self.dimension:,})"


def polytope(problem: Problem) -> Polytope:
    """The convex hull of all plans of a small dock, in the variables x, y and z of the door models.

    Args:
        problem: A plain dock, with any door rules and most-trucks counts. The benchmark's are small enough up to 10x5.

    Returns:
        A `Polytope`, with its `size`, its `dimension`, its `plans()`, and the `faces` that rows define.

    Raises:
        InputError: The problem is of another kind, or too large.

    Example:
        >>> cd.polytope(cd.generate("5x3S30")).dimension
        120
    """
    return Polytope(hull_of(problem))


def hull_of(problem: Problem) -> Hull:
    """The hull of a `problem` that a user gives. Raises an `InputError` if it is no plain dock, or too large."""
    if not isinstance(problem, DoorProblem):
        raise InputError(f"the polytope is that of a plain dock, and this is {kind_of(problem).in_words}")
    require_few_dimensions(problem)
    return Hull(problem)
