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


def with_extras(rng, problem, penalties):
    """The same shift with some of: these penalties for its trucks, types, rules, optional transfers, no flows,
    a buffer, and docks that do not fit."""
    trucks, docks = problem.shape
    extras = {"objective": "gelareh" if rng.random() < 0.45 else problem.objective}
    if rng.random() < 0.5:
        extras["truck_penalties"] = penalties
    if rng.random() < 0.4:
        extras["truck_types"] = rng.choice(["", "dry", "Cold"], trucks)
        extras["dock_types"] = rng.choice(["", "Dry", "cold", "dry, cold"], docks)
    if rng.random() < 0.4:
        kinds = rng.choice(["fixed", "allowed", "forbidden"], rng.integers(1, 4)).tolist()
        extras["rules"] = [cd.DockRule(rng.integers(trucks), rng.integers(docks), kind) for kind in kinds]
    to_itself = [[0, 0, *problem.flows[0, 2:]]] if len(problem.flows) and rng.random() < 0.3 else []
    flows = [] if rng.random() < 0.15 else [*problem.flows.tolist(), *to_itself]
    if rng.random() < 0.3:
        extras["buffer"] = rng.choice([0.5, 1, 2]) * np.diff(problem.windows).min()
    if rng.random() < 0.25:
        extras["fits"] = rng.random((trucks, docks)) < 0.7
    numbers = problem.transfer_times, problem.transfer_costs, problem.capacity
    return cd.TruckProblem(problem.windows, flows, *numbers, **extras)


def keeps_rules(problem, truck, dock):
    listed = {"fixed": set(), "allowed": set(), "forbidden": set()}
    for rule in problem.rules:
        if rule.truck == truck:
            listed[rule.kind].add(rule.dock)
    if dock is None:
        return not listed["fixed"]
    needs, offers = problem.truck_types[truck].lower(), problem.dock_types[dock].lower()
    fits = (not needs or not offers or needs in offers) and problem.fits[truck, dock]
    return (
        fits and listed["fixed"] <= {dock} and dock not in listed["forbidden"] and dock in (listed["allowed"] or {dock})
    )


def cost_of(problem, docks, ignore=(), left_out=()):
    """Infinity if a rule is broken. Optional transfers are made if they are in time, pay, and are not `left_out`."""
    if getattr(problem, "ruled", False) and not all(
        keeps_rules(problem, truck, dock) for truck, dock in enumerate(docks)
    ):
        return math.inf
    windows, docked = problem.windows.tolist(), [i for i, dock in enumerate(docks) if dock is not None]
    gap = max(0, getattr(problem, "buffer", 0) - SLIVER)
    for i, j in itertools.combinations(docked, 2):
        if docks[i] == docks[j] and windows[i][0] < windows[j][1] + gap and windows[j][0] < windows[i][1] + gap:
            return math.inf
    flows = [(int(i), int(j), pallets, penalty) for i, j, pallets, penalty in problem.flows.tolist() if pallets]
    served = [(i, j, pallets) for i, j, pallets, _ in flows if i in docked and j in docked]
    minutes = problem.transfer_times
    if problem.objective == "gelareh":
        served = [flow for flow in served if flow[:2] not in left_out and _pays(problem, docks, flows, *flow[:2])]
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
    made = {flow[:2] for flow in served}
    own = getattr(problem, "truck_penalties", [0] * len(docks))  # the soak also runs on earlier commits
    turned_away = sum(own[i] for i, dock in enumerate(docks) if dock is None)
    return transfers + turned_away + sum(pallets * penalty for i, j, pallets, penalty in flows if (i, j) not in made)


def _pays(problem, docks, flows, i, j):
    minutes, rate = problem.transfer_times[docks[i], docks[j]], problem.transfer_costs[docks[i], docks[j]]
    is_in_time = problem.windows[i][0] + minutes <= problem.windows[j][1] - SLIVER
    return is_in_time and minutes * rate < sum(flow[2] * flow[3] for flow in flows if flow[:2] == (i, j))


def least_cost(problem, docks):
    """That of these docks with the best choice of optional transfers, and the transfers that this leaves out."""
    cost = cost_of(problem, docks)
    if problem.objective != "gelareh" or cost < math.inf or cost_of(problem, docks, ["storage"]) == math.inf:
        return cost, ()
    pairs = {(int(i), int(j)) for i, j, _, _ in problem.flows if None not in (docks[int(i)], docks[int(j)])}
    choices = (chosen for size in range(len(pairs) + 1) for chosen in itertools.combinations(sorted(pairs), size))
    return min((cost_of(problem, docks, left_out=chosen), chosen) for chosen in choices)


class TruckPlans(Plans):
    """Each choice of docks is filed once, with its best transfers. Any other plan is costed when it is asked for."""

    def __init__(self, problem, costs):
        super().__init__(lambda docks, left_out: problem.plan({"docks": docks, "left_out": left_out}), costs)
        self._problem = problem

    def cost_of(self, plan):
        return cost_of(self._problem, plan.docks, left_out=getattr(plan, "left_out", ()))


def plans(problem):
    return itertools.product([None, *range(len(problem.docks))], repeat=len(problem.trucks))


@functools.cache
def truck_optimum(problem, ignore=()):
    return min(cost_of(problem, docks, ignore) for docks in plans(problem))


def truck_plans(problem):
    least = {docks: least_cost(problem, docks) for docks in plans(problem)}
    return TruckPlans(
        problem, {(docks, left_out): cost for docks, (cost, left_out) in least.items() if cost < math.inf}
    )
