"""What the search reads off the driving times: which stops are near, and rough sizes of moves and fleets."""

import math

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.heuristics.routing.decoder import DOCK
from crossdock.problems.routing.problem import RoutingProblem
from crossdock.problems.routing.side import Side

_NEAREST = 6
"""So many stops count as near a node."""
_HANDLING_SHARE = 0.2
"""The share of a stop's handling time that moving it typically changes the makespan by."""


def nearest_neighbour_tour(side: Side) -> list[int]:
    """The stops of a `side`, numbered from 0, in the order of always driving to the nearest that is left."""
    barred = np.zeros(side.stops)
    tour = []
    node = DOCK
    for _ in range(side.stops):
        stop = int((side.times[node, 1:] + barred).argmin())
        tour.append(stop)
        barred[stop] = np.inf
        node = stop + 1
    return tour


def nearest_stops(problem: RoutingProblem) -> Ints:
    """By side, node and rank, the tokens of the stops that are the shortest drives away in the `problem`.

    A side with few stops lists them several times.
    """
    most_stops = max(side.stops for side in problem.sides)
    nearest = np.ones((2, most_stops + 1, _NEAREST), dtype=np.int64)
    for own, side in zip(nearest, problem.sides, strict=True):
        # Taking the nearest few one by one is far quicker than sorting. A stop itself comes after all others.
        drives = np.minimum(_drives_to_stops(side), np.finfo(float).max)
        nodes = np.arange(side.stops + 1)
        order = np.zeros((len(nodes), min(_NEAREST, side.stops)), dtype=np.int64)
        for rank in range(order.shape[1]):
            order[:, rank] = drives.argmin(axis=1)
            drives[nodes, order[:, rank]] = np.inf
        own[nodes] = 1 + order[:, np.arange(_NEAREST) % side.stops]
    return nearest


def typical_change(problem: RoutingProblem) -> float:
    """Roughly what a move changes the makespan of the `problem` by, which is the scale of the temperatures.

    It is how much longer the drive to a near stop is than that to the nearest, plus a share of a stop's handling.
    """
    total = 0.0
    for side in problem.sides:
        near = min(_NEAREST, side.stops - 1)
        if near > 1:
            drives = np.sort(_drives_to_stops(side), axis=1)
            detours = drives[:, near - 1] - drives[:, 0]
        else:  # too few stops to compare two drives
            detours = side.times.max(axis=1)
        total += float(detours.mean() + _HANDLING_SHARE * side.loads.mean())
    return total / 2


def likely_fleet(problem: RoutingProblem, side: Side) -> int:
    """A guess at the best number of trucks for one `side` of the `problem`.

    Each truck has its price and a changeover, and all share the work. So k trucks cost about k * each + work / k, which
    is least at the square root of work / each.
    """
    least_driving = _drives_to_stops(side).min(axis=0).sum()
    work = problem.time_cost * float(side.loads.sum() + least_driving)
    each = problem.truck_cost + problem.time_cost * problem.changeover
    if not each:
        return side.fleet
    return max(1, round(min(math.sqrt(work / each), side.fleet)))


def _drives_to_stops(side: Side) -> Floats:
    """By node and stop, the driving time. From a stop to itself it is infinite."""
    return np.where(np.eye(side.stops + 1, dtype=bool), np.inf, side.times)[:, 1:]
