"""Bringing a matrix to sizes at which the solvers' tolerances make sense, and its answers back.

The tolerances are absolute, so flows of 1e-9 would make every plan look feasible and optimal. All factors are powers
of two, which scale without rounding. Numbers of a usual size, such as the benchmarks', stay as they are.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from crossdock.arrays import Bools, Floats
from crossdock.solvers.callbacks import Callbacks, RowFinder, Watcher
from crossdock.solvers.loosening import (
    WHOLE_NUMBER_BITS,
    awkward_rows,
    rows_with_continuous_variables,
    with_roomy_switches,
    with_whole_knapsacks,
    without_tiny_terms,
)
from crossdock.solvers.matrix import Matrix, Row
from crossdock.solvers.rows import extremes_by_column, largest_by_row, row_of_entries, with_entries

_USUAL_BITS = 10
"""What is scaled at all becomes about 2^10."""
_USUAL_ROWS = (1.0, 2.0**WHOLE_NUMBER_BITS)
"""A row stays as it is if its largest coefficient lies in this range."""
_USUAL_COLUMNS = (2.0**6, 2.0**16)
"""A continuous variable whose bounds tell its size stays if the larger of them lies in this range."""
_USUAL_COSTS = (2.0**6, 2.0**24)
"""The objective stays if its small costs lie in this range."""
_MOST_BITS = 1_000
"""No factor is above 2 to this power, as it would soon overflow itself."""
_MOST_LINKS = 4
"""A unit is handed on from column to column so many times."""
_COST_RANGE = 1e9
"""The smallest cost sets the scale, unless it is more than so many times smaller than the largest."""
_PRODUCT_RANGE = 1e3
"""The same for a quadratic objective. SCIP turns it into a row, and rows bear a far smaller range than costs."""
_PRUNING_TOLERANCE = 1e-6
"""A solver drops a node whose bound is within this of its best point, so its last bound can be too high by as much."""
_ROUNDING = 1e-14
"""The share of the largest cost that rounding can add to a bound."""
_DRIFT = 1e-10
"""The share of a bound that the errors of many simplex steps can add up to."""
_DELICATE_DRIFT = 5e-9
"""The same for a matrix with awkward rows."""


@dataclass(frozen=True)
class Scaled:
    """A matrix as the solver gets it, with the factors by which the original's numbers were multiplied."""

    matrix: Matrix
    """The scaled matrix, which may also be loosened."""
    cost_factor: float
    """The objective here is the original one times this."""
    row_factors: Floats
    """A row here is the original one times its factor."""
    column_factors: Floats
    """A column's value here is its original value times its factor."""
    is_delicate: bool
    """Whether it has awkward rows that rounding cannot make safe for a solver's presolve."""

    @cached_property
    def _largest_cost(self) -> float:
        return float(_cost_sizes(self.matrix).max(initial=0.0))

    def proved_by(self, solver_bound: float) -> float:
        """The `solver_bound` in the original units, less what its tolerances and its rounding can have added."""
        if math.isinf(solver_bound):
            return solver_bound
        if not self._largest_cost:
            return self.matrix.constant / self.cost_factor
        noise = _PRUNING_TOLERANCE + _ROUNDING * max(self._largest_cost, abs(self.matrix.constant))
        drift = _DELICATE_DRIFT if self.is_delicate else _DRIFT
        noise += drift * abs(solver_bound)
        return float(solver_bound - noise) / self.cost_factor

    def original_values(self, values: Floats) -> Floats:
        """The solver's `values` by column in the original units, and whole where they must be."""
        return np.where(self.matrix.integer, np.round(values), values / self.column_factors)

    def for_solver(self, callbacks: Callbacks) -> Callbacks:
        """The `callbacks`, which are for the original matrix, as ones for this."""

        def scaled(find: RowFinder | None, unscale: Callable[[Floats], Floats]) -> RowFinder | None:
            if find is None:
                return None
            return lambda values: [self._scaled_row(row) for row in find(unscale(values))]

        cuts = scaled(callbacks.cuts, lambda values: values / self.column_factors)
        return Callbacks(cuts, scaled(callbacks.lazy, self.original_values))

    def watched_by(self, watcher: Watcher, with_bounds: bool) -> Watcher:
        """The `watcher`, which is for the original matrix, as one for this. It is shown bounds only `with_bounds`."""
        tell_bound = watcher.bound if with_bounds else None
        highest = -math.inf

        def bound(solver_bound: float) -> None:
            nonlocal highest
            if tell_bound and highest < solver_bound < math.inf:
                highest = solver_bound
                tell_bound(self.proved_by(solver_bound))

        return Watcher(lambda values: watcher.solution(self.original_values(values)), bound if tell_bound else None)

    def _scaled_row(self, row: Row) -> Row:
        coefficients = row.coefficients / self.column_factors[row.columns]
        largest = np.abs(coefficients).max(initial=0.0)
        (factor,) = _factors(np.array([largest]), _USUAL_ROWS).tolist()
        return Row(row.columns, coefficients * factor, row.lower * factor, row.upper * factor)


def scale(matrix: Matrix, loosen: bool) -> Scaled:
    """Scale the columns, rows and costs.

    Args:
        matrix: The model as it was built.
        loosen: Whether rows may also be rounded outwards, as `loosening` explains.
    """
    # Whole coefficients do not make such a row safe, so this is asked before the rounding hides it.
    has_awkward_continuous_rows = bool((awkward_rows(matrix) & rows_with_continuous_variables(matrix)).any())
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
    is_delicate = has_awkward_continuous_rows or has_awkward_rows
    return Scaled(scaled, cost_factor, row_factors, column_factors, is_delicate)


def _column_factors(matrix: Matrix, has_awkward_rows: bool) -> Floats:
    """Continuous variables, such as times, are measured in a unit that suits their values."""
    sizes = np.maximum(np.abs(matrix.lower), np.abs(matrix.upper))
    has_its_unit = matrix.integer | (sizes == 1)
    if has_its_unit.all():
        return np.ones(len(sizes))
    if not matrix.has_tight_bounds:
        return _factors_from_rows(matrix, has_its_unit)
    stays = has_its_unit | np.isinf(sizes)
    if not has_awkward_rows:
        stays |= sizes <= _USUAL_COLUMNS[1]
    return _factors(np.where(stays, 0.0, sizes), _USUAL_COLUMNS)


def _factors_from_rows(matrix: Matrix, has_its_unit: Bools) -> Floats:
    """Columns that share no row with one that has its unit, such as the peak of some loads, take theirs in turn."""
    factors = np.ones(len(has_its_unit))
    for _ in range(_MOST_LINKS):
        sizes = _sizes_from_rows(_with_scaled_columns(matrix, factors), has_its_unit)
        factors *= _factors(sizes, _USUAL_ROWS)
        has_its_unit = has_its_unit | (sizes > 0)
        if has_its_unit.all() or (factors == 1).all():
            break
    return factors


def _sizes_from_rows(matrix: Matrix, has_its_unit: Bools) -> Floats:
    """By column, the value at which it weighs as much in its rows as the columns that have their unit; or else zero.

    A bound is no guide here, since people write 1e15 for no bound at all. Of a column's rows, the one that asks for
    the least change counts, so that no row gets a wider range.
    """
    coefficients = matrix.coefficients
    column, entries = coefficients.indices, np.abs(coefficients.data)
    # By row, its largest coefficient among the columns that have their unit.
    yardsticks = largest_by_row(with_entries(coefficients, np.where(has_its_unit[column], entries, 0.0)))
    present = (entries > 0) & (yardsticks[row_of_entries(coefficients)] > 0)
    # By entry, the value of its column at which it weighs as much as that.
    values = yardsticks[row_of_entries(coefficients)][present] / entries[present]
    least, most = extremes_by_column(column[present], values, len(has_its_unit))
    is_known = ~has_its_unit & np.isfinite(least)
    nearest_to_one = np.clip(1.0, np.minimum(least, most), most)
    return np.where(is_known, nearest_to_one, 0.0)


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
    widest_range = _PRODUCT_RANGE if matrix.products else _COST_RANGE
    small = max(costs.min(), costs.max() / widest_range)
    return float(_factors(np.array([small]), _USUAL_COSTS)[0])


def _cost_sizes(matrix: Matrix) -> Floats:
    """The sizes of the objective's coefficients, linear and quadratic, without the zeros."""
    sizes: Floats = np.abs(np.append(matrix.costs, [weight for _, _, weight in matrix.products]))
    return sizes[sizes > 0]


def _factors(sizes: Floats, usual: tuple[float, float]) -> Floats:
    """For each size a power of two that makes it usual, and 1 if it already is or is zero."""
    least, most = usual
    stays = (sizes == 0) | ((sizes >= least) & (sizes <= most))
    _, bits = np.frexp(sizes)
    exponents = np.minimum(_USUAL_BITS - bits, _MOST_BITS)
    return np.where(stays, 1.0, np.ldexp(1.0, exponents))
