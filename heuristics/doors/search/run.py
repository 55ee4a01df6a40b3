"""One annealing run over some of the doors, while the trucks at the others stay where they are."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.heuristics.doors.layout import Indices, Layout, lay_out_part
from crossdock.heuristics.doors.search.annealing import BEST, TRIALS_A_TRUCK, AnnealedSide, Schedule, anneal
from crossdock.heuristics.doors.search.dock import Dock, Pair
from crossdock.heuristics.randomness import stream_from
from crossdock.job import Job
from crossdock.methods.threads import run_haltable
from crossdock.problems.doors.packing import pack
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.side import Side

_COLD = 0.15
"""The last temperature, as a share of what moving a truck to the next door typically changes its cost by."""
_FIRST_PRICE = 3
"""Each door's first price for overflow, as a multiple of the spread of the distances."""
_FIRST_OVERFLOW_SHARE = 0.14
"""The share of the time that a door should overflow at the start of a run."""
_MOST_LAST_OVERFLOW_SHARE = 0.2
"""The most that this share may be at the end, however few doors the run has."""
_REPAIR_MOVES = 20
"""A plan that never fitted is repaired with so many moves for each side, and one more for each door."""

_TRIALS_AN_ITERATION = 1_000
"""An iteration is about as much work as so many trial moves of a truck, at any size."""
_TRIALS_A_DOOR = 2
"""Trying to swap two whole doors is as much work as so many trial moves."""
_UPDATES_A_TRIAL = 100
"""So many pairs of a flow and a door add one trial's work to a sweep, through the updates of the costs."""
_SET_UP_ITERATIONS = 20
"""What setting up a run counts as."""
_LONG_SWEEP = 100
"""In iterations. A longer sweep may have to be halted before its end."""


class Candidate(NamedTuple):
    """A plan for the whole dock."""

    cost: float
    """Infinite if the plan overflows, or is not yet known to fit."""
    doors: Pair
    """By side and truck, its door."""


class Order(NamedTuple):
    """What to anneal, and how."""

    start: Candidate
    """The plan to begin from. It keeps the door rules."""
    doors: Pair
    """The doors whose trucks may move. These are all the doors if the start's cost is infinite."""
    sweeps: int
    """The length of the run."""
    heat: float
    """The first temperature, as a share of what moving a truck across these doors changes its cost by."""
    overflowing: float
    """How many doors should overflow at a time, by the end."""


def cheapest(*plans: Candidate) -> Candidate:
    """The cheapest of the `plans`, and of equal ones the first."""
    return min(plans, key=lambda plan: plan.cost)


def sweep_iterations(trucks: int, flows: int, doors: int) -> float:
    """How many iterations one sweep counts as, with so many `trucks`, `flows` and `doors` on both sides together."""
    trials = TRIALS_A_TRUCK * trucks + _TRIALS_A_DOOR * doors + flows * doors / _UPDATES_A_TRIAL
    return trials / _TRIALS_AN_ITERATION


class Run:
    """One order, as it is carried out.

    Args:
        dock: The instance and its geometry.
        order: What to anneal.
        rng: The island's random numbers.

    Attributes:
        iterations_left: The run is over when this is zero.

    Raises:
        OutOfTimeError: The dock's checkpoint has ended the set-up.
    """

    def __init__(self, dock: Dock, order: Order, rng: np.random.Generator) -> None:
        self._dock, self._problem, self._order, self._rng = dock, dock.problem, order, rng
        self._stream = stream_from(rng)
        plan, doors = order.start.doors, order.doors
        self._trucks = [_trucks_at(doors[side], plan[side], dock.problem.sides[side].doors) for side in (0, 1)]
        inbound, outbound = self._layouts(plan)
        self._schedule = _schedule(dock, order)
        self._sides = self._annealed(0, inbound), self._annealed(1, outbound)
        self._state = _first_state(order.start, inbound, outbound)

        iterations_a_sweep = sweep_iterations(
            trucks=sum(map(len, self._trucks)), flows=len(inbound.flow_amount), doors=sum(map(len, doors))
        )
        self._long_sweeps = iterations_a_sweep > _LONG_SWEEP
        self._iterations = math.ceil(order.sweeps * iterations_a_sweep) + _SET_UP_ITERATIONS
        self.iterations_left = self._iterations

    def advance(self, iterations: int, job: Job) -> None:
        """Do the sweeps that so many more `iterations` complete, unless the `job` is halted first."""
        first = self._sweeps_done
        self.iterations_left -= iterations
        end = self._sweeps_done
        run_haltable(job, partial(self._anneal, first, end), watch=self._long_sweeps)

    def best(self) -> Candidate:
        """The best plan of the run that fits, or else its start.

        If neither the start nor any later plan fitted, the present plan is made to fit, if that is quickly done.
        """
        start, best_cost = self._order.start, float(self._state[BEST])
        if math.isinf(best_cost) and math.isinf(start.cost):
            packed = self._packed(self._problem.sides)
            return self._if_better(*packed) if packed else start
        if math.isinf(best_cost) or best_cost == start.cost:
            return start

        inbound, outbound = self._whole_doors(self._sides[0].best, self._sides[1].best)
        # The kernel's cost is a long sum of changes, which drifts unless all are whole numbers that a float holds.
        sums_are_exact = self._problem.whole_costs and self._problem.total_flow * self._problem.distances.max() < 2**53
        if sums_are_exact:
            return Candidate(best_cost, (inbound, outbound))
        return self._if_better(inbound, outbound)

    @property
    def _sweeps_done(self) -> int:
        iterations_done = self._iterations - self.iterations_left
        return self._order.sweeps * iterations_done // self._iterations

    def _anneal(self, first: int, end: int, halt: Ints) -> None:
        anneal(self._sides, self._schedule, first, end, self._state, self._stream, halt)

    def _whole_doors(self, *in_part: Indices) -> Pair:
        """The start's doors, but for the trucks of the run, whose doors are given by their numbers in the run."""
        inbound, outbound = (doors.copy() for doors in self._order.start.doors)
        for side, doors in enumerate((inbound, outbound)):
            doors[self._trucks[side]] = self._order.doors[side][in_part[side]]
        return inbound, outbound

    def _layouts(self, plan: Pair) -> tuple[Layout, Layout]:
        inbound, outbound = (
            lay_out_part(self._problem, plan, side, self._trucks, self._order.doors, self._dock.checkpoint)
            for side in (0, 1)
        )
        return inbound, outbound

    def _annealed(self, side: int, layout: Layout) -> AnnealedSide:
        return AnnealedSide(
            layout,
            targets=self._dock.targets(side, self._order.doors[side], self._rng),
            price=np.full(len(layout.room), _FIRST_PRICE * self._schedule.price_scale),
            settled=layout.door.copy(),
            best=layout.door.copy(),
        )

    def _if_better(self, inbound: Ints, outbound: Ints) -> Candidate:
        """This plan if the evaluator finds it feasible and cheaper than the start, and else the start."""
        evaluation = self._problem.evaluate(DoorPlan(inbound, outbound))
        if evaluation.feasible and evaluation.cost < self._order.start.cost:
            return Candidate(evaluation.cost, (inbound, outbound))
        return self._order.start

    def _packed(self, sides: Sequence[Side]) -> Pair | None:
        """The present plan of a run over all doors, made to fit these sides, or None if that is not quickly done."""
        inbound, outbound = (
            pack(side, self._rng, _REPAIR_MOVES + side.doors, own.layout.door.astype(np.int64), own.layout.cost)
            for side, own in zip(sides, self._sides, strict=True)
        )
        if inbound is None or outbound is None:
            return None
        return inbound, outbound


def _trucks_at(doors: Ints, door_of: Ints, all_doors: int) -> Ints:
    """The trucks at some `doors`. This is several times as fast as `np.isin`, which matters in short runs."""
    is_wanted = np.zeros(all_doors, dtype=bool)
    is_wanted[doors] = True
    return np.flatnonzero(is_wanted[door_of])


def _schedule(dock: Dock, order: Order) -> Schedule:
    """The order in the dock's own units, so that the search does not depend on those of flow and distance."""
    distances = dock.problem.distances.take(order.doors[0], axis=0).take(order.doors[1], axis=1)
    spread = max(dock.spacing / 2, float(distances.std()))
    coldest = _COLD * dock.flow_scale * dock.spacing
    hottest = max(coldest, order.heat * dock.flow_scale * spread)
    doors = sum(map(len, order.doors))
    last_overflow_share = min(_MOST_LAST_OVERFLOW_SHARE, order.overflowing / doors)
    return Schedule(
        order.sweeps,
        temperature=(hottest, coldest),
        overflow_share=(_FIRST_OVERFLOW_SHARE, last_overflow_share),
        price_scale=spread * _flow_a_volume(dock.problem),
    )


def _first_state(start: Candidate, inbound: Layout, outbound: Layout) -> Floats:
    """The kernel's `COST`, `BEST` and `OVERFLOWING` at the start."""
    cost = start.cost
    if math.isinf(cost):  # then the layouts cover the whole dock, and either one has every flow
        origins = np.arange(len(inbound.door))
        cost = float(inbound.cost[origins, inbound.door].sum())
    overflowing = np.count_nonzero(inbound.room < 0) + np.count_nonzero(outbound.room < 0)
    best = math.inf if overflowing else cost
    return np.array([cost, best, overflowing], dtype=np.float64)


def _flow_a_volume(problem: DoorProblem) -> float:
    """How much flow goes with a unit of the volume in which overflow is measured."""
    if not problem.has_own_volumes or not problem.total_flow:
        return 1.0
    return 2 * problem.total_flow / sum(float(side.volumes.sum()) for side in problem.sides)
