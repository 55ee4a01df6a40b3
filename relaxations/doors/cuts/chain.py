"""The cheapest chain of weights from the empty set to all trucks, paying each level's least cut."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.relaxations.doors.cuts.grid import Grid
from crossdock.relaxations.doors.cuts.least import Float32s, LeastCuts


class Link(NamedTuple):
    """Lower bounds for the step over one station, from a level with weights (a, b) to the next with (A, B).

    Each table starts at the low corner of its windows.
    """

    station: int
    ahead: Float32s
    """By (A, B): the cuts after the next level's own."""
    through: Float32s
    """By (A, b): the next level's own cut and those after it."""
    behind: Float32s
    """By (a, b): the same, over every A."""


@dataclass(frozen=True)
class Chain:
    grid: Grid
    least: LeastCuts
    gaps: Floats

    @property
    def unit(self) -> float:
        """What an entry of a link's tables is worth, less all that 32-bit rounding can have added to it."""
        return self.least.unit * self._longest * (1 - 2.0**-22 * (len(self.gaps) + 2))

    @property
    def _longest(self) -> float:
        return float(self.gaps.max(initial=0.0)) or 1.0

    def links(self, share: Callable[[Ints], Floats] | None = None) -> Iterator[Link]:
        """From the last station to the first. `share` weighs each cut by its set's weight a + b."""
        grid = self.grid
        ahead = np.zeros((1, 1), dtype=np.float32)
        for station, gap in reversed(list(enumerate([*self.gaps, 0.0]))):
            cuts = self.least.table[grid.window(station + 1)]
            price = np.float32(gap / self._longest)
            if share is not None:
                weights = np.arange(grid.low[:, station + 1].sum(), grid.high[:, station + 1].sum() + 1)
                prices = (price * share(weights)).astype(np.float32)
                price = np.lib.stride_tricks.sliding_window_view(prices, cuts.shape[1])  # type: ignore[assignment]
            # Where no set exists, the cost stays infinite even at a price of zero.
            costs = np.multiply(cuts, price, out=np.full_like(cuts, np.inf), where=cuts != np.inf) + ahead
            through = least_within_reach(costs, grid, station, side=1)
            link = Link(station, ahead, through, least_within_reach(through, grid, station, side=0))
            yield link
            ahead = link.behind


def least_within_reach(values: Float32s, grid: Grid, station: int, side: int) -> Float32s:
    """For each of a side's weights before the station, the least value among the weights that it can step to."""
    low, high, step = grid.low[side, station], grid.high[side, station], grid.steps[side, station]
    next_low, next_high = grid.low[side, station + 1], grid.high[side, station + 1]
    padding = [(0, 0), (0, 0)]
    padding[side] = (next_low - low, high + step - next_high)
    least = np.pad(values, padding, constant_values=np.inf).swapaxes(0, side)
    covered = 1
    while covered <= step:  # each round doubles the span that an entry covers
        shift = min(covered, step + 1 - covered)
        least, covered = np.minimum(least[:-shift], least[shift:]), covered + shift
    return np.ascontiguousarray(least.swapaxes(0, side))
