"""Random numbers for kernels: SplitMix64, whose state is an argument, so that runs never share one."""

import numpy as np
from numpy.typing import NDArray

from crossdock.compiled import inner

Stream = NDArray[np.uint64]


def stream_from(rng: np.random.Generator) -> Stream:
    # One cache line of its own, because threads write to their streams all the time.
    return rng.integers(0, 2**64, size=16, dtype=np.uint64)


@inner
def bits(stream: Stream) -> np.uint64:
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    mixed: np.uint64 = stream[0]
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return mixed ^ (mixed >> np.uint64(31))


@inner
def below(stream: Stream, count: int) -> int:
    """One of 0, ..., count - 1."""
    return int(np.int64(((bits(stream) >> np.uint64(32)) * np.uint64(count)) >> np.uint64(32)))


@inner
def uniform(stream: Stream) -> float:
    """A number in [0, 1)."""
    return float(np.int64(bits(stream) >> np.uint64(11))) / 2.0**53
