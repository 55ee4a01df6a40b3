"""The triangle inequalities: of three nodes, a cut parts two pairs or none.

With signs for the nodes, and X for the matrix of their products, that is a X[u, v] + b X[u, w] + a b X[v, w] >= -1 for
a and b in {1, -1}. It also holds for nodes whose value lies anywhere between -1 and 1, since the left side is linear in
each. There are too many to list, so a pool keeps those that bind.
"""

import numpy as np
from numpy.typing import NDArray

from crossdock.arrays import Float32s, Floats, Ints
from crossdock.machine.compiled import inner, kernel

Int16s = NDArray[np.int16]

_SIGNS = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]], dtype=np.float32)
"""By the kind of an inequality, the factors of X[u, v], X[u, w] and X[v, w], where u < v < w."""
_ONE = 4096
"""The search for violated inequalities works on whole numbers of 16 bits, in which this stands for 1."""
_VECTOR_WIDTH = 64
"""Its rows are padded to a multiple of this, the length at which LLVM's vector loops start."""
_LEAST_VIOLATION = 0.02
"""An inequality that is violated by less is not worth adding."""
_NEW_A_NODE = 4
"""One search adds at most so many inequalities for each node."""
_SWEEPS = 2
"""One projection goes over the pool so many times. It starts from the last multipliers, so a few are enough."""


class Triangles:
    """A pool of inequalities on a matrix with `size` rows, each with a multiplier that is never negative."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._take(np.zeros(0, dtype=np.int64), np.zeros(0, dtype=np.float32))

    def renew(self, matrix: Float32s) -> None:
        """Drop the inequalities whose multiplier is zero, and add those that `matrix` violates most."""
        binds = self._multipliers > 0
        new_keys = _most_violated(matrix)
        keys, places = np.unique(np.append(self._keys[binds], new_keys), return_index=True)  # the first of a key wins
        self._take(keys, np.pad(self._multipliers[binds], (0, len(new_keys)))[places])

    def project(self, matrix: Float32s, ease: Float32s) -> None:
        """Move a symmetric `matrix` towards the nearest one that keeps the pool, and update the multipliers.

        This is Hildreth's method. A unit of a multiplier moves an entry by that entry's `ease`.
        """
        _sweep(matrix.reshape(-1), ease.reshape(-1), self._entries, self._signs, self._multipliers)
        _mirror(matrix)

    def priced(self) -> tuple[Floats, float]:
        """A symmetric matrix A and a number b, such that the sum of A * X is at least b if X keeps all inequalities."""
        multipliers = self._multipliers.astype(np.float64)
        terms = multipliers[:, None] * self._signs
        upper = np.bincount(self._entries.ravel(), terms.ravel(), self._size**2).reshape(self._size, self._size)
        return (upper + upper.T).astype(np.float64), -2 * float(multipliers.sum())

    def _take(self, keys: Ints, multipliers: Float32s) -> None:
        size = self._size
        u, v, w, kinds = np.unravel_index(keys, (size, size, size, len(_SIGNS)))
        self._keys, self._multipliers = keys, multipliers
        self._entries = np.stack([u * size + v, u * size + w, v * size + w], axis=1).astype(np.uint32)
        self._signs = _SIGNS[kinds]


def _most_violated(matrix: Float32s) -> Ints:
    """The keys of the most violated inequalities, at most one for each pair of nodes. A key numbers (u, v, w, kind)."""
    size = len(matrix)
    whole = np.zeros((size, size + -size % _VECTOR_WIDTH), dtype=np.int16)
    whole[:, :size] = np.clip(matrix, -1, 1) * _ONE
    np.fill_diagonal(whole, _ONE)  # then a third node that is one of the pair violates nothing
    violations = np.zeros((size, size), dtype=np.int16)
    _find_violations(whole, violations)

    pairs = np.flatnonzero(violations > _LEAST_VIOLATION * _ONE)
    pairs = pairs[np.argsort(-violations.ravel()[pairs], kind="stable")[: _NEW_A_NODE * size]]
    u, v = np.divmod(pairs, size)
    own = whole[u, v][:, None]
    w = np.maximum(abs(whole[u] + whole[v]) - own, abs(whole[u] - whole[v]) + own).argmax(axis=1)

    u, v, w = np.sort([u, v, w], axis=0)
    kinds = (_SIGNS @ np.array([whole[u, v], whole[u, w], whole[v, w]])).argmin(axis=0)
    return np.asarray(np.ravel_multi_index((u, v, w, kinds), (size, size, size, len(_SIGNS))), dtype=np.int64)


@kernel
def _find_violations(matrix: Int16s, violations: Int16s) -> None:
    """For each pair u < v, fill in by how much its worst inequality with any third node is violated.

    Each result is cast back after arithmetic, without which Numba widens it and the vector instructions are lost.
    """
    for u in range(len(matrix)):
        for v in range(u + 1, len(matrix)):
            first, second = matrix[u], matrix[v]
            largest_sum = largest_difference = np.int16(0)
            for w in range(len(first)):
                largest_sum = max(largest_sum, _magnitude(np.int16(first[w] + second[w])))
                largest_difference = max(largest_difference, _magnitude(np.int16(first[w] - second[w])))
            violations[u, v] = max(largest_sum - first[v], largest_difference + first[v]) - _ONE


@inner
def _magnitude(value: np.int16) -> np.int16:
    return max(value, np.int16(-value))


@kernel
def _sweep(
    matrix: Float32s, ease: Float32s, entries: NDArray[np.uint32], signs: Float32s, multipliers: Float32s
) -> None:
    """Apply the multipliers to the flat `matrix`, and then correct each in turn until its inequality just holds.

    `entries` and `signs` have the shape (inequalities, 3). Only entries above the diagonal are read and written.
    """
    for row in range(len(multipliers)):
        _push(matrix, ease, entries[row], signs[row], multipliers[row])
    for _ in range(_SWEEPS):
        for row in range(len(multipliers)):
            violation, total_ease = np.float32(-1), np.float32(0)
            for term in range(3):
                violation -= signs[row, term] * matrix[entries[row, term]]
                total_ease += ease[entries[row, term]]
            change = max(-multipliers[row], violation / total_ease)
            multipliers[row] += change
            _push(matrix, ease, entries[row], signs[row], change)


@inner
def _push(matrix: Float32s, ease: Float32s, entries: NDArray[np.uint32], signs: Float32s, amount: np.float32) -> None:
    for term in range(3):
        matrix[entries[term]] += amount * signs[term] * ease[entries[term]]


@kernel
def _mirror(matrix: Float32s) -> None:
    """Copy the entries above the diagonal to those below it."""
    for u in range(len(matrix)):
        for v in range(u):
            matrix[u, v] = matrix[v, u]
