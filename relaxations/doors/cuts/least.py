"""least(a, b): a lower bound on the cut of any set with origins of weight a and destinations of weight b."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from crossdock.arrays import Float32s, Floats, Ints
from crossdock.errors import OutOfTimeError
from crossdock.job import Job
from crossdock.methods.set_up import begin_set_up
from crossdock.methods.threads import run_threads
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors.cuts.enumeration import UNREACHED, Enumeration, enumerate_sets
from crossdock.relaxations.doors.cuts.grid import Grid
from crossdock.relaxations.doors.cuts.preparation import enumeration_for, scratch_for, subset_counts
from crossdock.relaxations.doors.spectral import trucks_with_flow

FLOAT32_ROUNDING = 2.0**-22
"""The share of a value that covers a few roundings to 32 bits. Whoever reads the table takes it off."""

_FLOW_BITS = 27
"""Flows are scaled so that their total has this many bits, which keeps every sum of the kernel within 32."""
_LIKE_SIZES = 2
"""If the sides' numbers of trucks differ by no more than this, both sides are enumerated."""
_SECONDS_A_PAIR = 2.5e-8
"""The time to prepare the flow between an origin and a destination for the enumeration of one side."""
_FIRST_SETS = 1_000
"""The first pass enumerates about this many sets."""
_GROWTH = 4
"""Each later pass enumerates about this many times as many sets as the one before."""
_SETS_TO_TIME = 1e5
"""Only a pass with more sets than this is long enough to predict the time of the next."""
_HOPELESS = 10
"""A pass is not begun if it looks set to take so many times the time left. Later passes skip more, and often fit."""
_ROUNDING = 1e-9
"""The share of the total flow that is taken off a cut's bound if it does not come from the enumeration."""


@dataclass(frozen=True)
class LeastCuts:
    """The table of least cuts. Only the cells in the levels' windows are meaningful."""

    table: Float32s
    """By origin weight and destination weight, the least cut in units of `unit`. It is infinite where no set exists."""
    unit: float
    """The flow that an entry of 1 stands for."""
    complete: bool
    """False if the time ran out, so that the cells around half the weight hold a weaker bound."""


def least_cuts(problem: DoorProblem, grid: Grid, eigenvalue: float, job: Job) -> LeastCuts:
    """Fill the table of least cuts by enumeration as far as the time allows, and the rest by a weaker bound.

    Args:
        problem: The instance.
        grid: The trucks' weights and the levels' windows.
        eigenvalue: The first of `spectral.laplacian_eigenvalues`, or any lower number down to zero.
        job: It has the time limit and the threads.
    """
    _, exponent = math.frexp(problem.total_flow)
    unit = 2.0 ** (exponent - _FLOW_BITS)
    try:
        by_side = _enumerations(problem, grid, unit, job)
    except OutOfTimeError:
        by_side = {}
    finished = _enumerate(by_side, job)
    complete = bool(by_side) and all(finished[side] == len(data.table) - 1 for side, data in by_side.items())

    table = np.zeros([total + 1 for total in grid.totals], dtype=np.float32)
    if not complete and problem.total_flow and grid.is_by_volume:
        for row in range(len(table)):
            table[row] = _without_enumeration(problem, grid, row, eigenvalue) / unit
    for side, data in by_side.items():
        _copy_rows(data, finished[side], table if side == 0 else table.T)
    return LeastCuts(table, unit, complete)


def _enumerations(problem: DoorProblem, grid: Grid, unit: float, job: Job) -> dict[int, Enumeration]:
    """The data of each side that is to be enumerated. Raises `OutOfTimeError` if there is no time to lay it out."""
    trucks = trucks_with_flow(problem)
    # With sides of like size, each cell is left to the side that has fewer sets of that weight. The other
    # side's knapsack then lies close to its LP bound, which lets nearly all sets be skipped.
    shared = abs(trucks[0] - trucks[1]) <= _LIKE_SIZES
    sides = [0, 1] if shared else [int(np.argmin(trucks))]
    checkpoint = begin_set_up(job, "setting up the cuts", _SECONDS_A_PAIR * problem.flows.size * len(sides))
    by_side = {}
    for side in sides:
        checkpoint()
        by_side[side] = enumeration_for(problem, grid, side, unit, shared)
    return by_side


def _enumerate(by_side: dict[int, Enumeration], job: Job) -> dict[int, int]:
    """Run the kernel in passes, light sets first, so that stopping early leaves finished rows.

    Returns:
        By side, the last row that is finished, or -1.
    """
    passes = []
    for side, data in by_side.items():
        passes += [(sets, side, up_to) for up_to, sets in _passes(data.weights, len(data.table))]

    finished = dict.fromkeys(by_side, -1)
    seconds_a_set = 0.0
    for sets, side, up_to in sorted(passes):
        if sets * seconds_a_set > _HOPELESS * job.seconds_left:
            break
        began = job.monitor.seconds
        answers = run_threads(job, partial(_one_thread, by_side[side], finished[side], up_to, job.threads))
        if answers is None:  # halted, so this pass's rows are too high to be bounds
            break
        finished[side] = up_to
        seconds_a_set = (job.monitor.seconds - began) / sets if sets > _SETS_TO_TIME else 0.0
    return finished


def _one_thread(data: Enumeration, above: int, up_to: int, threads: int, thread: int, halt: Ints) -> None:
    enumerate_sets(data, scratch_for(data), above, up_to, thread, threads, halt)


def _passes(weights: Ints, rows: int) -> Iterator[tuple[int, float]]:
    """Each pass's last row, and the number of sets up to that row."""
    sets_up_to = subset_counts(weights, rows).cumsum()
    last = -1
    wanted = _FIRST_SETS
    while last < rows - 1:
        last_within_wanted = int(np.searchsorted(sets_up_to, wanted, side="right")) - 1
        last = max(last + 1, last_within_wanted)
        yield last, sets_up_to[last]
        wanted = _GROWTH * sets_up_to[last]


def _copy_rows(data: Enumeration, last_row: int, table: Float32s) -> None:
    """Copy the finished rows into `table`, whose rows are weights of the enumerated side."""
    of_complements = table[::-1, ::-1]  # a set and its complement have the same cut
    for row in range(last_row + 1):
        columns = slice(data.first[row], data.last[row] + 1)
        found = data.table[row, columns]
        has_no_set = abs(found) > UNREACHED // 2
        cuts = np.where(has_no_set, np.inf, found)
        table[row, columns] = cuts
        of_complements[row, columns] = cuts


def _without_enumeration(problem: DoorProblem, grid: Grid, row: int, eigenvalue: float) -> Floats:
    """Lower bounds on the cuts of one row of origin weight, in units of flow.

    A cut is at least the difference of the set's two volumes, and at least the spectral bound for their mean.
    """
    flow = problem.total_flow
    origins = row * grid.unit
    destinations = np.arange(grid.totals[1] + 1) * grid.unit
    # The true volumes lie above these by at most what rounding took from the whole side.
    origins_lost, destinations_lost = (flow - total * grid.unit for total in grid.totals)
    difference = np.maximum(origins - destinations - destinations_lost, destinations - origins - origins_lost)

    # The spectral bound is concave in the mean volume, so it is least at one end of that mean's range.
    least = (origins + destinations) / 2
    most = (origins + destinations + origins_lost + destinations_lost) / 2
    spectral = 2 * eigenvalue * np.minimum(least / flow * (flow - least), most / flow * (flow - most))
    return np.maximum(0.0, np.maximum(difference, spectral) - _ROUNDING * flow)
