"""A hash table of sets of trucks, each with the least cost of reaching it."""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.machine.compiled import inner, kernel

EMPTY = -1
"""The mask of a slot that holds no set."""
BYTES_A_SLOT = 24
"""A mask, a cost and a parent take eight bytes each."""
FIRST_SLOTS = 1 << 10
"""The size at which a table starts. It doubles whenever it is full."""
COPIES_OF_A_TABLE = 3
"""A table is allowed so many times its own memory, since growing it and merging it each take as much again."""

_GOLDEN_RATIO = 0x9E3779B97F4A7C15
"""2^64 divided by the golden ratio. Multiplying by it spreads similar masks over the table."""


class Sets(NamedTuple):
    """A layer of the dynamic program, or the slots of a table. The three arrays have the shape (sets,)."""

    mask: Ints
    """One bit for each truck in the set. A program may keep more of its state in the bits above them."""
    cost: Floats
    """What the cuts cost on the cheapest known way to the set, with its own cut."""
    parent: Ints
    """The place, in the layer before, of the set from which that way came."""


class SetTable(NamedTuple):
    """A hash table with linear probing. It cannot grow by itself, so whoever fills it must watch `is_full`."""

    slots: Sets
    """Their number is a power of two, and no mask is in two of them."""
    used: Ints
    """Shape (1,): how many slots hold a set."""


def set_table(slots: int) -> SetTable:
    """An empty table with so many `slots`, which must be a power of two."""
    sets = Sets(np.full(slots, EMPTY, dtype=np.int64), np.zeros(slots), np.zeros(slots, dtype=np.int64))
    return SetTable(sets, np.zeros(1, dtype=np.int64))


def doubled(table: SetTable) -> SetTable:
    """A new table with the sets of `table` and twice its slots."""
    larger = set_table(2 * len(table.slots.mask))
    _copy_into(larger, table.slots)
    return larger


def contents(table: SetTable) -> Sets:
    """The sets in `table`, without its empty slots."""
    filled = table.slots.mask != EMPTY
    return Sets(table.slots.mask[filled], table.slots.cost[filled], table.slots.parent[filled])


@inner
def is_full(table: SetTable) -> bool:
    """Whether over two thirds of the slots of `table` are used, beyond which probing gets slow."""
    return bool(3 * table.used[0] > 2 * len(table.slots.mask))


@inner
def offer(table: SetTable, mask: int, cost: float, parent: int) -> None:
    """Enter the set `mask` with its `cost` and `parent`, unless `table` already has it at that cost or less."""
    slots = table.slots
    last = len(slots.mask) - 1  # all ones, so that `& last` wraps round
    mixed = np.uint64(mask ^ (mask >> 29)) * np.uint64(_GOLDEN_RATIO)
    slot = np.int64(mixed >> np.uint64(30)) & last  # the low bits of a product are poorly mixed
    while slots.mask[slot] != mask and slots.mask[slot] != EMPTY:
        slot = (slot + 1) & last

    if slots.mask[slot] == EMPTY:
        table.used[0] += 1
    elif cost >= slots.cost[slot]:
        return
    slots.mask[slot] = mask
    slots.cost[slot] = cost
    slots.parent[slot] = parent


@kernel
def _copy_into(table: SetTable, slots: Sets) -> None:
    """Offer every set in `slots` to `table`, which must have room for them all."""
    for slot in range(len(slots.mask)):
        if slots.mask[slot] != EMPTY:
            offer(table, slots.mask[slot], slots.cost[slot], slots.parent[slot])
