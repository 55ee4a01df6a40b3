"""Instances that are small enough for exhaustive search, and awkward in their numbers."""

import math

import numpy as np

import crossdock as cd
from crossdock.problems.doors.floor import Floor
from tests.soak import numbers


def door_problem(rng, on_a_line, with_rules):
    origins, destinations = rng.integers(2, 6), rng.integers(2, 5)
    doors = rng.choice([1, 2, 3], 2, p=[0.04, 0.46, 0.5])
    flows = numbers.draw(rng, (origins, destinations)) * (rng.random((origins, destinations)) < rng.uniform(0.35, 0.9))
    distances = _line(rng, *doors) if on_a_line else numbers.draw(rng, doors, plain=0.6)
    inbound = _capacities(rng, flows.sum(axis=1), distances.shape[0])
    outbound = _capacities(rng, flows.sum(axis=0), distances.shape[1])
    problem = cd.DoorProblem(flows, distances, inbound, outbound)
    if not with_rules:
        return problem
    return cd.DoorProblem(flows, distances, inbound, outbound, **_rules(rng, problem))


def with_own_volumes(rng, problem):
    """The same flows and rules, with other volumes and capacities for those."""
    from tests.variants import remade

    changes = {}
    for side in problem.sides:
        volumes = numbers.draw(rng, side.trucks, plain=0.6)
        volumes = np.where((volumes > 0) | (side.freight == 0), volumes, 1.0)
        changes |= {f"{side.name}_volumes": volumes, f"{side.name}_capacity": _capacities(rng, volumes, side.doors)}
    return remade(problem, **changes)


def _line(rng, inbound, outbound):
    """Half of the lines are like the benchmark's, which lets the methods use their symmetry."""
    if rng.random() < 0.5:
        width, spacing = numbers.draw(rng, 2, plain=0.6)
        places = spacing * np.arange(inbound)
        return width + np.abs(places[:, None] - places)
    width, *places = numbers.draw(rng, 1 + inbound + outbound, plain=0.6)
    return width + np.abs(np.subtract.outer(places[:inbound], places[inbound:]))


def _capacities(rng, volumes, doors):
    """Most are the loads of a random plan, so that doors are filled exactly or missed by a hair."""
    loads = np.bincount(rng.integers(doors, size=len(volumes)), volumes, doors)
    kind = rng.choice(["exact", "alike", "a hair short", "roomy", "unlimited"], p=[0.25, 0.35, 0.1, 0.25, 0.05])
    if kind == "exact":
        return loads * rng.choice([1, 1, 1.3], doors)
    if kind == "alike":
        return np.full(doors, loads.max())
    if kind == "a hair short":
        return np.full(doors, loads.max() * (1 - 10.0 ** rng.choice([-5, -6, -7, -8])))
    if kind == "roomy":
        return max(volumes.max(), volumes.sum() / doors) * rng.uniform(0.9, 1.6, doors)
    return math.inf


def _rules(rng, problem):
    rules = []
    for _ in range(rng.integers(1, 3)):
        side = problem.sides[rng.integers(2)]
        kind = str(rng.choice(["fixed", "allowed", "forbidden", "forbidden"]))
        rules.append(cd.DoorRule(side.name, rng.integers(side.trucks), rng.integers(side.doors), kind))
    most = {f"{side.name}_max_trucks": rng.choice([2, 3, math.inf], side.doors) for side in problem.sides}
    return {"rules": rules, **most}


def flexible_problem(rng):
    """Doors on a floor or with any distances, of which some serve either direction, or with splitting, or both."""
    split = rng.random() < 0.7
    shared = rng.integers(0 if split else 1, 4)
    inbound = max(shared, rng.integers(1, 4))
    outbound = max(shared + (shared == inbound == 1), rng.integers(2, 5))
    shape = rng.integers([1, 1], [4, 4])
    flows = numbers.draw(rng, shape, plain=0.3) * (rng.random(shape) < rng.uniform(0.5, 1))
    first_outbound = inbound - shared
    if rng.random() < 0.5:
        places = numbers.draw(rng, (first_outbound + outbound, 2), plain=0.7)
        floor = Floor(*(tuple(map(tuple, own)) for own in (places[:inbound], places[first_outbound:])))
        distances = floor.rectilinear()
    else:
        floor, distances = None, numbers.draw(rng, (inbound, outbound), plain=0.6)
    capacities = [_capacities(rng, flows.sum(axis=1), inbound) if rng.random() < 0.5 else math.inf]
    capacities.append(_split_capacities(rng, flows, outbound) if split else _capacities(rng, flows.sum(0), outbound))
    dock = cd.DoorProblem(flows, distances, *capacities, floor=floor)
    if rng.random() < 0.3:
        dock = cd.DoorProblem(flows, distances, *capacities, floor=floor, **_rules(rng, dock))
    return cd.FlexibleProblem(dock, either=[(first_outbound + door, door) for door in range(shared)], split=split)


def _split_capacities(rng, flows, doors):
    """Equal or unequal doors, which the largest destination fills exactly, misses by a hair, or leaves room in."""
    largest = flows.sum(axis=0).max()
    shares = rng.choice([0.5, 0.5, 0.5 - 1e-7, 1 / 3, 0.6, 0.75, 1, 1.3], rng.choice([1, doors]))
    capacity = np.resize(largest * shares, doors)
    return np.ceil(capacity) if rng.random() < 0.5 and largest > 5 else capacity


def row_problem(rng):
    trucks = rng.integers(2, 7)
    flows = numbers.draw(rng, (trucks, trucks)) * (rng.random((trucks, trucks)) < rng.uniform(0.2, 0.9))
    (spacing,) = numbers.draw(rng, 1, plain=0.6)
    return cd.RowProblem(flows, rng.choice([1, 2, 2, 3, 4]), spacing=spacing)


def truck_problem(rng):
    trucks, docks = rng.integers(3, 6), rng.choice([1, 2, 3], p=[0.1, 0.45, 0.45])
    minute = rng.choice([1, 1, 1 / 60, 0.1])
    arrivals = 10 * rng.integers(0, rng.integers(1, 5), trucks)
    windows = minute * np.column_stack([arrivals, arrivals + 10 * rng.integers(1, 4, trucks)])
    count = rng.integers(2, 2 * trucks)
    ends = rng.integers(0, trucks, (count, 2))
    pallets, penalties = numbers.draw(rng, count, plain=0.4), numbers.draw(rng, count)
    times = minute * rng.integers(0, rng.choice([6, 6, 25]), (docks, docks))
    if rng.random() < 0.8:
        np.fill_diagonal(times, 0)
    costs = numbers.draw(rng, (docks, docks))
    # The storage is filled exactly by some of the flows, or never binds.
    capacity = pallets[rng.random(count) < 0.6].sum() if rng.random() < 0.4 else math.inf
    objective = "miao" if rng.random() < 0.15 else "daquin"
    flows = np.column_stack([ends, pallets, penalties])
    return cd.TruckProblem(windows, flows, times, costs, capacity, objective=objective)


def routing_problem(rng):
    suppliers, customers = rng.choice([1, 2, 3], 2, p=[0.1, 0.6, 0.3])
    products = rng.integers(1, 3)
    totals = rng.integers(1, rng.choice([15, 15, 1_000, 1_000_000]), products)
    supply = rng.multinomial(totals, rng.dirichlet(np.ones(suppliers), products)).T
    demand = rng.multinomial(totals, rng.dirichlet(np.ones(customers), products)).T
    handling = numbers.draw(rng, products, plain=0.4) * (rng.random(products) < 0.9)
    pickups = numbers.draw(rng, (suppliers + 1, suppliers + 1), plain=0.2)
    deliveries = numbers.draw(rng, (customers + 1, customers + 1), plain=0.2)
    prices_and_waits = numbers.draw(rng, 4, plain=0.4) * (rng.random(4) < [0.7, 0.97, 0.8, 0.8])
    fleets = rng.choice([1, 2, 3], 2, p=[0.15, 0.75, 0.1])
    return cd.RoutingProblem(supply, demand, handling, pickups, deliveries, *fleets, *prices_and_waits)
