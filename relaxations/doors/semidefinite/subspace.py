"""The semidefinite matrices that vanish along the equations.

They are V R V', where V spans the solutions of the equations and R is positive semidefinite. If the dock has a mirror
image, the mean of a solution and its image is as good. R then falls into two halves, one for the vectors that the
mirror keeps and one for those that it negates, and their eigenvalues take about a third of the time.
"""

from typing import TypeVar

import numpy as np

from crossdock.arrays import Float32s, Floats, Ints
from crossdock.relaxations.eigen import positive_root

_Matrix = TypeVar("_Matrix", Floats, Float32s)

_LEAST_SINGULAR_VALUE = 1e-6
"""A combination of the equations that is shorter than this is ignored, since rounding would spoil its direction."""


class Half:
    """The solutions of the equations that the mirror multiplies by a sign.

    Args:
        equations: By equation and node. The mirror image of each must follow from them too.
        mirror: By node, its image.
        sign: 1 or -1.
    """

    def __init__(self, equations: Floats, mirror: Ints, sign: int) -> None:
        nodes = np.arange(len(mirror))
        self._sign = sign
        self._nodes = nodes[nodes <= mirror] if sign == 1 else nodes[nodes < mirror]
        self._images = mirror[self._nodes]

        # A node and its image share one coordinate. This factor gives their unit vectors' sum the length 1.
        to_unit = np.where(self._nodes == self._images, 1 / 2, np.sqrt(1 / 2))
        equations = equations / np.linalg.norm(equations, axis=1, keepdims=True)
        folded = (equations[:, self._nodes] + sign * equations[:, self._images]) * to_unit
        basis = _solutions(folded) * to_unit[:, None]
        unfolding = np.zeros((len(mirror), basis.shape[1]))
        unfolding[self._nodes] += basis
        unfolding[self._images] += sign * basis

        self._folding, self._unfolding = np.sqrt(2) * basis, unfolding
        self._single_folding, self._single_unfolding = self._folding.astype(np.float32), unfolding.astype(np.float32)

    def root(self, matrix: Float32s) -> Float32s:
        """Rows A, such that A' A is the half's semidefinite matrix nearest to a `matrix` that is its own image."""
        return positive_root(self._reduced(matrix, self._single_folding)) @ self._single_unfolding.T

    def exact_root(self, matrix: Floats) -> Floats:
        """The same in double precision."""
        values, vectors = np.linalg.eigh(self._reduced(matrix, self._folding))
        is_kept = values > 0
        root: Floats = (vectors[:, is_kept] * np.sqrt(values[is_kept])).T @ self._unfolding.T
        return root

    def projection(self, matrix: Floats) -> Floats:
        """The part of a `matrix` that lies in this half, with its negative eigenvalues."""
        return self._unfolding @ self._reduced(matrix, self._folding) @ self._unfolding.T

    def _reduced(self, matrix: _Matrix, folding: _Matrix) -> _Matrix:
        """V' `matrix` V, from half of the matrix's rows."""
        rows = matrix[self._nodes]
        folded = rows.take(self._nodes, axis=1) + self._sign * rows.take(self._images, axis=1)
        return folding.T @ folded @ folding


def halves(equations: Floats, mirror: Ints) -> list[Half]:
    """The two halves for these `equations`, or the one whole if the `mirror` moves no node."""
    moves_nodes = (mirror != np.arange(len(mirror))).any()
    return [Half(equations, mirror, sign) for sign in ((1, -1) if moves_nodes else (1,))]


def _solutions(equations: Floats) -> Floats:
    """An orthonormal basis, in columns, of what the `equations` map to zero or nearly so."""
    _, values, vectors = np.linalg.svd(equations)
    basis: Floats = vectors[(values > _LEAST_SINGULAR_VALUE).sum() :].T
    return basis
