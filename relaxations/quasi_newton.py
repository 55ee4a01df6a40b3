"""Maximising a smooth concave function of millions of numbers, by L-BFGS.

SciPy's works in double precision and keeps bounds. On such vectors its own work takes far longer than the function's.
"""

from collections import deque
from collections.abc import Callable, Iterator

import numpy as np

from crossdock.arrays import Float32s

_MEMORY = 5
"""The curvature is learnt from so many of the last steps."""
_LONGEST_STEP = 1e15
"""A function that asks for a longer step rises for ever, as the bound does where there is no plan."""
_LEAST_RISE = 1e-4
"""A step must gain this share of what the slope promises."""
_SHORTENING, _TRIALS = 0.3, 6
"""One that does not is shortened by this factor. After so many trials, rounding hides any gain, and the climb ends."""


def climb(
    function: Callable[[Float32s], tuple[float, Float32s]], point: Float32s, first_step: float
) -> Iterator[Float32s]:
    """Yield points with ever higher values.

    Args:
        function: It gives the value and the gradient at a point.
        point: Where to begin.
        first_step: The multiple of the gradient that is tried first.
    """
    value, gradient = function(point)
    steps: deque[tuple[Float32s, Float32s, float]] = deque(maxlen=_MEMORY)  # a move, the gradient's fall, their product
    scale = first_step
    while True:
        direction = _direction(gradient, steps, scale)
        if not np.abs(direction).max() < _LONGEST_STEP:
            return
        slope = float(gradient @ direction)
        for _ in range(_TRIALS):
            following = point + direction
            new_value, new_gradient = function(following)
            if new_value > value + _LEAST_RISE * slope:
                break
            direction *= _SHORTENING
            slope *= _SHORTENING
        else:
            return
        fall = gradient - new_gradient
        curvature, squared_fall = float(direction @ fall), float(fall @ fall)
        if curvature > 0 and squared_fall > 0:
            steps.append((direction, fall, curvature))
            scale = curvature / squared_fall
        point, value, gradient = following, new_value, new_gradient
        yield point


def _direction(gradient: Float32s, steps: deque[tuple[Float32s, Float32s, float]], scale: float) -> Float32s:
    """The gradient times the inverse curvature that the `steps` suggest, by Nocedal's two loops."""
    direction = gradient.copy()
    factors = []
    for move, fall, curvature in reversed(steps):
        factors.append(float(move @ direction) / curvature)
        direction -= factors[-1] * fall
    direction *= scale
    for move, fall, curvature in steps:
        direction += (factors.pop() - float(fall @ direction) / curvature) * move
    return direction
