"""The thesis's subproblem as its kernels hold it, and the step that both of them repeat.

The subproblem is to choose a door x(m) for each origin and y(n) for each destination, so as to minimise

    the sum over n of (own[y(n), n] + the sum over m of pair[m, x(m), y(n), n]).

A table has a value for each outbound door and destination. It is flat, door after door, with the destinations padded
by zeros to `width`, a multiple of `LANES`. So it has `cells` = J * `width` entries.
"""

import math
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.machine.compiled import inner
from crossdock.machine.lanes import LANES, load, minimum, padded, spread, store, total


class Tree(NamedTuple):
    """The subproblem and the state of its search. At depth d, d origins are fixed at doors and the others are free."""

    pair: Floats
    """Shape (M, I * cells): by origin, a table for each inbound door. The origin's own cost is shared out in it."""
    weights: Floats
    """Shape (width,): 1 / N for each destination, and 0 for the padding."""
    totals: Floats
    """Shape (M + 1, cells): by depth, the sum of `own`, the fixed origins' `pair` and the free ones' charges."""
    charges: Floats
    """Shape (M, M, cells): by depth and free origin, the least of `pair` plus price over its open doors."""
    bounds: Floats
    """Shape (M, M, I): by depth, free origin and inbound door, a lower bound on the solutions below with that choice.

    A door is open while this is below the cutoff. It is set to infinity once the door has been branched on.
    """
    order: Ints
    """Shape (M,): the origins. The first d are fixed at depth d, and the next is the one that is branched on."""
    path: Ints
    """Shape (M,): by fixed origin, its door."""
    best_path: Ints
    """Shape (M,): by origin, its door in the solution that last lowered the cutoff."""
    prices: Floats
    """Shape (width,): scratch, with a value for each destination."""


def new_tree(pair: Floats, destinations: int) -> Tree:
    """A tree whose root is still to be filled in, for `pair` of shape (M, I, J, width) and so many `destinations`."""
    M, I, J, width = pair.shape
    weights = np.zeros(width)
    weights[:destinations] = 1 / destinations
    return Tree(
        pair=pair.reshape(M, -1),
        weights=weights,
        totals=np.zeros((M + 1, J * width)),
        charges=np.empty((M, M, J * width)),
        bounds=np.empty((M, M, I)),
        order=np.arange(M),
        path=np.zeros(M, dtype=np.int64),
        best_path=np.zeros(M, dtype=np.int64),
        prices=np.zeros(width),
    )


def tree_bytes(M: int, N: int, I: int, J: int) -> int:
    """The memory for a tree's charges and bounds, with `M` and `N` trucks and `I` and `J` doors on the two sides."""
    cells = J * padded(N)
    return np.float64().itemsize * M**2 * (cells + I)


@inner
def least_by_destination(tree: Tree, origin: int, door: int, totals: Floats) -> float:
    """Put into `tree.prices` what each destination pays at its best door, and return the sum.

    Args:
        tree: The subproblem.
        origin: An origin that is missing from `totals`.
        door: The inbound door at which it is added.
        totals: A table of all other costs.
    """
    pair, least = tree.pair[origin], tree.prices
    width, cells = len(least), len(totals)
    sums = spread(0.0)
    for lane in range(0, width, LANES):
        lowest = spread(math.inf)
        for cell in range(lane, cells, width):
            lowest = minimum(load(pair, door * cells + cell) + load(totals, cell), lowest)
        store(least, lane, lowest)
        sums += lowest
    paid: float = total(sums)
    return paid
