"""The big-M values: times that no plan's earliest timetable passes."""

from typing import NamedTuple

import numpy as np

from crossdock.problems.routing.problem import RoutingProblem
from crossdock.problems.routing.side import Side


class Horizon(NamedTuple):
    """The latest times that matter on one side."""

    door: float
    """When the side's last truck leaves its door."""
    road: float
    """When its last truck is back from its route."""


def horizons(problem: RoutingProblem) -> tuple[Horizon, Horizon]:
    """The inbound and the outbound horizon of `problem`, as if each stage began only when the one before is over."""
    inbound, outbound = problem.sides
    collected = _longest_route(inbound)
    unloaded = collected + _longest_at_the_door(inbound, problem.changeover)
    loaded = unloaded + problem.transfer_time + _longest_at_the_door(outbound, problem.changeover)
    delivered = loaded + _longest_route(outbound)
    return Horizon(door=unloaded, road=collected), Horizon(door=loaded, road=delivered)


def _longest_at_the_door(side: Side, changeover: float) -> float:
    """All the side's freight is handled at one door, and every truck of the fleet takes its turn."""
    return float(side.loads.sum()) + changeover * (side.fleet - 1)


def _longest_route(side: Side) -> float:
    """No route takes longer than one that serves every stop, and reaches each by the longest drive there is."""
    drives = np.where(np.eye(side.stops + 1, dtype=bool), 0, side.times)
    return float(drives.max(axis=0).sum() + side.loads.sum())
