"""Small random truck problems, and exhaustive search written from the rules alone."""

import functools
import itertools
import math

import numpy as np

import crossdock as cd
from tests.support import Plans

SLIVER = 1e-7
"""Minutes by which a transfer may seem late, as times that come from seconds are not exact."""


def random_trucks(seed, trucks=6, docks=3):
    """Windows on a coarse grid often touch. By turns the storage binds, transfers are slow, or the data fractional."""
    rng = np.random.default_rng(seed)
    n, m = rng.integers(3, trucks + 1), rng.integers(1 if seed % 7 == 0 else 2, docks + 1)
    arrivals = 10 * rng.integers(0, 5, n)
    windows = np.column_stack([arrivals, arrivals + 10 * rng.integers(1, 4, n)])
    flows = np.column_stack([*rng.integers(0, n, (2, 2 * n)), rng.integers(0, 9, 2 * n), rng.integers(1, 9, 2 * n)])
    times = rng.integers(0, 25 if seed % 3 == 0 else 6, (m, m)) * (1 - np.eye(m) * (seed % 5 > 0))
    costs = rng.integers(0, 4, (m, m))
    capacity = flows[:, 2].sum() // 4 if seed % 2 else math.inf
    if seed % 4 == 1:
        flows, costs, capacity = flows * [1, 1, 0.3, 1.7], costs * 0.37, capacity * 0.3 + 0.05
    return cd.TruckProblem(windows, flows, times, costs, capacity, objective="miao" if seed % 6 == 4 else "daquin")


def cost_of(problem, docks, ignore=()):
    """Infinity if a rule is broken."""
    windows, docked = problem.windows.tolist(), [i for i, dock in enumerate(docks) if dock is not None]
    for i, j in itertools.combinations(docked, 2):
        if docks[i] == docks[j] and windows[i][0] < windows[j][1] and windows[j][0] < windows[i][1]:
            return math.inf
    flows = [(int(i), int(j), pallets, penalty) for i, j, pallets, penalty in problem.flows.tolist() if pallets]
    served = [(i, j, pallets) for i, j, pallets, _ in flows if i in docked and j in docked]
    minutes = problem.transfer_times
    late = (windows[i][0] + minutes[docks[i], docks[j]] > windows[j][1] + SLIVER for i, j, _ in served)
    if "time" not in ignore and any(late):
        return math.inf
    room = problem.capacity
    if any(pallets % 1 for _, _, pallets, _ in flows):
        room += 1e-12 * sum(pallets for _, _, pallets, _ in flows)
    for time, _ in () if "storage" in ignore else windows:
        if sum(pallets for i, j, pallets in served if windows[i][0] <= time < windows[j][1]) > room:
            return math.inf
    pairs = itertools.product(docked, docked) if problem.objective == "miao" else {flow[:2] for flow in served}
    transfers = sum(minutes[docks[i], docks[j]] * problem.transfer_costs[docks[i], docks[j]] for i, j in pairs)
    return transfers + sum(pallets * penalty for i, j, pallets, penalty in flows if not {i, j} <= set(docked))


def plans(problem):
    return itertools.product([None, *range(len(problem.docks))], repeat=len(problem.trucks))


@functools.cache
def truck_optimum(problem, ignore=()):
    return min(cost_of(problem, docks, ignore) for docks in plans(problem))


def truck_plans(problem):
    costs = {(docks,): cost_of(problem, docks) for docks in plans(problem)}
    return Plans(cd.TruckPlan, {plan: cost for plan, cost in costs.items() if cost < math.inf})
