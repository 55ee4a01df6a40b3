"""Drawing rows from families, for a look at each. A separator is shown several points, to make it yield many."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from pyomo.core import Constraint, Var

from crossdock.arrays import Floats, Ints
from crossdock.errors import InputError
from crossdock.faults import name_of
from crossdock.formulations.doors.blocks import DoorModel
from crossdock.formulations.doors.factory import build
from crossdock.formulations.doors.formulation import Formulation
from crossdock.formulations.doors.polytope.inequality import Inequality
from crossdock.formulations.doors.values import LpPoint, has_paths, set_point
from crossdock.formulations.inequalities import add_families, add_rows, component_of, is_separator, restrictions
from crossdock.formulations.linear_rows import rows_of
from crossdock.job import Family, Job
from crossdock.problems.doors.problem import DoorProblem
from crossdock.solvers.matrix import Matrix, PyomoPart
from crossdock.solvers.run import run_solver
from crossdock.solvers.translation import translate

_LP_POINTS = 3
"""How many LP solutions a separator is shown. Each keeps the rows that it has yielded before."""
_RANDOM_POINTS = 4
"""How many random fractional points it is shown after those."""
_CONCENTRATION = 0.3
"""Of the Dirichlet distribution of those points. Below 1, most of a truck is at one or two doors, as in an LP."""


class DrawnRow(NamedTuple):
    """A row of a model, or a variable's bound."""

    family: str | None
    """The name of the family that added it, or None if it is from a user's formulation."""
    part: PyomoPart
    """The constraint or the variable."""
    halves: tuple[Inequality, ...]
    """One for each side that it has. An equation has two."""
    text: str = ""
    """A bound written out."""

    def written(self) -> str:
        """As it was yielded, on one line."""
        return self.text or " ".join(str(self.part.expr).split())

    def described(self) -> str:
        """With the name that a constraint has in the model."""
        return self.text or f"{self.part.name}: {self.written()}"


def draw_rows(
    problem: DoorProblem, formulation: Formulation, families: Sequence[Family], rng: np.random.Generator
) -> tuple[list[DrawnRow], list[Family]]:
    """All the different rows that some families can be made to yield, and the families that gave none.

    Args:
        problem: The instance.
        formulation: The model that the families are given. If it is a user's, its own rows are drawn too.
        families: They may also narrow the ranges of variables.
        rng: It draws the points that separators are shown.

    Raises:
        InputError: A family fails, or the model has other variables than x, y and z.
    """
    model = build(problem, formulation, relax=True)
    own = [*model.component_data_objects(Constraint)]
    sources: dict[int, str | None] = dict.fromkeys(map(id, own))
    ranges = {id(variable): _range(variable) for variable in model.component_data_objects(Var)}
    silent = []
    for family in sorted(families, key=is_separator):  # a separator sees the LP with the plain families' rows
        before = restrictions(model)
        if is_separator(family):
            _add_separated_rows(model, problem, family, rng)
        else:
            add_families(model, problem, [family])
        if restrictions(model) == before:
            silent.append(family)
        narrowed = [each for each in model.component_data_objects(Var) if _range(each) != ranges.get(id(each))]
        for part in (*model.component_data_objects(Constraint), *narrowed):
            sources.setdefault(id(part), name_of(family))

    if not model.is_outside:  # every plan keeps these
        for row in own:
            row.deactivate()
    matrix = translate(model)
    _require_checkable(model, matrix)
    different: dict[object, DrawnRow] = {}
    for row in _rows_in(matrix, model, sources):
        different.setdefault((row.family, *(half.key for half in row.halves)), row)
    return list(different.values()), silent


def _range(variable: PyomoPart) -> tuple[float | None, float | None]:
    return (variable.value, variable.value) if variable.fixed else variable.bounds


def _add_separated_rows(model: DoorModel, problem: DoorProblem, separator: Family, rng: np.random.Generator) -> None:
    def show_present_point() -> bool:
        rows = rows_of(separator, model, problem, LpPoint.of(model))
        return bool(add_rows(model, component_of(separator), rows))

    for _ in range(_LP_POINTS):
        if run_solver(model, Job(), relax=True, loosen=True).stop != "solved" or not show_present_point():
            break
    for _ in range(_RANDOM_POINTS):
        x, y = (rng.dirichlet(np.full(side.doors, _CONCENTRATION), side.trucks) for side in problem.sides)
        set_point(model, x, y)
        show_present_point()


def _require_checkable(model: DoorModel, matrix: Matrix) -> None:
    if not has_paths(model) or len(matrix.variables) != len(model.x) + len(model.y) + len(model.z):
        raise InputError("only rows over x, y and z can be checked, and this model has other variables")
    if matrix.ordered_sets:
        raise InputError(f"only rows can be checked, and {matrix.ordered_sets[0].name} is an SOSConstraint")


def _rows_in(matrix: Matrix, model: DoorModel, sources: dict[int, str | None]) -> Iterator[DrawnRow]:
    """The rows of the `matrix`, and the bounds that may cut a plan off. `sources` has each one's family by its id."""
    places = _places(model)
    starts, columns, entries = matrix.coefficients.indptr, matrix.coefficients.indices, matrix.coefficients.data
    for number, row in enumerate(matrix.rows):
        span = slice(starts[number], starts[number + 1])
        halves = _halves(places[columns[span]], entries[span], matrix.row_lower[number], matrix.row_upper[number])
        yield DrawnRow(sources[id(row)], row, halves)
    for column in np.flatnonzero((matrix.lower > 0) | (matrix.upper < 1)).tolist():
        variable, lower, upper = matrix.variables[column], matrix.lower[column], matrix.upper[column]
        if id(variable) in sources or model.is_outside:
            sides = (lower if lower > 0 else -math.inf, upper if upper < 1 else math.inf)
            halves = _halves(places[[column]], np.ones(1), *sides)
            yield DrawnRow(sources.get(id(variable)), variable, halves, f"{lower:g} <= {variable.name} <= {upper:g}")


def _places(model: DoorModel) -> Ints:
    """By column, which are x, then y and then z, its row and column in the A of an `Inequality`."""
    I, J = len(model.I), len(model.J)
    places = [(1 + m * I + i, 0) for m, i in model.x]
    places += [(0, 1 + n * J + j) for n, j in model.y]
    places += [(1 + m * I + i, 1 + n * J + j) for m, i, n, j in model.z]
    return np.array(places, dtype=np.int64)


def _halves(places: Ints, coefficients: Floats, lower: float, upper: float) -> tuple[Inequality, ...]:
    inbound, outbound = np.vstack([places, [0, 0]]).T
    return tuple(
        Inequality.of(inbound, outbound, sign * np.append(coefficients, -side))
        for sign, side in ((1, upper), (-1, lower))
        if math.isfinite(side)
    )
