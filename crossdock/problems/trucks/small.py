"""Small instances of many kinds, and all their plans: the material for testing a claim about every instance."""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from crossdock.problems.trucks.plan import TruckPlan
from crossdock.problems.trucks.problem import TruckProblem

_GRID_MINUTES = 10
"""Windows begin and end on this grid, so that many of them touch."""


def awkward_problem(rng: np.random.Generator) -> TruckProblem:
    """An instance with up to four trucks and three docks, drawn by `rng`.

    By chance the storage binds, transfers are too slow, a truck has no flow, or the numbers are fractional.
    """
    trucks, docks = rng.integers(2, 5), rng.integers(1, 4)
    arrivals = _GRID_MINUTES * rng.integers(0, 4, trucks)
    stays = _GRID_MINUTES * rng.integers(1, 4, trucks)
    windows = np.column_stack([arrivals, arrivals + stays])

    count = rng.integers(1, 2 * trucks)
    sources = rng.integers(trucks, size=count)
    targets = (sources + rng.integers(1, trucks, count)) % trucks  # never the source itself
    unit = rng.choice([1, 1, 0.1])
    pallets, penalties = rng.integers(1, 9, (2, count)) * unit
    flows = np.column_stack([sources, targets, pallets, penalties])

    too_long = rng.choice([6, 30])
    minutes = rng.integers(1, too_long, (docks, docks))
    np.fill_diagonal(minutes, 0)
    costs = rng.integers(0, 4, (docks, docks)) * unit
    about_half_the_pallets = pallets[: count // 2 + 1].sum()
    capacity = rng.choice([math.inf, about_half_the_pallets])
    return TruckProblem(windows, flows, minutes, costs, capacity)


def count_plans(problem: TruckProblem) -> int:
    """How many plans `every_plan` gives for `problem`."""
    trucks, docks = problem.shape
    return int((docks + 1) ** trucks)


def every_plan(problem: TruckProblem) -> Iterator[TruckPlan]:
    """Each way to give every truck of `problem` a dock or none, feasible or not."""
    trucks, docks = problem.shape
    return map(TruckPlan, product([None, *range(docks)], repeat=trucks))
