"""Names for the array types that the package passes around."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Float32s = NDArray[np.float32]
"""For kernels whose speed depends on how many numbers fit a vector register."""


def is_whole(values: Floats) -> bool:
    """Whether none of the `values` has a fractional part. Infinity counts as whole."""
    return bool(np.all(values == np.floor(values)))


def least_positive(values: Floats) -> float:
    """The least of these `values` that is above zero, or 1 if none is."""
    positive = values[values > 0]
    return float(positive.min()) if positive.size else 1.0


def frozen(array: Floats) -> Floats:
    """Make `array` read-only and return it, so that no method can change an instance's data by accident."""
    array.flags.writeable = False
    return array


def distinct_rows(matrix: Bools) -> tuple[Bools, Ints]:
    """The different rows of a `matrix`, and for each of its rows the place among those. NumPy's own is far slower."""
    packed = np.ascontiguousarray(np.packbits(matrix, axis=1))
    _, firsts, places = np.unique(packed.view(f"V{packed.shape[1]}").ravel(), return_index=True, return_inverse=True)
    return matrix[firsts], places
