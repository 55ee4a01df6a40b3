"""Small instances of many kinds, and all their plans: the material for testing a claim about every instance."""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from crossdock.problems.doors.rules import KINDS
from crossdock.problems.trucks.plan import TruckPlan
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.problems.trucks.rules import DockRule
from crossdock.problems.trucks.seating import leaving_out
from crossdock.problems.trucks.structure import must_choose_transfers

_GRID_MINUTES = 10
"""Windows begin and end on this grid, so that many of them touch."""
_TYPES = ("", "", "dry", "cold")


def awkward_problem(rng: np.random.Generator, is_ruled: bool = False) -> TruckProblem:
    """An instance with up to four trucks and three docks, drawn by `rng`.

    By chance the storage binds, transfers are too slow, a truck has no flow, or the numbers are fractional. One that
    `is_ruled` has penalties for its trucks, types and a rule, and may have optional transfers and a buffer.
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
    if not is_ruled:
        return TruckProblem(windows, flows, minutes, costs, capacity)
    return TruckProblem(
        windows,
        flows,
        minutes,
        costs,
        capacity,
        objective=str(rng.choice(["daquin", "gelareh"])),
        truck_penalties=rng.integers(0, 9, trucks) * unit,
        truck_types=rng.choice(_TYPES, trucks).tolist(),
        dock_types=rng.choice(_TYPES, docks).tolist(),
        rules=[DockRule(int(rng.integers(trucks)), int(rng.integers(docks)), KINDS[rng.integers(len(KINDS))])],
        buffer=rng.choice([0, _GRID_MINUTES]),
    )


def count_plans(problem: TruckProblem) -> int:
    """The most plans that `every_plan` gives for `problem`."""
    trucks, docks = problem.shape
    choices_of_transfers = 2 ** len(problem.links.source) if must_choose_transfers(problem) else 1
    return int((docks + 1) ** trucks * choices_of_transfers)


def every_plan(problem: TruckProblem) -> Iterator[TruckPlan]:
    """Each way to give every truck of `problem` a dock or none, feasible or not.

    If optional transfers then overfill the storage, each way to leave some out follows.
    """
    trucks, docks = problem.shape
    for plan in map(TruckPlan, product([None, *range(docks)], repeat=trucks)):
        yield plan
        if not problem.has_optional_transfers:
            continue
        is_made = problem.transferred(plan)
        if problem.storage(is_made)[1].max() > problem.storage_limit:
            links = np.flatnonzero(is_made)
            for is_left_out in product([False, True], repeat=len(links)):
                yield leaving_out(problem, plan.array(), links[list(is_left_out)])
