"""The dynamic program: one layer of sets for each station, under a cutoff on the cost.

Costs here are those of the cuts alone, without the dock's width times the total flow that every plan pays.
"""

import math
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.errors import OutOfTimeError
from crossdock.exact.doors.expansion import expand
from crossdock.exact.doors.sets import BYTES_A_SLOT, Sets, contents, doubled, merge_seconds, merged, set_table
from crossdock.exact.doors.state import INBOUND, OUTBOUND, Outlook, Step, Trucks, scratch_for
from crossdock.job import Job
from crossdock.problems.doors.line import Line
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.side import Side
from crossdock.relaxations.doors.cuts.chain import Chain, Link, least_within_reach
from crossdock.relaxations.doors.cuts.grid import Grid
from crossdock.set_up import begin_set_up
from crossdock.threads import run_threads

MOST_TRUCKS = 62
"""The most trucks with flow on both sides together, since a set is one machine word."""

_FIRST_SLOTS = 1 << 10
"""The size at which each thread's table starts. It doubles whenever it is full."""
_COPIES_OF_A_TABLE = 3
"""A table is allowed so many times its own memory, since growing it and merging it each take as much again."""
_NO_TABLE = np.zeros((1, 1), dtype=np.float32)
"""Stands in where rule 2 does not hold, so that the kernel always gets the same types."""


class Pass(NamedTuple):
    """What one run of the program under one cutoff found."""

    stop: str
    """`solved` if it reached the last station, and else `time`, `memory` or `interrupted`."""
    sets: int
    """How many sets its finished layers hold."""
    plan: DoorPlan | None = None
    """An optimal plan. If the pass is solved and has none, no plan is within the cutoff."""
    cost: float = math.inf
    """What the plan's cuts cost."""


@dataclass(frozen=True)
class Program:
    """The data that all passes over one problem share."""

    problem: DoorProblem
    """The instance."""
    line: Line
    """Its stations."""
    order: tuple[Ints, Ints]
    """By side, the problem's numbers of the trucks that have flow, in the order of their bits."""
    trucks: Trucks
    """Those trucks as the kernel reads them."""
    steps: list[Step]
    """One for each station, from the first to the last."""
    root: float
    """The chain's lower bound on what the cuts of any plan cost."""
    table_bytes: int
    """The memory that the steps' tables take."""

    @classmethod
    def prepare(cls, problem: DoorProblem, line: Line, chain: Chain, job: Job) -> "Program | None":
        """Work out each station's tables of bounds.

        Args:
            problem: The instance.
            line: Its stations.
            chain: Its least cuts, from which the bounds are chained.
            job: It is asked before each station whether to stop.

        Returns:
            The program, or None if the job was halted.
        """
        half_share, half_up_to = _half_shares(chain.grid)
        half_links = chain.links(half_share)
        steps: list[Step] = []
        root = 0.0
        for link in chain.links():  # from the last station to the first
            if job.halted():
                return None
            half_link = next(half_links) if line.mirrored else None
            steps.insert(0, _step(line, chain, link, half_link, half_share, half_up_to))
            if link.station == 0:
                root = chain.bound_from(link)

        origins, destinations = map(_with_flow_by_volume, problem.sides)
        weights = chain.grid.weights
        trucks = Trucks(
            flows=np.ascontiguousarray(problem.flows[np.ix_(origins, destinations)]),
            volume=np.concatenate([problem.inbound.volumes[origins], problem.outbound.volumes[destinations]]),
            weight=np.concatenate([weights[INBOUND][origins], weights[OUTBOUND][destinations]]),
        )
        table_bytes = sum(table.nbytes for step in steps for table in (*step.whole, *step.half))
        return cls(problem, line, (origins, destinations), trucks, steps, root, table_bytes)

    def search(self, cutoff: float, job: Job, memory: float) -> Pass:
        """Run one pass, which looks for the cheapest plan within a cutoff.

        Args:
            cutoff: The most that the plan's cuts may cost.
            job: Its threads share each layer, and its time limit or Ctrl-C cuts the pass short.
            memory: The bytes that the tables of bounds and all layers may take together.
        """
        empty_set = Sets(mask=np.zeros(1, dtype=np.int64), cost=np.zeros(1), parent=np.zeros(1, dtype=np.int64))
        layers = [empty_set]
        sets = 1
        for step in self.steps:
            bytes_left = memory - self.table_bytes - BYTES_A_SLOT * sets
            most_slots = bytes_left / (_COPIES_OF_A_TABLE * BYTES_A_SLOT * job.threads)
            answers = run_threads(job, partial(self._expand, step, cutoff, layers[-1], job.threads, most_slots))
            if answers is None:
                return Pass(job.halted() or "time", sets)
            parts = [part for part in answers if part is not None]
            if len(parts) < len(answers):
                return Pass("memory", sets)
            try:  # a merge cannot be interrupted, so it is only begun if it fits
                begin_set_up(job, "merging a layer", merge_seconds(parts))
            except OutOfTimeError:
                return Pass(job.halted() or "time", sets)
            layers.append(merged(parts))
            sets += len(layers[-1].mask)

        all_trucks = (1 << len(self.trucks.volume)) - 1
        places = np.flatnonzero(layers[-1].mask == all_trucks)
        if not len(places):
            return Pass("solved", sets)
        place = int(places[0])
        return Pass("solved", sets, self._plan(layers, place), float(layers[-1].cost[place]))

    def _expand(
        self, step: Step, cutoff: float, layer: Sets, threads: int, most_slots: float, thread: int, halt: Ints
    ) -> Sets | None:
        """One thread's part of the next layer, or None if it is halted or its table would outgrow `most_slots`."""
        table = set_table(_FIRST_SLOTS)
        scratch = scratch_for(len(self.trucks.volume))
        place = thread
        while True:
            place = expand(self.trucks, step, cutoff, layer, place, threads, table, scratch, halt)
            if place >= len(layer.mask):
                return contents(table)
            if halt[0] or 2 * len(table.slots.mask) > most_slots:
                return None
            table = doubled(table)

    def _plan(self, layers: list[Sets], place: int) -> DoorPlan:
        """Follow the parents back from the set at `place` in the last layer. Trucks without flow stay at door 0."""
        doors = [np.zeros(side.trucks, dtype=np.int64) for side in self.problem.sides]
        bits = np.split(np.arange(len(self.trucks.volume)), [len(self.order[INBOUND])])
        for station in reversed(range(self.line.stations)):
            before, after = layers[station], layers[station + 1]
            parent = int(after.parent[place])
            added = after.mask[place] ^ before.mask[parent]
            for side in (INBOUND, OUTBOUND):
                is_added = (added >> bits[side]) & 1 == 1
                doors[side][self.order[side][is_added]] = self.line.doors[side, station]
            place = parent
        return DoorPlan(*doors)


def _with_flow_by_volume(side: Side) -> Ints:
    """The side's trucks that have flow, smallest first."""
    without_flow = np.count_nonzero(side.volumes == 0)
    return np.argsort(side.volumes)[without_flow:]


def _half_shares(grid: Grid) -> tuple[Floats, int]:
    """How much a cut counts in rule 2, by its set's weight, and the greatest weight at which it counts in full.

    The share falls from 1 to 0 on a ramp around half of all weight, which is as wide as the largest station. So the
    shares of a set and of its complement add up to 1.
    """
    total = sum(grid.totals)
    half_width = max(1.0, float(grid.steps.sum(axis=0).max()) / 2)
    below_the_middle = total / 2 - np.arange(total + 1)
    shares = np.clip(0.5 + below_the_middle / (2 * half_width), 0, 1)
    return shares, math.floor(total / 2 - half_width)


def _step(line: Line, chain: Chain, link: Link, half_link: Link | None, half_share: Floats, half_up_to: int) -> Step:
    """The kernel's data for the station of `link`. There is a `half_link` only on a symmetric dock."""
    grid, station = chain.grid, link.station
    lightest_set = grid.low[:, station].sum()
    if half_link is not None and lightest_set <= half_up_to:
        half = _outlook(half_link, grid, half_share)
    else:
        half = Outlook(_NO_TABLE, _NO_TABLE, _NO_TABLE, half_share)
        half_up_to = -1
    return Step(
        limits=tuple(line.limits[:, station].tolist()),
        gap=float(line.gaps[station]) if station < len(line.gaps) else 0.0,
        low=tuple(grid.low[:, station + 1].tolist()),
        high=tuple(grid.high[:, station + 1].tolist()),
        low_before=int(grid.low[OUTBOUND, station]),
        destination_step=int(grid.steps[OUTBOUND, station]),
        unit=chain.unit,
        whole=_outlook(link, grid, np.ones_like(half_share)),
        half=half,
        half_up_to=half_up_to,
        may_stay_empty=not line.even,
    )


def _outlook(link: Link, grid: Grid, share: Floats) -> Outlook:
    reach = least_within_reach(link.ahead, grid, link.station, OUTBOUND)
    return Outlook(link.ahead, link.through, reach, share)
