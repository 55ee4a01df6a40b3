"""Laying out one side's data for the kernel in `enumeration`."""

import math

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.machine.vectors import BLOCK
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors.cuts.enumeration import UNREACHED, UNWANTED, Enumeration, Int32s, Scratch
from crossdock.relaxations.doors.cuts.grid import Grid

_SLOPES = np.linspace(-1, 1, 21)
"""The slopes of the lines, in flow for each unit of volume. No truck changes a cut by more than its volume."""
_MOST_SUBSETS = 1e100
"""Counts of subsets stop here, so that they cannot overflow."""


def enumeration_for(problem: DoorProblem, grid: Grid, side: int, unit: float, shared: bool) -> Enumeration:
    """The data for enumerating one side's sets, with a table that no set has lowered yet.

    Args:
        problem: The instance.
        grid: The trucks' weights and the levels' windows.
        side: 0 to enumerate the origins, and 1 for the destinations.
        unit: The flow that a scaled flow of 1 stands for.
        shared: Whether the other side is enumerated too, so that each of the two needs only half the table.
    """
    other_side = 1 - side
    own = _with_flow_by_weight(problem, grid, side)
    other = _with_flow_by_weight(problem, grid, other_side)
    other_weights = grid.weights[other_side][other]
    flows = scaled_flows(problem.sides[side].flows[np.ix_(own, other)], unit)
    slopes, tilts = slopes_and_tilts(problem, grid, other_weights, unit)

    # A set and its complement have the same cut, so the rows end at half the weight.
    rows = grid.totals[side] // 2 + 1
    columns = grid.totals[other_side] + 1
    blank_row = np.where(subset_counts(other_weights, columns) > 0, UNREACHED, UNWANTED).astype(np.int32)
    first, last = _columns_that_matter(grid, side, shared)
    return Enumeration(
        weights=grid.weights[side][own],
        volumes=flows.sum(axis=1, dtype=np.int64),
        flows=flows,
        other_weights=other_weights,
        other_volumes=flows.sum(axis=0, dtype=np.int32),
        first=first,
        last=last,
        slopes=slopes,
        tilts=tilts,
        table=np.tile(blank_row, (rows, 1)),
        lowest=np.full((rows, len(slopes)), UNREACHED, dtype=np.int64),
        ceilings=np.full((rows, len(slopes)), UNREACHED, dtype=np.int64),
        active=np.tile([0, len(slopes)], (rows, 1)),
    )


def scaled_flows(flows: Floats, unit: float) -> Int32s:
    """The `flows` in whole numbers of a `unit`, rounded down so that cuts err low. Their rows are padded."""
    return _padded(np.floor(flows / unit))


def slopes_and_tilts(problem: DoorProblem, grid: Grid, weights: Ints, unit: float) -> tuple[Ints, Int32s]:
    """The prices on weight, and by price what it charges for each truck, padded like `scaled_flows`.

    Args:
        problem: The instance.
        grid: It says what volume a weight stands for.
        weights: Those of one side's trucks.
        unit: The flow that a scaled flow of 1 stands for.
    """
    steepest = min(grid.unit, problem.total_flow)
    slopes = np.unique(np.round(_SLOPES * steepest / unit).astype(np.int64))
    return slopes, _padded(np.outer(slopes, weights))


def _padded(rows: Floats | Ints) -> Int32s:
    """In 32 bits, and with zeros up to a whole number of blocks, of which there is at least one."""
    blocks = max(1, math.ceil(rows.shape[1] / BLOCK))
    padded = np.zeros((len(rows), blocks * BLOCK), dtype=np.int32)
    padded[:, : rows.shape[1]] = rows
    return padded


def scratch_for(data: Enumeration) -> Scratch:
    """Working arrays for one thread that enumerates `data`."""
    depths = len(data.weights) + 1
    return Scratch(
        chosen=np.zeros(depths, dtype=np.int64),
        changes=np.zeros((depths, len(data.other_volumes)), dtype=np.int32),
        knapsack=np.zeros((2, data.table.shape[1]), dtype=np.int32),
    )


def subset_counts(weights: Ints, length: int) -> Floats:
    """For each total below `length`, how many subsets of the `weights` add up to it."""
    counts = np.zeros(length)
    counts[0] = 1
    for weight in weights[weights < length]:
        counts[weight:] = np.minimum(counts[weight:] + counts[: length - weight], _MOST_SUBSETS)
    return counts


def _with_flow_by_weight(problem: DoorProblem, grid: Grid, side: int) -> Ints:
    """The side's trucks that have flow, lightest first."""
    trucks = np.flatnonzero(problem.sides[side].volumes)
    return trucks[np.argsort(grid.weights[side][trucks], kind="stable")]


def _columns_that_matter(grid: Grid, side: int, shared: bool) -> tuple[Ints, Ints]:
    """By row, the first and the last column that this side's enumeration must fill."""
    other_side = 1 - side
    total, other_total = grid.totals[side], grid.totals[other_side]

    # A chain only reads the levels' windows.
    first = np.full(total + 1, other_total + 1)
    last = np.full(total + 1, -1)
    for low, high in zip(grid.low.T, grid.high.T, strict=True):
        rows = slice(low[side], high[side] + 1)
        first[rows] = np.minimum(first[rows], low[other_side])
        last[rows] = np.maximum(last[rows], high[other_side])

    # Each cell also stands for that of the complements, which is the table turned by half a circle.
    turned_first = other_total - last[::-1]
    turned_last = other_total - first[::-1]
    first = np.minimum(first, turned_first)
    last = np.maximum(last, turned_last)

    # The table's diagonals part the work: a cell goes to the side whose weight is further from its half.
    if shared:
        diagonal = np.arange(total + 1) * other_total // max(total, 1)
        first = np.maximum(first, diagonal)
        last = np.minimum(last, other_total - diagonal)
    return first, last
