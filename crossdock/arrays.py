"""Names for the array types that the package passes around."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def is_whole(values: Floats) -> bool:
    return bool(np.all(values == np.floor(values)))


def frozen(array: Floats) -> Floats:
    array.flags.writeable = False
    return array
