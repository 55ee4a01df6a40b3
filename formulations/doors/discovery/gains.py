"""What facets gain in a model's LP, and the search for as many as it takes to gain anything."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from crossdock.formulations.doors.blocks import DoorModel
from crossdock.formulations.doors.discovery.search import Group, find_facets, intricacy
from crossdock.formulations.doors.polytope.hull import Hull
from crossdock.formulations.doors.values import LpPoint
from crossdock.job import Job
from crossdock.methods.optimality import FRACTIONAL_TOLERANCE
from crossdock.solvers.backend import Basis, Settings
from crossdock.solvers.matrix import Matrix
from crossdock.solvers.run import solve_matrix
from crossdock.solvers.translation import Columns

_MOST_SOLUTIONS = 10
"""No more of an LP's optimal solutions are cut off one after another."""


@dataclass(frozen=True)
class PlainLp:
    """A solved LP without the facets."""

    model: DoorModel
    """Its variables hold the solution."""
    matrix: Matrix
    """The model as arrays."""
    basis: Basis | None
    """That of its solution."""
    bound: float
    """Its value."""

    def bound_with(self, groups: Iterable[Group]) -> float:
        """Its value with these `groups`, or NaN if the solver fails. The model gets that LP's solution."""
        columns = Columns(self.matrix.variables)
        rows = [row.in_model(self.model).over(columns) for group in groups for row in group.rows]
        basis = self.basis and self.basis.after(np.ones(len(self.matrix.rows), dtype=np.bool_), len(rows))
        settings = Settings(0.0, {}, None, needs_vertex=True, basis=basis)
        answer = solve_matrix(self.matrix.with_rows(rows), settings, Job(), loosen=True)
        if answer.stop != "solved" or answer.values is None or answer.bound is None:
            return math.nan
        self.matrix.load(answer.values)
        return answer.bound

    def gain(self, bound: float) -> float:
        """By how much a `bound` is above its value, rounding aside."""
        return 0.0 if bound <= self.bound * (1 + FRACTIONAL_TOLERANCE) else bound - self.bound


def facets_that_gain(hull: Hull, lp: PlainLp, most: int, job: Job) -> list[Group]:
    """What `find_facets` gives for a `hull`, `most` and `job` at the solution of an `lp`, the simplest first.

    The door models' LPs have many optimal solutions. If the facets only lead to another, that is cut off in its turn.
    """
    groups: dict[str, Group] = {}
    for _ in range(_MOST_SOLUTIONS):
        found = find_facets(hull, LpPoint.of(lp.model), most, job)
        for group in found:
            earlier = groups.get(group.shape)
            groups[group.shape] = earlier._replace(rows=earlier.rows + group.rows) if earlier else group
        if not found or lp.gain(lp.bound_with(groups.values())) != 0:
            break
    return sorted(groups.values(), key=lambda group: intricacy(group.rows[0]))
