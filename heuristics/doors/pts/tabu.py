"""The tabu list, which knows the latest plans by their hashes.

A plan's hash is the exclusive or of one random key for each truck and its door. A move's key is what it changes in the
hash. The list holds each recent plan as its hash's difference from the present plan's, so a move is tabu exactly if
its key is on the list.
"""

import numpy as np
from numpy.typing import NDArray

from crossdock.machine.compiled import inner

Hashes = NDArray[np.uint64]


@inner
def is_tabu(tabu: Hashes, key: np.uint64) -> bool:
    """Whether the move with this `key` leads to a plan on the list `tabu`."""
    found = False
    for recent in tabu:  # the list is short, so an early exit would gain nothing
        found |= recent == key
    return found


@inner
def remember(tabu: Hashes, key: np.uint64) -> None:
    """Update the list `tabu` after the move with this `key`: the plan just left enters it, and the oldest leaves."""
    for place in range(len(tabu) - 1, 0, -1):
        tabu[place] = tabu[place - 1] ^ key
    if len(tabu):
        tabu[0] = key
