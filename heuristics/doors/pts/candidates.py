"""The tabu list, and short lists that keep the best few of the moves offered to them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crossdock.arrays import Floats, Ints
from crossdock.compiled import inner

Hashes = NDArray[np.uint64]

SHIFT, SWAP, MULTIPLE_SWAP = range(3)
Move = tuple[int, int, int, int, int]
"""(SHIFT, truck, door, 0, 0), (SWAP, truck, truck, 0, 0) or (MULTIPLE_SWAP, door, door, p, q)."""


class Shortlist(NamedTuple):
    """Moves in ascending order of rank. An empty place has an infinite rank."""

    rank: Floats
    change: Floats
    move: Ints


def shortlist(places: int) -> Shortlist:
    return Shortlist(np.full(places, np.inf), np.zeros(places), np.zeros((places, 5), dtype=np.int64))


@inner
def clear(moves: Shortlist) -> None:
    for place in range(len(moves.rank)):
        moves.rank[place] = np.inf


@inner
def offer(moves: Shortlist, places: int, rank: float, change: float, move: Move) -> None:
    """Keep the move if it ranks among the first `places`."""
    place = places - 1
    if rank >= moves.rank[place]:
        return
    while place > 0 and rank < moves.rank[place - 1]:
        moves.rank[place], moves.change[place] = moves.rank[place - 1], moves.change[place - 1]
        for field in range(5):
            moves.move[place, field] = moves.move[place - 1, field]
        place -= 1
    moves.rank[place], moves.change[place] = rank, change
    for field in range(5):
        moves.move[place, field] = move[field]


@inner
def move_at(moves: Shortlist, place: int) -> Move:
    row = moves.move[place]
    return row[0], row[1], row[2], row[3], row[4]


@inner
def count_below(moves: Shortlist, rank: float) -> int:
    count = 0
    for known in moves.rank:
        count += known < rank
    return count


@inner
def is_tabu(tabu: Hashes, change: np.uint64) -> bool:
    """The list holds recent plans, each as its hash's difference from the present plan's."""
    found = False
    for recent in tabu:
        found |= recent == change
    return found


@inner
def remember(tabu: Hashes, change: np.uint64) -> None:
    """After a move: the plan just left enters the list, and the oldest leaves it."""
    for place in range(len(tabu) - 1, 0, -1):
        tabu[place] = tabu[place - 1] ^ change
    if len(tabu):
        tabu[0] = change
