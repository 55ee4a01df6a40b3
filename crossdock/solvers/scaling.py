"""Bringing a matrix to sizes at which the solvers' tolerances make sense, and its answers back.

The tolerances are absolute, so flows of 1e-9 would make every plan look feasible and optimal. All factors are powers
of two, which scale without rounding. Numbers of a usual size, such as the benchmarks', stay as they are.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from crossdock.arrays import Bools, Floats
from crossdock.solvers.loosening import (
    WHOLE_NUMBER_BITS,
    awkward_rows,
    rows_with_continuous_variables,
    with_roomy_switches,
    with_whole_knapsacks,
    without_tiny_terms,
)
from crossdock.solvers.matrix import Matrix
from crossdock.solvers.rows import largest_by_row, row_of_entries, with_entries

_USUAL_BITS = 10
"""What is scaled at all becomes about 2^10."""
_USUAL_ROWS = (1.0, 2.0**WHOLE_NUMBER_BITS)
_USUAL_COLUMNS = (2.0**6, 2.0**16)
_USUAL_COSTS = (2.0**6, 2.0**24)
_COST_RANGE = 1e9
"""The smallest cost sets the scale, unless it is more than so many times smaller than the largest."""
_PRODUCT_RANGE = 1e3
"""The same for a quadratic objective. SCIP turns it into a row, and rows bear a far smaller range than costs."""
_PRUNING_TOLERANCE = 1e-6
_ROUNDING = 1e-14
_DRIFT = 1e-10
_DELICATE_DRIFT = 5e-9
"""The share of a bound that the errors of many simplex steps can add up to, without and with awkward rows."""


@dataclass(frozen=True)
class Scaled:
    """A matrix as the solver gets it, with the factors by which the original's numbers were multiplied."""

    matrix: Matrix
    cost_factor: float
    row_factors: Floats
    column_factors: Floats
    """A column's value here is its original value times its factor."""
    is_delicate: bool
    """Whether it has awkward rows that rounding cannot make safe for a solver's presolve."""

    def proved_by(self, solver_bound: float) -> float:
        """The solver's bound in the original units, less what its tolerances and its rounding can have added."""
        if math.isinf(solver_bound):
            return solver_bound
        costs = _cost_sizes(self.matrix)
        if not len(costs):
            return self.matrix.constant / self.cost_factor
        noise = _PRUNING_TOLERANCE + _ROUNDING * max(costs.max(), abs(self.matrix.constant))
        noise += (_DELICATE_DRIFT if self.is_delicate else _DRIFT) * abs(solver_bound)
        return float(solver_bound - noise) / self.cost_factor


def scale(matrix: Matrix, loosen: bool) -> Scaled:
    """Scale the columns, rows and costs.

    Args:
        matrix: The model as it was built.
        loosen: Whether rows may also be rounded outwards, as `loosening` explains.
    """
    is_delicate = bool((awkward_rows(matrix) & rows_with_continuous_variables(matrix)).any())
    if loosen and not matrix.is_lp:
        matrix = with_roomy_switches(with_whole_knapsacks(matrix))
    has_awkward_rows = bool(awkward_rows(matrix).any())
    column_factors = _column_factors(matrix, has_awkward_rows)
    matrix = _with_scaled_columns(matrix, column_factors)
    if loosen:
        matrix = without_tiny_terms(matrix)
    row_factors = _factors(largest_by_row(matrix.coefficients), _USUAL_ROWS)
    cost_factor = _cost_factor(matrix)
    entries = matrix.coefficients.data * row_factors[row_of_entries(matrix.coefficients)]
    coefficients = with_entries(matrix.coefficients, entries).copy()
    coefficients.eliminate_zeros()
    scaled = replace(
        matrix,
        costs=matrix.costs * cost_factor,
        constant=matrix.constant * cost_factor,
        products=[(first, second, weight * cost_factor) for first, second, weight in matrix.products],
        coefficients=coefficients,
        row_lower=matrix.row_lower * row_factors,
        row_upper=matrix.row_upper * row_factors,
    )
    return Scaled(scaled, cost_factor, row_factors, column_factors, is_delicate or has_awkward_rows)


def _column_factors(matrix: Matrix, has_awkward_rows: bool) -> Floats:
    """Continuous variables, such as times, are measured in a unit that suits their values."""
    sizes = np.maximum(np.abs(matrix.lower), np.abs(matrix.upper))
    has_its_unit = matrix.integer | (sizes == 1)
    if has_its_unit.all():
        return np.ones(len(sizes))
    if not matrix.has_tight_bounds:
        return _factors(_sizes_from_rows(matrix, has_its_unit), _USUAL_ROWS)
    stays = has_its_unit | np.isinf(sizes)
    if not has_awkward_rows:
        stays |= sizes <= _USUAL_COLUMNS[1]
    return _factors(np.where(stays, 0.0, sizes), _USUAL_COLUMNS)


def _sizes_from_rows(matrix: Matrix, has_its_unit: Bools) -> Floats:
    """By column, the value at which it weighs as much in its rows as the columns that have their unit; or else zero.

    A bound is no guide here, since people write 1e15 for no bound at all. Of a column's rows, the one that asks for
    the least change counts, so that no row gets a wider range.
    """
    coefficients = matrix.coefficients
    column, entries = coefficients.indices, np.abs(coefficients.data)
    yardsticks = largest_by_row(with_entries(coefficients, entries * has_its_unit[column]))
    present = entries > 0
    values = yardsticks[row_of_entries(coefficients)][present] / entries[present]
    least, most = np.full(len(has_its_unit), np.inf), np.zeros(len(has_its_unit))
    np.minimum.at(least, column[present], values)
    np.maximum.at(most, column[present], values)
    is_known = ~has_its_unit & (least > 0) & np.isfinite(least)
    return np.where(is_known, np.clip(1.0, np.minimum(least, most), most), 0.0)


def _with_scaled_columns(matrix: Matrix, factors: Floats) -> Matrix:
    if (factors == 1).all():
        return matrix
    coefficients = matrix.coefficients
    return replace(
        matrix,
        costs=matrix.costs / factors,
        products=[
            (first, second, weight / factors[first] / factors[second]) for first, second, weight in matrix.products
        ],
        coefficients=with_entries(coefficients, coefficients.data / factors[coefficients.indices]),
        lower=matrix.lower * factors,
        upper=matrix.upper * factors,
    )


def _cost_factor(matrix: Matrix) -> float:
    """The small costs set the scale: one prohibitive distance must not push the others under the tolerance."""
    costs = _cost_sizes(matrix)
    if not len(costs):
        return 1.0
    small = max(costs.min(), costs.max() / (_PRODUCT_RANGE if matrix.products else _COST_RANGE))
    return float(_factors(np.array([small]), _USUAL_COSTS)[0])


def _cost_sizes(matrix: Matrix) -> Floats:
    sizes: Floats = np.abs(np.append(matrix.costs, [weight for _, _, weight in matrix.products]))
    return sizes[sizes > 0]


def _factors(sizes: Floats, usual: tuple[float, float]) -> Floats:
    """For each size a power of two that makes it usual, and 1 if it already is or is zero."""
    stays = (sizes == 0) | ((sizes >= usual[0]) & (sizes <= usual[1]))
    most_bits = 1_000  # beyond which the factor itself would overflow
    exponents = np.minimum(_USUAL_BITS - np.frexp(sizes)[1], most_bits)
    return np.where(stays, 1.0, np.ldexp(1.0, exponents))
