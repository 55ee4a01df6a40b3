"""When each truck is where."""

from dataclasses import asdict, dataclass
from typing import Any

from crossdock.problems.base import Evaluation
from crossdock.problems.routing.plan import Transfers
from crossdock.problems.routing.side import Side


@dataclass(frozen=True)
class Visit:
    stop: int
    arrival: float
    departure: float


@dataclass(frozen=True)
class Trip:
    """An inbound truck drives first and then uses its door. An outbound truck does it the other way round."""

    truck: int
    visits: tuple[Visit, ...]
    back: float
    """When it reaches the cross-dock after its last stop."""
    door_start: float
    door_end: float


@dataclass(frozen=True)
class Timetable(Evaluation):
    """The evaluator's verdict on a routing plan, with the earliest times that the plan allows."""

    makespan: float = 0.0
    inbound: tuple[Trip, ...] = ()
    outbound: tuple[Trip, ...] = ()
    transfers: Transfers = ()

    def to_dict(self) -> dict[str, Any]:
        own = ("makespan", "inbound", "outbound", "transfers")
        return super().to_dict() | {key: value for key, value in asdict(self).items() if key in own}


def drive(side: Side, route: tuple[int, ...], time: float) -> tuple[tuple[Visit, ...], float]:
    """The visits of a truck that sets out at `time`, and when it is back."""
    visits, here = [], 0
    for stop in route:
        arrival = time + float(side.times[here, stop + 1])
        time, here = arrival + float(side.loads[stop]), stop + 1
        visits.append(Visit(stop, arrival, time))
    return tuple(visits), time + float(side.times[here, 0])
