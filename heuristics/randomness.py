"""Random numbers for kernels: SplitMix64, whose state is an argument, so that runs never share one."""

import numpy as np
from numpy.typing import NDArray

from crossdock.machine.compiled import inner

Stream = NDArray[np.uint64]
"""Entry 0 is the generator's state. The others are padding."""

_THRESHOLD_COUNT = 4096
_THRESHOLDS = -np.log((np.arange(_THRESHOLD_COUNT) + 0.5) / _THRESHOLD_COUNT)
"""Evenly spaced quantiles of the exponential distribution. Picking one spares each trial a logarithm."""


def stream_from(rng: np.random.Generator) -> Stream:
    """A new stream, seeded from `rng`."""
    # One cache line of its own, because threads write to their streams all the time.
    return rng.integers(0, 2**64, size=16, dtype=np.uint64)


@inner
def bits(stream: Stream) -> np.uint64:
    """The next 64 random bits of the `stream`. The constants are those that define SplitMix64."""
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    mixed: np.uint64 = stream[0]
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return mixed ^ (mixed >> np.uint64(31))


@inner
def scale_bits(random: np.uint64, count: int) -> int:
    """A whole number from 0 to `count` - 1, made from the upper half of the 64 `random` bits without a division."""
    upper_half = random >> np.uint64(32)
    return int(np.int64((upper_half * np.uint64(count)) >> np.uint64(32)))


@inner
def threshold(random: np.uint64) -> float:
    """The most that Metropolis's rule lets a move cost at a temperature of 1, from bits 8 to 19 of `random`."""
    return float(_THRESHOLDS[(random >> np.uint64(8)) & np.uint64(_THRESHOLD_COUNT - 1)])


@inner
def below(stream: Stream, count: int) -> int:
    """Draw a whole number from 0 to `count` - 1 from the `stream`."""
    return scale_bits(bits(stream), count)


@inner
def uniform(stream: Stream) -> float:
    """Draw a number in [0, 1) from the `stream`. It is made of 53 bits, as many as a float holds."""
    return float(np.int64(bits(stream) >> np.uint64(11))) / 2.0**53
