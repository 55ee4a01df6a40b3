"""Moves, and short lists that keep the best few of the moves offered to them."""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.machine.compiled import inner

SHIFT, SWAP, MULTIPLE_SWAP = range(3)
Move = tuple[int, int, int, int, int]
"""One of these:

- `(SHIFT, truck, door, 0, 0)` takes a truck to another door.
- `(SWAP, truck, truck, 0, 0)` exchanges the doors of two trucks.
- `(MULTIPLE_SWAP, door, door, p, q)` exchanges the p trucks of one door that gain most by it for the q of another.
"""
_MOVE_FIELDS = 5


class Shortlist(NamedTuple):
    """Moves in ascending order of rank."""

    rank: Floats
    """By place, the move's change, or a random number if moves are kept by lot. Infinite for an empty place."""
    change: Floats
    """By place, what the move changes the cost by, or during a repair the overflow."""
    move: Ints
    """By place, the five numbers of the `Move`."""


def shortlist(places: int) -> Shortlist:
    """An empty list with so many `places`."""
    return Shortlist(np.full(places, np.inf), np.zeros(places), np.zeros((places, _MOVE_FIELDS), dtype=np.int64))


@inner
def clear(moves: Shortlist) -> None:
    """Empty the list of `moves`."""
    for place in range(len(moves.rank)):
        moves.rank[place] = np.inf


@inner
def offer(moves: Shortlist, places: int, rank: float, change: float, move: Move) -> None:
    """Insert a move into a list, behind any of equal rank, if it ranks high enough.

    Args:
        moves: The list.
        places: How many of the list's places are in use. The move that was in the last of them drops out.
        rank: What the move is sorted by.
        change: What it changes the cost, or the overflow, by.
        move: The move itself.
    """
    place = places - 1
    if rank >= moves.rank[place]:
        return
    while place > 0 and rank < moves.rank[place - 1]:
        moves.rank[place], moves.change[place] = moves.rank[place - 1], moves.change[place - 1]
        for field in range(_MOVE_FIELDS):
            moves.move[place, field] = moves.move[place - 1, field]
        place -= 1
    moves.rank[place], moves.change[place] = rank, change
    for field in range(_MOVE_FIELDS):
        moves.move[place, field] = move[field]


@inner
def move_at(moves: Shortlist, place: int) -> Move:
    """The move at this `place` in the list of `moves`."""
    row = moves.move[place]
    return row[0], row[1], row[2], row[3], row[4]


@inner
def count_below(moves: Shortlist, rank: float) -> int:
    """How many of the `moves` rank below `rank`. With infinity, that counts all that the list holds."""
    count = 0
    for known in moves.rank:
        if known < rank:
            count += 1
    return count
