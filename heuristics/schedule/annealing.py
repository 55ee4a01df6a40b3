"""Simulated annealing over the doors' queues.

A move takes a truck, a door and a time near the truck's own. It exchanges a stretch of the truck's queue for one that
begins at that time at that door. With stretches of one and none that moves a truck, and with the longest it exchanges
the queues' tails. Other moves turn a truck away, or change how long it waits for freight.
"""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.heuristics.randomness import Stream, below, bits, threshold, uniform
from crossdock.heuristics.schedule.board import (
    Board,
    Entries,
    change_of_cost,
    keep,
    put_after,
    time_queue,
    total_cost,
    touch,
    turn_away,
    undo,
)
from crossdock.heuristics.schedule.freight import follow_freight
from crossdock.machine.compiled import inner, kernel
from crossdock.problems.schedule.timing import AWAY

_TRIALS_AN_ITERATION = 100
_TAIL = 1_000_000
"""As the length of a stretch, it stands for all the rest of a queue."""
_STRETCHES = np.array([(1, 0)] * 2 + [(1, 1)] * 11 + [(2, 1), (2, 2), (2, 2), (3, 2), (3, 3)] + [(_TAIL, _TAIL)] * 2)
"""The lengths of the truck's own stretch and of the other. A move draws one row."""
_PATIENCE_SHARE, _AWAY_SHARE = 0.04, 0.02
"""The shares of the moves that change a truck's patience, and that turn it away."""
_IMPATIENCE_HEAT = 0.02
"""A truck loses patience only at this share of the temperature. Else half of them would miss freight for nothing."""
_REACH = 4.0
"""The time of a move is within so many of the truck's holds from its start."""
_NEAR_DOORS = 4
"""Half of the moves choose among so many doors that are most like the truck's own, and that door itself."""


class Annealer(NamedTuple):
    """What a run needs beside its board."""

    doors_from: Ints
    """(trucks + 1,): truck t may use the doors from doors_from[t] to before doors_from[t + 1] in `usable`."""
    usable: Ints
    """Those doors."""
    near: Ints
    """(doors, doors): for each door, all doors by how alike their trips are."""
    stretch: Ints
    """(trucks,): room for the trucks of a stretch."""
    best: Entries
    """The board's entries in the best plan of the run."""
    best_cost: Floats
    """(1,): its cost."""


def annealer_for(board: Board) -> Annealer:
    """An annealer for a `board`, which has no best plan yet."""
    trucks, usable = np.nonzero(board.allowed)
    trips = np.hstack([board.travel, board.travel.T])
    squares = np.square(trips).sum(axis=1)
    unlikeness = squares[:, None] + squares - 2 * trips @ trips.T
    return Annealer(
        doors_from=np.searchsorted(trucks, np.arange(len(board.arrival) + 1)),
        usable=np.ascontiguousarray(usable),
        near=np.argsort(unlikeness, axis=1, kind="stable"),
        stretch=np.zeros(len(board.arrival), dtype=np.int64),
        best=board.now.copy(),
        best_cost=np.full(1, np.inf),
    )


@kernel
def anneal(board: Board, annealer: Annealer, movable: Ints, temperatures: Floats, stream: Stream) -> None:
    """Do an iteration on the `board` at each of the `temperatures`, and keep the best plan in the `annealer`.

    Each move begins with one of the `movable` trucks, and draws its random numbers from the `stream`.
    """
    for temperature in temperatures:
        cost = total_cost(board)  # afresh, so that rounding does not add up
        for _ in range(_TRIALS_AN_ITERATION):
            if cost < annealer.best_cost[0]:
                annealer.best_cost[0] = cost
                for entry in range(len(board.now)):
                    annealer.best[entry] = board.now[entry]
            truck = movable[below(stream, len(movable))]
            cost += _try_a_move(board, annealer, truck, temperature * threshold(bits(stream)), stream)


@inner
def _try_a_move(board: Board, annealer: Annealer, truck: int, affordable: float, stream: Stream) -> float:
    """Make a move if it adds no more than is affordable, and return what it has added."""
    own_door = board.now[truck]["door"]
    is_possible, other_door = _move(board, annealer, truck, stream)
    if board.now[truck]["patience"] < board.saved[truck]["patience"]:
        affordable *= _IMPATIENCE_HEAT
    for door in (AWAY if other_door == own_door else other_door, own_door):
        is_possible = is_possible and (door == AWAY or time_queue(board, door, False))
    if is_possible and follow_freight(board, own_door, other_door, affordable - change_of_cost(board)):
        change = change_of_cost(board)
        if change <= affordable:
            keep(board)
            return change
    undo(board)
    return 0.0


@inner
def _move(board: Board, annealer: Annealer, truck: int, stream: Stream) -> tuple[bool, int]:
    """Change the queues, without timing them. Returns whether that was possible, and any other door that it took."""
    entry, kind = board.now[truck], uniform(stream)
    if entry["door"] != AWAY and kind < _PATIENCE_SHARE:
        touch(board, truck)
        entry["patience"] = _other_patience(board, truck, stream)
        return True, AWAY
    if entry["door"] != AWAY and kind < _PATIENCE_SHARE + _AWAY_SHARE:
        turn_away(board, truck)
        return True, AWAY
    door = _some_door(board, annealer, truck, stream)
    if not board.allowed[truck, door]:
        return False, AWAY
    leader = _some_place(board, truck, door, stream)
    own_length, other_length = _STRETCHES[below(stream, len(_STRETCHES))]
    if entry["door"] in (AWAY, door):
        return _exchange_one(board, truck, leader, other_length > 0), door
    own_leader = entry["before"]
    return _exchange_stretches(board, annealer.stretch, own_leader, own_length, leader, other_length), door


@inner
def _other_patience(board: Board, truck: int, stream: Stream) -> float:
    """No limit, just short of the last freight, or any time up to that."""
    last_ready, kind = board.now[truck]["last_ready"], below(stream, 4)
    if kind < 2:
        return np.inf
    if kind == 2:
        return float(last_ready - 1)
    return float(np.floor(board.arrival[truck] + uniform(stream) * (last_ready - board.arrival[truck])))


@inner
def _some_door(board: Board, annealer: Annealer, truck: int, stream: Stream) -> int:
    first, count = annealer.doors_from[truck], annealer.doors_from[truck + 1] - annealer.doors_from[truck]
    own_door = board.now[truck]["door"]
    if own_door != AWAY and count > _NEAR_DOORS and below(stream, 2):
        return int(annealer.near[own_door, below(stream, _NEAR_DOORS + 1)])
    return int(annealer.usable[first + below(stream, count)])


@inner
def _some_place(board: Board, truck: int, door: int, stream: Stream) -> int:
    """The entry at this door that is followed by the first truck to start after a time near this truck's own."""
    now, ring = board.now, len(board.arrival) + door
    if now[truck]["door"] == AWAY:
        last = min(board.last_start[truck], max(board.arrival[truck], now[now[ring]["before"]]["start"]))
        moment = board.arrival[truck] + uniform(stream) * (last - board.arrival[truck])
    else:
        moment = now[truck]["start"]
    moment += (uniform(stream) + uniform(stream) - 1) * _REACH * board.hold[truck]
    leader = ring
    while now[leader]["after"] != ring and now[now[leader]["after"]]["start"] < moment:
        leader = now[leader]["after"]
    return int(leader)


@inner
def _exchange_one(board: Board, truck: int, leader: int, is_a_swap: bool) -> bool:
    """Put a truck that is away, or at the leader's own door, behind that. In a swap, the one there takes its place."""
    other, own_leader = board.now[leader]["after"], board.now[truck]["before"]
    was_away = board.now[truck]["door"] == AWAY
    if truck in (leader, other):
        return False
    put_after(board, truck, leader)
    if is_a_swap and other < len(board.arrival):
        if was_away:
            turn_away(board, other)
        elif other != own_leader:
            put_after(board, other, own_leader)
    return True


@inner
def _exchange_stretches(
    board: Board, stretch: Ints, own_leader: int, own_length: int, other_leader: int, other_length: int
) -> bool:
    """Exchange the trucks behind two leaders at different doors, unless one may not use its new door."""
    own_end = _collect(board, stretch, 0, own_leader, own_length)
    end = _collect(board, stretch, own_end, other_leader, other_length)
    for place in range(end - 1, -1, -1):
        leader = other_leader if place < own_end else own_leader
        if not board.allowed[stretch[place], board.now[leader]["door"]]:
            return False
        put_after(board, stretch[place], leader)
    return True


@inner
def _collect(board: Board, stretch: Ints, first: int, leader: int, length: int) -> int:
    """Write up to so many trucks behind the leader into the stretch from its first place on, and return the next."""
    end, truck = first, board.now[leader]["after"]
    while end - first < length and truck < len(board.arrival):
        stretch[end] = truck
        end, truck = end + 1, board.now[truck]["after"]
    return end
