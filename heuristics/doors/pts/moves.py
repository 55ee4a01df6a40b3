"""The neighbourhoods of section 2.2, for either side. Each offers its allowed moves that are not tabu to a list."""

import numpy as np

from crossdock.arrays import Ints
from crossdock.heuristics.doors.pts.candidates import MULTIPLE_SWAP, SHIFT, SWAP, Move, Shortlist, offer
from crossdock.heuristics.doors.pts.neighbourhood import Neighbourhood, change_of, key_of, sort_for_move
from crossdock.heuristics.doors.pts.tabu import is_tabu
from crossdock.heuristics.randomness import uniform
from crossdock.machine.compiled import inner

BY_LOT = 0
"""In place of a number of best moves to keep: keep one move at random, by giving each a random rank."""


@inner
def offer_shifts(around: Neighbourhood, truck: int, into: Shortlist, keep: int, repairing: bool) -> None:
    """Offer the shifts of one truck to every other door.

    Args:
        around: The truck's side.
        truck: The truck to shift.
        into: The list that is offered the moves.
        keep: How many of the best to keep, or `BY_LOT`.
        repairing: Judge the moves by the overflow, and not by the cost.
    """
    side = around.layout
    home = side.door[truck]
    by_lot, places = keep == BY_LOT, max(keep, 1)
    for door in range(len(side.room)):
        cost = side.cost[truck, door] - side.cost[truck, home]
        change = change_of(side, home, door, side.volume[truck], cost, repairing)
        to_beat = np.inf if by_lot else into.rank[places - 1]
        if change < to_beat and door != home:
            rank = uniform(around.stream) if by_lot else change
            if not is_tabu(around.tabu, key_of(around, truck, door)):
                offer(into, places, rank, change, (SHIFT, truck, door, 0, 0))


@inner
def offer_swaps(around: Neighbourhood, first: int, second: int, into: Shortlist, repairing: bool) -> None:
    """Offer every exchange of one truck of a door for one truck of another.

    Args:
        around: The side of the doors.
        first: One door.
        second: The other door.
        into: The list that is offered the moves. All its places are used.
        repairing: Judge the moves by the overflow, and not by the cost.
    """
    side, places = around.layout, len(into.rank)
    for one in side.members[first, : side.taken[first]]:
        leaving = side.cost[one, second] - side.cost[one, first]
        for two in side.members[second, : side.taken[second]]:
            cost = leaving + side.cost[two, first] - side.cost[two, second]
            change = change_of(side, first, second, side.volume[one] - side.volume[two], cost, repairing)
            if change < into.rank[places - 1]:
                key = key_of(around, one, second) ^ key_of(around, two, first)
                if not is_tabu(around.tabu, key):
                    move = SWAP, np.int64(one), np.int64(two), 0, 0  # Numba needs one type throughout the tuple
                    offer(into, places, change, change, move)  # type: ignore[arg-type]


@inner
def offer_multiple_swaps(
    around: Neighbourhood, first: int, second: int, into: Shortlist, keep: int, repairing: bool, halt: Ints
) -> int:
    """Algorithm 2: sort the trucks of two doors, and offer each exchange of a prefix of one for a prefix of the other.

    Args:
        around: The side of the doors.
        first: One door.
        second: The other door.
        into: The list that is offered the moves.
        keep: How many of the best to keep, or `BY_LOT`.
        repairing: Judge the moves by the overflow, and not by the cost.
        halt: Once it is set, the remaining exchanges are left out.

    Returns:
        How many of the exchanges are allowed, whether they are tabu or not.
    """
    side, ones, twos = around.layout, around.first, around.second
    sort_for_move(side, first, second, ones)
    sort_for_move(side, second, first, twos)
    by_lot, places = keep == BY_LOT, max(keep, 1)
    allowed = 0
    # Volumes only grow with p and q, so the exchanges that fit form a window of q that slides up as p grows.
    lowest_q = 0
    for p in range(side.taken[first]):
        if halt[0]:
            break
        while not repairing and lowest_q < side.taken[second]:
            if ones.volume[p] - twos.volume[lowest_q] <= side.room[second]:
                break
            lowest_q += 1
        for q in range(lowest_q, side.taken[second]):
            cost = ones.change[p] + twos.change[q]
            change = change_of(side, first, second, ones.volume[p] - twos.volume[q], cost, repairing)
            if change == np.inf:
                break
            allowed += 1
            rank = uniform(around.stream) if by_lot else change
            if rank < into.rank[places - 1]:
                key = _key_of_prefixes(around, first, second, p + 1, q + 1)
                if not is_tabu(around.tabu, key):
                    offer(into, places, rank, change, (MULTIPLE_SWAP, first, second, p + 1, q + 1))
    return allowed


@inner
def _key_of_prefixes(around: Neighbourhood, first: int, second: int, p: int, q: int) -> np.uint64:
    """The key of exchanging the first p trucks of one door for the first q of the other, as they were last sorted."""
    key = np.uint64(0)
    for truck in around.first.truck[:p]:
        key ^= key_of(around, truck, second)
    for truck in around.second.truck[:q]:
        key ^= key_of(around, truck, first)
    return key


@inner
def spell_out(around: Neighbourhood, move: Move, into: Ints) -> int:
    """List the trucks that a move takes to other doors, without making it.

    Args:
        around: The side of the move, unchanged since the move was offered.
        move: A move of any kind.
        into: It receives one row (truck, new door) for each truck.

    Returns:
        The number of rows.
    """
    side = around.layout
    kind, first, second, p, q = move
    if kind == SHIFT:
        into[0, 0], into[0, 1] = first, second
        return 1
    if kind == SWAP:
        into[0, 0], into[0, 1] = first, side.door[second]
        into[1, 0], into[1, 1] = second, side.door[first]
        return 2
    sort_for_move(side, first, second, around.first)
    sort_for_move(side, second, first, around.second)
    for place in range(p):
        into[place, 0], into[place, 1] = around.first.truck[place], second
    for place in range(q):
        into[p + place, 0], into[p + place, 1] = around.second.truck[place], first
    return p + q
