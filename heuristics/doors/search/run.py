"""One annealing run over some of the doors, while the trucks at the others stay where they are."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Ints
from crossdock.heuristics.doors.layout import Layout, lay_out_part
from crossdock.heuristics.doors.search.annealing import BEST, Annealed, Schedule, anneal
from crossdock.heuristics.doors.search.dock import Dock, Pair
from crossdock.heuristics.randomness import stream_from
from crossdock.job import Job
from crossdock.problems.doors.packing import pack
from crossdock.problems.doors.plan import DoorPlan
from crossdock.threads import run_haltable

_COLD = 0.12
_FIRST_OVERFLOW = 0.08
_SET_UP_ITERATIONS = 20
_LONG_SWEEP = 100
"""In iterations. A longer sweep may have to be halted before its end."""


class Candidate(NamedTuple):
    cost: float
    """Infinite if the plan overflows."""
    doors: Pair


class Order(NamedTuple):
    """What to anneal, and how."""

    start: Candidate
    doors: Pair
    """All of them, if the start overflows."""
    sweeps: int
    heat: float
    """The first temperature, as a share of what moving a truck across these doors changes its cost by."""
    overflowing: float
    """How many doors should overflow at a time, by the end."""


def sweep_iterations(trucks: int, flows: int, doors: int) -> float:
    """What a sweep counts as. An iteration is about as much work as 1,000 trial moves, at any size."""
    return (trucks + 2 * doors + flows * doors / 200) / 1_000


class Run:
    def __init__(self, dock: Dock, order: Order, rng: np.random.Generator) -> None:
        start, doors = order.start, order.doors
        self._problem, self._order, self._rng, self._stream = dock.problem, order, rng, stream_from(rng)
        self._trucks = [np.flatnonzero(np.isin(start.doors[side], doors[side])) for side in (0, 1)]
        spread = max(dock.spacing / 2, float(dock.problem.distances[np.ix_(*doors)].std()))
        inbound, outbound = (
            lay_out_part(dock.problem, start.doors, side, self._trucks, doors, dock.checkpoint) for side in (0, 1)
        )

        def annealed(side: int, layout: Layout) -> Annealed:
            prices = np.full(len(layout.room), 2 * spread)
            return Annealed(
                layout, dock.targets(side, doors[side], rng), prices, layout.door.copy(), layout.door.copy()
            )

        self._sides = annealed(0, inbound), annealed(1, outbound)
        cost = start.cost
        if math.isinf(cost):
            cost = float(inbound.cost[np.arange(len(inbound.door)), inbound.door].sum())
        overflows = np.count_nonzero(inbound.room < 0) + np.count_nonzero(outbound.room < 0)
        self._state = np.array([cost, np.inf if overflows else cost, overflows], dtype=np.float64)
        cold, count = _COLD * dock.flow_scale * dock.spacing, len(doors[0]) + len(doors[1])
        temperature = max(cold, order.heat * dock.flow_scale * spread), cold
        self._schedule = Schedule(
            order.sweeps, temperature, (_FIRST_OVERFLOW, min(0.2, order.overflowing / count)), spread
        )
        each = sweep_iterations(sum(map(len, self._trucks)), len(inbound.flow_amount), count)
        self._iterations = self.iterations_left = math.ceil(order.sweeps * each) + _SET_UP_ITERATIONS
        self._long_sweeps = each > _LONG_SWEEP

    def advance(self, iterations: int, job: Job) -> None:
        """Do the sweeps that so many more iterations complete, unless the job is halted first."""
        first = self._sweeps_done
        self.iterations_left -= iterations
        sweeps = partial(anneal, self._sides, self._schedule, first, self._sweeps_done, self._state, self._stream)
        run_haltable(job, sweeps, watch=self._long_sweeps)

    @property
    def _sweeps_done(self) -> int:
        return self._order.sweeps * (self._iterations - self.iterations_left) // self._iterations

    def best(self) -> Candidate:
        """The best plan that fits. If there was none, the present plan made to fit, if that is quickly done."""
        if math.isinf(self._state[BEST]):
            return self._repaired() if math.isinf(self._order.start.cost) else self._order.start
        if self._state[BEST] == self._order.start.cost:
            return self._order.start
        inbound, outbound = (doors.copy() for doors in self._order.start.doors)
        for side, doors in enumerate((inbound, outbound)):
            doors[self._trucks[side]] = self._order.doors[side][self._sides[side].best]
        if self._problem.whole_costs and self._problem.total_flow * self._problem.distances.max() < 2**53:
            return Candidate(float(self._state[BEST]), (inbound, outbound))
        return self._evaluated(inbound, outbound)  # other sums drift by rounding

    def _evaluated(self, inbound: Ints, outbound: Ints) -> Candidate:
        evaluation = self._problem.evaluate(DoorPlan(inbound, outbound))
        better = evaluation.feasible and evaluation.cost < self._order.start.cost
        return Candidate(evaluation.cost, (inbound, outbound)) if better else self._order.start

    def _repaired(self) -> Candidate:
        inbound, outbound = (
            pack(side, self._rng, 20 + side.doors, own.side.door.astype(np.int64), own.side.cost)
            for side, own in zip(self._problem.sides, self._sides, strict=True)
        )
        return self._order.start if inbound is None or outbound is None else self._evaluated(inbound, outbound)
