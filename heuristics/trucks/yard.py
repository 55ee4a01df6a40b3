"""A plan that kernels change one truck at a time, with the cost of each change and a way back.

A move is any number of calls of `shift`, and ends with either `keep` or `undo`. Between moves, no two rivals share a
dock and the storage holds.

Here a transfer that is too slow costs its penalty, as in the paper's heuristics. A plan with one is no answer, unless
transfers are optional. Then none counts as late, and each costs the lesser of its price and its penalty.
"""

import math
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Bools, Floats, Ints
from crossdock.machine.compiled import inner
from crossdock.problems.trucks.plan import AWAY
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.problems.trucks.seating import barest_plan
from crossdock.problems.trucks.structure import Partners, overlaps, partners_of, storage_spans

# The entries of `Yard.tally`.
LOGGED = 0
"""How many rows of the log the move under way has written."""
ADMITTED = 1
"""How often that move has shifted a truck that had no dock. If never, it cannot have filled the storage."""
LATE_ADDED = 2
"""How many more transfers are late than before that move. It may be negative."""
LATE = 3
"""How many transfers were late before that move."""
BARRED = 4
"""How many trucks that move has left where their types or rules do not let them be. Such a move must be undone."""

_LOG_ROWS_A_TRUCK = 4
"""The log has room for so many shifts of each truck, which is more than any move makes."""
_MOST_TRUCKS_FOR_QUICK_MOVES = 100
"""With more trucks, kernels run on a thread of their own, so that they can be halted."""


class Storage(NamedTuple):
    """The links that are in store at a moment when it could overflow. Only those moments are numbered."""

    source: Ints
    """By link, the truck that brings the pallets."""
    target: Ints
    """By link, the truck that takes them away."""
    pallets: Floats
    """By link, the room that it takes if both trucks are docked."""
    first: Ints
    """By link, the first moment at which it is in store."""
    last: Ints
    """By link, the first moment at which it no longer is."""
    slack: Floats
    """By link, the minutes of the longest transfer that is in time."""
    opt_out: Floats
    """By link, what it costs to leave its transfer out, or infinity. The dearest for a pallet come first."""
    link: Ints
    """By link, its place among the problem's."""
    is_left_out: Bools
    """By link, what `leave_out` has decided."""
    changes: Floats
    """Scratch for the change of the load at each moment, and one after the last."""
    limit: float
    """The most pallets that fit."""


class Yard(NamedTuple):
    """An instance as kernels read it, and one plan for it."""

    partners: Partners
    """The trucks that each truck exchanges pallets with, and what that costs."""
    rival_starts: Ints
    """Truck t's rivals are the entries from `rival_starts[t]` to before `rival_starts[t + 1]` of `rivals`."""
    rival_of: Ints
    """By entry of `rivals`, the truck whose rival it is."""
    rivals: Ints
    """The trucks whose windows overlap a truck's, truck by truck."""
    storage: Storage
    """What is needed to check the storage's capacity."""
    docks: Ints
    """The plan: by truck, its dock or `AWAY`."""
    log: Ints
    """One row (truck, its dock before) for each shift of the move under way."""
    tally: Ints
    """The five counts `LOGGED` to `BARRED`."""
    taken: Ints
    """Scratch for `mark_taken_docks`, by dock, with a spare entry at the end."""


def has_slow_moves(problem: TruckProblem) -> bool:
    """Whether a round of moves on the `problem` can take so long that it may have to be halted before its end."""
    return len(problem.trucks) > _MOST_TRUCKS_FOR_QUICK_MOVES


def empty_yard(problem: TruckProblem) -> Yard:
    """A yard for the `problem`, with every truck turned away that is not fixed at a dock."""
    trucks, docks = problem.shape
    overlapping = overlaps(problem)
    # These are the rows and columns that np.nonzero would list, at a fraction of its time.
    rival_of = np.repeat(np.arange(trucks), overlapping.sum(axis=1))
    rivals = np.broadcast_to(np.arange(trucks), overlapping.shape)[overlapping]
    return Yard(
        partners=partners_of(problem),
        rival_starts=np.searchsorted(rival_of, np.arange(trucks + 1)),
        rival_of=rival_of,
        rivals=rivals,
        storage=_storage_of(problem),
        docks=barest_plan(problem).array(),
        log=np.zeros((_LOG_ROWS_A_TRUCK * (trucks + 1), 2), dtype=np.int64),
        tally=np.zeros(5, dtype=np.int64),
        taken=np.zeros(docks + 1, dtype=np.int64),
    )


def _storage_of(problem: TruckProblem) -> Storage:
    links = problem.links
    first, last, moments = storage_spans(problem)
    stored = np.flatnonzero((first < last) & (links.pallets > 0))
    stored = stored[np.argsort(-links.opt_out[stored] / links.pallets[stored], kind="stable")]
    return Storage(
        source=links.source[stored],
        target=links.target[stored],
        pallets=links.pallets[stored],
        first=first[stored],
        last=last[stored],
        slack=links.slack[stored],
        opt_out=links.opt_out[stored],
        link=stored,
        is_left_out=np.zeros(len(stored), dtype=np.bool_),
        changes=np.zeros(moments + 1),
        limit=problem.storage_limit,
    )


@inner
def dock_count(yard: Yard) -> int:
    """How many docks the `yard` has."""
    return len(yard.taken) - 1


@inner
def shift(yard: Yard, truck: int, dock: int) -> float:
    """Move one truck as a part of the move under way, and return the change in cost.

    Args:
        yard: The plan, whose log and tally take note of the shift.
        truck: The truck to move.
        dock: Its new dock, or `AWAY`. Any rival at that dock stays, so the caller must move it before the move ends.
    """
    partners, home = yard.partners, yard.docks[truck]
    row = yard.tally[LOGGED]
    yard.log[row, 0], yard.log[row, 1] = truck, home
    yard.tally[LOGGED] += 1
    if home == AWAY:
        yard.tally[ADMITTED] += 1
    yard.docks[truck] = dock

    yard.tally[BARRED] += int(partners.is_barred[truck, dock]) - int(partners.is_barred[truck, home])
    change = partners.own_cost[truck, dock] - partners.own_cost[truck, home]
    late_added = 0
    for entry in range(partners.starts[truck], partners.starts[truck + 1]):
        there, way = yard.docks[partners.other[entry]], partners.way[entry]
        if there == AWAY:  # the link costs its penalty wherever this truck is
            continue
        was_late = home != AWAY and partners.times[way, there, home] > partners.slack[entry]
        is_late = dock != AWAY and partners.times[way, there, dock] > partners.slack[entry]
        penalty, opt_out = partners.penalty[entry], partners.opt_out[entry]
        change -= penalty if home == AWAY or was_late else min(partners.prices[way, there, home], opt_out)
        change += penalty if dock == AWAY or is_late else min(partners.prices[way, there, dock], opt_out)
        late_added += (int(is_late) - int(was_late)) * int(opt_out == math.inf)
    yard.tally[LATE_ADDED] += late_added
    return float(change)


@inner
def keep(yard: Yard) -> None:
    """End the move under way in the `yard`, and let it stand."""
    yard.tally[LATE] += yard.tally[LATE_ADDED]
    yard.tally[LOGGED] = yard.tally[ADMITTED] = yard.tally[LATE_ADDED] = 0


@inner
def undo(yard: Yard) -> None:
    """End the move under way in the `yard`, if there is one, and put every truck back."""
    for row in range(yard.tally[LOGGED] - 1, -1, -1):
        truck, home = yard.log[row, 0], yard.log[row, 1]
        yard.docks[truck] = home
    yard.tally[LOGGED] = yard.tally[ADMITTED] = yard.tally[LATE_ADDED] = yard.tally[BARRED] = 0


@inner
def is_free(yard: Yard, truck: int, dock: int) -> bool:
    """Whether no rival of the `truck` is at this `dock` of the `yard`."""
    for entry in range(yard.rival_starts[truck], yard.rival_starts[truck + 1]):
        if yard.docks[yard.rivals[entry]] == dock:
            return False
    return True


@inner
def mark_taken_docks(yard: Yard, truck: int) -> None:
    """Set `yard.taken` to 1 for the docks that have a rival of the `truck` or are barred to it, and else to 0."""
    for dock in range(dock_count(yard)):
        yard.taken[dock] = yard.partners.is_barred[truck, dock]
    for entry in range(yard.rival_starts[truck], yard.rival_starts[truck + 1]):
        yard.taken[yard.docks[yard.rivals[entry]]] = 1  # AWAY is -1, and lands on the spare entry


@inner
def fits_storage(yard: Yard) -> bool:
    """Whether the move under way in the `yard` keeps the storage within its capacity, or can with `leave_out`."""
    storage = yard.storage
    if yard.tally[ADMITTED] == 0 or len(storage.source) == 0 or storage.opt_out[0] < math.inf:
        return True
    for moment in range(len(storage.changes)):
        storage.changes[moment] = 0.0
    for link in range(len(storage.source)):
        if yard.docks[storage.source[link]] != AWAY and yard.docks[storage.target[link]] != AWAY:
            storage.changes[storage.first[link]] += storage.pallets[link]
            storage.changes[storage.last[link]] -= storage.pallets[link]
    return stays_within_limit(storage)


@inner
def stays_within_limit(storage: Storage) -> bool:
    """Whether the load that the `changes` of the `storage` add up to never passes its limit."""
    load = 0.0
    for moment in range(len(storage.changes) - 1):
        load += storage.changes[moment]
        if load > storage.limit:
            return False
    return True


@inner
def copy_docks(source: Ints, target: Ints) -> None:
    """Copy the plan `source` into `target`. A slice assignment might allocate, which kernels cannot."""
    for truck in range(len(source)):
        target[truck] = source[truck]
