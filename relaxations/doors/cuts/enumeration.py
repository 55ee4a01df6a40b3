"""The kernel behind the table of least cuts: every set of one side, and a knapsack over the other side.

Rows are weights of the enumerated side and columns weights of the other. Flows are scaled to 32-bit
integers, and each is cast back after arithmetic, without which Numba widens it and halves the vectors.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crossdock.arrays import Ints
from crossdock.compiled import inner, kernel

Int32s = NDArray[np.int32]

UNREACHED = 2**30
UNWANTED = -(2**30)
"""Marks a column that no set reaches, so that it never asks for a knapsack."""


class Enumeration(NamedTuple):
    weights: Ints
    """Of the enumerated side, ascending."""
    volumes: Ints
    flows: Int32s
    other_weights: Ints
    other_volumes: Int32s
    first: Ints
    last: Ints
    """The columns that matter, by row."""
    slopes: Ints
    """Prices on weight, ascending. Each gives a straight line below a set's knapsack values."""
    tilts: Int32s
    """Slope x weight, by slope and truck of the other side."""
    table: Int32s
    lowest: Ints
    """By row and slope, the lowest line of any set so far."""
    ceilings: Ints
    """By row and slope: a set whose lines all reach these cannot improve the row."""
    active: Ints
    """By row, the range of slopes that have columns."""


class Scratch(NamedTuple):
    chosen: Ints
    changes: Int32s
    """By depth: what adding each truck of the other side does to the cut."""
    knapsack: Int32s


@kernel
def enumerate_sets(
    data: Enumeration, scratch: Scratch, above: int, up_to: int, thread: int, threads: int, halt: Ints
) -> None:
    """Lower the rows above `above` and up to `up_to` to their least cuts. Each thread has rows of its own."""
    depth = truck = weight = volume = 0
    changes = scratch.changes[0]
    for other in range(len(changes)):
        changes[other] = data.other_volumes[other]
    if above < 0 and thread == 0:
        _consider(data, scratch, 0, 0, changes)
    while not halt[0]:
        if truck < len(data.weights) and weight + data.weights[truck] <= up_to:
            before, changes, flows = scratch.changes[depth], scratch.changes[depth + 1], data.flows[truck]
            for other in range(len(changes)):
                changes[other] = before[other] - 2 * flows[other]
            scratch.chosen[depth] = truck
            depth, weight, volume = depth + 1, weight + data.weights[truck], volume + data.volumes[truck]
            if weight > above and (threads == 1 or weight % threads == thread):
                _consider(data, scratch, weight, volume, changes)
        elif depth:
            depth -= 1
            truck = scratch.chosen[depth]
            weight, volume = weight - data.weights[truck], volume - data.volumes[truck]
        else:
            return
        truck += 1


@inner
def _consider(data: Enumeration, scratch: Scratch, row: int, volume: int, changes: Int32s) -> None:
    if data.first[row] > data.last[row]:
        return
    promising = False
    for slope in range(data.active[row, 0], data.active[row, 1]):
        promising |= volume + _line(changes, data.tilts[slope]) < data.ceilings[row, slope]
    if promising:
        for slope in range(len(data.slopes)):
            data.lowest[row, slope] = min(data.lowest[row, slope], volume + _line(changes, data.tilts[slope]))
        _merge_knapsack(data, scratch, row, volume, changes)
        _update_ceilings(data, row)


@inner
def _line(changes: Int32s, tilts: Int32s) -> int:
    """The knapsack's value at weight b is at least this plus slope x b."""
    total = np.int32(0)
    for other in range(len(changes)):
        total = np.int32(total + min(np.int32(0), np.int32(changes[other] - tilts[other])))
    return int(total)


@inner
def _merge_knapsack(data: Enumeration, scratch: Scratch, row: int, volume: int, changes: Int32s) -> None:
    first, end = data.first[row], data.last[row] + 1
    old, new = scratch.knapsack[0, :end], scratch.knapsack[1, :end]
    for column in range(end):
        old[column] = new[column] = UNREACHED
    old[0] = volume
    reach, to_come = 1, data.table.shape[1] - 1
    for other, weight in enumerate(data.other_weights):
        reach, to_come = min(end, reach + weight), to_come - weight
        start = max(0, first - to_come)  # lower columns can no longer reach one that matters
        split = min(max(start, weight), reach)
        _lower(new[start:split], old[start:split], old[start:split], np.int32(0))
        if split < reach:
            _lower(new[split:reach], old[split:reach], old[split - weight : reach - weight], changes[other])
        old, new = new, old
    cuts, values = data.table[row, first:end], old[first:end]
    for column in range(len(cuts)):
        cuts[column] = min(cuts[column], values[column])


@inner
def _lower(into: Int32s, without: Int32s, before: Int32s, change: np.int32) -> None:
    for column in range(len(into)):
        into[column] = min(without[column], np.int32(before[column] + change))


@inner
def _update_ceilings(data: Enumeration, row: int) -> None:
    """Share the row's columns out among the slopes. Any sharing is correct; following the lowest lines is tight."""
    lowest, slopes, start = data.lowest[row], data.slopes, data.first[row]
    for slope in range(len(slopes)):
        end = data.last[row] + 1
        if slope + 1 < len(slopes):
            crossing = (lowest[slope] - lowest[slope + 1]) // (slopes[slope + 1] - slopes[slope])
            end = min(end, max(start, crossing))
        cuts, ceiling, price = data.table[row, start:end], np.int32(UNWANTED), np.int32(slopes[slope])
        for column in range(len(cuts)):
            ceiling = max(ceiling, np.int32(cuts[column] - price * np.int32(column)))
        data.ceilings[row, slope] = ceiling - slopes[slope] * start
        if start == data.first[row]:
            data.active[row, 0] = slope
        if start < end:
            data.active[row, 1] = slope + 1
        start = end
