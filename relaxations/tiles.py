"""The least cut as a function of a set's weight, from a few relaxations that each cover a range of weights.

Such a range is called a tile. In each, the weight is held to a spread around the middle, so that the multipliers prove
a parabola that is good over the whole tile.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats
from crossdock.methods.threads import Workers
from crossdock.problems.checkpoints import Checkpoint
from crossdock.relaxations.relaxed_cut import Certificate, RelaxedCut, Window

_MEAN_SQUARE = 0.5
"""The spread of the weight within a tile: 0 would hold it at the middle, and 1 at the two ends."""


class Parabola(NamedTuple):
    """A lower bound on the cut of every set whose weight lies in one tile: `at` that weight, plus its `prices`."""

    window: Window
    """The tile."""
    constant: float
    """The bound in its middle."""
    slope: float
    """The factor of the window's node, which runs from -1 to 1 through the tile."""
    curvature: float
    """The factor of that node's square."""
    prices: Floats
    """By truck, what it adds if it is in the set. All are zero unless trucks are taken half of the time."""

    def at(self, weights: Floats) -> Floats:
        """The bound for sets of these `weights`."""
        node = (weights - self.window.middle) / self.window.half_width
        return self.constant + self.slope * node + self.curvature * node**2

    def sag(self, width: float) -> float:
        """How far it can dip below both ends of a stretch of weights of this `width`."""
        return max(0.0, self.curvature) * (width / self.window.half_width) ** 2 / 4


class TiledCuts:
    """One relaxed cut for each tile.

    Args:
        flows: By truck and truck, the flow between the two. It is symmetric, and not all zero.
        weights: By truck. They add up to 1.
        ranges: For each tile, the least and the greatest weight of its sets.
        workers: They share the tiles.
        half_of_the_time: Whether prices keep each truck's chance of being in the set to at most one half.
    """

    def __init__(
        self,
        flows: Floats,
        weights: Floats,
        ranges: Iterable[tuple[float, float]],
        workers: Workers,
        half_of_the_time: bool = False,
    ) -> None:
        self._workers, self._half_of_the_time = workers, half_of_the_time
        self._windows = [Window.between(weights, low, high) for low, high in ranges]
        self._cuts = [RelaxedCut(flows, [window], window.middle, _MEAN_SQUARE) for window in self._windows]

    def iterate(self, checkpoint: Checkpoint) -> None:
        """Iterate on each tile, and price its weight back to the middle. The `checkpoint` may end that."""
        self._workers.each(RelaxedCut.iterate, self._cuts, checkpoint)
        for cut in self._cuts:
            prices = -cut.means / cut.mean_ease  # these would bring every mean to zero
            prices[:-1] = np.minimum(prices, -cut.mean_prices)[:-1] if self._half_of_the_time else 0.0
            cut.add_prices(prices)

    def parabolas(self, checkpoint: Checkpoint) -> list[Parabola]:
        """By tile, what its present multipliers prove. The `checkpoint` is called before each."""
        certificates = self._workers.each(RelaxedCut.certificate, self._cuts, checkpoint)
        return list(map(_parabola, self._windows, certificates))


def _parabola(window: Window, proved: Certificate) -> Parabola:
    """A truck's sign is -1 outside the set and 1 in it, so its price counts twice on top of what an empty set pays."""
    sign_prices, slope = proved.means[:-1], proved.means[-1]
    constant = proved.constant - sign_prices.sum()
    return Parabola(window, float(constant), float(slope), float(proved.squares[0]), 2 * sign_prices)
