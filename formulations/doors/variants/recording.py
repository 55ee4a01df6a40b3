"""Running a variant's function once, on a model that has nothing but x, y and z."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
from pyomo.common.gc_manager import PauseGC
from pyomo.core import Binary, ConcreteModel, ConstraintList, Objective, RangeSet, UnitInterval, Var
from pyomo.core.base.var import IndexedVar
from scipy import sparse

from crossdock.errors import InputError, NotApplicableError
from crossdock.faults import name_of, users_code
from crossdock.formulations.doors.blocks import DoorModel
from crossdock.formulations.doors.formulation import Block
from crossdock.formulations.doors.variants.cost import Cost
from crossdock.formulations.doors.variants.variation import ABSENT, ONE, OwnVariable, RowName, Variation
from crossdock.formulations.inequalities import add_rows
from crossdock.formulations.linear_rows import LinearRow, checked_rows, terms_of
from crossdock.problems.doors.problem import TRAVEL, DoorProblem
from crossdock.solvers.matrix import Matrix, PyomoPart, Row
from crossdock.solvers.translation import Columns, translate

MOST_PATHS = 3_000_000
"""A variant may use so many of the variables z, which take a gigabyte or two in Pyomo."""

_YIELDED = "_yielded"
"""The component for the rows that the function yields."""


class _Paths(IndexedVar):  # type: ignore[misc]  # Pyomo has no annotations
    """The variables z, each of which is only made once it is asked for. Until it is sealed, a loop meets them all."""

    is_sealed = False

    def keys(self, *order: object, **named_order: object) -> Iterator[tuple[int, ...]]:
        yield from self._data if self.is_sealed else self.index_set()

    def __len__(self) -> int:
        return len(self._data if self.is_sealed else self.index_set())

    def _getitem_when_not_present(self, index: tuple[int, ...]) -> PyomoPart:
        require_few_paths(len(self._data) + 1)
        return super()._getitem_when_not_present(index)


def require_few_paths(paths: int) -> None:
    """Raise a `NotApplicableError` if so many `paths` are more than a variant may use."""
    if paths > MOST_PATHS:
        raise NotApplicableError(f"a variant may use up to {MOST_PATHS:,} of the variables z, and this dock needs more")


def record(variant: Block, problem: DoorProblem, name: str) -> Variation:
    """What a function adds to a dock.

    Args:
        variant: The function `variant(model, problem)`.
        problem: The dock, without any other variant.
        name: What results call the variant.

    Raises:
        InputError: The function fails, or adds something other than linear rows and costs.
    """
    with PauseGC():
        model = _bare_model(problem)
        given = model.x, model.y, model.z
        with users_code(variant) as watch:
            watch.produced = variant(model, problem)
            rows, names, costs = _sorted_out(watch.produced, name_of(variant))
            _require_only_additions(model, given)
            model.z.is_sealed = True
            yielded = dict(zip(map(id, add_rows(model, _YIELDED, rows)), names, strict=True))
            model._no_cost = Objective(expr=0)
            matrix = translate(model)
            if matrix.ordered_sets:
                raise InputError("a variant cannot have an SOSConstraint: write it with binaries")
            row_names = [yielded.get(id(row)) or row.name for row in matrix.rows]
            variation = _as_variation(model, matrix, row_names, costs, name_of(variant))
    return replace(variation, names=(name,))


def _bare_model(problem: DoorProblem) -> DoorModel:
    model = ConcreteModel(name="a variant's model")
    model.M, model.N, model.I, model.J = (RangeSet(0, size - 1) for size in problem.shape)
    model.x = Var(model.M, model.I, domain=Binary)
    model.y = Var(model.N, model.J, domain=Binary)
    model.z = _Paths(model.M, model.I, model.N, model.J, domain=UnitInterval, dense=False)
    model.add_component(_YIELDED, ConstraintList())
    return model


def _sorted_out(produced: object, variant: str) -> tuple[list[LinearRow], list[str], list[tuple[str, PyomoPart]]]:
    """The rows that the function of a `variant` has `produced`, their names, and its costs' names and linear terms."""
    rows: list[LinearRow] = []
    names: list[str] = []
    costs = []
    if produced is None:
        return [], [], []
    is_one_item = _is_named_row(produced) or not isinstance(produced, Iterable)
    number = 0
    for item in [produced] if is_one_item else produced:  # type: ignore[attr-defined]
        if isinstance(item, Cost):
            part = str(item.name or variant)
            if part == TRAVEL:
                raise InputError(f"{TRAVEL} is the part of the cost that every dock has: give the Cost another name")
            costs.append((part, _terms_of_a_cost(item)))
            continue
        number += 1
        frame = getattr(produced, "gi_frame", None)
        name = f"{number} (line {frame.f_lineno})" if frame else str(number)
        if _is_named_row(item):
            name, item = repr(item[0]), item[1]
        for row in checked_rows([item]):
            rows.append(row)
            names.append(name)
    return rows, names, costs


def _is_named_row(item: object) -> bool:
    return isinstance(item, tuple) and len(item) == 2 and isinstance(item[0], str)


def _terms_of_a_cost(cost: Cost) -> PyomoPart:
    terms = terms_of(cost.term, "cost")
    if not math.isfinite(terms.constant):
        raise ValueError("the cost holds a value that is not finite")
    return terms


def _require_only_additions(model: DoorModel, given: tuple[PyomoPart, ...]) -> None:
    for name, variables in zip("xyz", given, strict=True):
        if model.component(name) is not variables:
            raise InputError(f"the model has {name} already: give your own variable another name")
    if list(model.component_objects(Objective, active=True)):
        raise InputError("a variant has no objective of its own: yield crossdock.Cost(...) for each term of the cost")


def _as_variation(
    model: DoorModel, matrix: Matrix, row_names: list[str], costs: list[tuple[str, PyomoPart]], variant: str
) -> Variation:
    """The `matrix` of a `model`, with these `row_names`, and the `costs` of the function of a `variant`."""
    # The columns of x, y and z come first, since the model had those first.
    products = [(m, i, ABSENT, ABSENT) for m, i in model.x] + [(ABSENT, ABSENT, n, j) for n, j in model.y]
    products += model.z
    count = len(products)

    # Where the function has fixed or bounded one of those, that becomes a row.
    narrowed = np.flatnonzero((matrix.lower[:count] > 0) | (matrix.upper[:count] < 1)).tolist()
    matrix = matrix.with_rows([Row(np.array([k]), np.ones(1), matrix.lower[k], matrix.upper[k]) for k in narrowed])
    row_names = row_names + [f"that bounds {matrix.variables[column].name}" for column in narrowed]

    columns = Columns(matrix.variables)
    terms = sparse.lil_array((len(costs), 1 + columns.count))
    for place, (_, term) in enumerate(costs):
        terms[place, 0] = term.constant
        terms[place, 1 + np.array(columns.of(term.linear_vars, model._no_cost), dtype=np.int64)] = term.linear_coefs
    own = [
        OwnVariable(0, variable.parent_component().name, variable.index(), lower, upper, is_integer)
        for variable, lower, upper, is_integer in zip(
            matrix.variables[count:],
            *(values[count:].tolist() for values in (matrix.lower, matrix.upper, matrix.integer)),
            strict=True,
        )
    ]
    return Variation(
        names=(variant,),
        products=np.array([ONE, *products], dtype=np.int64),
        variables=tuple(own),
        rows=sparse.hstack([sparse.csr_array((len(row_names), 1)), matrix.coefficients], format="csr"),
        row_lower=matrix.row_lower,
        row_upper=matrix.row_upper,
        row_names=tuple(RowName(variant, name) for name in row_names),
        costs=terms.tocsr(),
        cost_names=tuple(name for name, _ in costs),
    ).tidied()
