"""Small flexible docks, and exhaustive search in exact arithmetic that shares no code with the methods."""

import functools
import itertools
import math
from fractions import Fraction

import numpy as np

import crossdock as cd
from tests.support import Plans, assignments, keeps_rules

TOLERANCE = 1e-9


def random_flexible(seed):
    """By turns with splitting, directions or both, with equal or unequal doors, fractions, rules, and no plan."""
    rng = np.random.default_rng(seed)
    split, has_either = seed % 3 != 1, seed % 3 != 0
    M, N = rng.integers(2, 4, 2)
    flows = rng.integers(1, 30, (M, N)) * (rng.random((M, N)) < 0.8) * (0.13 if seed % 5 == 2 else 1.0)
    flows[:, 0] *= 3
    if has_either:
        sides = ["either", *rng.choice(["inbound", "outbound", "either"], 3, p=[0.2, 0.3, 0.5]), "outbound"]
    else:
        sides = ["inbound"] * rng.integers(2, 4) + ["outbound"] * rng.integers(3, 5)
    places = rng.integers(0, 12, (len(sides), 2))
    distances = np.abs(places[:, None] - places).sum(axis=2) if seed % 2 else rng.integers(1, 20, [len(sides)] * 2)
    inbound = [door for door, side in enumerate(sides) if side != "outbound"]
    outbound = [door for door, side in enumerate(sides) if side != "inbound"]
    sizes = rng.uniform(0.45, 1.1, rng.choice([1, len(outbound)])) * (1 if split else 2)
    limits = {}
    if seed % 4 == 3:
        kind = str(rng.choice(["fixed", "allowed", "forbidden"]))
        rules = [
            cd.DoorRule("outbound", 0, rng.integers(len(outbound)), kind),
            cd.DoorRule("inbound", 0, 0, "forbidden"),
        ]
        limits = {
            "rules": rules[: rng.integers(1, 3)],
            "inbound_max_trucks": 2,
            "outbound_max_trucks": rng.integers(1, 3),
        }
    dock = cd.DoorProblem(
        flows,
        distances[np.ix_(inbound, outbound)],
        np.ceil(flows.sum() * rng.uniform(0.6, 1.2, len(inbound))),
        np.resize(np.ceil(flows.sum(axis=0).max() * sizes), len(outbound)),
        f"flexible{seed}",
        **limits,
    )
    either = [(inbound.index(door), outbound.index(door)) for door, side in enumerate(sides) if side == "either"]
    return cd.FlexibleProblem(dock, either=either, split=split)


def _limits(problem):
    """Whole numbers must fit exactly, and others may pass a capacity by a billionth of it."""
    flows, capacity = problem.flows, np.minimum(problem.dock.outbound_capacity, problem.flows.sum())
    is_whole = (flows.sum(axis=0) % 1 == 0).all()
    if problem.split:
        is_whole = (flows % 1 == 0).all() and (capacity % 1 == 0).all()
    elif is_whole:  # thirds add up to a whole volume as floats, and to a hair more in exact arithmetic
        return np.floor(capacity + TOLERANCE) + TOLERANCE
    return np.floor(capacity + TOLERANCE) if is_whole else capacity * (1 + TOLERANCE)


def _door_sets(problem, destination, limits):
    """The sets that keep its rules, and hold its volume with no door to spare but a fixed one."""
    rules = [rule for rule in problem.dock.outbound.rules if rule.truck == destination]
    fixed, allowed, forbidden = (
        {r.door for r in rules if r.kind == kind} for kind in ("fixed", "allowed", "forbidden")
    )
    volume = problem.flows[:, destination].sum()
    for size in range(1, len(limits) + 1 if problem.split else 2):
        for doors in map(set, itertools.combinations(range(len(limits)), size)):
            keeps = fixed <= doors <= (allowed or doors) and not doors & forbidden
            spare = [door for door in doors - fixed if math.fsum(limits[list(doors - {door})]) >= volume and size > 1]
            if keeps and not spare:
                yield tuple(sorted(doors))


def _transport(supplies, costs, room):
    """The least cost of taking each supply to the doors for which it has costs, or infinity if they lack the room."""
    room, total = list(room), 0
    placed = [dict.fromkeys(own, 0) for own in costs]
    for first, left in enumerate(supplies):
        while left:
            # The cheapest way to each door: its length, and its steps of (supply, from door, to door).
            ways = {door: (cost, [(first, None, door)]) for door, cost in costs[first].items()}
            moves = [
                (supply, a, b, own[b] - own[a])
                for supply, own in enumerate(costs)
                for a, b in itertools.permutations(own, 2)
                if placed[supply][a]
            ]
            for _ in room:
                for supply, a, b, change in moves:
                    if a in ways and (b not in ways or ways[a][0] + change < ways[b][0]):
                        ways[b] = ways[a][0] + change, [*ways[a][1], (supply, a, b)]
            ends = [door for door in ways if room[door] > 0]
            if not ends:
                return math.inf
            end = min(ends, key=lambda door: ways[door][0])
            length, steps = ways[end]
            amount = min(left, room[end], *(placed[supply][a] for supply, a, _ in steps[1:]))
            for supply, a, b in steps:
                placed[supply][b] += amount
                if a is not None:
                    placed[supply][a] -= amount
            left, room[end], total = left - amount, room[end] - amount, total + amount * length
    return total


def _as_integers(*arrays):
    """The arrays times one power of two that makes them all whole, and that factor."""
    scale = max(Fraction(value).denominator for array in arrays for value in array.ravel().tolist())
    exact = np.vectorize(lambda value: int(Fraction(value) * scale), otypes=[object])
    return *map(exact, arrays), scale


class _FlexiblePlans(Plans):
    def __init__(self, problem, limits, costs):
        super().__init__(cd.FlexiblePlan, costs)
        self._problem, self._limits = problem, limits

    def cost_of(self, plan):
        """That of the plan's own freight, or infinity if its doors or its freight break a rule."""
        if (plan.inbound, plan.outbound) not in self._costs:
            return math.inf
        flows = self._problem.flows
        moved = np.zeros((*flows.shape, len(self._limits)))
        for origin, destination, door, quantity in plan.freight:
            moved[origin, destination, door] += quantity * (door in plan.outbound[destination])
        for destination, doors in enumerate(plan.outbound):
            if len(doors) == 1:
                moved[:, destination, doors[0]] = flows[:, destination]
        fits = (moved.sum(axis=(0, 1)) <= self._limits * (1 + 2e-12)).all()
        if not fits or not np.allclose(moved.sum(axis=2), flows, rtol=2e-12, atol=0):
            return math.inf
        return float((moved.sum(axis=1) * self._problem.distances[list(plan.inbound)]).sum())


def flexible_plans(problem):
    """Every feasible choice of doors, with the cost of its cheapest freight."""
    inbound, outbound = problem.dock.sides
    limits = _limits(problem)
    flows, room, flow_scale = _as_integers(problem.flows, limits)
    distances, distance_scale = _as_integers(problem.distances)
    pairs = np.argwhere(problem.flows).tolist()

    def cost(origins, sets):
        costs = [{door: distances[origins[m], door] for door in sets[n]} for m, n in pairs]
        return _transport([flows[m, n] for m, n in pairs], costs, room)

    all_origins = [own for own in assignments(inbound.volumes, inbound.capacity).tolist() if keeps_rules(inbound, own)]
    costs = {}
    for sets in itertools.product(*(_door_sets(problem, n, limits) for n in range(outbound.trucks))):
        counts = np.bincount(sum(sets, ()), minlength=outbound.doors)
        if (counts > outbound.max_trucks).any() or cost([0] * inbound.trucks, sets) == math.inf:
            continue
        closed = {door for door, twin in problem.either if counts[twin]}
        for origins in filter(closed.isdisjoint, all_origins):
            costs[tuple(origins), sets] = cost(origins, sets) / (flow_scale * distance_scale)
    return _FlexiblePlans(problem, limits, costs)


@functools.cache
def solved_flexible(seed):
    """The instance of a seed, its plans, and their least cost or infinity."""
    problem = random_flexible(seed)
    plans = flexible_plans(problem)
    return problem, plans, min(plans.costs, default=math.inf)
