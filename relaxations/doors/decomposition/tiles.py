"""The least cut as a function of a set's weight, from a few relaxations that each cover a range of weights.

However many cuts a dock has, they all ask for that one function. A set and its complement have the same cut, so the
ranges, called tiles, only cover the weights up to one half. In each, the weight is held to a spread around the middle,
so that the multipliers prove a parabola that is good over the whole tile.
"""

from itertools import pairwise

import numpy as np

from crossdock.job import Job
from crossdock.problems.checkpoints import Checkpoint
from crossdock.relaxations.doors.decomposition.chains import Chains
from crossdock.relaxations.doors.decomposition.dock import CutDock
from crossdock.relaxations.doors.decomposition.relaxed_cut import RelaxedCut, Window
from crossdock.relaxations.doors.measures import by_volume
from crossdock.relaxations.doors.shares import CELLS, EDGES, by_cell
from crossdock.threads import Workers

TILES = 5
"""How many there are."""

_CROWDING = 1.5
"""The tiles' edges are evenly spaced numbers to this power. They crowd at light sets, where the cut bends most."""
_MEAN_SQUARE = 0.5
"""The spread of the weight within a tile: 0 would hold it at the middle, and 1 at the two ends."""


class Tiles:
    """The relaxation by tiles and chains, as an `Iterated`.

    Args:
        dock: The instance. Each side is weighed by its tightest measure.
        job: It has the time limit.
        workers: They share the tiles.
    """

    def __init__(self, dock: CutDock, job: Job, workers: Workers) -> None:
        self._job, self._workers = job, workers
        sides = zip(dock.problem.sides, dock.measures, strict=True)
        inbound, outbound = (measures[0] if measures else by_volume(side) for side, measures in sides)
        self._chains = Chains(dock, (inbound, outbound))

        weights = np.append(inbound.weights, outbound.weights) / 2
        self._edges = np.round(np.linspace(0, 1, TILES + 1) ** _CROWDING * CELLS / 2).astype(np.int64)
        self._windows = [Window.between(weights, EDGES[low], EDGES[high]) for low, high in pairwise(self._edges)]
        self._cuts = [RelaxedCut(dock.flows, [window], window.middle, _MEAN_SQUARE) for window in self._windows]
        self._least_cuts = np.zeros(CELLS // 2)  # by cell up to one half, the best bound of all proofs so far

    def iterate(self, checkpoint: Checkpoint) -> None:
        """Iterate on each tile, and price its weight back to the middle."""
        self._workers.each(RelaxedCut.iterate, self._cuts, checkpoint)
        for cut in self._cuts:
            prices = np.zeros_like(cut.mean_ease)
            prices[-1] = -cut.means[-1] / cut.mean_ease[-1]
            cut.add_prices(prices)

    def prove(self, checkpoint: Checkpoint) -> float:
        """Raise the least cuts to each tile's present parabola, and chain them."""
        certificates = self._workers.each(RelaxedCut.certificate, self._cuts, checkpoint)
        for (low, high), window, proved in zip(pairwise(self._edges), self._windows, certificates, strict=True):
            node = (EDGES[low : high + 1] - window.middle) / window.half_width
            (curvature,) = proved.squares
            parabola = proved.constant + proved.means[-1] * node + curvature * node**2
            sag = max(0.0, curvature) * (node[1] - node[0]) ** 2 / 4  # how far it can dip within a cell, if convex
            self._least_cuts[low:high] = np.fmax(self._least_cuts[low:high], by_cell(parabola) - sag)
        return self._chains.bound(np.append(self._least_cuts, self._least_cuts[::-1]), self._job)
