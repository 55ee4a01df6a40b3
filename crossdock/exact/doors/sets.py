"""A hash table of sets of trucks, each with the least cost of reaching it."""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.compiled import inner, kernel

EMPTY = -1
BYTES_A_SLOT = 24
_SECONDS_TO_MERGE_A_SET = 4e-7


class Sets(NamedTuple):
    mask: Ints
    """Origins in the low bits and destinations above them."""
    cost: Floats
    parent: Ints
    """The set's place in the layer before."""


class SetTable(NamedTuple):
    slots: Sets
    used: Ints


def set_table(slots: int) -> SetTable:
    """`slots` is a power of two."""
    sets = Sets(np.full(slots, EMPTY, dtype=np.int64), np.zeros(slots), np.zeros(slots, dtype=np.int64))
    return SetTable(sets, np.zeros(1, dtype=np.int64))


def contents(table: SetTable) -> Sets:
    filled = table.slots.mask != EMPTY
    return Sets(table.slots.mask[filled], table.slots.cost[filled], table.slots.parent[filled])


def merge_seconds(parts: list[Sets]) -> float:
    """Roughly how long `merged` takes."""
    if len(parts) == 1:
        return 0.0
    return _SECONDS_TO_MERGE_A_SET * sum(len(part.mask) for part in parts)


def merged(parts: list[Sets]) -> Sets:
    """The cheapest entry of each set."""
    if len(parts) == 1:
        return parts[0]
    mask, cost, parent = (np.concatenate(column) for column in zip(*parts, strict=True))
    order = np.lexsort((cost, mask))
    order = order[np.diff(mask[order], prepend=EMPTY) != 0]
    return Sets(mask[order], cost[order], parent[order])


@inner
def is_full(table: SetTable) -> bool:
    return bool(3 * table.used[0] > 2 * len(table.slots.mask))


@inner
def offer(table: SetTable, mask: int, cost: float, parent: int) -> None:
    slots, last = table.slots, len(table.slots.mask) - 1
    mixed = np.uint64(mask ^ (mask >> 29)) * np.uint64(0x9E3779B97F4A7C15)
    slot = np.int64(mixed >> np.uint64(30)) & last
    while slots.mask[slot] != mask and slots.mask[slot] != EMPTY:
        slot = (slot + 1) & last
    if slots.mask[slot] == EMPTY or cost < slots.cost[slot]:
        table.used[0] += slots.mask[slot] == EMPTY
        slots.mask[slot], slots.cost[slot], slots.parent[slot] = mask, cost, parent


@kernel
def copy_into(table: SetTable, sets: Sets) -> None:
    for slot in range(len(sets.mask)):
        if sets.mask[slot] != EMPTY:
            offer(table, sets.mask[slot], sets.cost[slot], sets.parent[slot])
