"""The bound by cuts from the least cut as a function of a set's weight, which `relaxations.tiles` gives.

However many cuts a dock has, they all ask for that one function. A set and its complement have the same cut, so the
tiles only cover the weights up to one half.
"""

from itertools import pairwise

import numpy as np

from crossdock.job import Job
from crossdock.methods.threads import Workers
from crossdock.problems.checkpoints import Checkpoint
from crossdock.relaxations.doors.decomposition.chains import Chains
from crossdock.relaxations.doors.decomposition.dock import CutDock
from crossdock.relaxations.doors.measures import by_volume
from crossdock.relaxations.doors.shares import CELLS, EDGES, by_cell
from crossdock.relaxations.relaxed_cut import between_all
from crossdock.relaxations.tiles import TiledCuts

TILES = 5
"""How many there are."""

_CROWDING = 1.5
"""The tiles' edges are evenly spaced numbers to this power. They crowd at light sets, where the cut bends most."""


class Tiles:
    """The relaxation by tiles and chains, as an `Iterated`.

    Args:
        dock: The instance. Each side is weighed by its tightest measure.
        job: It has the time limit.
        workers: They share the tiles.
    """

    def __init__(self, dock: CutDock, job: Job, workers: Workers) -> None:
        self._job = job
        sides = zip(dock.problem.sides, dock.measures, strict=True)
        inbound, outbound = (measures[0] if measures else by_volume(side) for side, measures in sides)
        self._chains = Chains(dock, (inbound, outbound))

        weights = np.append(inbound.weights, outbound.weights) / 2
        self._edges = np.round(np.linspace(0, 1, TILES + 1) ** _CROWDING * CELLS / 2).astype(np.int64)
        self._cuts = TiledCuts(between_all(dock.flows), weights, pairwise(EDGES[self._edges]), workers)
        self._least_cuts = np.zeros(CELLS // 2)  # by cell up to one half, the best bound of all proofs so far

    def iterate(self, checkpoint: Checkpoint) -> None:
        """Iterate on each tile."""
        self._cuts.iterate(checkpoint)

    def prove(self, checkpoint: Checkpoint) -> float:
        """Raise the least cuts to each tile's present parabola, and chain them."""
        for (low, high), parabola in zip(pairwise(self._edges), self._cuts.parabolas(checkpoint), strict=True):
            proved = by_cell(parabola.at(EDGES[low : high + 1])) - parabola.sag(1 / CELLS)
            self._least_cuts[low:high] = np.fmax(self._least_cuts[low:high], proved)
        return self._chains.bound(np.append(self._least_cuts, self._least_cuts[::-1]), self._job)
