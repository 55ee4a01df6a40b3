"""Annealing on a dock whose doors may serve either direction.

The sides take turns as on a plain dock. During a side's turn, the doors at which the other side has trucks have no
places, and so a door changes its direction once it has been empty. Two doors in use can also exchange all their trucks,
and with them their directions.
"""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.heuristics.doors.layout import Layout
from crossdock.heuristics.doors.search.annealing import (
    AnnealedSide,
    Schedule,
    between,
    exchange_doors,
    record_move,
    settle,
    take_turn,
    target_of,
)
from crossdock.heuristics.randomness import Stream, bits, threshold
from crossdock.machine.compiled import inner, kernel
from crossdock.problems.flexible.problem import NO_TWIN


class Twins(NamedTuple):
    """The doors of one side in a run. A door for either direction is in the run on both sides, or on neither."""

    twin: Ints
    """By door, the same door among those of the other side, or `NO_TWIN`."""
    places: Ints
    """By door, the most trucks while the other side has none there."""


@kernel
def anneal(
    sides: tuple[AnnealedSide, AnnealedSide],
    twins: tuple[Twins, Twins],
    schedule: Schedule,
    first: int,
    end: int,
    state: Floats,
    stream: Stream,
    halt: Ints,
) -> None:
    """Do some sweeps of a run, which never has trucks of both sides at one door.

    Args:
        sides: The inbound and the outbound side, which are changed. Their layouts' `places` are overwritten.
        twins: By side, the doors that it shares with the other.
        schedule: The temperatures and the shares of overflow of the whole run.
        first: The number of the first sweep to do.
        end: The number of the sweep to stop before.
        state: As for a plain dock.
        stream: The random numbers.
        halt: Once it is set, the run cannot go on.
    """
    for sweep in range(first, end):
        progress = sweep / schedule.sweeps
        for which in range(2):
            own, other = sides[which], sides[1 - which]
            for door, twin in enumerate(twins[which].twin):
                is_taken = twin != NO_TWIN and other.layout.taken[twin] > 0
                own.layout.places[door] = 0 if is_taken else twins[which].places[door]
            if not take_turn(own, other, schedule, progress, state, stream, halt):
                return
        _try_directions(sides, twins, between(schedule.temperature, progress), state, stream, halt)


@inner
def _try_directions(
    sides: tuple[AnnealedSide, AnnealedSide],
    twins: tuple[Twins, Twins],
    temperature: float,
    state: Floats,
    stream: Stream,
    halt: Ints,
) -> None:
    """Offer the origins of each door an exchange with the destinations of a nearby one."""
    inbound, outbound = sides
    for home in range(len(twins[0].twin)):
        if twins[0].twin[home] == NO_TWIN or not inbound.layout.taken[home]:
            continue
        random = bits(stream)
        door = target_of(inbound, home, random)
        # The origins go from `home` to `door`. The destinations go the other way, by their own side's numbers.
        their_home, their_door = twins[0].twin[door], twins[0].twin[home]
        if their_home == NO_TWIN or not outbound.layout.taken[their_home]:
            continue
        if inbound.layout.taken[home] > twins[0].places[door]:
            continue
        if outbound.layout.taken[their_home] > twins[1].places[their_door]:
            continue

        change = _change(inbound.layout, home, door) + _change(outbound.layout, their_home, their_door)
        # Each side's costs take the other to stay where it is, which misjudges the flows between the two doors.
        distance = inbound.layout.distance
        misjudged = distance[door, their_door] + distance[home, their_home]
        misjudged -= distance[door, their_home] + distance[home, their_door]
        change += misjudged * _flow_between(inbound.layout, outbound.layout, home, their_home)

        price = _price(inbound, home, door) + _price(outbound, their_home, their_door)
        if change + price < temperature * threshold(random):
            exchange_doors(inbound.layout, home, door, state)
            exchange_doors(outbound.layout, their_home, their_door, state)
            record_move(inbound, outbound, change, state)
            if not (settle(inbound, outbound, halt) and settle(outbound, inbound, halt)):
                return


@inner
def _change(side: Layout, home: int, door: int) -> float:
    """What it adds to the cost if all trucks at `home` go to `door`, while the other side stays."""
    change = 0.0
    for truck in side.members[home, : side.taken[home]]:
        change += side.cost[truck, door] - side.cost[truck, home]
    return change


@inner
def _price(own: AnnealedSide, home: int, door: int) -> float:
    """What it adds to the price of overflow if all trucks at `home` go to `door`, which is empty."""
    side = own.layout
    load = side.limit[home] - side.room[home]
    return float(own.price[door] * max(0.0, load - side.limit[door]) - own.price[home] * max(0.0, -side.room[home]))


@inner
def _flow_between(inbound: Layout, outbound: Layout, inbound_door: int, outbound_door: int) -> float:
    total = 0.0
    for truck in inbound.members[inbound_door, : inbound.taken[inbound_door]]:
        for flow in range(inbound.flow_start[truck], inbound.flow_start[truck + np.uint32(1)]):
            total += inbound.flow_amount[flow] * (outbound.door[inbound.flow_partner[flow]] == outbound_door)
    return total
