"""The pruned dynamic program: one layer of states for each number of trucks, under a cutoff on the cost."""

from functools import partial

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.exact.passes import Pass
from crossdock.exact.rows.expansion import BITS_A_PART, MOST_TRUCKS, Trucks, expand, scratch_for
from crossdock.exact.rows.subsets import flow_from_subsets
from crossdock.exact.sets import BYTES_A_SLOT, COPIES_OF_A_TABLE, FIRST_SLOTS, Sets, contents, doubled, set_table
from crossdock.job import Job
from crossdock.methods.threads import run_haltable
from crossdock.problems.rows.plan import RowPlan
from crossdock.relaxations.rows.sizes import LeastCuts, cheapest_rest


class Program:
    """The data that all passes over one problem share.

    Args:
        cuts: The trucks with flow, of which there are at most `MOST_TRUCKS`, and the bounds on their cuts.
    """

    def __init__(self, cuts: LeastCuts) -> None:
        self._cuts, self._problem = cuts, cuts.problem
        count = len(cuts.trucks)
        rows = min(self._problem.rows, count)
        descending = -np.sort(-cuts.between, axis=0)
        self._trucks = Trucks(
            volume=cuts.between.sum(axis=1),
            flow_from_part=_flow_from_part(cuts.between),
            largest_flows=np.vstack([np.zeros(count), descending.cumsum(axis=0)]),
            least_cuts=cuts.by_size,
            rows=rows,
        )
        self._is_in_first_half = 2 * np.arange(count + 1) < count
        self._rest = cheapest_rest(cuts.by_size, rows)
        self._rest_of_first_half = cheapest_rest(np.where(self._is_in_first_half, cuts.by_size, 0.0), rows)

    def search(self, cutoff: float, job: Job, memory: float) -> Pass:
        """Run one pass, which looks for the cheapest plan within a cutoff.

        Args:
            cutoff: The most that the plan may cost.
            job: Its time limit, or Ctrl-C, cuts the pass short.
            memory: The bytes that all layers may take together.
        """
        limits = self._limits(cutoff / self._problem.spacing)
        layers = [Sets(mask=np.zeros(1, dtype=np.int64), cost=np.zeros(1), parent=np.zeros(1, dtype=np.int64))]
        sets = 1
        for size in range(len(self._cuts.trucks)):
            most_slots = (memory - BYTES_A_SLOT * sets) / (COPIES_OF_A_TABLE * BYTES_A_SLOT)
            layer = run_haltable(job, partial(self._expand, size, limits, layers[-1], most_slots))
            if layer is None:
                return Pass(job.halted() or "memory", sets)
            if not len(layer.mask):
                return Pass("solved", sets)
            layers.append(layer)
            sets += len(layer.mask)
        # The last layer has one state, as the last position is never left open.
        return Pass("solved", sets, self._plan(layers, job.start), self._problem.spacing * float(layers[-1].cost[0]))

    def _limits(self, cutoff: float) -> Floats:
        """By size, the most that the cuts may have cost when a position closes on a set of that size.

        In a plan or in its mirror image, the sets of less than half the trucks pay at most half of the cost.
        """
        of_the_whole = cutoff - self._rest
        of_the_half = np.where(self._is_in_first_half, cutoff / 2 - self._rest_of_first_half, np.inf)
        limits: Floats = np.minimum(of_the_whole, of_the_half)
        return limits

    def _expand(self, size: int, limits: Floats, layer: Sets, most_slots: float, halt: Ints) -> Sets | None:
        """The next layer, or None if the work is halted or its table would outgrow `most_slots`."""
        table = set_table(FIRST_SLOTS)
        scratch = scratch_for(len(self._cuts.trucks))
        place = 0
        while True:
            place = expand(self._trucks, size, limits, layer, place, table, scratch, halt)
            if place == len(layer.mask):
                return contents(table)
            if halt[0] or 2 * len(table.slots.mask) > most_slots:
                return None
            table = doubled(table)

    def _plan(self, layers: list[Sets], start: RowPlan | None) -> RowPlan:
        """Follow the parents back from the last layer."""
        positions = np.zeros(len(self._cuts.trucks), dtype=np.int64)
        place, position = 0, -1
        for before, after in zip(layers[-2::-1], layers[:0:-1], strict=True):
            mask, parent = int(after.mask[place]), int(after.parent[place])
            is_closed = mask >> MOST_TRUCKS == 0
            position += is_closed
            added = (mask ^ int(before.mask[parent])) % (1 << MOST_TRUCKS)
            positions[added.bit_length() - 1] = position
            place = parent
        return self._cuts.whole_plan(positions, start)


def _flow_from_part(between: Floats) -> Floats:
    count = len(between)
    parts = np.pad(between, ((0, -count % BITS_A_PART), (0, 0))).reshape(-1, BITS_A_PART, count)
    return np.array([flow_from_subsets(part) for part in parts])
