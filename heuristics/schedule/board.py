"""The queues of trucks at the doors, and the starts that follow from them.

A queue is walked backwards for the last start that each truck can have without making a later one miss its departure.
It is then walked forwards. Each truck waits for the freight that can reach it by that start and within its *patience*,
and no longer. The patience is a part of the plan, so that freight which is not worth its waiting can be left behind.

Invariant: between moves `now` equals `saved`, and each truck's `lateness` and `missed` are the evaluator's.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crossdock.arrays import Bools, Floats, Ints
from crossdock.machine.compiled import inner, kernel, outlined
from crossdock.problems.schedule.outlook import Outlook
from crossdock.problems.schedule.timing import AWAY, MINUTE, Timetable

ENTRY = np.dtype(
    [(field, np.int64) for field in ("door", "before", "after")]
    + [(field, np.float64) for field in ("start", "patience", "cutoff", "last_ready", "missed", "lateness")],
    align=True,
)
"""One truck's place: its door, its neighbours in the queue, and its start.

It waits for the freight that is there by its `cutoff`, the last of which comes at `last_ready`, and pays `missed` for
the rest. The trucks' entries are followed by one for each door, which closes its queue to a ring and sums its
`lateness`.
"""
Entries = NDArray[np.void]

STALE = -1.0
"""As a cutoff, it says that the truck's freight must be looked at again."""


class Board(NamedTuple):
    """An instance and one plan for it, with room for undoing a move. Times are milliseconds."""

    arrival: Floats
    """(trucks,)"""
    due_start: Floats
    """(trucks,)"""
    last_start: Floats
    """(trucks,): all are finite."""
    hold: Floats
    """(trucks,)"""
    duration: Floats
    """(trucks,)"""
    away_cost: Floats
    """(trucks,): a truck's own penalty and those of the freight that it takes."""
    allowed: Bools
    """(trucks, doors)"""
    travel: Floats
    """(doors, doors)"""
    taken_from: Ints
    """(trucks + 1,): truck t takes the transfers from taken_from[t] to before taken_from[t + 1]."""
    source: Ints
    """(transfers,)"""
    target: Ints
    """(transfers,)"""
    trips: Floats
    """(transfers,)"""
    penalty: Floats
    """(transfers,)"""
    brought_from: Ints
    """(trucks + 1,): likewise, where each truck's part of `brought` begins."""
    brought: Ints
    """(transfers,): the transfers in the order of their sources."""
    now: Entries
    """(trucks + doors,): the plan, with any move that is being tried."""
    saved: Entries
    """(trucks + doors,): the plan before that move."""
    touched: Ints
    """(trucks + doors + 1,): the count of the entries that the move may have changed, and then which they are."""
    is_touched: Bools
    """(trucks + doors,)"""
    is_stale: Bools
    """(doors,): whether the freight of a truck at this door has changed."""
    limits: Floats
    """(trucks,): room for the backward walk."""


def board_of(outlook: Outlook, timetable: Timetable, patience: Floats, stranding_cost: float) -> Board:
    """A board with the doors and the order of a plan.

    Args:
        outlook: The instance.
        timetable: Each of its trucks is within its times. It may lack some that must be served.
        patience: By truck, until when it waits for freight.
        stranding_cost: What each of those then costs.
    """
    problem, timing = outlook.problem, outlook.problem.timing
    trucks, doors = problem.allowed.shape
    transfers = outlook.transfers.among(np.argsort(outlook.transfers.target, kind="stable"))
    brought = np.argsort(transfers.source, kind="stable")
    own_penalty = np.where(outlook.must_be_served, stranding_cost, problem.truck_penalties)
    now = _entries(timetable, patience, doors)
    board = Board(
        arrival=timing.arrival,
        due_start=timing.due_start,
        last_start=outlook.last,
        hold=timing.hold,
        duration=timing.duration,
        away_cost=own_penalty + np.bincount(transfers.target, transfers.penalty, trucks),
        allowed=problem.allowed & outlook.can_be_served[:, None],
        travel=timing.travel,
        taken_from=np.searchsorted(transfers.target, np.arange(trucks + 1)),
        source=transfers.source,
        target=transfers.target,
        trips=transfers.trips,
        penalty=transfers.penalty,
        brought_from=np.searchsorted(transfers.source[brought], np.arange(trucks + 1)),
        brought=brought,
        now=now,
        saved=now.copy(),
        touched=np.zeros(trucks + doors + 1, dtype=np.int64),
        is_touched=np.zeros(trucks + doors, dtype=bool),
        is_stale=np.zeros(doors, dtype=bool),
        limits=np.zeros(trucks),
    )
    _time_all(board)
    return board


def _entries(timetable: Timetable, patience: Floats, doors: int) -> Entries:
    trucks = len(patience)
    entries = np.zeros(trucks + doors, dtype=ENTRY)
    entries["door"] = np.append(timetable.doors, np.arange(doors))
    entries["before"] = entries["after"] = np.arange(trucks + doors)
    entries["start"][:trucks], entries["patience"][:trucks] = timetable.starts, patience
    for queue in timetable.queues():
        ring = [trucks + timetable.doors[queue[0]], *queue]
        entries["before"][ring], entries["after"][ring] = np.roll(ring, 1), np.roll(ring, -1)
    return entries


def timetable_in(entries: Entries, trucks: int) -> Timetable:
    """The plan in the `entries` of a board with so many `trucks`."""
    return Timetable(entries["door"][:trucks].copy(), entries["start"][:trucks].copy())


@kernel
def _time_all(board: Board) -> None:
    """Work out all starts and costs. The trucks that bring freight get theirs first."""
    trucks, doors = board.allowed.shape
    for turn in range(2):
        for truck in range(trucks):
            board.now[truck]["cutoff"] = STALE
        for door in range(doors):
            time_queue(board, door, turn == 1)
    keep(board)


@inner
def total_cost(board: Board) -> float:
    """What the plan on the `board` costs, without the transfers that never succeed."""
    cost = 0.0
    for truck in range(len(board.arrival)):
        cost += _cost_of(board, board.now, truck)
    return cost


@inner
def change_of_cost(board: Board) -> float:
    """By how much the entries that are touched on the `board` cost more than before the move."""
    change = 0.0
    for place in range(1, board.touched[0] + 1):
        truck = board.touched[place]
        if truck < len(board.arrival):
            change += _cost_of(board, board.now, truck) - _cost_of(board, board.saved, truck)
    return change


@inner
def _cost_of(board: Board, entries: Entries, truck: int) -> float:
    entry = entries[truck]
    return float(board.away_cost[truck] if entry["door"] == AWAY else entry["missed"] + entry["lateness"])


@inner
def touch(board: Board, entry: int) -> None:
    """Note that an `entry` of the `board` is about to change."""
    if not board.is_touched[entry]:
        board.is_touched[entry] = True
        board.touched[0] += 1
        board.touched[board.touched[0]] = entry


@inner
def keep(board: Board) -> None:
    """Make the move on the `board` final."""
    _copy_touched(board, board.now, board.saved)


@inner
def undo(board: Board) -> None:
    """Take back the move on the `board`."""
    _copy_touched(board, board.saved, board.now)


@inner
def _copy_touched(board: Board, source: Entries, target: Entries) -> None:
    for place in range(1, board.touched[0] + 1):
        entry = board.touched[place]
        target[entry] = source[entry]
        board.is_touched[entry] = False
    board.touched[0] = 0


@outlined
def turn_away(board: Board, truck: int) -> None:
    """Take a `truck` out of any queue on the `board`."""
    entry = board.now[truck]
    touch(board, truck)
    if entry["door"] != AWAY:
        _link(board, entry["before"], entry["after"])
    entry["door"], entry["start"], entry["cutoff"] = AWAY, np.inf, STALE


@outlined
def put_after(board: Board, truck: int, leader: int) -> None:
    """Move a `truck` on the `board` behind a `leader`, which is another truck in a queue, or a door's own entry."""
    turn_away(board, truck)
    board.now[truck]["door"] = board.now[leader]["door"]
    _link(board, truck, board.now[leader]["after"])
    _link(board, leader, truck)


@inner
def _link(board: Board, first: int, second: int) -> None:
    touch(board, first)
    touch(board, second)
    board.now[first]["after"], board.now[second]["before"] = second, first


@outlined
def time_queue(board: Board, door: int, holds_sources: bool) -> bool:
    """Work out the starts at one `door` of the `board`, and say whether all its trucks can leave in time.

    If it `holds_sources`, the trucks that bring freight keep their starts, so that no other door is affected.
    """
    now, ring = board.now, len(board.arrival) + door
    truck, limit = now[ring]["before"], np.inf
    while truck != ring:
        is_held = holds_sources and is_a_source(board, truck)
        limit = now[truck]["start"] if is_held else min(board.last_start[truck], limit - board.hold[truck])
        if limit < board.arrival[truck]:
            return False
        board.limits[truck] = limit
        truck = now[truck]["before"]

    truck, free_from, lateness = now[ring]["after"], 0.0, 0.0
    while truck != ring:
        entry = now[truck]
        is_held = holds_sources and is_a_source(board, truck)
        earliest = entry["start"] if is_held else max(board.arrival[truck], free_from)
        cutoff = max(earliest, min(board.limits[truck], entry["patience"]))
        if cutoff != entry["cutoff"]:
            _look_at_freight(board, truck, cutoff)
        start = max(earliest, entry["last_ready"])
        own_lateness = max(0.0, start - board.due_start[truck]) * (1 / MINUTE)
        if start != entry["start"] or own_lateness != entry["lateness"]:
            touch(board, truck)
            entry["start"], entry["lateness"] = start, own_lateness
        free_from, lateness = start + board.hold[truck], lateness + own_lateness
        truck = entry["after"]
    touch(board, ring)
    now[ring]["lateness"] = lateness
    return True


@inner
def is_a_source(board: Board, truck: int) -> bool:
    """Whether a `truck` on the `board` brings any freight that can be in time."""
    return bool(board.brought_from[truck] < board.brought_from[truck + 1])


@inner
def ready_at(board: Board, entries: Entries, transfer: int, door: int) -> float:
    """When, by some `entries` of the `board`, a `transfer` is at a `door`: never, if its source is turned away."""
    source = board.source[transfer]
    on_the_way = board.trips[transfer] * board.travel[entries[source]["door"], door]
    return float(entries[source]["start"] + board.duration[source] + on_the_way)


@inner
def _look_at_freight(board: Board, truck: int, cutoff: float) -> None:
    entry = board.now[truck]
    last_ready = missed = 0.0
    for transfer in range(board.taken_from[truck], board.taken_from[truck + 1]):
        ready = ready_at(board, board.now, transfer, entry["door"])
        missed += board.penalty[transfer] * (ready > cutoff)
        last_ready = max(last_ready, 0.0 if ready > cutoff else ready)
    touch(board, truck)
    entry["cutoff"], entry["last_ready"], entry["missed"] = cutoff, last_ready, missed
