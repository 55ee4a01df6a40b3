"""Small instances of many kinds, and all their plans: the material for testing a claim about every instance."""

from itertools import product

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.errors import NotApplicableError
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.rules import DoorRule
from crossdock.problems.doors.side import Side

_MOST_ASSIGNMENTS = 1_000_000
_SHAPES = [
    (M, N, I, J) for M, N, I, J in product(range(2, 7), range(2, 7), range(2, 5), range(2, 5)) if I**M * J**N <= 20_000
]


def small_problems(count: int, seed: int) -> list[DoorProblem]:
    """Smallest first. Half are docks like the benchmark's; the rest have uneven doors, on a line or anywhere."""
    rng = np.random.default_rng(seed)
    problems = [_draw(rng, kind % 4) for kind in range(count)]
    return sorted(problems, key=lambda problem: (sum(problem.shape), not problem.whole_costs, problem.total_flow))


def _draw(rng: np.random.Generator, kind: int) -> DoorProblem:
    even = kind < 2
    shapes = [shape for shape in _SHAPES if not even or shape[2] == shape[3]]
    M, N, I, J = shapes[rng.integers(len(shapes))]
    flows = rng.integers(1, 51, (M, N)) * (rng.random((M, N)) < rng.uniform(0.3, 0.9)) * 1.0
    flows[rng.integers(M), rng.integers(N)] += 1
    inbound, outbound = (np.arange(doors) if even else rng.integers(0, 10, doors) for doors in (I, J))
    distances = rng.integers(0, 20, (I, J)) if kind == 3 else 8 + np.abs(inbound[:, None] - outbound)
    slack = rng.choice([1.1, 1.3, 1.6, 2.2, 4.0])
    capacities = [
        np.maximum(np.ceil(flows.sum() / doors * slack * (1 if even else rng.uniform(0.6, 1.4, doors))), even * largest)
        for doors, largest in zip((I, J), [max(flows.sum(axis=0).max(), flows.sum(axis=1).max())] * 2, strict=True)
    ]
    unit = 1 / 64 if rng.random() < 0.2 else 1.0
    return DoorProblem(flows * unit, distances, capacities[0] * unit, capacities[1] * unit, "small")


def assignments(side: Side) -> Ints:
    """Every way, one a row, to give this side's trucks doors within the capacities and rules."""
    if side.doors**side.trucks > _MOST_ASSIGNMENTS:
        raise NotApplicableError(f"{side.trucks} {side.truck}s at {side.doors} doors are too many to enumerate")
    every = np.array(list(product(range(side.doors), repeat=side.trucks)), dtype=np.int64)
    fits = np.all([(every == door) @ side.volumes <= limit for door, limit in enumerate(side.limit)], axis=0)
    fits &= np.all([(every == door).sum(axis=1) <= most for door, most in enumerate(side.places)], axis=0)
    return every[np.flatnonzero(fits & side.allowed[np.arange(side.trucks), every].all(axis=1))]


def costs_of(problem: DoorProblem, inbound: Ints, outbound: Ints) -> Floats:
    """The cost of each pair of an `inbound` and an `outbound` assignment."""
    chosen = np.eye(problem.outbound.doors)[outbound]
    costs: Floats = np.einsum("amj,mn,bnj->ab", problem.distances[inbound], problem.flows, chosen, optimize=True)
    return costs


def awkward_problem(rng: np.random.Generator, with_rules: bool) -> DoorProblem:
    """An instance with a plan. By chance a door is just full or closed, a truck has no flow, or numbers are fractional.

    Distances are those of a line or have no pattern at all. `with_rules` adds a door rule and most-trucks counts.
    """
    origins, destinations = rng.integers(2, 6, 2)
    flows = rng.integers(1, 30, (origins, destinations)) * (rng.random((origins, destinations)) < rng.uniform(0.4, 1))
    flows[rng.integers(origins), rng.integers(destinations)] += 1
    flows = flows * rng.choice([1, 1, 1, 0.1])
    doors = rng.choice([1, 2, 3], 2, p=[0.06, 0.5, 0.44])
    distances = rng.integers(0, 20, doors)
    if rng.random() < 0.5:
        distances = 8 + np.abs(np.arange(doors[0])[:, None] - np.arange(doors[1]))

    # The capacities and rules are made to fit one random plan.
    plan = rng.integers(doors[0], size=origins), rng.integers(doors[1], size=destinations)
    capacities = []
    for own, volumes, count in zip(plan, (flows.sum(axis=1), flows.sum(axis=0)), doors, strict=True):
        loads = np.bincount(own, volumes, count)
        choices = [loads, np.full(count, loads.max()), np.ceil(loads + rng.uniform(0, 0.5, count) * volumes.sum())]
        capacities.append(choices[rng.integers(len(choices))])
    if not with_rules:
        return DoorProblem(flows, distances, capacities[0], capacities[1])
    return DoorProblem(
        flows,
        distances,
        capacities[0],
        capacities[1],
        outbound_max_trucks=np.bincount(plan[1]).max(),
        rules=[DoorRule("inbound", 0, plan[0][0], "fixed")],
    )
