"""Sums and maxima along the rows of a sparse matrix. Arrays "by entry" follow the order of its `data`."""

import numpy as np
from scipy import sparse

from crossdock.arrays import Bools, Floats, Ints


def row_of_entries(coefficients: sparse.csr_array) -> Ints:
    """By entry of `coefficients`, the number of its row."""
    return np.repeat(np.arange(coefficients.shape[0]), np.diff(coefficients.indptr))


def with_entries(coefficients: sparse.csr_array, entries: Floats) -> sparse.csr_array:
    """A matrix with the places of `coefficients` and the values `entries`. It keeps entries that are zero."""
    return sparse.csr_array((entries, coefficients.indices, coefficients.indptr), coefficients.shape)


def sum_by_row(coefficients: sparse.csr_array, entries: Floats | Bools) -> Floats:
    """By row of `coefficients`, the sum of these `entries`."""
    return np.bincount(row_of_entries(coefficients), entries, coefficients.shape[0]).astype(np.float64)


def largest_by_row(coefficients: sparse.csr_array) -> Floats:
    """By row of `coefficients`, the size of its largest entry. Zero for an empty row."""
    largest = np.zeros(coefficients.shape[0])
    np.maximum.at(largest, row_of_entries(coefficients), np.abs(coefficients.data))
    return largest


def extremes_by_column(columns: Ints, values: Floats, count: int) -> tuple[Floats, Floats]:
    """For each of so many columns as `count`, the least and the most of the `values` that lie in these `columns`.

    A column without any has infinity and zero.
    """
    least, most = np.full(count, np.inf), np.zeros(count)
    np.minimum.at(least, columns, values)
    np.maximum.at(most, columns, values)
    return least, most
