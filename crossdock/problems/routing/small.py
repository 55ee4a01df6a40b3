"""Small instances of many kinds, and all their plans: the material for testing a claim about every instance."""

import math
from collections.abc import Iterator
from itertools import combinations, pairwise, permutations, product

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.problems.routing.plan import Routes, RoutingPlan
from crossdock.problems.routing.problem import RoutingProblem
from crossdock.problems.routing.side import Side


def awkward_problem(rng: np.random.Generator) -> RoutingProblem:
    """An instance with up to three stops a side, drawn by `rng`.

    By chance a stop has nothing, a detour is quicker, trucks cost nothing, or the numbers are fractional.
    """
    suppliers, customers = rng.integers(1, 4, 2)
    products = rng.integers(1, 3)
    totals = rng.integers(1, 12, products)
    supply = _shared_out(totals, suppliers, rng)
    demand = _shared_out(totals, customers, rng)
    unit = rng.choice([1, 1, 0.1])
    pickup_times = _drives(suppliers, rng) * unit
    delivery_times = _drives(customers, rng) * unit
    inbound_trucks, outbound_trucks = rng.integers(1, 3, 2).tolist()
    handling = rng.integers(0, 5, products) * unit
    return RoutingProblem(
        supply,
        demand,
        handling,
        pickup_times,
        delivery_times,
        inbound_trucks,
        outbound_trucks,
        truck_cost=rng.choice([0, 2, 40]),
        time_cost=rng.choice([1, 2]),
        changeover=rng.choice([0, 3]),
        transfer_time=rng.choice([0, 7]),
    )


def _shared_out(totals: Ints, stops: int, rng: np.random.Generator) -> Ints:
    """By stop and product: each product's total, split among the stops."""
    shares = rng.dirichlet(np.ones(stops), len(totals))
    return rng.multinomial(totals, shares).T


def _drives(stops: int, rng: np.random.Generator) -> Floats:
    """Driving times that need be neither symmetric nor shortest on the direct way."""
    times = rng.integers(0, 30, (stops + 1, stops + 1)).astype(np.float64)
    np.fill_diagonal(times, 0)
    return times


def count_plans(problem: RoutingProblem) -> int:
    """How many plans `every_plan` gives for `problem`."""
    count = 1
    for side in problem.sides:
        ways_to_cut = sum(math.comb(side.stops - 1, cuts) for cuts in range(side.fleet))
        count *= math.factorial(side.stops) * ways_to_cut
    return count


def every_plan(problem: RoutingProblem) -> Iterator[RoutingPlan]:
    """Each pair of the two sides' routes for `problem`, in each order. The problem adds the best transfers."""
    pickups, deliveries = problem.sides
    for inbound, outbound in product(_every_set_of_routes(pickups), _every_set_of_routes(deliveries)):
        yield RoutingPlan(inbound, outbound)


def _every_set_of_routes(side: Side) -> Iterator[Routes]:
    """Each order of the stops, cut in each way into no more routes than there are trucks."""
    for order in permutations(range(side.stops)):
        for count in range(side.fleet):
            for cuts in combinations(range(1, side.stops), count):
                yield tuple(order[first:end] for first, end in pairwise((0, *cuts, side.stops)))
