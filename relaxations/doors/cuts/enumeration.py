"""The kernel behind the table of least cuts: every set of one side, and a knapsack over the other side.

A row of the table is a weight of the enumerated side, and a column is a weight of the other. Once a set of the
enumerated side is fixed, the cut is linear in the other side's trucks. It starts at the set's volume, and each truck
that joins changes it by its own volume less twice its flow with the set. So one knapsack gives the set's least cut for
every column at once, and a row is the least of those over all sets of its weight.

Most knapsacks are skipped. For any price on weight, called a slope, and any choice of trucks that weighs b,

    cut = volume + sum of (change - slope * weight) + slope * b,

and the sum is at least that of its negative terms over all trucks. That gives a straight line in b below the set's
knapsack. Each column is assigned to one slope. If, for every slope, the set's line is nowhere below the table on that
slope's columns, the set cannot improve the row.

Flows are scaled to 32-bit integers. Each result is cast back after arithmetic, without which Numba widens it and the
vector instructions take half as many at a time.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crossdock.arrays import Ints
from crossdock.machine.compiled import inner, kernel
from crossdock.machine.vectors import BLOCK, sum_of_negatives

Int32s = NDArray[np.int32]

UNREACHED = 2**30
"""Stands for infinity. It stays far above every cut, and within 32 bits, when changes are added to it."""
UNWANTED = -(2**30)
"""Marks a column that no set of the other side weighs, so that it never asks for a knapsack."""


class Enumeration(NamedTuple):
    """One side's enumeration: its data, and the table that it fills.

    Only trucks with flow count. In the shapes, `own` and `other` are their numbers on the two sides, and `padded` is
    `other` rounded up for the vector instructions, with zeros in the added places.
    """

    weights: Ints
    """Shape (own,): the weights of the enumerated side, ascending."""
    volumes: Ints
    """Shape (own,): the sums of those trucks' scaled flows."""
    flows: Int32s
    """Shape (own, padded): the flows, scaled and rounded down."""
    other_weights: Ints
    """Shape (other,): the weights of the other side, ascending."""
    other_volumes: Int32s
    """Shape (padded,): the sums of those trucks' scaled flows."""
    first: Ints
    """By row, the first column that matters."""
    last: Ints
    """By row, the last column that matters. It is below `first` if none does."""
    slopes: Ints
    """Shape (slopes,): the prices on weight, ascending."""
    tilts: Int32s
    """Shape (slopes, padded): each slope times each weight of the other side."""
    table: Int32s
    """Shape (rows, columns): the least cut of the sets so far. The rows end at half the side's weight."""
    lowest: Ints
    """Shape (rows, slopes): the least height at column 0 among the lines of the sets that were merged into the row."""
    ceilings: Ints
    """Shape (rows, slopes): a line at least this high at column 0 is nowhere below the table on the slope's columns."""
    active: Ints
    """Shape (rows, 2): the start and the end of the range of slopes that have columns."""


class Scratch(NamedTuple):
    """One thread's working arrays, since a kernel cannot allocate."""

    chosen: Ints
    """Shape (own + 1,): by depth, the truck that was added to go deeper. These ascend."""
    changes: Int32s
    """Shape (own + 1, padded): by depth, what adding each truck of the other side does to the cut."""
    knapsack: Int32s
    """Shape (2, columns): the knapsack's values before and after a truck, which swap roles."""


@kernel
def enumerate_sets(
    data: Enumeration, scratch: Scratch, above: int, up_to: int, thread: int, threads: int, halt: Ints
) -> None:
    """Lower a range of the table's rows to their least cuts, by a depth-first search over the enumerated side's sets.

    At the top of the loop, `weight`, `volume` and `scratch.changes[depth]` describe the set `scratch.chosen[:depth]`,
    and `truck` is the next to try. On the columns that matter, each row is the least cut of its sets so far. So it is
    too high, and no bound, until the search has ended without being halted.

    Args:
        data: The trucks, and the table to lower.
        scratch: This thread's working arrays.
        above: The last row that is already finished, or -1.
        up_to: The last row to finish.
        thread: This call takes the rows that leave this remainder when divided by `threads`.
        threads: How many calls share the rows. No two write to the same row, so they need no lock.
        halt: Shape (1,). The kernel returns soon after it becomes 1.
    """
    depth = truck = weight = volume = 0
    changes = scratch.changes[0]
    for other in range(len(changes)):
        changes[other] = data.other_volumes[other]
    if above < 0 and thread == 0:  # the empty set
        _consider(data, scratch, 0, 0, changes)

    while not halt[0]:
        # Weights ascend, so if this truck is too heavy, every later one is.
        if truck < len(data.weights) and weight + data.weights[truck] <= up_to:
            before = scratch.changes[depth]
            changes = scratch.changes[depth + 1]
            flows = data.flows[truck]
            for other in range(len(changes)):
                changes[other] = before[other] - 2 * flows[other]
            scratch.chosen[depth] = truck
            depth += 1
            weight += data.weights[truck]
            volume += data.volumes[truck]
            if weight > above and (threads == 1 or weight % threads == thread):  # one thread is spared the division
                _consider(data, scratch, weight, volume, changes)
        elif depth > 0:  # take the last truck out again, and go on with those after it
            depth -= 1
            truck = scratch.chosen[depth]
            weight -= data.weights[truck]
            volume -= data.volumes[truck]
        else:
            return
        truck += 1


@inner
def _consider(data: Enumeration, scratch: Scratch, row: int, volume: int, changes: Int32s) -> None:
    """Merge one set's knapsack into its row, unless its lines show that this would change nothing."""
    if data.first[row] > data.last[row]:
        return
    may_improve = False
    for slope in range(data.active[row, 0], data.active[row, 1]):
        height = volume + tilted_gains(changes, data.tilts[slope])
        may_improve |= height < data.ceilings[row, slope]
    if not may_improve:
        return

    for slope in range(len(data.slopes)):
        height = volume + tilted_gains(changes, data.tilts[slope])
        data.lowest[row, slope] = min(data.lowest[row, slope], height)
    _merge_knapsack(data, scratch, row, volume, changes)
    _update_ceilings(data, row)


@inner
def tilted_gains(changes: Int32s, tilts: Int32s) -> int:
    """The sum of the negative terms `changes` - `tilts`. With a set's volume, it is the height at 0 of a line."""
    total = sum_of_negatives(changes, tilts, 0)
    for start in range(BLOCK, len(changes), BLOCK):
        total += sum_of_negatives(changes, tilts, start)
    return int(total)


@inner
def _merge_knapsack(data: Enumeration, scratch: Scratch, row: int, volume: int, changes: Int32s) -> None:
    """Lower the row to one set's least cuts.

    After each truck of the other side, `old[b]` is the least cut with a choice of the trucks so far that weighs exactly
    b. That is kept up only from `start`, below which a column can no longer grow into one that matters, to `reach`,
    which is more than all the trucks so far weigh.
    """
    first = data.first[row]
    end = data.last[row] + 1
    old, new = scratch.knapsack[0, :end], scratch.knapsack[1, :end]
    for column in range(end):
        old[column] = new[column] = UNREACHED
    old[0] = volume

    reach = 1
    weight_to_come = data.table.shape[1] - 1
    for other, weight in enumerate(data.other_weights):
        reach = min(end, reach + weight)
        weight_to_come -= weight
        start = max(0, first - weight_to_come)
        split = min(max(start, weight), reach)
        # The columns below the truck's weight cannot hold it, and are only copied.
        _lower(new[start:split], old[start:split], old[start:split], np.int32(0))
        if split < reach:
            _lower(new[split:reach], old[split:reach], old[split - weight : reach - weight], changes[other])
        old, new = new, old

    cuts, values = data.table[row, first:end], old[first:end]
    for column in range(len(cuts)):
        cuts[column] = min(cuts[column], values[column])


@inner
def _lower(into: Int32s, without: Int32s, before: Int32s, change: np.int32) -> None:
    """The knapsack's step: each column does `without` the truck, or adds its `change` to the value `before` it."""
    for column in range(len(into)):
        into[column] = min(without[column], np.int32(before[column] + change))


@inner
def _update_ceilings(data: Enumeration, row: int) -> None:
    """Share the row's columns out among the slopes, from left to right, and set each slope's ceiling.

    Any sharing is correct. It skips the most sets if each slope gets the columns where its lowest line is the highest.
    """
    lowest, slopes = data.lowest[row], data.slopes
    start = data.first[row]
    for slope in range(len(slopes)):
        end = data.last[row] + 1
        if slope + 1 < len(slopes):  # its columns end where the next slope's line overtakes its own
            crossing = (lowest[slope] - lowest[slope + 1]) // (slopes[slope + 1] - slopes[slope])
            end = min(end, max(start, crossing))

        # The ceiling is the greatest cut - slope * column. The loop counts columns from `start`, which is undone below.
        cuts = data.table[row, start:end]
        price = np.int32(slopes[slope])
        ceiling = np.int32(UNWANTED)
        for column in range(len(cuts)):
            ceiling = max(ceiling, np.int32(cuts[column] - price * np.int32(column)))
        data.ceilings[row, slope] = ceiling - slopes[slope] * start

        if start == data.first[row]:  # no earlier slope has any columns
            data.active[row, 0] = slope
        if start < end:
            data.active[row, 1] = slope + 1
        start = end
