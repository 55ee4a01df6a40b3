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

WHOLE_NUMBER_BITS = 18
"""One unit of a whole number below 2^18 is about four times the solvers' tolerance of 1e-6 of that number."""
_LEAST_SHARE = 2.0**-24
"""A coefficient below this share of its row's largest is lost in the solvers' tolerances."""


def awkward_rows(matrix: Matrix) -> Bools:
    """By row, whether it has a fraction or a very large coefficient. No row of the benchmarks' models has."""
    entries = matrix.coefficients.data
    is_awkward = (entries != np.floor(entries)) | (np.abs(entries) > 2**WHOLE_NUMBER_BITS)
    awkward: Bools = sum_by_row(matrix.coefficients, is_awkward) > 0
    for side in (matrix.row_lower, matrix.row_upper):
        awkward |= side != np.floor(side)
    return awkward


def with_whole_knapsacks(matrix: Matrix) -> Matrix:
    """The matrix with each awkward inequality over variables from 0 to 1 rounded outwards to whole numbers.

    A plan then either keeps such a row, or breaks it by a whole unit.
    """
    coefficients = matrix.coefficients
    in_unit_interval = (matrix.lower >= 0) & (matrix.upper <= 1)
    is_knapsack = sum_by_row(coefficients, ~in_unit_interval[coefficients.indices]) == 0
    is_inequality = np.isfinite(matrix.row_lower) != np.isfinite(matrix.row_upper)
    chosen = awkward_rows(matrix) & is_knapsack & is_inequality
    if not chosen.any():
        return matrix

    # From here on each row reads: weights x <= capacity.
    row = row_of_entries(coefficients)
    sign = np.where(np.isfinite(matrix.row_upper), 1.0, -1.0)
    weights = coefficients.data * sign[row]
    capacity = np.where(sign > 0, matrix.row_upper, -matrix.row_lower)

    # An item that can never fit must not set the unit for the others. Twice the room keeps it out just as well.
    room = capacity - sum_by_row(coefficients, np.minimum(weights, 0.0))
    weights = np.minimum(weights, np.where(room > 0, 2 * room, np.inf)[row])

    largest = largest_by_row(with_entries(coefficients, weights))
    exponent = WHOLE_NUMBER_BITS - np.frexp(largest)[1]
    whole_weights = np.floor(np.ldexp(weights, exponent[row]))
    with np.errstate(over="ignore"):  # a capacity that overflows could never bind
        whole_capacity = np.ceil(np.ldexp(capacity, exponent))
    return replace(
        matrix,
        coefficients=with_entries(coefficients, np.where(chosen[row], whole_weights * sign[row], coefficients.data)),
        row_lower=np.where(chosen & (sign < 0), -whole_capacity, matrix.row_lower),
        row_upper=np.where(chosen & (sign > 0), whole_capacity, matrix.row_upper),
    )


def without_tiny_terms(matrix: Matrix) -> Matrix:
    """The matrix without the terms that vanish beside their row's largest. The sides move by all they could add."""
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
