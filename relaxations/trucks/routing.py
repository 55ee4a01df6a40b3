"""Flows between the trucks that are present at once, through the links.

Each clique of trucks in turn gives up a share of its flows, and sends new ones along the shortest paths. An edge's
length grows exponentially with its load, which steers the flows to where there is room. Any flows give a valid bound.
"""

import math

import numpy as np
from scipy import sparse
from scipy.optimize import brentq
from scipy.sparse.csgraph import dijkstra

from crossdock.arrays import Floats, Ints
from crossdock.machine.compiled import kernel
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.problems.trucks.structure import cliques
from crossdock.relaxations.trucks.metric import Metric

_TRUCKS_A_NEW_CLIQUE = 0.15
"""A clique is only used if at least this share of its trucks is not in the one that was used before it."""
_HOPS = 3.0
"""A full edge is as long as the mean distance between docks divided by this, about the edges of a path."""
_FIRST_STEEPNESS, _STEEPNESS_A_ROUND, _MOST_STEEPNESS = 3.0, 0.5, 30.0
"""How fast a length grows with the load. It rises from round to round, which presses the loads towards 1."""
_MOST_EXPONENT = 30.0
"""No length is further from that of a full edge than e to this power."""


class Routing:
    """The flows of all cliques.

    Args:
        problem: The instance. Some distance between its docks must be above zero.
        metric: Those distances.

    Attributes:
        links: The links between two different trucks that can carry flow.
        room: By each of those links, the share of the distance between its docks that it costs at least.
    """

    def __init__(self, problem: TruckProblem, metric: Metric) -> None:
        source, target = problem.links.source, problem.links.target
        room = np.minimum(1.0, problem.links.opt_out / metric.diameter)
        self.links = np.flatnonzero((source != target) & (room > 0))
        self.room = room[self.links]
        self._metric, self._trucks = metric, len(problem.trucks)

        # The two links of a pair of trucks make one edge.
        ends = np.sort([source[self.links], target[self.links]], axis=0)
        self._ends, edge_of = np.unique(ends, axis=1, return_inverse=True)
        self._edge_of_link: Ints = edge_of.ravel()
        self._edge_room = np.bincount(self._edge_of_link, self.room).astype(np.float64)
        self._edge_between = np.zeros((self._trucks, self._trucks), dtype=np.int64)
        first, second = self._ends
        self._edge_between[first, second] = self._edge_between[second, first] = np.arange(len(first))

        self._cliques = _distinct(cliques(problem))
        self._loads = np.zeros((len(self._cliques), len(first)))  # by clique and edge, as a share of the edge's room
        self._values = np.zeros(len(self._cliques))
        self._losses = np.zeros((len(self._cliques), self._trucks))
        self._load = np.zeros(len(first))
        docks = len(problem.docks)
        self._full_length = float(metric.spread[docks]) / docks**2 / _HOPS

    @property
    def blocks(self) -> int:
        """How many cliques take turns."""
        return len(self._cliques)

    @property
    def value(self) -> float:
        """The flows times the distances that they span at least, if no truck is turned away."""
        return float(self._values.sum())

    @property
    def losses(self) -> Floats:
        """By truck, the most that `value` falls by if it is turned away."""
        return np.asarray(self._losses.sum(axis=0))

    @property
    def usage(self) -> Floats:
        """By each of the `links`, its flow as a share of its `room`."""
        by_edge = np.asarray(self._loads.sum(axis=0), dtype=np.float64)
        return by_edge[self._edge_of_link]

    def reroute(self, block: int, rounds_done: int) -> None:
        """Replace a share of the flows of the clique numbered `block`. The share falls with the `rounds_done`."""
        kept = 1 - 2 / (rounds_done + 3)
        steepness = min(_MOST_STEEPNESS, _FIRST_STEEPNESS + _STEEPNESS_A_ROUND * rounds_done)

        def lengths_at(load: Floats) -> Floats:
            exponents: Floats = np.clip(steepness * (load - 1), -_MOST_EXPONENT, _MOST_EXPONENT)
            return self._full_length * np.exp(exponents)

        trucks, new_load = self._shortest_flows(self._cliques[block], lengths_at(self._load))
        self._load -= (1 - kept) * self._loads[block]
        self._loads[block] *= kept
        self._values[block] *= kept
        self._losses[block] *= kept

        def gain(amount: float) -> float:
            """What one more unit of the new flows brings, less the length that it takes up."""
            taken = lengths_at(self._load + amount * new_load) @ (new_load * self._edge_room)
            return float(self._metric.spread[len(trucks)] - taken)

        if not len(trucks) or gain(0.0) <= 0:
            return
        amount = 2 / new_load.max()
        if gain(amount) < 0:
            amount = brentq(gain, 0.0, amount, xtol=1e-4 * amount)
        self._load += amount * new_load
        self._loads[block] += amount * new_load
        self._values[block] += amount * self._metric.spread[len(trucks)]
        self._losses[block, trucks] += amount * self._metric.loss_a_truck(len(trucks))

    def _shortest_flows(self, clique: Ints, lengths: Floats) -> tuple[Ints, Floats]:
        """The trucks of a `clique` whose flows pay best, and by edge the load if each ordered pair of them sends 1."""
        graph = sparse.csr_array((lengths, tuple(self._ends.astype(np.int32))), shape=(self._trucks, self._trucks))
        distances, before = dijkstra(graph, directed=False, indices=clique, return_predecessors=True)
        among = distances[:, clique]
        is_reached = np.isfinite(among)
        largest_part = np.flatnonzero(is_reached[is_reached.sum(axis=1).argmax()])
        among = among[np.ix_(largest_part, largest_part)]

        # The trucks that are furthest from the others are dropped, for as long as that pays.
        nearest_first = np.argsort(among.sum(axis=1))[: len(self._metric.spread) - 1]
        lengths_by_size = among[np.ix_(nearest_first, nearest_first)].cumsum(axis=0).cumsum(axis=1).diagonal()[1:]
        if not len(lengths_by_size):
            return clique[:0], np.zeros_like(lengths)
        size = 2 + int(np.argmax(self._metric.spread[2 : len(nearest_first) + 1] / lengths_by_size))
        rows = largest_part[nearest_first[:size]]
        flow = np.zeros_like(lengths)
        _add_paths(before[rows], clique[rows], self._edge_between, flow)
        return clique[rows], flow / self._edge_room


def _distinct(all_cliques: list[list[int]]) -> list[Ints]:
    """Some of the cliques, which are in the order of time. Neighbours among all of them differ by a truck or two."""
    chosen: list[list[int]] = [[]]
    for clique in all_cliques:
        if len(set(clique) - set(chosen[-1])) >= math.ceil(_TRUCKS_A_NEW_CLIQUE * len(clique)) and len(clique) > 1:
            chosen.append(clique)
    return [np.array(clique) for clique in chosen[1:]]


@kernel
def _add_paths(before: Ints, trucks: Ints, edge_between: Ints, flow: Floats) -> None:
    """Add 1 to the flow of every edge on the path from each of some trucks to each other.

    Args:
        before: Shape (len(trucks), all trucks). By source, the truck before each truck on its shortest path.
        trucks: They can all reach each other.
        edge_between: By two trucks that are linked, their edge.
        flow: By edge.
    """
    for row in range(len(trucks)):
        for end in trucks:
            truck = end
            while truck != trucks[row]:
                flow[edge_between[before[row, truck], truck]] += 1
                truck = before[row, truck]
