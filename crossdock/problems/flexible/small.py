"""Small flexible docks, and all their plans."""

import math
from collections.abc import Iterator
from itertools import combinations, product

import numpy as np

from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.rules import DoorRule
from crossdock.problems.flexible.plan import FlexiblePlan
from crossdock.problems.flexible.problem import FlexibleProblem


def awkward_problem(rng: np.random.Generator, with_rules: bool) -> FlexibleProblem:
    """An instance with one of the two freedoms or both, which may have no plan.

    Args:
        rng: It draws the instance. By chance doors are unequal, or numbers are fractional.
        with_rules: Whether to add a door rule and most-trucks counts.
    """
    origins, destinations, inbound_doors, outbound_doors = rng.integers([1, 1, 2, 3], [4, 3, 4, 5])
    flows = rng.integers(0, 30, (origins, destinations)) * rng.choice([1, 1, 1, 0.25])
    split = rng.random() < 0.75
    either = [(door, door) for door in range(rng.integers(0 if split else 1, 3))]
    capacity = flows.sum(axis=0).max() * rng.uniform(0.55, 1.2, rng.choice([1, outbound_doors])) * (1 if split else 2)
    dock = DoorProblem(
        flows,
        rng.integers(1, 20, (inbound_doors, outbound_doors)),
        inbound_capacity=math.inf,
        outbound_capacity=np.resize(np.ceil(capacity), outbound_doors),
        inbound_max_trucks=2 if with_rules else math.inf,
        rules=[DoorRule("outbound", 0, outbound_doors - 1, "fixed")] if with_rules else [],
    )
    return FlexibleProblem(dock, either=either, split=split)


def count_plans(problem: FlexibleProblem) -> int:
    """How many plans `every_plan` gives for `problem`."""
    side = problem.outbound
    choices = [sum(math.comb(side.doors, size) for size in sizes) for sizes in _sizes(problem)]
    return int(problem.inbound.doors**problem.inbound.trucks) * math.prod(choices)


def every_plan(problem: FlexibleProblem) -> Iterator[FlexiblePlan]:
    """Every choice of doors for `problem`, without its freight. Some may be infeasible."""
    doors = range(problem.outbound.doors)
    choices = [[own for size in sizes for own in combinations(doors, size)] for sizes in _sizes(problem)]
    for inbound in product(range(problem.inbound.doors), repeat=problem.inbound.trucks):
        for outbound in product(*choices):
            yield FlexiblePlan(inbound, outbound)


def _sizes(problem: FlexibleProblem) -> list[range]:
    return list(map(range, problem.outbound.fewest.tolist(), (problem.outbound.most + 1).tolist()))
