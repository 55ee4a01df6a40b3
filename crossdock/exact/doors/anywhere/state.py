"""The dock and the nodes as the kernel holds them.

Trucks are numbered with the origins first. A row has a number for each door of a side, and is padded to the same width
for both sides, which is a multiple of eight. A pair is an origin and a destination with flow between them.

A limit gives each truck a weight at each door, and each door a room. The capacities are the first limit, and the most
trucks at a door may be another. The moves are a pooled limit: all doors draw on one room, and each holds a copy of it.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from crossdock.arrays import Bools, Floats, Ints, least_positive
from crossdock.exact.passes import NOISE
from crossdock.machine.lanes import padded
from crossdock.problems.doors.mirror import door_traits
from crossdock.problems.doors.problem import DoorProblem

FREE = -1
"""In place of a truck's door."""
NO_TWIN = -1
KNAPSACK_ROWS = 7

_LOOSENING = 1 + 1e-12
"""The search has this much more room than a plan has, since it adds up the loads in another order."""
_ROUNDING = 1e-12
"""By how much rounding can change a node's bound, for each truck, as a share of the dearest plan's cost."""


class Dock(NamedTuple):
    """What all nodes share."""

    origins: int
    """How many of the trucks are origins."""
    doors: Ints
    """By side, how many doors it has."""
    flows: Floats
    """Trucks by trucks, in both directions."""
    volumes: Floats
    """By truck, what it takes of a door's capacity."""
    freight: Floats
    """By truck, the sum of its flows."""
    distances: Floats
    """By side and door, a row for the other side."""
    door_costs: Floats
    """By truck, a row with what it costs at each door apart from its flows."""
    weights: Floats
    """By limit and truck, a row. Volumes are measured in units of their mean."""
    is_pooled: Bools
    """By limit."""
    capacities: Floats
    """By side, a row with the loads that the evaluator accepts."""
    barred: Floats
    """By truck, a row: infinity at each door that the rules keep it from, and in the padding, and else zero."""
    twins: Ints
    """By side and door, the last door before it that is like it in every way, or `NO_TWIN`."""
    rounding: float
    """By how much a node's bound may be too high."""
    cheaper_share: float
    """A plan is better than another if it costs at most this share of that, less `cheaper_by`."""
    cheaper_by: float


class Nodes(NamedTuple):
    """The nodes from the root to the present one. The arrays before `order` go by depth first."""

    costs: Floats
    """By free truck, a row: its flows to the placed trucks, its shares of the other flows, and its priced weights."""
    closed: Floats
    """By free truck, a row: infinity at each door that it cannot take, and else zero."""
    pairs: Ints
    """The origin and the destination of each pair whose trucks are both free."""
    pair_count: Ints
    """How many such pairs there are."""
    shares: Floats
    """By such pair and side, a row. The shares of two open doors add up to at most what the flow costs between them."""
    rooms: Floats
    """By limit and side, a row with the room that is left."""
    prices: Floats
    """By limit and side, a row with the price of a unit of that room."""
    placed_cost: Floats
    """What the flows between placed trucks cost."""
    branches: Floats
    """A row with the bound of each branch that is still to be taken, and else infinity."""
    order: Ints
    """The trucks. At the depth d, the first d are placed and the next is the one that is branched on."""
    door: Ints
    """By truck, its door or `FREE`."""
    best: Ints
    """By truck, its door in the best plan that this search has found. Without one, they are all `FREE`."""
    best_cost: Floats
    """Its one number is the cost of that plan, or infinity."""
    free_flow: Floats
    """Scratch, by truck."""
    knapsack: Floats
    """Scratch: `KNAPSACK_ROWS` rows by truck."""
    scratch: Floats
    """Two rows for any use."""
    changes: Floats
    """Scratch, by limit and side: a row with the loads, which become the changes of the prices."""


def _rows(problem: DoorProblem, by_side: list[ArrayLike]) -> Floats:
    """These values of the two sides, whose last axis is the doors, as padded rows one under the other."""
    width = padded(max(problem.shape[2:]))
    parts = [np.atleast_2d(np.asarray(values, dtype=np.float64)) for values in by_side]
    return np.vstack([np.pad(part, ((0, 0), (0, width - part.shape[1]))) for part in parts])


def _limits(problem: DoorProblem) -> tuple[Floats, Floats]:
    """The weights and the rooms of all limits."""
    sides = problem.sides
    ones = [np.ones((side.trucks, side.doors)) for side in sides]
    unit = sum(side.volumes.sum() for side in sides) / sum(problem.flows.shape) or 1.0
    weights = [_rows(problem, [each * side.volumes[:, None] / unit for each, side in zip(ones, sides, strict=True)])]
    rooms = [_rows(problem, [side.limit / unit for side in sides])]
    if any((side.places < side.trucks).any() for side in sides):
        weights.append(_rows(problem, [*ones]))
        rooms.append(_rows(problem, [side.places for side in sides]))
    if problem.move_limit:
        weights.append(_rows(problem, [*problem.move_limit.is_move]))
        rooms.append(np.full_like(rooms[0], min(problem.move_limit.most, problem.move_limit.movable)))
    return np.array(weights), np.array(rooms)


def _twins(problem: DoorProblem, own: int, width: int) -> Ints:
    twins = np.full(width, NO_TWIN)
    last_like: dict[bytes, int] = {}
    for door, traits in enumerate(np.hstack([door_traits(problem, own), problem.sides[own].distances])):
        twins[door] = last_like.get(traits.tobytes(), NO_TWIN)
        last_like[traits.tobytes()] = door
    return twins


def dock_of(problem: DoorProblem, upper: float = math.inf) -> Dock:
    """The `problem` as the kernel holds it, for a search among the plans that cost at most `upper`.

    A distance over which even the least flow costs far more is cut down. Huge ones would only add to the rounding.
    """
    clipped = problem.distances.clip(max=2 * upper / least_positive(problem.flows) or math.inf)
    M, N, I, J = problem.shape
    weights, _ = _limits(problem)
    width = weights.shape[2]
    door_costs = _rows(problem, [*problem.door_costs.by_side])
    distances = np.zeros((2, width, width))
    distances[0, :I, :J], distances[1, :J, :I] = clipped, clipped.T
    return Dock(
        origins=M,
        doors=np.array([I, J]),
        flows=np.block([[np.zeros((M, M)), problem.flows], [problem.flows.T, np.zeros((N, N))]]).copy(order="C"),
        volumes=np.concatenate([side.volumes for side in problem.sides]),
        freight=np.concatenate([side.freight for side in problem.sides]),
        distances=distances,
        door_costs=door_costs,
        weights=weights,
        is_pooled=np.arange(len(weights)) == (len(weights) - 1 if problem.move_limit else -1),
        capacities=_rows(problem, [side.limit for side in problem.sides]),
        barred=np.where(_rows(problem, [side.allowed for side in problem.sides]), 0.0, math.inf),
        twins=np.array([_twins(problem, own, width) for own in range(2)]),
        rounding=_ROUNDING * (M + N) * (problem.total_flow * float(clipped.max()) + door_costs.max(axis=1).sum()),
        cheaper_share=1.0 if problem.whole_costs else 1 - NOISE,
        cheaper_by=1.0 if problem.whole_costs else math.ulp(0.0),
    )


def new_nodes(problem: DoorProblem) -> Nodes:
    """Room for a search of `problem`, whose root is at the depth 0."""
    M, N, _, _ = problem.shape
    trucks = M + N
    _, root_rooms = _limits(problem)
    width = root_rooms.shape[2]
    root_pairs = np.argwhere(problem.flows) + np.array([0, M])
    nodes = Nodes(
        costs=np.zeros((trucks + 1, trucks, width)),
        closed=np.zeros((trucks + 1, trucks, width)),
        pairs=np.zeros((trucks + 1, *root_pairs.shape), dtype=np.int64),
        pair_count=np.full(trucks + 1, len(root_pairs)),
        shares=np.zeros((trucks + 1, len(root_pairs), 2, width)),
        rooms=np.zeros((trucks + 1, *root_rooms.shape)),
        prices=np.zeros((trucks + 1, *root_rooms.shape)),
        placed_cost=np.zeros(trucks + 1),
        branches=np.zeros((trucks + 1, width)),
        order=np.arange(trucks),
        door=np.full(trucks, FREE),
        best=np.full(trucks, FREE),
        best_cost=np.array([math.inf]),
        free_flow=np.zeros(trucks),
        knapsack=np.zeros((KNAPSACK_ROWS, trucks)),
        scratch=np.zeros((2, width)),
        changes=np.zeros_like(root_rooms),
    )
    nodes.pairs[0] = root_pairs
    nodes.rooms[0] = root_rooms * _LOOSENING
    return nodes


def reset_root(nodes: Nodes, dock: Dock) -> None:
    """Forget what an earlier search of the `dock` has left at the root of these `nodes`."""
    nodes.closed[0] = dock.barred
    nodes.costs[0] = dock.door_costs
    nodes.shares[0] = nodes.prices[0] = 0.0
    nodes.door[:] = FREE


def nodes_bytes(problem: DoorProblem) -> int:
    """Roughly the memory of one search of `problem`."""
    trucks, width = sum(problem.flows.shape), padded(max(problem.shape[2:]))
    rows = 2 * (trucks + int(np.count_nonzero(problem.flows)))
    return np.float64().itemsize * (trucks + 1) * rows * (width + 1)
