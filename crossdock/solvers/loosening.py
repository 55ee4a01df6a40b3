"""Rounding rows outwards, to numbers that the solvers can tell apart.

A solver decides within its tolerances whether a point fits a row. Where the row's slack is about as large as they
are, its presolve can reason both ways at once and lose the optimum. That happens at a door that can be filled
exactly, and wherever tiny and huge numbers share a row. Each change here only lets more points through, so a bound
on the loosened matrix holds for the original. The caller has to check the point that it gets back.
"""

from dataclasses import replace

import numpy as np

from crossdock.arrays import Bools, Floats
from crossdock.solvers.matrix import Matrix
from crossdock.solvers.rows import largest_by_row, row_of_entries, sum_by_row, with_entries

WHOLE_NUMBER_BITS = 14
"""One unit of a whole number below 2^14 is some sixty times the solvers' tolerance of 1e-6 of that number."""
_LEAST_SHARE = 2.0**-24
"""A coefficient below this share of its row's largest is lost in the solvers' tolerances."""


def awkward_rows(matrix: Matrix) -> Bools:
    """By row of `matrix`, whether it has a fraction or a very large coefficient. The benchmarks' models have none."""
    entries = matrix.coefficients.data
    is_awkward = (entries != np.floor(entries)) | (np.abs(entries) > 2**WHOLE_NUMBER_BITS)
    awkward: Bools = sum_by_row(matrix.coefficients, is_awkward) > 0
    for side in (matrix.row_lower, matrix.row_upper):
        awkward |= side != np.floor(side)
    return awkward


def rows_with_continuous_variables(matrix: Matrix) -> Bools:
    """By row of `matrix`, whether it has one. Its slack can then be a fraction, however whole its coefficients are."""
    found: Bools = sum_by_row(matrix.coefficients, ~matrix.integer[matrix.coefficients.indices]) > 0
    return found


def _signs(matrix: Matrix) -> Floats:
    """By row, the factor that brings it to the form <=. That is 1 if it has an upper side, and else -1."""
    return np.where(np.isfinite(matrix.row_upper), 1.0, -1.0)


def _awkward_inequalities(matrix: Matrix) -> Bools:
    """By row, whether it is awkward and has just one side."""
    has_one_side = np.isfinite(matrix.row_lower) != np.isfinite(matrix.row_upper)
    chosen: Bools = awkward_rows(matrix) & has_one_side
    return chosen


def with_whole_knapsacks(matrix: Matrix) -> Matrix:
    """The `matrix` with each awkward knapsack row rounded outwards to whole numbers.

    Those are the inequalities over variables from 0 to 1 whose coefficients have one sign. A plan then either keeps
    such a row, or breaks it by a whole unit. Rows with both signs stay, since a model may need even their smallest
    term to tie one variable to another, as M11p does.
    """
    coefficients = matrix.coefficients
    row = row_of_entries(coefficients)
    sign = _signs(matrix)
    weights = coefficients.data * sign[row]
    in_unit_interval = (matrix.lower >= 0) & (matrix.upper <= 1)
    is_knapsack = sum_by_row(coefficients, (weights < 0) | ~in_unit_interval[coefficients.indices]) == 0
    chosen = _awkward_inequalities(matrix) & is_knapsack
    if not chosen.any():
        return matrix

    # Each row now reads: weights x <= capacity. An item that can never fit must not set the unit for the others, and
    # twice the capacity keeps it out just as well.
    capacity = np.where(sign > 0, matrix.row_upper, -matrix.row_lower)
    heaviest = np.where(capacity > 0, 2 * capacity, np.inf)
    weights = np.minimum(weights, heaviest[row])

    # A power of two for each row gives its largest weight `WHOLE_NUMBER_BITS` binary digits before the point.
    largest = largest_by_row(with_entries(coefficients, weights))
    exponent = WHOLE_NUMBER_BITS - np.frexp(largest)[1]
    whole_weights = np.floor(np.ldexp(weights, exponent[row]))
    with np.errstate(over="ignore"):  # a capacity that overflows could never bind
        whole_capacity = np.ceil(np.ldexp(capacity, exponent))
    entries = np.where(chosen[row], whole_weights * sign[row], coefficients.data)
    return replace(
        matrix,
        coefficients=with_entries(coefficients, entries),
        row_lower=np.where(chosen & (sign < 0), -whole_capacity, matrix.row_lower),
        row_upper=np.where(chosen & (sign > 0), whole_capacity, matrix.row_upper),
    )


def with_roomy_switches(matrix: Matrix) -> Matrix:
    """The `matrix` with a little more room in each awkward row of the form: weights x <= capacity times a binary.

    The lifted capacities have that form. A door that is exactly full then fits by far more than the tolerances, and
    a binary of zero still holds all the row's variables at zero.
    """
    coefficients = matrix.coefficients
    column, row = coefficients.indices, row_of_entries(coefficients)
    # By entry. With its row in the form <= 0, the capacity is the one coefficient below zero.
    is_capacity = coefficients.data * _signs(matrix)[row] < 0
    is_switch = is_capacity & matrix.integer[column] & (matrix.lower[column] >= 0)
    has_one_switch = (sum_by_row(coefficients, is_capacity) == 1) & (sum_by_row(coefficients, is_switch) == 1)
    has_no_constant = (matrix.row_lower == 0) | (matrix.row_upper == 0)
    has_only_items = sum_by_row(coefficients, matrix.upper[column] > 1) == 0
    chosen = _awkward_inequalities(matrix) & has_one_switch & has_no_constant & has_only_items
    if not chosen.any():
        return matrix
    factors = np.where(is_switch & chosen[row], 1 + 2.0**-WHOLE_NUMBER_BITS, 1.0)
    return replace(matrix, coefficients=with_entries(coefficients, coefficients.data * factors))


def without_tiny_terms(matrix: Matrix) -> Matrix:
    """The `matrix` without the terms that vanish beside their row's largest. The sides move by all they could add."""
    coefficients = matrix.coefficients
    entries, column = coefficients.data, coefficients.indices
    is_bounded = np.isfinite(matrix.lower) & np.isfinite(matrix.upper)
    threshold = _LEAST_SHARE * largest_by_row(coefficients)
    is_tiny = (np.abs(entries) < threshold[row_of_entries(coefficients)]) & is_bounded[column]
    if not is_tiny.any():
        return matrix

    def tiny_terms_at(bounds: Floats) -> Floats:
        terms: Floats = entries * np.where(is_tiny, bounds[column], 0.0)
        return terms

    at_lower, at_upper = tiny_terms_at(matrix.lower), tiny_terms_at(matrix.upper)
    return replace(
        matrix,
        coefficients=with_entries(coefficients, np.where(is_tiny, 0.0, entries)),
        row_lower=matrix.row_lower - sum_by_row(coefficients, np.maximum(at_lower, at_upper)),
        row_upper=matrix.row_upper - sum_by_row(coefficients, np.minimum(at_lower, at_upper)),
    )
