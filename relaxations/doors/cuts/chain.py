"""The cheapest chain of weights from the empty set to all trucks, paying each level's least cut.

It is a shortest path, found backwards from the last station. The tables on the way bound what is still to come at each
level, which is what the exact method prunes by.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from crossdock.arrays import Float32s, Floats
from crossdock.relaxations.doors.cuts.grid import Grid
from crossdock.relaxations.doors.cuts.least import FLOAT32_ROUNDING, LeastCuts


class Link(NamedTuple):
    """Lower bounds for the step over one station, from a level with the weights (a, b) to the next with (A, B).

    Entries are in units of `Chain.unit`, and infinite where no chain goes on to the end. Each axis covers its level's
    window, so an index is a weight less the low end of that window.
    """

    station: int
    """The step leads from the level of this number to the next."""
    ahead: Float32s
    """By (A, B): the cuts after the next level's own."""
    through: Float32s
    """By (A, b): the next level's own cut and those after it, at the best B within reach of b."""
    behind: Float32s
    """By (a, b): the same, at the best A within reach of a. It is the `ahead` of the station before."""


@dataclass(frozen=True)
class Chain:
    """The shortest-path problem over the weights of the levels."""

    grid: Grid
    """It says which weights each level can have, and how far a step can go."""
    least: LeastCuts
    """The least cut of each pair of weights."""
    gaps: Floats
    """Shape (stations - 1,): the distance from each station to the next, which is the price of the cut there."""

    @property
    def unit(self) -> float:
        """What an entry of a link's tables is worth, less all that 32-bit rounding can have added to it."""
        return self.least.unit * self._longest_gap * (1 - FLOAT32_ROUNDING * (len(self.gaps) + 2))

    @property
    def _longest_gap(self) -> float:
        """Prices are measured in this, which keeps them within the range of 32 bits."""
        return float(self.gaps.max(initial=0.0)) or 1.0

    def links(self, shares: Floats | None = None) -> Iterator[Link]:
        """Yield the link of each station, from the last to the first.

        With `shares`, the cut of a set with the weights (a, b) counts only by `shares[a + b]`.
        """
        grid = self.grid
        gaps = [*self.gaps, 0.0]
        ahead = np.zeros((1, 1), dtype=np.float32)  # the last level is all trucks, and nothing comes after it
        for station in reversed(range(len(gaps))):
            costs = self._cut_costs(station + 1, gaps[station], shares) + ahead
            through = _least_within_reach(costs, grid, station, side=1)
            behind = _least_within_reach(through, grid, station, side=0)
            yield Link(station, ahead, through, behind)
            ahead = behind

    def bound_from(self, first: Link) -> float:
        """The cost of the cheapest chain, read off the link of the `first` station. It is infinite if there is none."""
        return self.unit * float(first.behind[0, 0])

    def _cut_costs(self, level: int, gap: float, shares: Floats | None) -> Float32s:
        """What the least cut costs at each pair of weights in the level's window."""
        cuts = self.least.table[self.grid.window(level)]
        price = np.float32(gap / self._longest_gap)
        prices: np.float32 | Float32s = price
        if shares is not None:
            lightest, heaviest = self.grid.low[:, level].sum(), self.grid.high[:, level].sum()
            by_weight = (price * shares[lightest : heaviest + 1]).astype(np.float32)
            prices = sliding_window_view(by_weight, cuts.shape[1])  # its entry (a, b) is by_weight[a + b]
        # Where no set exists, the cost stays infinite even at a price of zero.
        costs: Float32s = np.multiply(cuts, prices, out=np.full_like(cuts, np.inf), where=cuts != np.inf)
        return costs


def _least_within_reach(values: Float32s, grid: Grid, station: int, side: int) -> Float32s:
    """For each of a side's weights before a station, the least value among the weights that it can step to.

    Args:
        values: A table whose axis `side` covers the window of the level after the station.
        grid: It has the windows, and the weight that the station can take.
        station: The station that the step fills.
        side: 0 for the origins' weights, and 1 for the destinations'.

    Returns:
        A table whose axis `side` covers the window of the level before the station. The other axis is unchanged.
    """
    low, high = grid.low[side, station], grid.high[side, station]
    next_low, next_high = grid.low[side, station + 1], grid.high[side, station + 1]
    step = grid.steps[side, station]

    # Pad the axis to all weights from `low` to `high + step`, and bring it to the front.
    padding = [(0, 0), (0, 0)]
    padding[side] = (next_low - low, high + step - next_high)
    least = np.pad(values, padding, constant_values=np.inf).swapaxes(0, side)

    # Each entry is the least of `covered` weights from its own on. A round doubles that, until it is `step + 1`.
    covered = 1
    while covered <= step:
        shift = min(covered, step + 1 - covered)
        least = np.minimum(least[:-shift], least[shift:])
        covered += shift
    return np.ascontiguousarray(least.swapaxes(0, side))
