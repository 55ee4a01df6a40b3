"""The cuts of a row layout, bounded by semidefinite relaxations.

The sets with the least cuts hold the trucks with little flow, and a chain of sizes has those at both ends of the dock.
But the sets at the two ends are disjoint. So a second family of tiles puts a price on any truck that it would take more
than half of the time, and bounds the two ends together.

For that, the sizes below one half are divided into blocks of as many sizes as there are rows. Counted from either end,
a layout has a set in every block. The two sets of one block are disjoint, so they pay each truck's price at most once.
"""

from itertools import pairwise

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.methods.threads import Workers
from crossdock.problems.checkpoints import Checkpoint
from crossdock.relaxations.rows.sizes import LeastCuts
from crossdock.relaxations.tiles import Parabola, TiledCuts

CUTS_A_TILE = 2
"""Each range of sizes is relaxed once with prices, and once without."""

_CROWDING = 1.3
"""The tiles' edges are evenly spaced numbers to this power. They crowd at small sets, where the cut bends most."""


class RelaxedSizes:
    """Tiles over the sizes up to one half, as an `Iterated`.

    Args:
        cuts: What is proved so far. Each proof raises it.
        tiles: The most tiles in each family. More of them prove more in the end, and take longer.
        workers: They share the tiles.
    """

    def __init__(self, cuts: LeastCuts, tiles: int, workers: Workers) -> None:
        self._cuts = cuts
        count, rows = len(cuts.trucks), cuts.problem.rows
        self._count = count
        self._sizes = _in_tiles(np.arange(1, count // 2 + 1), tiles)
        below_half = np.arange(1, (count + 1) // 2)
        # The blocks end at the middle, so that the sizes which are left over are those with the least cuts.
        self._blocks = _in_tiles(below_half[len(below_half) % rows :].reshape(-1, rows), tiles)

        flows, weights = cuts.between / cuts.problem.total_flow, np.full(count, 1 / count)
        self._plain = TiledCuts(flows, weights, map(self._range_of, self._sizes), workers)
        self._priced = TiledCuts(flows, weights, map(self._range_of, self._blocks), workers, half_of_the_time=True)

    def iterate(self, checkpoint: Checkpoint) -> None:
        """Iterate on each tile."""
        self._plain.iterate(checkpoint)
        self._priced.iterate(checkpoint)

    def prove(self, checkpoint: Checkpoint) -> float:
        """Raise the least cuts to the present parabolas, and take the better of the chains with and without prices."""
        shares = np.zeros(self._count + 1)
        for sizes, parabola in zip(self._sizes, self._plain.parabolas(checkpoint), strict=True):
            shares[sizes] = parabola.at(sizes / self._count)
        self._cuts.raise_to(shares * self._cuts.problem.total_flow)
        return max(self._cuts.bound, self._priced_chain(self._priced.parabolas(checkpoint)))

    def _range_of(self, sizes: Ints) -> tuple[float, float]:
        return sizes.min() / self._count, sizes.max() / self._count

    def _priced_chain(self, parabolas: list[Parabola]) -> float:
        """The cheapest chain in which the first set in each block is bounded with prices, and any other without."""
        cuts, problem, count = self._cuts, self._cuts.problem, self._count
        block_of = np.arange(count + 1)  # by size, the smallest size of its block
        as_first = cuts.by_size.copy()
        prices = 0.0
        for blocks, parabola in zip(self._blocks, parabolas, strict=True):
            prices += len(blocks) * problem.total_flow * np.minimum(0.0, parabola.prices).sum()
            for sizes in (blocks, count - blocks):
                block_of[sizes] = sizes.min(axis=1, keepdims=True)
                as_first[sizes] = problem.total_flow * parabola.at(blocks / count) - cuts.rounding

        costs = np.zeros(count + 1)  # by size, the cheapest chain that ends there
        for size in range(1, count + 1):
            before = slice(max(0, size - problem.rows), size)
            own: Floats = np.where(block_of[before] == block_of[size], cuts.by_size[size], as_first[size])
            costs[size] = (costs[before] + own).min()
        return problem.spacing * float(costs[-1] + prices)


def _in_tiles(items: Ints, tiles: int) -> list[Ints]:
    """The `items`, which are sizes or blocks in ascending order, in at most so many `tiles`."""
    edges = np.unique(np.round(np.linspace(0, 1, tiles + 1) ** _CROWDING * len(items)).astype(np.int64))
    return [items[first:end] for first, end in pairwise(edges)]
