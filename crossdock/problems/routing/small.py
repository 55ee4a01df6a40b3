"""Small instances of many kinds, and all their plans: the material for testing a claim about every instance."""

import math
from collections.abc import Iterator
from itertools import combinations, pairwise, permutations, product

import numpy as np

from crossdock.problems.routing.plan import Routes, RoutingPlan
from crossdock.problems.routing.problem import RoutingProblem
from crossdock.problems.routing.side import Side


def awkward_problem(rng: np.random.Generator) -> RoutingProblem:
    """By chance a stop has nothing, a detour is quicker, trucks cost nothing, or the numbers are fractional."""
    stops, products = rng.integers(1, 4, 2), rng.integers(1, 3)
    totals = rng.integers(1, 12, products)
    supply, demand = (rng.multinomial(totals, rng.dirichlet(np.ones(count), products)).T for count in stops)
    unit = rng.choice([1, 1, 0.1])
    pickups, deliveries = (rng.integers(0, 30, (count + 1, count + 1)) * (1 - np.eye(count + 1)) for count in stops)
    inbound_trucks, outbound_trucks = rng.integers(1, 3, 2).tolist()
    return RoutingProblem(
        supply,
        demand,
        rng.integers(0, 5, products) * unit,
        pickups * unit,
        deliveries * unit,
        inbound_trucks,
        outbound_trucks,
        truck_cost=rng.choice([0, 2, 40]),
        time_cost=rng.choice([1, 2]),
        changeover=rng.choice([0, 3]),
        transfer_time=rng.choice([0, 7]),
    )


def count_plans(problem: RoutingProblem) -> int:
    """How many plans `every_plan` gives."""
    return math.prod(
        math.factorial(side.stops) * sum(math.comb(side.stops - 1, cuts) for cuts in range(side.fleet))
        for side in problem.sides
    )


def every_plan(problem: RoutingProblem) -> Iterator[RoutingPlan]:
    """Each pair of the two sides' routes, in each order. The problem adds the best transfers."""
    return (RoutingPlan(inbound, outbound) for inbound, outbound in product(*map(_every_set_of_routes, problem.sides)))


def _every_set_of_routes(side: Side) -> Iterator[Routes]:
    for order in permutations(range(side.stops)):
        for count in range(side.fleet):
            for cuts in combinations(range(1, side.stops), count):
                yield tuple(order[first:end] for first, end in pairwise((0, *cuts, side.stops)))
