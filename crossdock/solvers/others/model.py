"""A matrix as a Pyomo model again. The user's own model will not do, since the matrix is scaled and loosened."""

import math

import numpy as np
from pyomo import core
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from crossdock.arrays import Floats
from crossdock.job import Job
from crossdock.solvers.backend import in_time
from crossdock.solvers.matrix import Matrix, OneSidedRows, PyomoModel, PyomoPart


def as_model(matrix: Matrix, rows: OneSidedRows, start: Floats | None, job: Job) -> PyomoModel:
    """A model with a variable in `columns` for each column of `matrix`, and a row in `rows` for each of `rows`.

    Its objective lacks the constant, which some interfaces leave out of the bound and others do not. The variables
    have the values in `start`, if there is one. `job` limits the time.
    """
    model = core.ConcreteModel()
    model.columns = core.Var(range(len(matrix.costs)))
    columns = list(model.columns.values())
    for place, column in enumerate(in_time(columns, job)):
        column.domain = core.Integers if matrix.integer[place] else core.Reals
        column.bounds = float(matrix.lower[place]), float(matrix.upper[place])
        if start is not None:
            column.set_value(float(start[place]), skip_validation=True)

    model.rows = core.ConstraintList()
    starts, places, entries = rows.coefficients.indptr, rows.coefficients.indices, rows.coefficients.data
    for row, limit in enumerate(in_time(rows.limits.tolist(), job)):
        span = slice(starts[row], starts[row + 1])
        if span.start < span.stop:
            body = _linear([columns[place] for place in places[span]], entries[span])
        else:  # Pyomo refuses a row without variables
            body = _linear(columns[:1], np.zeros(1))
        model.rows.add(body == limit if rows.is_equation[row] else body <= limit)

    products = sum(weight * columns[first] * columns[second] for first, second, weight in matrix.products)
    model.cost = core.Objective(expr=_linear(columns, matrix.costs) + products)
    for number, ordered_set in enumerate(matrix.ordered_sets):
        weights = dict(zip(ordered_set.columns, ordered_set.weights, strict=True))
        constraint = core.SOSConstraint(var=model.columns, index=list(weights), weights=weights, sos=ordered_set.level)
        model.add_component(f"ordered_set_{number}", constraint)
    if matrix.is_lp:
        model.dual = core.Suffix(direction=core.Suffix.IMPORT)
    return model


def values_in(model: PyomoModel, matrix: Matrix) -> Floats:
    """By column of `matrix`, its value in `model`. A variable in no row or cost has none, and so any will do."""
    values = np.array([math.nan if column.value is None else column.value for column in model.columns.values()])
    nearest_to_zero = np.clip(0.0, matrix.lower, matrix.upper)
    return np.where(np.isnan(values), nearest_to_zero, values)


def _linear(variables: list[PyomoPart], weights: Floats) -> PyomoPart:
    """The weighted sum. Unlike Pyomo's `sum`, it keeps a term whose weight is zero."""
    terms = zip(weights.tolist(), variables, strict=True)
    return LinearExpression([MonomialTermExpression(term) for term in terms])
