"""Linear algebra without rounding, for matrices of whole numbers."""

import math

import numpy as np
from flint import fmpz_mat, nmod_mat

from crossdock.arrays import Floats

_PRIME = 2**62 - 57
"""A rank modulo this is never too high. It is too low only if the prime divides every minor of the true size."""


def rank(whole: Floats) -> int:
    """The rank of a matrix of `whole` numbers below 2^53."""
    return int(nmod_mat(_as_lists(whole), _PRIME).rank())


def independent_columns(whole: Floats) -> list[int]:
    """The first columns that span all those of a matrix of small `whole` numbers."""
    echelon, _, count = fmpz_mat(_as_lists(whole.T @ whole)).rref()
    return [next(place for place, entry in enumerate(row) if entry) for row in echelon.tolist()[:count]]


def normal_of(whole: Floats) -> list[int] | None:
    """The vector that is at right angles to all rows of a matrix of small `whole` numbers, in its lowest terms.

    It is None unless there is exactly one, but for its sign.
    """
    vectors, count = fmpz_mat(_as_lists(whole.T @ whole)).nullspace()
    if count != 1:
        return None
    normal = [int(row[0]) for row in vectors.tolist()]
    divisor = math.gcd(*normal)
    return [entry // divisor for entry in normal]


def _as_lists(whole: Floats) -> list[list[int]]:
    lists: list[list[int]] = whole.astype(np.int64).tolist()
    return lists
