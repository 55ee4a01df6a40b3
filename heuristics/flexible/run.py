"""One annealing run on a flexible dock."""

import math
from dataclasses import replace

import numpy as np

from crossdock.arrays import Ints
from crossdock.errors import OutOfTimeError
from crossdock.heuristics.doors.search.annealing import BEST, COST, OVERFLOWING, record_move
from crossdock.heuristics.doors.search.dock import Pair
from crossdock.heuristics.doors.search.run import Candidate, Order, Run, cheapest
from crossdock.heuristics.flexible.annealing import Twins, anneal
from crossdock.heuristics.flexible.dock import FlexibleDock
from crossdock.heuristics.flexible.slots import UNUSED
from crossdock.problems.doors.side import Side
from crossdock.problems.flexible.problem import NO_TWIN

# These three only hold for runs in which a destination can split.
_SWEEPS_A_SHARING = 50
"""The freight is shared anew after so many sweeps. That takes about as long as they do."""
_MOST_SWEEPS = 1_000
"""A run stays near its first shares, so many short runs do better than a few long ones."""
_SHAKEN_SHARE = 0.8
"""So many of the runs on a window begin with other doors, and thus other shares, for some of its destinations."""


class FlexibleRun(Run):
    """One order, whose plans have a door for each slot. It is carried out on the plain dock of the slots in use.

    Args:
        dock: The instance and its geometry.
        order: What to anneal.
        rng: The island's random numbers.
    """

    def __init__(self, dock: FlexibleDock, order: Order, rng: np.random.Generator) -> None:
        self._slots, self._start = dock.slots, order.start
        self._sweeps_a_sharing = order.sweeps
        if dock.splits_in(order):
            self._sweeps_a_sharing = _SWEEPS_A_SHARING
            order = order._replace(sweeps=min(order.sweeps, _MOST_SWEEPS))
            if math.isfinite(order.start.cost) and rng.random() < _SHAKEN_SHARE:
                order = order._replace(start=Candidate(math.inf, dock.shaken(order)))

        inbound, by_slot = order.start.doors
        self._used = np.flatnonzero(by_slot != UNUSED)
        doors = inbound, by_slot[self._used]
        plain = self._slots.dock_at(inbound, self._used, doors[1])
        super().__init__(replace(dock, problem=plain), order._replace(start=Candidate(order.start.cost, doors)), rng)
        self._twins = self._twins_of(0), self._twins_of(1)
        if math.isinf(order.start.cost):  # a plain run would only count the trucks of its window
            self._state[BEST] = math.inf
            self._count_anew(doors)

    def best(self) -> Candidate:
        """The cheapest feasible plan of the start, and of the run's first, last and best doors with fresh shares."""
        plans = [self._order.start.doors, self._present_doors()]
        if math.isfinite(self._state[BEST]):
            plans.append(self._whole_doors(self._sides[0].best, self._sides[1].best))
        best = cheapest(self._start, *map(self._candidate, plans))
        if math.isinf(best.cost) and (packed := self._packed(self._open_sides())):
            return self._candidate(packed)
        return best

    def _anneal(self, first: int, end: int, halt: Ints) -> None:
        while first < end and not halt[0]:
            if first and first % self._sweeps_a_sharing == 0:
                try:
                    self._share_anew()
                except OutOfTimeError:
                    return
            stage_end = min(end, first - first % self._sweeps_a_sharing + self._sweeps_a_sharing)
            anneal(self._sides, self._twins, self._schedule, first, stage_end, self._state, self._stream, halt)
            first = stage_end

    def _present_doors(self) -> Pair:
        return self._whole_doors(self._sides[0].layout.door, self._sides[1].layout.door)

    def _share_anew(self) -> None:
        """Give the slots the cheapest shares for the present doors. The best plan so far can only gain by its own."""
        doors = self._present_doors()
        self._problem = self._slots.dock_at(doors[0], self._used, doors[1])
        inbound, outbound = self._layouts(doors)
        self._sides = self._sides[0]._replace(layout=inbound), self._sides[1]._replace(layout=outbound)
        self._count_anew(doors)

    def _count_anew(self, doors: Pair) -> None:
        """Give the kernel the cost and the overflows of the present `doors`, and record them if they are the best."""
        self._state[COST] = (self._problem.distances[np.ix_(*doors)] * self._problem.flows).sum()
        self._state[OVERFLOWING] = sum(np.count_nonzero(side.layout.room < 0) for side in self._sides)
        record_move(*self._sides, 0.0, self._state)

    def _candidate(self, doors: Pair) -> Candidate:
        if math.isfinite(self._order.start.cost) and all(map(np.array_equal, doors, self._order.start.doors)):
            return self._start
        by_slot = np.full(len(self._slots.destination), UNUSED)
        by_slot[self._used] = doors[1]
        return self._slots.candidate(doors[0], by_slot)

    def _twins_of(self, side: int) -> Twins:
        doors, other_doors = self._order.doors[side], self._order.doors[1 - side]
        twins = self._slots.problem.twins[side][doors]
        number_in_run = np.where(twins == NO_TWIN, NO_TWIN, np.searchsorted(other_doors, twins))
        return Twins(number_in_run, self._problem.sides[side].places[doors])

    def _open_sides(self) -> list[Side]:
        """The two sides, with the doors for either direction closed to the side that does not have them now."""
        doors, twins = self._present_doors(), self._slots.problem.twins
        is_inbound = ~np.isin(twins[0], doors[1])
        is_outbound = (twins[1] == NO_TWIN) | ~is_inbound[twins[1]]
        return [
            replace(side, max_trucks=np.where(is_open, side.max_trucks, 0))
            for side, is_open in zip(self._problem.sides, (is_inbound, is_outbound), strict=True)
        ]
