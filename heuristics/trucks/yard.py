"""A plan that kernels change one truck at a time, with the cost of each change and a way back.

Here a transfer that is too slow costs its penalty, as in the paper's heuristics. A plan with one is no answer.
"""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.compiled import inner
from crossdock.problems.trucks.plan import AWAY
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.problems.trucks.structure import Partners, overlaps, partners_of, storage_spans

LOGGED, ADMITTED, LATER, LATE = range(4)
_MOST_TRUCKS_FOR_QUICK_MOVES = 100


class Storage(NamedTuple):
    """The links that are in store at a moment when it could overflow."""

    source: Ints
    target: Ints
    pallets: Floats
    first: Ints
    last: Ints
    changes: Floats
    limit: float


class Yard(NamedTuple):
    partners: Partners
    rival_starts: Ints
    rival_of: Ints
    rivals: Ints
    """The trucks whose windows overlap, truck by truck."""
    storage: Storage
    docks: Ints
    log: Ints
    """Rows (truck, its dock before) of the move under way."""
    tally: Ints
    """Of the move under way: its rows in the log, the trucks that it admits and the late transfers that it adds.
    Then the late transfers before it."""


def has_slow_moves(problem: TruckProblem) -> bool:
    """Whether a round of moves can take so long that it may have to be halted before its end."""
    return len(problem.trucks) > _MOST_TRUCKS_FOR_QUICK_MOVES


def empty_yard(problem: TruckProblem) -> Yard:
    """With every truck turned away."""
    links, trucks = problem.links, len(problem.trucks)
    overlapping = overlaps(problem)
    # These are the rows and columns that np.nonzero would list, at a fraction of its time.
    rival_of = np.repeat(np.arange(trucks), overlapping.sum(axis=1))
    rivals = np.broadcast_to(np.arange(trucks), overlapping.shape)[overlapping]
    first, last, moments = storage_spans(problem)
    stored = (first < last) & (links.pallets > 0)
    source, target, first, last = (column[stored] for column in (links.source, links.target, first, last))
    return Yard(
        partners_of(problem),
        np.searchsorted(rival_of, np.arange(trucks + 1)),
        rival_of,
        rivals,
        Storage(source, target, links.pallets[stored], first, last, np.zeros(moments + 1), problem.storage_limit),
        np.full(trucks, AWAY),
        np.zeros((4 * trucks + 4, 2), dtype=np.int64),
        np.zeros(4, dtype=np.int64),
    )


@inner
def dock_count(yard: Yard) -> int:
    return len(yard.partners.own_price)


@inner
def shift(yard: Yard, truck: int, dock: int) -> float:
    """Move one truck, whoever is at that dock. Returns the change in cost."""
    partners, old = yard.partners, yard.docks[truck]
    yard.log[yard.tally[LOGGED], 0], yard.log[yard.tally[LOGGED], 1] = truck, old
    yard.tally[LOGGED] += 1
    yard.tally[ADMITTED] += old == AWAY
    yard.docks[truck] = dock
    change = (0.0 if dock == AWAY else partners.own_price[dock]) - (0.0 if old == AWAY else partners.own_price[old])
    late = 0
    for entry in range(partners.starts[truck], partners.starts[truck + 1]):
        there, way = yard.docks[partners.other[entry]], partners.way[entry]
        if there == AWAY:
            continue
        was_late = old != AWAY and partners.times[way, there, old] > partners.slack[entry]
        is_late = dock != AWAY and partners.times[way, there, dock] > partners.slack[entry]
        change -= partners.penalty[entry] if old == AWAY or was_late else partners.prices[way, there, old]
        change += partners.penalty[entry] if dock == AWAY or is_late else partners.prices[way, there, dock]
        late += int(is_late) - int(was_late)
    yard.tally[LATER] += late
    return float(change)


@inner
def keep(yard: Yard) -> None:
    yard.tally[LATE] += yard.tally[LATER]
    yard.tally[LOGGED] = yard.tally[ADMITTED] = yard.tally[LATER] = 0


@inner
def undo(yard: Yard) -> None:
    for row in range(yard.tally[LOGGED] - 1, -1, -1):
        yard.docks[yard.log[row, 0]] = yard.log[row, 1]
    yard.tally[LATER] = 0
    keep(yard)


@inner
def is_free(yard: Yard, truck: int, dock: int) -> bool:
    for entry in range(yard.rival_starts[truck], yard.rival_starts[truck + 1]):
        if yard.docks[yard.rivals[entry]] == dock:
            return False
    return True


@inner
def mark_taken_docks(yard: Yard, truck: int, taken: Ints) -> None:
    """Set `taken` to 1 for the docks of the truck's rivals, and to 0 for the others. Its last entry is spare."""
    for dock in range(dock_count(yard)):
        taken[dock] = 0
    for entry in range(yard.rival_starts[truck], yard.rival_starts[truck + 1]):
        taken[yard.docks[yard.rivals[entry]]] = 1  # AWAY lands on the spare entry


@inner
def fits_storage(yard: Yard) -> bool:
    """Whether the move under way keeps the storage within its capacity."""
    storage = yard.storage
    if not (yard.tally[ADMITTED] and len(storage.source)):
        return True
    for moment in range(len(storage.changes)):
        storage.changes[moment] = 0.0
    for link in range(len(storage.source)):
        if yard.docks[storage.source[link]] != AWAY and yard.docks[storage.target[link]] != AWAY:
            storage.changes[storage.first[link]] += storage.pallets[link]
            storage.changes[storage.last[link]] -= storage.pallets[link]
    load = 0.0
    for moment in range(len(storage.changes) - 1):
        load += storage.changes[moment]
        if load > storage.limit:
            return False
    return True


@inner
def copy_docks(source: Ints, target: Ints) -> None:
    for truck in range(len(source)):
        target[truck] = source[truck]
