"""When each truck is where. Time starts at 0, when all inbound trucks set out."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field

from crossdock.arrays import Floats
from crossdock.problems.base import Evaluation, JsonObject
from crossdock.problems.routing.plan import Routes, Transfers
from crossdock.problems.routing.side import Side


@dataclass(frozen=True)
class Visit:
    """A truck's call at a supplier or a customer."""

    stop: int
    """The stop's row in `supply` or `demand`."""
    arrival: float
    """When the truck gets there."""
    departure: float
    """When it drives on, after handling the stop's products."""


@dataclass(frozen=True)
class Trip:
    """One truck's day. An inbound truck drives first and then uses its door, and an outbound one does the reverse."""

    truck: int
    """The place of its route in the plan."""
    visits: tuple[Visit, ...]
    """Its stops, in their order."""
    back: float
    """When it reaches the cross-dock after its last stop."""
    door_start: float
    """When it begins to unload or to load."""
    door_end: float
    """When it leaves the door."""


@dataclass(frozen=True)
class Timetable(Evaluation):
    """The evaluator's verdict on a routing plan, with the earliest times that the plan allows."""

    makespan: float = 0.0
    """When the last outbound truck is back."""
    inbound: tuple[Trip, ...] = field(default=(), repr=False)
    """The inbound trucks that are used, in the order in which they unload."""
    outbound: tuple[Trip, ...] = field(default=(), repr=False)
    """The outbound trucks that are used, in the order in which they load."""
    transfers: Transfers = field(default=(), repr=False)
    """Rows (inbound truck, outbound truck, product, units): the plan's own, or else the best ones."""

    def to_dict(self) -> JsonObject:
        """The verdict and the whole timetable, as `crossdock check --json` prints them."""
        return super().to_dict() | {
            "makespan": self.makespan,
            "inbound": tuple(map(asdict, self.inbound)),
            "outbound": tuple(map(asdict, self.outbound)),
            "transfers": self.transfers,
        }


def inbound_trips(side: Side, routes: Routes, changeover: float) -> tuple[Trip, ...]:
    """The trips of the inbound trucks that are used. Each unloads once it is back and the door is free.

    Args:
        side: The suppliers.
        routes: In the order in which the trucks unload.
        changeover: The time between two trucks at the door.
    """
    trips = []
    door_free = 0.0
    for truck, route in enumerate(routes):
        if not route:
            continue
        visits, back = _drive(side, route, 0.0)
        start = max(back, door_free)
        end = start + _time_at_the_door(side, route)
        trips.append(Trip(truck, visits, back, start, end))
        door_free = end + changeover
    return tuple(trips)


def transfers_done(
    inbound: tuple[Trip, ...], transfers: Transfers, handling: Floats, transfer_time: float
) -> dict[int, float]:
    """By outbound truck, when the last of its givers has handed over its share. This is the paper's row (3.24).

    Args:
        inbound: The trips of the givers.
        transfers: Who gives what to whom. A truck that takes nothing is not in the answer.
        handling: By product, the time for one unit.
        transfer_time: The time from door to door.
    """
    starts = {trip.truck: trip.door_start for trip in inbound}
    unit_times = handling.tolist()
    share_times: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for giver, taker, product, units in transfers:
        if units and giver in starts:
            share_times[taker][giver] += units * unit_times[product]
    done = {}
    for taker, by_giver in share_times.items():
        done[taker] = max(starts[giver] + transfer_time + share_time for giver, share_time in by_giver.items())
    return done


def outbound_trips(side: Side, routes: Routes, ready: Mapping[int, float], changeover: float) -> tuple[Trip, ...]:
    """The trips of the outbound trucks that are used. Each leaves once it has had its turn and all its transfers.

    Args:
        side: The customers.
        routes: In the order in which the trucks load.
        ready: By truck, when its transfers are done.
        changeover: The time between two trucks at the door.
    """
    trips = []
    door_free = 0.0
    for truck, route in enumerate(routes):
        if not route:
            continue
        loading = _time_at_the_door(side, route)
        end = max(door_free + loading, ready.get(truck, 0.0))
        start = max(door_free, end - loading)
        visits, back = _drive(side, route, end)
        trips.append(Trip(truck, visits, back, start, end))
        door_free = end + changeover
    return tuple(trips)


def _time_at_the_door(side: Side, route: tuple[int, ...]) -> float:
    return math.fsum(side.loads[list(route)])


def _drive(side: Side, route: tuple[int, ...], time: float) -> tuple[tuple[Visit, ...], float]:
    """The visits of a truck that sets out at `time`, and when it is back."""
    visits = []
    here = 0  # an index of the matrix of times, where stop i has i + 1
    for stop in route:
        arrival = time + float(side.times[here, stop + 1])
        time = arrival + float(side.loads[stop])
        visits.append(Visit(stop, arrival, time))
        here = stop + 1
    return tuple(visits), time + float(side.times[here, 0])
