"""A cheap lower bound for routing: for each number of trucks, a bound on the makespan. docs/routing.md derives it.

Only trucks that carry anything are counted, and stops without products may be left out.
"""

from functools import cache, cached_property
from itertools import product

import numpy as np
from scipy.optimize import linear_sum_assignment

from crossdock.arrays import Floats
from crossdock.problems.routing.problem import RoutingProblem
from crossdock.problems.routing.side import Side

_MANY = 9
"""Stands for this many trucks or more."""
_MOST_STOPS_FOR_AN_ASSIGNMENT = 500


def makespan_bounds(problem: RoutingProblem) -> dict[tuple[int, int], float]:
    """By the numbers of inbound and outbound trucks."""
    if not problem.supply.any():
        return {(1, 1): 0.0}
    inbound, outbound = map(_Roads, problem.sides)
    return {
        (k1, k2): (problem.transfer_time + max(inbound.chain(k1, outbound, k2), outbound.chain(k2, inbound, k1)))
        * (1 - 1e-12)
        for k1, k2 in product(inbound.counts, outbound.counts)
    }


def cost_bound(problem: RoutingProblem, makespans: dict[tuple[int, int], float]) -> float:
    return min(problem.truck_cost * sum(counts) + problem.time_cost * time for counts, time in makespans.items())


def _from_the_dock(times: Floats) -> Floats:
    """The shortest drives from node 0, by Dijkstra's method. SciPy's would first make the full matrix sparse."""
    shortest = np.full(len(times), np.inf)
    shortest[0] = 0.0
    settled = np.zeros(len(times), dtype=bool)
    for _ in range(len(times)):
        node = np.where(settled, np.inf, shortest).argmin()
        settled[node] = True
        np.minimum(shortest, shortest[node] + times[node], out=shortest)
    return shortest


class _Roads:
    def __init__(self, side: Side) -> None:
        self._side, self._loaded = side, side.amounts.any(axis=1)
        self.counts = range(1, min(side.fleet, int(self._loaded.sum()), _MANY) + 1)
        self._trips = (_from_the_dock(side.times) + _from_the_dock(side.times.T))[1:][self._loaded]
        self._all_driving = cache(self._assignment)

    def chain(self, trucks: int, other: "_Roads", others: int) -> float:
        """What must happen in a row, from one of this side's routes to the end of one of the other's."""
        pace = 1.0 if others == _MANY else 2**others / (2**others - 1)
        loads, shortest = self._side.loads[self._loaded], float(self._trips.min())
        longest = max(shortest + pace * loads.sum(), (self._trips + (1 + pace) * loads).max())
        for ratio in np.linspace(1 / (1 + pace), 1, 12) if trucks < _MANY else ():
            weights = ratio ** np.arange(trucks)
            weights /= weights.sum()
            driving = shortest + weights.min() * max(0.0, self._all_driving(trucks) - trucks * shortest)
            longest = max(longest, driving + loads.sum() * (weights + pace * weights.cumsum()).min())
        return float(longest + max(other._trips.min(), other._all_driving(1) if others == 1 else 0.0))

    def _assignment(self, trucks: int) -> float:
        """All the driving of so many trucks is at least this: each node has one successor, but cycles are allowed."""
        if self._side.stops > _MOST_STOPS_FOR_AN_ASSIGNMENT:
            return float(trucks * self._shortest_arrivals[0] + self._shortest_arrivals[1:].sum())
        nodes = np.append(np.zeros(trucks, dtype=np.int64), np.arange(1, self._side.stops + 1))
        drives = self._side.times[np.ix_(nodes, nodes)]
        drives[:trucks, :trucks] = np.inf
        np.fill_diagonal(drives[trucks:, trucks:], np.where(self._loaded, np.inf, 0.0))
        return float(drives[linear_sum_assignment(drives)].sum())

    @cached_property
    def _shortest_arrivals(self) -> Floats:
        """By node, the shortest drive to it from another. A stop without products needs none."""
        drives = self._side.times.copy()
        np.fill_diagonal(drives, np.inf)
        shortest: Floats = drives.min(axis=0)
        shortest[1:][~self._loaded] = 0.0
        return shortest
