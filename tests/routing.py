"""Tiny routing problems, and exhaustive search written from the paper's model alone."""

import functools
import itertools

import numpy as np

import crossdock as cd
from tests.support import Plans


def random_routing(seed, stops=3, trucks=3, units=14):
    """Mostly with cheap trucks. By turns with stops that have nothing, no times at all, or fractional data."""
    rng = np.random.default_rng(seed)
    (p, d), m = rng.integers(1 if seed % 9 == 0 else 2, stops + 1, 2), rng.integers(1, 3)
    totals = rng.integers(1, units + 1, m)
    supply, demand = (rng.multinomial(totals, rng.dirichlet(np.full(n, 1 + seed % 3), m)).T for n in (p, d))
    handling = rng.integers(0 if seed % 5 == 0 else 1, 6, m)
    times = [rng.integers(0, 1 if seed % 8 == 7 else 30, (n + 1, n + 1)) for n in (p, d)]
    costs = [rng.choice([0, 1, 2, 40]), rng.integers(1, 3), rng.integers(0, 4), rng.integers(0, 9)]
    if seed % 4 == 2:
        handling, times, costs = handling * 0.7, [drives * 0.93 for drives in times], [0.61 * c for c in costs]
    return cd.RoutingProblem(supply, demand, handling, *times, *rng.integers(2, trucks + 1, 2), *costs)


def arrangements(stops, trucks):
    for order in itertools.permutations(range(stops)):
        for count in range(min(stops, trucks)):
            for cuts in itertools.combinations(range(1, stops), count):
                yield [order[a:b] for a, b in itertools.pairwise((0, *cuts, stops))]


def shipments(brought, wanted):
    """Every matrix of whole numbers with these row and column sums."""
    if len(brought) == 1:
        yield [wanted]
        return
    for row in itertools.product(*(range(need + 1) for need in wanted)):
        if sum(row) == brought[0]:
            for rest in shipments(brought[1:], [need - got for need, got in zip(wanted, row, strict=True)]):
                yield [row, *rest]


def every_transfer(problem, inbound, outbound):
    """As arrays C[k1, k2, a]."""
    brought = np.array([problem.supply[list(route)].sum(axis=0) for route in inbound], dtype=int)
    wanted = np.array([problem.demand[list(route)].sum(axis=0) for route in outbound], dtype=int)
    each = [list(shipments(b.tolist(), w.tolist())) for b, w in zip(brought.T, wanted.T, strict=True)]
    return (np.array(choice).transpose(1, 2, 0) for choice in itertools.product(*each))


def cost_of(problem, inbound, outbound, C):
    def driving(times, route):
        return sum(times[i + 1, j + 1] for i, j in itertools.pairwise((-1, *route, -1)))

    shares, starts, free, makespan = C @ problem.handling, [], 0, 0
    for route, own in zip(inbound, shares, strict=True):
        starts.append(max(free, driving(problem.pickup_times, route) + own.sum()))
        free = starts[-1] + own.sum() + problem.changeover
    free = 0
    for k2, route in enumerate(outbound):
        waits = [start + problem.transfer_time + shares[k1, k2] for k1, start in enumerate(starts) if C[k1, k2].any()]
        leaves = max([free + shares[:, k2].sum(), *waits])
        free = leaves + problem.changeover
        makespan = max(makespan, leaves + driving(problem.delivery_times, route) + shares[:, k2].sum())
    return problem.time_cost * makespan + problem.truck_cost * (len(inbound) + len(outbound))


def routings(problem):
    p, d, _, v1, v2 = problem.shape
    return itertools.product(arrangements(p, v1), arrangements(d, v2))


def routing_plans(problem):
    """With the problem's own transfers, which another test compares with all others."""
    every = (tuple(map(tuple, routes)) for routes in routings(problem))
    return Plans(cd.RoutingPlan, {routes: problem.evaluate(cd.RoutingPlan(*routes)).cost for routes in every})


@functools.cache
def routing_optimum(problem):
    return min(routing_plans(problem).costs)
