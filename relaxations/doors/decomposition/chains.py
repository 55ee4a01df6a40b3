"""Adding up the cuts, given a lower bound on the flow across any set of a certain weight.

Nested cuts form a chain, along which the near trucks' weight can only grow by the room of the doors between them. So
they cannot all take the weights that suit them best. A line is one chain, and an open floor has one for each axis.
"""

from collections.abc import Iterator

import numpy as np

from crossdock.arrays import Bools, Floats
from crossdock.job import Job
from crossdock.methods.set_up import begin_set_up
from crossdock.relaxations.doors.decomposition.dock import CutDock
from crossdock.relaxations.doors.decomposition.splitting import Split
from crossdock.relaxations.doors.decomposition.windows import flow_windows
from crossdock.relaxations.doors.measures import Measure
from crossdock.relaxations.doors.shares import CELLS, cheapest_chain

_ROUNDING = 1e-9
"""Rooms are raised by this share, and the chains' cost is lowered by it."""


class Chains:
    """The cuts of a dock in chains. A set's weight is the mean of its shares of one measure on each side.

    Args:
        dock: The instance.
        measures: The two sides' measures.
    """

    def __init__(self, dock: CutDock, measures: tuple[Measure, Measure]) -> None:
        self._dock = dock
        self._room = np.append(measures[0].room, measures[1].room) / 2 * (1 + _ROUNDING)
        self._near = _turned_to_one_end(dock.split)
        self._chains = nested_cuts(dock.split)

        near_by_side = np.split(self._near, [dock.problem.inbound.doors], axis=1)
        (low_in, high_in), (low_out, high_out) = map(flow_windows, dock.problem.sides, dock.measures, near_by_side)
        # Whatever the near origins send beyond what the near destinations take must cross, and the other way round.
        self._imbalance = np.maximum(0.0, np.maximum(low_in - high_out, low_out - high_in))
        self._low, self._high = np.zeros(len(self._near)), np.ones(len(self._near))
        if all(measure.name == "flow" for measure in measures):
            self._low, self._high = (low_in + low_out) / 2, (high_in + high_out) / 2

    def bound(self, least_cuts: Floats, job: Job) -> float:
        """A lower bound on the cost of every plan.

        Args:
            least_cuts: By cell of a set's weight, a lower bound on the share of all flow that crosses its cut.
            job: It has the time limit.

        Raises:
            OutOfTimeError: The job has too little time.
        """
        checkpoint = begin_set_up(job, "chaining the cuts")
        cuts = 0.0
        for chain in self._chains:
            checkpoint()
            none, every = np.zeros((1, len(self._room)), dtype=bool), np.ones((1, len(self._room)), dtype=bool)
            stations = np.diff(np.vstack([none, self._near[chain], every]), axis=0)
            cuts += cheapest_chain(stations @ self._room, self._costs(chain, least_cuts), job)
        return self._dock.cost_of(self._dock.least_transport + cuts * (1 - _ROUNDING))

    def _costs(self, chain: list[int], least_cuts: Floats) -> Iterator[Floats]:
        for cut in chain:
            costs = self._dock.split.weights[cut] * np.maximum(least_cuts, self._imbalance[cut])
            costs[: max(0, min(CELLS - 1, int(self._low[cut] * CELLS)))] = np.inf
            costs[int(self._high[cut] * CELLS) + 1 :] = np.inf
            yield costs


def _turned_to_one_end(split: Split) -> Bools:
    """The cuts, by cut and door, with near and far swapped where needed so that one outlying door is near in all."""
    near = np.hstack(split.near)
    others_on_its_side = np.where(near, near.sum(axis=1, keepdims=True), (~near).sum(axis=1, keepdims=True))
    outlying = others_on_its_side.sum(axis=0).argmin()
    turned: Bools = near == near[:, outlying, None]
    return turned


def nested_cuts(split: Split) -> list[list[int]]:
    """Share the cuts of a `split` out among a few chains, in which each cut's near doors include the last one's."""
    near = _turned_to_one_end(split)
    sizes, bits = near.sum(axis=1), np.packbits(near, axis=1)
    chains: list[list[int]] = []
    lasts = np.zeros(0, dtype=np.int64)  # by chain, its last cut
    for cut in np.argsort(sizes, kind="stable").tolist():
        fitting = np.flatnonzero(~(bits[lasts] & ~bits[cut]).any(axis=1))
        if len(fitting):
            chosen = fitting[sizes[lasts[fitting]].argmax()]
            chains[chosen].append(cut)
            lasts[chosen] = cut
        else:
            chains.append([cut])
            lasts = np.append(lasts, cut)
    return chains
