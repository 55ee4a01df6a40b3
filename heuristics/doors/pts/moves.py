"""The neighbourhoods of section 2.2, for either side.

A move's change is in cost, or while repairing in the overflow g. Only repairs may overflow a door.
"""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.compiled import inner
from crossdock.heuristics.doors.layout import Layout
from crossdock.heuristics.doors.pts.candidates import (
    MULTIPLE_SWAP,
    SHIFT,
    SWAP,
    Hashes,
    Move,
    Shortlist,
    is_tabu,
    offer,
)
from crossdock.heuristics.randomness import Stream, uniform


class Prefixes(NamedTuple):
    """One door's trucks, sorted for a move to another door, with running totals over the first p + 1."""

    truck: Ints
    change: Floats
    volume: Floats
    unsorted: Floats


class Neighbourhood(NamedTuple):
    side: Layout
    keys: Hashes
    """A plan's hash is the exclusive or of keys[truck, door] over both sides."""
    tabu: Hashes
    stream: Stream
    first: Prefixes
    second: Prefixes


def prefixes(trucks: int) -> Prefixes:
    return Prefixes(np.zeros(trucks, dtype=np.int64), np.zeros(trucks), np.zeros(trucks), np.zeros(trucks))


@inner
def change_of(side: Layout, source: int, target: int, volume: float, cost: float, repairing: bool) -> float:
    """For a move that takes `volume`, net, from one door to another. Infinite if it is not allowed."""
    before, after = side.room[source], side.room[target]
    if repairing:
        return float(min(0.0, before) + min(0.0, after) - min(0.0, before + volume) - min(0.0, after - volume))
    return cost if (volume <= after) & (-volume <= before) else np.inf


@inner
def key_of(around: Neighbourhood, truck: int, door: int) -> np.uint64:
    key: np.uint64 = around.keys[truck, around.side.door[truck]] ^ around.keys[truck, door]
    return key


@inner
def offer_shifts(around: Neighbourhood, truck: int, into: Shortlist, places: int, repairing: bool) -> None:
    """Keep the truck's best `places` shifts, or with 0 places a random one."""
    side, home = around.side, around.side.door[truck]
    last = max(places, 1) - 1
    for door in range(len(side.room)):
        cost = side.cost[truck, door] - side.cost[truck, home]
        change = change_of(side, home, door, side.volume[truck], cost, repairing)
        if change < (into.rank[last] if places else np.inf) and door != home:
            rank = change if places else uniform(around.stream)
            if not is_tabu(around.tabu, key_of(around, truck, door)):
                offer(into, last + 1, rank, change, (SHIFT, truck, door, 0, 0))


@inner
def offer_swaps(around: Neighbourhood, first: int, second: int, into: Shortlist, repairing: bool) -> None:
    """Offer every exchange of one truck of each door."""
    side, places = around.side, len(into.rank)
    for one in side.members[first, : side.taken[first]]:
        leaving = side.cost[one, second] - side.cost[one, first]
        for two in side.members[second, : side.taken[second]]:
            cost = leaving + side.cost[two, first] - side.cost[two, second]
            change = change_of(side, first, second, side.volume[one] - side.volume[two], cost, repairing)
            if change < into.rank[places - 1] and not is_tabu(
                around.tabu, key_of(around, one, second) ^ key_of(around, two, first)
            ):
                offer(into, places, change, change, (SWAP, np.int64(one), np.int64(two), 0, 0))  # type: ignore[arg-type]


@inner
def offer_multiple_swaps(
    around: Neighbourhood, first: int, second: int, into: Shortlist, places: int, repairing: bool, halt: Ints
) -> int:
    """Algorithm 2: keep the best `places` exchanges of prefixes, or with 0 a random one. Counts the allowed."""
    side, ones, twos = around.side, around.first, around.second
    sort_for_move(side, first, second, ones)
    sort_for_move(side, second, first, twos)
    last, allowed, lowest = max(places, 1) - 1, 0, 0
    for p in range(side.taken[first]):
        if halt[0]:
            break
        # Volumes only grow with p and q, so the exchanges that fit form a window that slides.
        while not repairing and lowest < side.taken[second]:
            if ones.volume[p] - twos.volume[lowest] <= side.room[second]:
                break
            lowest += 1
        for q in range(lowest, side.taken[second]):
            cost = ones.change[p] + twos.change[q]
            change = change_of(side, first, second, ones.volume[p] - twos.volume[q], cost, repairing)
            if change == np.inf:
                break
            allowed += 1
            rank = change if places else uniform(around.stream)
            if rank < into.rank[last] and not is_tabu(around.tabu, _key_of_prefixes(around, first, second, p, q)):
                offer(into, last + 1, rank, change, (MULTIPLE_SWAP, first, second, p + 1, q + 1))
    return allowed


@inner
def _key_of_prefixes(around: Neighbourhood, first: int, second: int, p: int, q: int) -> np.uint64:
    key = np.uint64(0)
    for truck in around.first.truck[: p + 1]:
        key ^= key_of(around, truck, second)
    for truck in around.second.truck[: q + 1]:
        key ^= key_of(around, truck, first)
    return key


@inner
def sort_for_move(side: Layout, source: int, target: int, into: Prefixes) -> None:
    count = side.taken[source]
    for place in range(count):
        truck = side.members[source, place]
        into.unsorted[place] = side.cost[truck, target] - side.cost[truck, source]
    # Ranking by counting has no branches to mispredict, and doors hold few trucks.
    for place in range(count):
        change, rank = into.unsorted[place], 0
        for other in range(count):
            rank += (into.unsorted[other] < change) | ((into.unsorted[other] == change) & (other < place))
        into.truck[rank], into.change[rank] = side.members[source, place], change
    change = volume = 0.0
    for place in range(count):
        change += into.change[place]
        volume += side.volume[into.truck[place]]
        into.change[place], into.volume[place] = change, volume


@inner
def least_change(side: Layout, source: int, target: int) -> float:
    """The least that moving one or more of a door's trucks can cost, capacities aside."""
    least, gains = np.inf, 0.0
    for place in range(side.taken[source]):
        truck = side.members[source, place]
        change = side.cost[truck, target] - side.cost[truck, source]
        least, gains = min(least, change), gains + min(change, 0.0)
    return gains + max(least, 0.0)


@inner
def spell_out(around: Neighbourhood, move: Move, into: Ints) -> int:
    """Write the move as rows of (truck, new door), and count them."""
    side = around.side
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
