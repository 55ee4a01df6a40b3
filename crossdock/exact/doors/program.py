"""The dynamic program: one layer of sets for each station, under a cutoff on the cost."""

import math
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.errors import OutOfTimeError
from crossdock.exact.doors.expansion import Outlook, Step, Trucks, expand, scratch_for
from crossdock.exact.doors.sets import BYTES_A_SLOT, Sets, contents, copy_into, merge_seconds, merged, set_table
from crossdock.job import Job
from crossdock.problems.doors.line import Line
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors.cuts.chain import Chain, Link, least_within_reach
from crossdock.set_up import begin_set_up
from crossdock.threads import run_threads

MOST_TRUCKS = 62
"""Of both sides together: a set is one machine word."""

_FIRST_SLOTS = 1 << 10
_NO_TABLE = np.zeros((1, 1), dtype=np.float32)


class Pass(NamedTuple):
    stop: str
    """solved, or what cut it short."""
    sets: int
    plan: DoorPlan | None = None
    cost: float = math.inf
    """Of the plan's cuts. If the pass is solved, that is the optimum, or else the optimum passes the cutoff."""


@dataclass(frozen=True)
class Program:
    problem: DoorProblem
    line: Line
    order: tuple[Ints, Ints]
    """By side, the trucks that have flow, in the order of their bits."""
    trucks: Trucks
    steps: list[Step]
    root: float
    """The chain's bound on the cost of the cuts."""
    table_bytes: int

    @classmethod
    def prepare(cls, problem: DoorProblem, line: Line, chain: Chain, job: Job) -> "Program | None":
        """None if the job is halted."""
        steps: list[Step] = []
        root = 0.0
        weight = sum(chain.grid.totals)
        ramp = max(1.0, float(chain.grid.steps.sum(axis=0).max()) / 2)
        half_share = np.clip(0.5 + (weight / 2 - np.arange(weight + 1)) / (2 * ramp), 0, 1)
        halves = chain.links(half_share.__getitem__)
        for link in chain.links():
            if job.halted():
                return None
            half = next(halves) if line.mirrored else None
            steps.insert(0, _step(line, chain, link, half, half_share, math.floor(weight / 2 - ramp)))
            root = chain.unit * float(link.behind[0, 0])
        first, second = (np.argsort(side.volumes)[np.count_nonzero(side.volumes == 0) :] for side in problem.sides)
        trucks = Trucks(
            np.ascontiguousarray(problem.flows[np.ix_(first, second)]),
            np.concatenate([problem.inbound.volumes[first], problem.outbound.volumes[second]]),
            np.concatenate([chain.grid.weights[0][first], chain.grid.weights[1][second]]),
        )
        size = sum(table.nbytes for step in steps for table in (*step.whole, *step.half))
        return cls(problem, line, (first, second), trucks, steps, root, size)

    def search(self, cutoff: float, job: Job, memory: float) -> Pass:
        """Look for the cheapest plan whose cuts cost at most `cutoff`."""
        layers = [Sets(np.zeros(1, dtype=np.int64), np.zeros(1), np.zeros(1, dtype=np.int64))]
        count = 1
        for step in self.steps:
            # Growing a table, and merging the tables, each take as much again.
            slots = (memory - self.table_bytes - BYTES_A_SLOT * count) / (3 * BYTES_A_SLOT * job.threads)
            parts = run_threads(job, partial(self._expand, step, cutoff, layers[-1], job.threads, slots))
            if parts is None or any(part is None for part in parts):
                return Pass("memory" if parts else job.halted() or "time", count)
            found = [part for part in parts if part is not None]
            try:  # a merge cannot be interrupted, so it is only begun if it fits
                begin_set_up(job, "merging a layer", merge_seconds(found))
            except OutOfTimeError:
                return Pass(job.halted() or "time", count)
            layers.append(merged(found))
            count += len(layers[-1].mask)
        complete = np.flatnonzero(layers[-1].mask == (1 << len(self.trucks.volume)) - 1)
        if not len(complete):
            return Pass("solved", count)
        return Pass("solved", count, self._plan(layers, int(complete[0])), float(layers[-1].cost[complete[0]]))

    def _expand(
        self, step: Step, cutoff: float, layer: Sets, threads: int, most_slots: float, thread: int, halt: Ints
    ) -> Sets | None:
        """None if the table outgrows the memory."""
        table, scratch, place = set_table(_FIRST_SLOTS), scratch_for(len(self.trucks.volume)), thread
        while (place := expand(self.trucks, step, cutoff, layer, place, threads, table, scratch, halt)) < len(
            layer.mask
        ):
            if halt[0] or 2 * len(table.slots.mask) > most_slots:
                return None
            slots, table = table.slots, set_table(2 * len(table.slots.mask))
            copy_into(table, slots)
        return contents(table)

    def _plan(self, layers: list[Sets], place: int) -> DoorPlan:
        """Trucks without flow stay at door 0."""
        doors = [np.zeros(side.trucks, dtype=np.int64) for side in self.problem.sides]
        bits = np.split(np.arange(len(self.trucks.volume)), [len(self.order[0])])
        for station in reversed(range(self.line.stations)):
            parent = int(layers[station + 1].parent[place])
            added = layers[station + 1].mask[place] ^ layers[station].mask[parent]
            for side in (0, 1):
                doors[side][self.order[side][added >> bits[side] & 1 == 1]] = self.line.doors[side, station]
            place = parent
        return DoorPlan(*doors)


def _step(line: Line, chain: Chain, link: Link, half: Link | None, share: Floats, half_up_to: int) -> Step:
    grid, station = chain.grid, link.station
    if half is None or grid.low[:, station].sum() > half_up_to:
        half, half_up_to = None, -1

    def outlook(link: Link | None) -> Outlook:
        if link is None:
            return Outlook(_NO_TABLE, _NO_TABLE, _NO_TABLE, share)
        return Outlook(link.ahead, link.through, least_within_reach(link.ahead, grid, station, side=1), share)

    return Step(
        limits=tuple(line.limits[:, station].tolist()),
        gap=float(np.append(line.gaps, 0)[station]),
        low=tuple(grid.low[:, station + 1].tolist()),
        high=tuple(grid.high[:, station + 1].tolist()),
        low_before=int(grid.low[1, station]),
        destination_step=int(grid.steps[1, station]),
        unit=chain.unit,
        whole=outlook(link),
        half=outlook(half),
        half_up_to=half_up_to,
        may_stay_empty=not line.even,
    )
