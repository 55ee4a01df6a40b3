"""Small instances of many kinds, and all their plans: the material for testing a claim about every instance.

The ranges of the random numbers here only aim at variety. A change to one changes the instances of every seed.
"""

from itertools import cycle, islice, product

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.errors import NotApplicableError
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.rules import DoorRule
from crossdock.problems.doors.side import Side

_MOST_LOADS = 6_000_000
"""A side is not enumerated if the ways to place its first trucks, times its doors, come to more."""
_MOST_PLANS = 20_000
"""No instance of `small_problems` has more plans, feasible or not."""
_TRUCKS, _DOORS = range(2, 7), range(2, 5)
_SHAPES = [(M, N, I, J) for M, N, I, J in product(_TRUCKS, _TRUCKS, _DOORS, _DOORS) if I**M * J**N <= _MOST_PLANS]
_LARGER_SHAPES = [
    (4, 4, 5, 5), (8, 3, 3, 3), (3, 8, 3, 3), (4, 3, 6, 6), (7, 2, 5, 5),
    (2, 7, 5, 5), (3, 4, 6, 6), (7, 7, 2, 2), (9, 2, 2, 3), (2, 9, 3, 2),
]  # fmt: skip
"""`larger_problems` takes these origins, destinations and doors in turn. None has more than two million plans."""
_LAYOUTS = ("even", "even", "uneven line", "no pattern")
"""`small_problems` takes these in turn. An even dock has equal doors that face each other, as in the benchmark."""
_DOCK_WIDTH = 8
_FRACTIONAL_SHARE = 0.2
"""The share of `small_problems` whose flows are not whole."""


def small_problems(count: int, seed: int) -> list[DoorProblem]:
    """Draw `count` instances from a `seed`, the smallest first. Some of them have no plan."""
    rng = np.random.default_rng(seed)
    problems = []
    for layout in islice(cycle(_LAYOUTS), max(0, count)):
        shapes = [(M, N, I, J) for M, N, I, J in _SHAPES if I == J or layout != "even"]
        problems.append(_draw(rng, layout, shapes[rng.integers(len(shapes))]))
    return sorted(problems, key=_size)


def larger_problems(count: int, seed: int) -> list[DoorProblem]:
    """As `small_problems` of a `count` and a `seed`, but each has a plan, and more doors or trucks."""
    rng = np.random.default_rng(seed)
    problems: list[DoorProblem] = []
    while len(problems) < count:
        M, N, I, J = _LARGER_SHAPES[len(problems) % len(_LARGER_SHAPES)]
        layouts = [layout for layout in _LAYOUTS if I == J or layout != "even"]
        problem = _draw(rng, layouts[rng.integers(len(layouts))], (M, N, I, J))
        if all(len(assignments(side)) for side in problem.sides):
            problems.append(problem)
    return sorted(problems, key=_size)


def _size(problem: DoorProblem) -> tuple[int, bool, float]:
    return sum(problem.shape), not problem.whole_costs, problem.total_flow


def _draw(rng: np.random.Generator, layout: str, shape: tuple[int, int, int, int]) -> DoorProblem:
    M, N, I, J = shape
    flows = _sparse_flows(rng, (M, N), most=50, densities=(0.3, 0.9))

    if layout == "even":
        distances = _line_distances(np.arange(I), np.arange(J))
    else:
        distances = _line_distances(rng.integers(0, 10, I), rng.integers(0, 10, J))
    if layout == "no pattern":
        distances = rng.integers(0, 20, (I, J))

    slack = rng.choice([1.1, 1.3, 1.6, 2.2, 4.0])
    largest_truck = max(flows.sum(axis=0).max(), flows.sum(axis=1).max())
    capacities = []
    for doors in (I, J):
        mean_capacity = flows.sum() / doors * slack
        if layout == "even":
            capacities.append(np.maximum(np.ceil(mean_capacity), largest_truck))
        else:
            capacities.append(np.ceil(mean_capacity * rng.uniform(0.6, 1.4, doors)))

    unit = 1 / 64 if rng.random() < _FRACTIONAL_SHARE else 1.0  # a power of two, so that sums stay exact
    return DoorProblem(flows * unit, distances, capacities[0] * unit, capacities[1] * unit, "small")


def _sparse_flows(rng: np.random.Generator, shape: tuple[int, int], most: int, densities: tuple[float, float]) -> Ints:
    """Whole flows up to about `most`, in a share of the cells that is drawn from `densities`. Not all are zero."""
    amounts = rng.integers(1, most + 1, shape)
    is_filled = rng.random(shape) < rng.uniform(*densities)
    flows = np.where(is_filled, amounts, 0)
    flows[rng.integers(shape[0]), rng.integers(shape[1])] += 1
    return flows


def _line_distances(inbound_positions: Ints, outbound_positions: Ints) -> Ints:
    along: Ints = np.abs(inbound_positions[:, None] - outbound_positions)
    return _DOCK_WIDTH + along


def assignments(side: Side) -> Ints:
    """Every way, one a row, to give the trucks of `side` doors within the capacities and rules.

    Raises:
        NotApplicableError: The ways are too many to list.
    """
    heaviest_first = np.argsort(-side.volumes, kind="stable")
    doors = np.zeros((1, 0), dtype=np.int16)
    loads, counts = np.zeros((1, side.doors)), np.zeros((1, side.doors), dtype=np.int16)
    for truck in heaviest_first:
        fits = (loads + side.volumes[truck] <= side.limit) & (counts < side.places) & side.allowed[truck]
        if np.count_nonzero(fits) * side.doors > _MOST_LOADS:
            raise NotApplicableError(f"{side.trucks} {side.truck}s at {side.doors} doors are too many to enumerate")
        parents, door = np.nonzero(fits)
        doors = np.column_stack([doors[parents], door.astype(np.int16)])
        loads, counts = loads[parents], counts[parents]
        loads[np.arange(len(door)), door] += side.volumes[truck]
        counts[np.arange(len(door)), door] += 1
    by_truck = doors[:, np.argsort(heaviest_first)]
    in_order: Ints = by_truck[np.lexsort(by_truck.T[::-1])].astype(np.int64)
    return in_order


def costs_of(problem: DoorProblem, inbound: Ints, outbound: Ints) -> Floats:
    """The cost in `problem` of each pair of a row of `inbound` and a row of `outbound` assignments."""
    # a and b count the assignments, m the origins, n the destinations, and j the outbound doors.
    is_at_door = np.eye(problem.outbound.doors)[outbound]
    costs: Floats = np.einsum("amj,mn,bnj->ab", problem.distances[inbound], problem.flows, is_at_door, optimize=True)
    return costs


def awkward_problem(rng: np.random.Generator, with_rules: bool) -> DoorProblem:
    """An instance with a plan. By chance a door is just full or closed, a truck has no flow, or numbers are fractional.

    Args:
        rng: It draws the instance. The distances are those of a line, or have no pattern at all.
        with_rules: Whether to add a door rule and most-trucks counts.
    """
    origins, destinations = rng.integers(2, 6, 2)
    whole_flows = _sparse_flows(rng, (origins, destinations), most=29, densities=(0.4, 1))
    flows = whole_flows * rng.choice([1, 1, 1, 0.1])
    inbound_doors, outbound_doors = rng.choice([1, 2, 3], 2, p=[0.06, 0.5, 0.44])
    distances = rng.integers(0, 20, (inbound_doors, outbound_doors))
    if rng.random() < 0.5:
        distances = _line_distances(np.arange(inbound_doors), np.arange(outbound_doors))

    # The capacities and rules are made to fit one random plan.
    inbound = rng.integers(inbound_doors, size=origins)
    outbound = rng.integers(outbound_doors, size=destinations)
    inbound_capacity = _capacities_that_fit(inbound, flows.sum(axis=1), inbound_doors, rng)
    outbound_capacity = _capacities_that_fit(outbound, flows.sum(axis=0), outbound_doors, rng)
    if not with_rules:
        return DoorProblem(flows, distances, inbound_capacity, outbound_capacity)
    return DoorProblem(
        flows,
        distances,
        inbound_capacity,
        outbound_capacity,
        outbound_max_trucks=np.bincount(outbound).max(),
        rules=[DoorRule("inbound", 0, inbound[0], "fixed")],
    )


def _capacities_that_fit(doors: Ints, volumes: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Capacities for `count` doors that hold trucks of these `volumes` at these `doors`, in one of three ways."""
    just_full = np.bincount(doors, volumes, count).astype(np.float64)
    all_alike = np.full(count, just_full.max())
    roomy = np.ceil(just_full + rng.uniform(0, 0.5, count) * volumes.sum())
    choices: list[Floats] = [just_full, all_alike, roomy]
    return choices[rng.integers(len(choices))]
