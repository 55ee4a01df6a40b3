"""The dynamic program: one layer of sets for each station, under a cutoff on the cost.

Costs here are those of the cuts alone, without the dock's width times the total flow that every plan pays.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from crossdock.arrays import Ints
from crossdock.errors import OutOfTimeError
from crossdock.exact.doors.line.expansion import expand
from crossdock.exact.doors.line.groups import merge_seconds, merged
from crossdock.exact.doors.line.outlooks import steps_and_root
from crossdock.exact.doors.line.state import INBOUND, OUTBOUND, Groups, Step, Trucks, scratch_for
from crossdock.exact.passes import Pass
from crossdock.exact.sets import BYTES_A_SLOT, COPIES_OF_A_TABLE, FIRST_SLOTS, Sets, contents, doubled, set_table
from crossdock.job import Job
from crossdock.methods.set_up import begin_set_up
from crossdock.methods.threads import run_threads
from crossdock.problems.doors.line import Line
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.side import Side
from crossdock.relaxations.doors.cuts.chain import Chain
from crossdock.relaxations.doors.cuts.preparation import scaled_flows, slopes_and_tilts

MOST_TRUCKS = 62
"""The most trucks with flow on both sides together, since a set is one machine word."""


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
        origins, destinations = map(_with_flow_by_volume, problem.sides)
        trucks = _trucks(problem, chain, origins, destinations)
        prepared = steps_and_root(line, chain, trucks.slopes, job)
        if prepared is None:
            return None
        steps, root = prepared
        tables = {id(table): table for step in steps for table in (*step.whole, *step.half)}  # some are shared
        table_bytes = sum(table.nbytes for table in tables.values())
        return cls(problem, line, (origins, destinations), trucks, steps, root, table_bytes)

    def search(self, cutoff: float, job: Job, memory: float) -> Pass:
        """Run one pass, which looks for the cheapest plan within a cutoff.

        Args:
            cutoff: The most that the plan's cuts may cost.
            job: Its threads share each layer, and its time limit or Ctrl-C cuts the pass short.
            memory: The bytes that the tables of bounds and all layers may take together.
        """
        empty_set = Sets(mask=np.zeros(1, dtype=np.int64), cost=np.zeros(1), parent=np.zeros(1, dtype=np.int64))
        groups = merged([empty_set], self.trucks)
        layers = [groups.sets]
        sets = 1
        for step in self.steps:
            bytes_left = memory - self.table_bytes - BYTES_A_SLOT * sets
            most_slots = bytes_left / (COPIES_OF_A_TABLE * BYTES_A_SLOT * job.threads)
            answers = run_threads(job, partial(self._expand, step, cutoff, groups, job.threads, most_slots))
            if answers is None:
                return Pass(job.halted() or "time", sets)
            parts = [part for part in answers if part is not None]
            if len(parts) < len(answers):
                return Pass("memory", sets)
            try:  # a merge cannot be interrupted, so it is only begun if it fits
                begin_set_up(job, "merging a layer", merge_seconds(parts))
            except OutOfTimeError:
                return Pass(job.halted() or "time", sets)
            groups = merged(parts, self.trucks)
            del answers, parts  # the next layer needs their memory
            layers.append(groups.sets)
            sets += len(layers[-1].mask)

        all_trucks = (1 << len(self.trucks.volume)) - 1
        places = np.flatnonzero(layers[-1].mask == all_trucks)
        if not len(places):
            return Pass("solved", sets)
        place = int(places[0])
        return Pass("solved", sets, self._plan(layers, place), float(layers[-1].cost[place]))

    def _expand(
        self, step: Step, cutoff: float, layer: Groups, threads: int, most_slots: float, thread: int, halt: Ints
    ) -> Sets | None:
        """One thread's part of the next layer, or None if it is halted or its table would outgrow `most_slots`."""
        table = set_table(FIRST_SLOTS)
        scratch = scratch_for(self.trucks)
        group = thread
        while True:
            group = expand(self.trucks, step, cutoff, layer, group, threads, table, scratch, halt)
            if group >= len(layer.starts) - 1:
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


def _trucks(problem: DoorProblem, chain: Chain, origins: Ints, destinations: Ints) -> Trucks:
    """These `origins` and `destinations` as the kernel reads them. Flows are scaled as in the table of least cuts."""
    origin_weights = chain.grid.weights[INBOUND][origins]
    destination_weights = chain.grid.weights[OUTBOUND][destinations]
    flows = np.ascontiguousarray(problem.flows[np.ix_(origins, destinations)])
    scaled = scaled_flows(flows, chain.least.unit)
    slopes, tilts = slopes_and_tilts(problem, chain.grid, destination_weights, chain.least.unit)
    return Trucks(
        flows=flows,
        volume=np.concatenate([problem.inbound.volumes[origins], problem.outbound.volumes[destinations]]),
        weight=np.concatenate([origin_weights, destination_weights]),
        scaled_flows=scaled,
        scaled_origins=scaled.sum(axis=1, dtype=np.int64),
        scaled_destinations=scaled.sum(axis=0, dtype=np.int32),
        slopes=slopes,
        tilts=tilts,
    )
