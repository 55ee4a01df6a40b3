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


def frozen(array: Floats) -> Floats:
    """Make `array` read-only and return it, so that no method can change an instance's data by accident."""
    array.flags.writeable = False
    return array
