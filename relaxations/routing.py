"""A cheap lower bound for routing: for each number of trucks, a bound on the makespan.

Take an inbound truck that drives for t and loads for l, and let R be the handling time of all that it and the trucks
after it at the door bring. Each of k outbound trucks waits for the loading of its own and the earlier shares of R, and
then hands its own out. That ends soonest if the shares halve, which takes R times a pace of 2^k / (2^k - 1). So

    makespan >= t + l + transfer time + pace * R + the shortest delivery trip.

The same holds backwards in time, with the sides exchanged. docs/bound-proofs.md derives it.

Only trucks that carry anything are counted, and stops without products may be left out.
"""

from functools import cache, cached_property
from itertools import product

import numpy as np
from scipy.optimize import linear_sum_assignment

from crossdock.arrays import Floats
from crossdock.problems.routing.problem import RoutingProblem
from crossdock.problems.routing.side import Side

Fleets = tuple[int, int]
"""The numbers of inbound and of outbound trucks that a plan uses."""

_MANY = 9
"""Stands for this many trucks or more."""
_MOST_STOPS_FOR_AN_ASSIGNMENT = 500
"""With more stops on a side, its driving gets a weaker and quicker bound."""
_RATIOS = 12
"""How many geometric weightings of a side's trucks are tried."""
_ROUNDING = 1e-12
"""Bounds are lowered by this share, so that rounding cannot lift them."""


def makespan_bounds(problem: RoutingProblem) -> dict[Fleets, float]:
    """A lower bound on the makespan of `problem` for each pair of fleets. A count of 9 stands for 9 or more."""
    if not problem.supply.any():
        return {(1, 1): 0.0}
    inbound, outbound = map(_Roads, problem.sides)
    bounds = {}
    for inbound_trucks, outbound_trucks in product(inbound.counts, outbound.counts):
        forwards = inbound.chain(inbound_trucks, outbound, outbound_trucks)
        backwards = outbound.chain(outbound_trucks, inbound, inbound_trucks)
        bounds[inbound_trucks, outbound_trucks] = (problem.transfer_time + max(forwards, backwards)) * (1 - _ROUNDING)
    return bounds


def cost_bound(problem: RoutingProblem, makespans: dict[Fleets, float]) -> float:
    """A lower bound on the cost of `problem`: the least over the fleets in `makespans`, from `makespan_bounds`."""
    return min(problem.truck_cost * sum(fleets) + problem.time_cost * time for fleets, time in makespans.items())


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
    """What one side's trucks must at least drive and handle.

    Attributes:
        counts: The numbers of trucks that the side can use.
    """

    def __init__(self, side: Side) -> None:
        self._side = side
        self._is_loaded = side.amounts.any(axis=1)
        self.counts = range(1, min(side.fleet, int(self._is_loaded.sum()), _MANY) + 1)

        # These two are by stop with products: its handling time, and the shortest drive there and back.
        self._loads = side.loads[self._is_loaded]
        round_trips = _from_the_dock(side.times) + _from_the_dock(side.times.T)
        self._trips = round_trips[1:][self._is_loaded]
        self._shortest_trip = float(self._trips.min())
        self._all_driving = cache(self._assignment)

    def chain(self, trucks: int, other: "_Roads", other_trucks: int) -> float:
        """The time of what must happen in a row, from one of this side's routes to the end of one of the other's.

        Args:
            trucks: How many this side uses.
            other: The other side.
            other_trucks: How many that one uses.
        """
        pace = 1.0 if other_trucks == _MANY else 2**other_trucks / (2**other_trucks - 1)
        by_the_first_truck = self._shortest_trip + pace * self._loads.sum()
        by_each_stop_s_truck = (self._trips + (1 + pace) * self._loads).max()
        longest = max(by_the_first_truck, by_each_stop_s_truck)
        if trucks < _MANY:
            for ratio in np.linspace(1 / (1 + pace), 1, _RATIOS):
                longest = max(longest, self._by_a_mean(trucks, ratio, pace))

        last_trip = other._shortest_trip
        if other_trucks == 1:  # that truck visits every stop
            last_trip = max(last_trip, other._all_driving(1))
        return float(longest + last_trip)

    def _by_a_mean(self, trucks: int, ratio: float, pace: float) -> float:
        """The bound holds for every truck, and so for a mean whose weights fall by `ratio` in their order at the door.

        The mean is least if all load, and all driving beyond the shortest trips, go where they count least.
        """
        weights = ratio ** np.arange(trucks)
        weights /= weights.sum()
        further_driving = max(0.0, self._all_driving(trucks) - trucks * self._shortest_trip)
        driving = self._shortest_trip + weights.min() * further_driving
        # A truck's load counts in its own l, and in the R of itself and of every truck before it.
        load_weights = weights + pace * weights.cumsum()
        return float(driving + self._loads.sum() * load_weights.min())

    def _assignment(self, trucks: int) -> float:
        """All the driving of so many trucks is at least this: each node has one successor, but cycles are allowed."""
        if self._side.stops > _MOST_STOPS_FOR_AN_ASSIGNMENT:
            return float(trucks * self._shortest_arrivals[0] + self._shortest_arrivals[1:].sum())
        # Each truck has its own copy of the dock, and must not go straight to another copy.
        nodes = np.append(np.zeros(trucks, dtype=np.int64), np.arange(1, self._side.stops + 1))
        drives = self._side.times[np.ix_(nodes, nodes)]
        drives[:trucks, :trucks] = np.inf
        # A stop without products is left out by being its own successor.
        np.fill_diagonal(drives[trucks:, trucks:], np.where(self._is_loaded, np.inf, 0.0))
        return float(drives[linear_sum_assignment(drives)].sum())

    @cached_property
    def _shortest_arrivals(self) -> Floats:
        """By node, the shortest drive to it from another. A stop without products needs none."""
        drives = self._side.times.copy()
        np.fill_diagonal(drives, np.inf)
        shortest: Floats = drives.min(axis=0)
        shortest[1:][~self._is_loaded] = 0.0
        return shortest
