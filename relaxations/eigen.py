"""The positive part of a symmetric matrix, which is nearly all the work of a semidefinite bound.

NumPy finds eigenvalues only in double precision. SciPy has single precision, which is almost twice as fast, but holds
the interpreter's lock, and would stall a search on another thread. So SciPy's LAPACK is called through ctypes.
"""

import ctypes
from collections.abc import Callable
from functools import cache

import numpy as np
from numba.extending import get_cython_function_address
from numpy.typing import NDArray

from crossdock.arrays import Float32s

_SECONDS_A_CUBE, _SECONDS_A_SQUARE = 9e-11, 7e-8
"""Roughly the time of `positive_part`, for each unit of the cube and of the square of the matrix's size."""
_BLOCK = 64
"""LAPACK works on up to so many columns at a time, and needs room for them."""


def positive_part_seconds(size: int) -> float:
    """Roughly how long `positive_part` takes for a matrix with `size` rows."""
    return _SECONDS_A_CUBE * size**3 + _SECONDS_A_SQUARE * size**2


def positive_part(matrix: Float32s) -> Float32s:
    """The nearest positive semidefinite matrix to a symmetric `matrix`, which has lost its negative eigenvalues."""
    root = positive_root(matrix)
    return root.T @ root


def positive_root(matrix: Float32s) -> Float32s:
    """Rows A, one for each positive eigenvalue of a symmetric `matrix`, such that A' A is its positive part.

    Only the eigenvectors that are kept are transformed back from the tridiagonal form.
    """
    size = len(matrix)
    if not size:
        return matrix
    reflectors = np.array(matrix, dtype=np.float32, order="C")
    values, beside, scalars = np.zeros((3, size), dtype=np.float32)
    vectors = np.empty((size, size), dtype=np.float32)  # LAPACK's columns are NumPy's rows
    work = np.empty(size * (size + _BLOCK) + 2 * _BLOCK**2, dtype=np.float32)
    whole_work = np.empty(5 * size + 3, dtype=np.int32)

    _lapack("ssytrd", b"L", size, reflectors, size, values, beside, scalars, work, len(work))
    _lapack("sstedc", b"I", size, values, beside, vectors, size, work, len(work), whole_work, len(whole_work))
    first = int(np.searchsorted(values, 0, side="right"))
    kept = vectors[first:]
    _lapack("sormtr", b"L", b"L", b"N", size, len(kept), reflectors, size, scalars, kept, size, work, len(work))

    kept *= np.sqrt(values[first:, None])
    return kept


def _lapack(name: str, *arguments: bytes | int | NDArray[np.generic]) -> None:
    """Call a routine, which takes all by reference and ends with a status. The arrays must be contiguous."""
    status = ctypes.c_int()
    pointers: list[object] = []
    for argument in arguments:
        if isinstance(argument, np.ndarray):
            pointers.append(argument.ctypes.data)
        elif isinstance(argument, int):
            pointers.append(ctypes.byref(ctypes.c_int(argument)))
        else:
            pointers.append(argument)
    _routine(name, len(pointers) + 1)(*pointers, ctypes.byref(status))
    if status.value:
        raise np.linalg.LinAlgError(f"{name} ended with the status {status.value}")


@cache
def _routine(name: str, arguments: int) -> Callable[..., None]:
    address = get_cython_function_address("scipy.linalg.cython_lapack", name)
    return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * arguments)(address)
