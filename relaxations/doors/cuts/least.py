"""least(a, b): a lower bound on the cut of any set of origins of weight a and destinations of weight b."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from crossdock.arrays import Floats, Ints
from crossdock.errors import OutOfTimeError
from crossdock.job import Job
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors.cuts.enumeration import (
    UNREACHED,
    UNWANTED,
    Enumeration,
    Scratch,
    enumerate_sets,
)
from crossdock.relaxations.doors.cuts.grid import Grid
from crossdock.set_up import begin_set_up
from crossdock.threads import run_threads

Float32s = NDArray[np.float32]

_SLOPES = np.linspace(-1, 1, 21)
_GROWTH = 4
"""Each pass enumerates about this many times as many sets as all before it."""
_SECONDS_A_PAIR = 2.5e-8
"""To prepare the flow between an origin and a destination for the enumeration of one side."""


@dataclass(frozen=True)
class LeastCuts:
    table: Float32s
    """In units of `unit`, and infinite where no set exists. Only the levels' windows are meaningful."""
    unit: float
    complete: bool
    """Otherwise time ran out, and the middle rows hold a weaker bound."""


def least_cuts(problem: DoorProblem, grid: Grid, eigenvalue: float, job: Job) -> LeastCuts:
    """`eigenvalue` is the flow graph's second, or any lower number."""
    unit = 2.0 ** (math.frexp(problem.total_flow)[1] - 27)
    trucks = [int(np.count_nonzero(side.volumes)) for side in problem.sides]
    # With sides of like size, each cell is left to the side that has fewer sets of that weight. The other
    # side's knapsack then lies close to its LP bound, which lets nearly all sets be skipped.
    shared = abs(trucks[0] - trucks[1]) <= 2
    sides = [0, 1] if shared else [int(np.argmin(trucks))]
    enumerations = []
    try:
        checkpoint = begin_set_up(job, "setting up the cuts", _SECONDS_A_PAIR * problem.flows.size * len(sides))
        for side in sides:
            checkpoint()
            enumerations.append(_prepare(problem, grid, side, unit, shared))
    except OutOfTimeError:
        sides, enumerations = [], []
    finished = _enumerate(enumerations, job)
    last_rows = [len(data.table) - 1 for data in enumerations]
    complete = bool(enumerations) and finished == last_rows
    table = np.zeros([total + 1 for total in grid.totals], dtype=np.float32)
    if not complete and problem.total_flow:
        for row in range(len(table)):
            table[row] = _without_enumeration(problem, grid, row, eigenvalue) / unit
    for side, data, last in zip(sides, enumerations, finished, strict=True):
        view = table.T if side else table
        for row in range(last + 1):
            columns = slice(data.first[row], data.last[row] + 1)
            cuts = data.table[row, columns]
            # A set and its complement have the same cut.
            view[row, columns] = view[::-1, ::-1][row, columns] = np.where(abs(cuts) > UNREACHED // 2, np.inf, cuts)
    return LeastCuts(table, unit, complete)


def _prepare(problem: DoorProblem, grid: Grid, side: int, unit: float, shared: bool) -> Enumeration:
    own, other = (np.flatnonzero(problem.sides[s].volumes) for s in (side, 1 - side))
    own = own[np.argsort(grid.weights[side][own], kind="stable")]
    other = other[np.argsort(grid.weights[1 - side][other], kind="stable")]
    # Rounded down, so that cuts err low. Padded to the width at which LLVM's vector loops start.
    flows = np.floor(problem.sides[side].flows[np.ix_(own, other)] / unit).astype(np.int32)
    flows = np.ascontiguousarray(np.pad(flows, ((0, 0), (0, -len(other) % 32))))
    other_weights = grid.weights[1 - side][other]
    rows, columns = grid.totals[side] // 2 + 1, grid.totals[1 - side] + 1
    slopes = np.unique(np.round(_SLOPES * min(grid.unit, problem.total_flow) / unit).astype(np.int64))
    blank = np.where(_subset_counts(other_weights, columns) > 0, UNREACHED, UNWANTED).astype(np.int32)
    return Enumeration(
        grid.weights[side][own],
        flows.sum(axis=1, dtype=np.int64),
        flows,
        other_weights,
        flows.sum(axis=0, dtype=np.int32),
        *_columns_that_matter(grid, side, shared),
        slopes=slopes,
        tilts=np.outer(slopes, np.pad(other_weights, (0, -len(other) % 32))).astype(np.int32),
        table=np.tile(blank, (rows, 1)),
        lowest=np.full((rows, len(slopes)), UNREACHED, dtype=np.int64),
        ceilings=np.full((rows, len(slopes)), UNREACHED, dtype=np.int64),
        active=np.tile([0, len(slopes)], (rows, 1)),
    )


def _columns_that_matter(grid: Grid, side: int, shared: bool) -> tuple[Ints, Ints]:
    """By row up to the middle, the span of the levels' windows and of their complements."""
    total, other_total = grid.totals[side], grid.totals[1 - side]
    first, last = np.full(total + 1, other_total + 1), np.full(total + 1, -1)
    for low, high in zip(grid.low.T, grid.high.T, strict=True):
        rows = slice(low[side], high[side] + 1)
        first[rows], last[rows] = np.minimum(first[rows], low[1 - side]), np.maximum(last[rows], high[1 - side])
    margin = np.arange(total + 1) * other_total // max(total, 1) * shared
    first, last = np.minimum(first, other_total - last[::-1]), np.maximum(last, other_total - first[::-1])
    return np.maximum(first, margin), np.minimum(last, other_total - margin)


def _enumerate(enumerations: list[Enumeration], job: Job) -> list[int]:
    """Light sets first, in passes, so that stopping early leaves exact rows. Returns the last of them for each."""
    finished, seconds_a_set = [-1] * len(enumerations), 0.0
    passes = [
        (sets, index, up_to)
        for index, data in enumerate(enumerations)
        for up_to, sets in _passes(data.weights, len(data.table))
    ]
    for sets, index, up_to in sorted(passes):
        if sets * seconds_a_set > 10 * job.seconds_left:  # later passes skip more knapsacks
            break
        before = job.monitor.seconds
        if run_threads(job, partial(_one_thread, enumerations[index], finished[index], up_to, job.threads)) is None:
            break
        finished[index], seconds_a_set = up_to, (job.monitor.seconds - before) / sets if sets > 1e5 else 0.0
    return finished


def _one_thread(data: Enumeration, above: int, up_to: int, threads: int, thread: int, halt: Ints) -> None:
    scratch = Scratch(
        chosen=np.zeros(len(data.weights) + 1, dtype=np.int64),
        changes=np.zeros((len(data.weights) + 1, len(data.other_volumes)), dtype=np.int32),
        knapsack=np.zeros((2, data.table.shape[1]), dtype=np.int32),
    )
    enumerate_sets(data, scratch, above, up_to, thread, threads, halt)


def _passes(weights: Ints, rows: int) -> Iterator[tuple[int, float]]:
    """Each pass's last row, and the number of sets up to it."""
    counts = _subset_counts(weights, rows).cumsum()
    last = -1
    while last < rows - 1:
        wanted = 1_000 if last < 0 else _GROWTH * counts[last]
        last = max(last + 1, int(np.searchsorted(counts, wanted, side="right")) - 1)
        yield last, counts[last]


def _subset_counts(weights: Ints, length: int) -> Floats:
    counts = np.zeros(length)
    counts[0] = 1
    for weight in weights[weights < length]:
        counts[weight:] = np.minimum(counts[weight:] + counts[: length - weight], 1e100)
    return counts


def _without_enumeration(problem: DoorProblem, grid: Grid, row: int, eigenvalue: float) -> Floats:
    """A cut is at least the difference of the two volumes, and at least the spectral bound for their mean."""
    flow = problem.total_flow
    own, other = row * grid.unit, np.arange(grid.totals[1] + 1) * grid.unit
    # The true volumes lie above these by at most what rounding took from the whole side.
    own_lost, other_lost = (flow - total * grid.unit for total in grid.totals)
    difference = np.maximum(own - other - other_lost, other - own - own_lost)
    least, most = (own + other) / 2, (own + other + own_lost + other_lost) / 2
    spectral = 2 * eigenvalue * np.minimum(least / flow * (flow - least), most / flow * (flow - most))
    return np.maximum(0.0, np.maximum(difference, spectral) - 1e-9 * flow)
