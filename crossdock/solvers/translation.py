"""From a Pyomo model to a matrix. Every active part of the model is either passed on or refused by name."""

import math
from collections.abc import Iterable

import numpy as np
from pyomo import core
from pyomo.common.gc_manager import PauseGC
from pyomo.core.base.block import BlockData
from pyomo.core.base.component import ActiveComponent
from pyomo.repn import generate_standard_repn
from scipy import sparse

from crossdock.arrays import Floats
from crossdock.errors import InputError
from crossdock.job import Job
from crossdock.solvers.backend import in_time
from crossdock.solvers.matrix import Matrix, OrderedSet, PyomoModel, PyomoPart

_PASSED_ON = (core.Block, core.Var, core.Objective, core.Constraint, core.SOSConstraint)
"""The kinds of component that a matrix holds."""
_ONLY_USED_BY_OTHER_PARTS = (
    core.Set,
    core.SetOf,
    core.RangeSet,
    core.Param,
    core.Expression,
    core.BooleanVar,
    core.ExternalFunction,
    core.BuildAction,
    core.BuildCheck,
)
"""They restrict nothing by themselves. A row or objective that uses one of them is checked where it is translated."""


def translate(model: PyomoModel, job: Job | None = None) -> Matrix:
    """The active part of a model as arrays.

    Args:
        model: A concrete model with linear rows, and one objective that is minimised and at most quadratic.
        job: It limits the time.

    Raises:
        InputError: The model has a part that a matrix cannot express. The message names it.
        OutOfTimeError: The job's time ran out.
    """
    _refuse_other_components(model)
    variables = list(model.component_data_objects(core.Var))
    columns = Columns(variables)
    lower, upper = _as_two_arrays(map(_bounds_of, variables))
    rows = list(model.component_data_objects(core.Constraint, active=True))
    with PauseGC():
        coefficients, row_lower, row_upper = _linear_rows(rows, columns, job or Job())
    costs, constant, products = _objective(model, columns)
    ordered_sets = model.component_data_objects(core.SOSConstraint, active=True)
    return Matrix(
        variables=variables,
        rows=rows,
        costs=costs,
        constant=constant,
        products=products,
        coefficients=coefficients,
        row_lower=row_lower,
        row_upper=row_upper,
        lower=lower,
        upper=upper,
        integer=np.array([_is_integer(variable) for variable in variables], dtype=np.bool_),
        ordered_sets=tuple(_ordered_set(constraint, columns) for constraint in ordered_sets),
        has_tight_bounds=getattr(model, "has_tight_bounds", False),
    )


class Columns:
    """The place of each of a model's `variables` in its matrix."""

    def __init__(self, variables: list[PyomoPart]) -> None:
        self.count = len(variables)
        self._places = {id(variable): place for place, variable in enumerate(variables)}

    def of(self, variables: list[PyomoPart], user: PyomoPart) -> list[int]:
        """The places of the `variables` that `user`, a row or the objective, holds. Only its `name` is needed."""
        try:
            return [self._places[id(variable)] for variable in variables]
        except KeyError:
            stranger = next(variable for variable in variables if id(variable) not in self._places)
            raise InputError(f"{user.name} holds the variable {stranger.name}, which is not in this model") from None


def _refuse_other_components(model: PyomoModel) -> None:
    if not isinstance(model, BlockData) or not model.is_constructed():
        raise InputError(f"expected a concrete Pyomo model, not {type(model).__name__}")
    for component in model.component_objects(active=True):
        if component.ctype is core.Suffix:
            _refuse_suffix_for_the_solver(component)
        elif component.ctype not in _PASSED_ON + _ONLY_USED_BY_OTHER_PARTS and _has_an_active_member(component):
            raise InputError(
                f"the {component.ctype.__name__} {component.name} cannot be passed to the solver: "
                "turn it into linear rows, as Pyomo's transformations do, or deactivate it"
            )


def _refuse_suffix_for_the_solver(suffix: PyomoPart) -> None:
    # `dual` and `rc` are often declared both ways. As input they are only hints, and an earlier solve fills them.
    if suffix.export_enabled() and len(suffix) and suffix.local_name not in ("dual", "rc"):
        raise InputError(f"the Suffix {suffix.name} cannot be passed to the solver: deactivate it")


def _has_an_active_member(component: PyomoPart) -> bool:
    if isinstance(component, ActiveComponent) and component.is_indexed():
        return any(member.active for member in component.values())
    return True


def _bounds_of(variable: PyomoPart) -> tuple[float, float]:
    if not variable.fixed:
        return _interval(*variable.bounds)
    if variable.value is None:
        raise InputError(f"the variable {variable.name} is fixed, but has no value")
    return variable.value, variable.value


def _is_integer(variable: PyomoPart) -> bool:
    if variable.is_integer():
        return True
    if variable.is_continuous() or variable.fixed:
        return False
    raise InputError(f"the variable {variable.name} has a domain with holes, which cannot be passed to the solver")


def _linear_rows(rows: list[PyomoPart], columns: Columns, job: Job) -> tuple[sparse.csr_array, Floats, Floats]:
    """The coefficients, and each row's lower and upper side with its constant moved there."""
    starts = [0]
    places, values, sides = [], [], []
    for row in in_time(rows, job):
        lower, body, upper = row.to_bounded_expression(evaluate_bounds=True)
        terms = generate_standard_repn(body, quadratic=False)
        if not terms.is_linear():
            raise InputError(f"the row {row.name} is not linear")
        places += columns.of(terms.linear_vars, row)
        values += terms.linear_coefs
        starts.append(len(places))
        lower, upper = _interval(lower, upper)
        sides.append((lower - terms.constant, upper - terms.constant))
    coefficients = sparse.csr_array((values, places, starts), (len(rows), columns.count), np.float64)
    row_lower, row_upper = _as_two_arrays(sides)
    unusable = np.isnan(row_lower) | np.isnan(row_upper) | ~np.isfinite(coefficients.sum(axis=1))
    if unusable.any():
        raise InputError(f"the row {rows[int(unusable.argmax())].name} holds a value that is not finite")
    return coefficients, row_lower, row_upper


def _objective(model: PyomoModel, columns: Columns) -> tuple[Floats, float, list[tuple[int, int, float]]]:
    """The costs by column, the constant, and the quadratic terms."""
    objectives = list(model.component_data_objects(core.Objective, active=True))
    if len(objectives) != 1 or objectives[0].sense != core.minimize:
        raise InputError("the model must have exactly one objective, to be minimised")
    objective = objectives[0]
    terms = generate_standard_repn(objective.expr)
    if terms.nonlinear_expr is not None:
        raise InputError(f"the objective {objective.name} must be linear or quadratic")
    if not all(map(math.isfinite, [terms.constant, *terms.linear_coefs, *terms.quadratic_coefs])):
        raise InputError(f"the objective {objective.name} holds a value that is not finite")
    costs = np.zeros(columns.count)
    costs[columns.of(terms.linear_vars, objective)] = terms.linear_coefs
    firsts = columns.of([first for first, _ in terms.quadratic_vars], objective)
    seconds = columns.of([second for _, second in terms.quadratic_vars], objective)
    return costs, float(terms.constant), list(zip(firsts, seconds, terms.quadratic_coefs, strict=True))


def _ordered_set(constraint: PyomoPart, columns: Columns) -> OrderedSet:
    if constraint.level not in (1, 2):
        raise InputError(f"the SOSConstraint {constraint.name} has the type {constraint.level}; solvers take 1 and 2")
    members = list(constraint.get_items())
    places = columns.of([variable for variable, _ in members], constraint)
    return OrderedSet(constraint.name, constraint.level, places, [float(weight) for _, weight in members])


def _interval(lower: float | None, upper: float | None) -> tuple[float, float]:
    """Pyomo has None for no bound, and the matrix has an infinity."""
    if lower is None:
        lower = -math.inf
    if upper is None:
        upper = math.inf
    return lower, upper


def _as_two_arrays(intervals: Iterable[tuple[float, float]]) -> tuple[Floats, Floats]:
    lower, upper = np.array(list(intervals), dtype=np.float64).reshape(-1, 2).T
    return lower, upper
