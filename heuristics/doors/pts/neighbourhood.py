"""What the moves of one side work with, and how a move is judged.

A move's change is in cost, or while repairing in the overflow g. Only repairs may overflow a door.
"""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.heuristics.doors.layout import Layout
from crossdock.heuristics.doors.pts.tabu import Hashes
from crossdock.heuristics.randomness import Stream
from crossdock.machine.compiled import inner


class Prefixes(NamedTuple):
    """One door's trucks, sorted by what a move to another door changes their cost by. Each array goes by rank."""

    truck: Ints
    """The truck of this rank. The one that gains most comes first."""
    change: Floats
    """The change in cost if the trucks up to this rank move."""
    volume: Floats
    """The volume of those trucks."""
    unsorted: Floats
    """Scratch for each truck's own change, before the sort."""


class Neighbourhood(NamedTuple):
    """One side of the present plan, with what is needed to look at its moves."""

    layout: Layout
    """The side's doors and costs."""
    keys: Hashes
    """By truck and door, the random keys from which a plan's hash is made."""
    tabu: Hashes
    """The latest plans, newest first. Both sides share this list."""
    stream: Stream
    """The random numbers, which both sides share too."""
    first: Prefixes
    """Scratch for the first door of a multiple swap."""
    second: Prefixes
    """Scratch for its second door."""


def prefixes(trucks: int) -> Prefixes:
    """Scratch for a door with up to so many `trucks`."""
    return Prefixes(np.zeros(trucks, dtype=np.int64), np.zeros(trucks), np.zeros(trucks), np.zeros(trucks))


@inner
def change_of(side: Layout, source: int, target: int, volume: float, cost: float, repairing: bool) -> float:
    """What a move between two doors is judged by. It is infinite if the move is not allowed.

    Args:
        side: The side of the doors.
        source: One door.
        target: The other door.
        volume: What the move takes, net, from the source to the target.
        cost: What it changes the cost by. That is the answer if both doors have room.
        repairing: Allow any move, and answer with its change in the overflow instead.
    """
    source_room, target_room = side.room[source], side.room[target]
    if repairing:
        room_lacking = min(0.0, source_room) + min(0.0, target_room)
        return float(room_lacking - min(0.0, source_room + volume) - min(0.0, target_room - volume))
    fits = (volume <= target_room) & (-volume <= source_room)  # `and` would be a branch that is hard to predict
    return cost if fits else np.inf


@inner
def key_of(around: Neighbourhood, truck: int, door: int) -> np.uint64:
    """What a plan's hash changes by if a `truck` of the side `around` goes to this `door`."""
    home = around.layout.door[truck]
    key: np.uint64 = around.keys[truck, home] ^ around.keys[truck, door]
    return key


@inner
def sort_for_move(side: Layout, source: int, target: int, into: Prefixes) -> None:
    """Rank the trucks of a door for a move to another, and add up their changes and volumes.

    Args:
        side: The side of the doors.
        source: The door whose trucks are ranked. Ties keep the order of its members.
        target: The door that they would go to.
        into: It receives the result.
    """
    count = side.taken[source]
    for place in range(count):
        truck = side.members[source, place]
        into.unsorted[place] = side.cost[truck, target] - side.cost[truck, source]

    # Ranking by counting has no branches to mispredict, and doors hold few trucks.
    for place in range(count):
        change = into.unsorted[place]
        rank = 0
        for other in range(count):
            is_cheaper = into.unsorted[other] < change
            wins_tie = (into.unsorted[other] == change) & (other < place)
            rank += is_cheaper | wins_tie
        into.truck[rank], into.change[rank] = side.members[source, place], change

    total_change = total_volume = 0.0
    for rank in range(count):
        total_change += into.change[rank]
        total_volume += side.volume[into.truck[rank]]
        into.change[rank], into.volume[rank] = total_change, total_volume


@inner
def least_change(side: Layout, source: int, target: int) -> float:
    """The least that moving one or more trucks of a `side` from door `source` to `target` can cost, capacities aside.

    That is the sum over the trucks that gain. If none does, it is the smallest loss, and with no trucks infinity.
    """
    least, gains = np.inf, 0.0
    for place in range(side.taken[source]):
        truck = side.members[source, place]
        change = side.cost[truck, target] - side.cost[truck, source]
        least = min(least, change)
        gains += min(change, 0.0)
    return gains + max(least, 0.0)
