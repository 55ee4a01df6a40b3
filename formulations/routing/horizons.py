"""The big-M values: times that no plan's earliest timetable passes."""

from typing import NamedTuple

import numpy as np

from crossdock.problems.routing.problem import RoutingProblem
from crossdock.problems.routing.side import Side


class Horizon(NamedTuple):
    door: float
    """When the side's last truck leaves its door."""
    road: float
    """When it is back from its route."""


def horizons(problem: RoutingProblem) -> tuple[Horizon, Horizon]:
    inbound, outbound = problem.sides
    unloading, loading = (float(side.loads.sum()) + problem.changeover * (side.fleet - 1) for side in problem.sides)
    unloaded = _longest_route(inbound) + unloading
    loaded = unloaded + problem.transfer_time + loading
    return Horizon(unloaded, _longest_route(inbound)), Horizon(loaded, loaded + _longest_route(outbound))


def _longest_route(side: Side) -> float:
    drives = np.where(np.eye(side.stops + 1, dtype=bool), 0, side.times)
    return float(drives.max(axis=0).sum() + side.loads.sum())
