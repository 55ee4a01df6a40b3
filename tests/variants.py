"""Variants, each with its rule in plain NumPy too, so that exhaustive search owes nothing to the evaluator."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np
import pyomo.environ as pyo

import crossdock as cd
from tests.support import Plans, door_plans

FORBIDDEN = math.inf


class Known(NamedTuple):
    variant: object
    """What `vary` takes."""
    added: object
    """`added(problem, inbound, outbound)` is what a plan pays on top of its travel, or `FORBIDDEN`."""


def varied_plans(problem, known):
    """The feasible plans of the plain `problem` under all the `known` variants, with their costs."""
    plain = door_plans(problem)
    costs = {}
    for place, travel in enumerate(plain.costs):
        plan = plain.plan(place)
        cost = travel + sum(each.added(problem, np.array(plan.inbound), np.array(plan.outbound)) for each in known)
        if cost < FORBIDDEN:
            costs[plan.inbound, plan.outbound] = cost
    return Plans(cd.DoorPlan, costs)


def _loads(side, doors, volumes=None):
    return np.bincount(doors, side.volumes if volumes is None else volumes, side.doors)


def balanced(rng, problem):
    spread = float(rng.uniform(0.1, 2))

    def added(problem, *doors):
        for side, own in zip(problem.sides, doors, strict=True):
            loads = _loads(side, own)[(side.capacity > 0) & (side.max_trucks > 0)]
            if len(loads) and np.ptp(loads) > spread * side.volumes.sum() / len(loads):
                return FORBIDDEN
        return 0.0

    return Known(f"balanced(spread={spread})", added)


def congested(rng, problem, places):
    """The doors stand at these `places`, by side."""
    price = float(rng.choice([0.3, 1, 7]))

    def added(problem, inbound, outbound):
        ends = np.broadcast_arrays(places[0][inbound][:, None], places[1][outbound][None, :])
        left, right = np.minimum(*ends), np.maximum(*ends)
        return price * max(problem.flows[(left <= at) & (at < right)].sum() for at in np.concatenate(places))

    return Known(f"congested(price={price})", added)


def robust(rng, problem):
    from crossdock.formulations.doors.variants import shipped

    scenarios = problem.flows * rng.uniform(0.5, 1.1, (3, *problem.flows.shape))
    weights = rng.integers(1, 4, 3)

    def added(problem, inbound, outbound):
        for flows in scenarios:
            for side, own, freight in zip(
                problem.sides, (inbound, outbound), (flows.sum(1), flows.sum(0)), strict=True
            ):
                growth = np.divide(freight, side.flows.sum(1), out=np.ones(len(own)), where=freight > 0)
                if (_loads(side, own, side.volumes * growth) > side.capacity * (1 + 1e-12)).any():
                    return FORBIDDEN
        distances = problem.distances[np.ix_(inbound, outbound)]
        return np.average([((flows - problem.flows) * distances).sum() for flows in scenarios], weights=weights)

    return Known(partial(shipped.robust, scenarios=scenarios, weights=weights), added)


def open_doors(model, problem, fee, most):
    """Binaries of its own: each inbound door in use pays a fee, and at most so many are."""
    model.is_open = pyo.Var(model.I, domain=pyo.Binary)
    for m, i in model.x:
        yield model.x[m, i] <= model.is_open[i]
    yield "most doors", sum(model.is_open.values()) <= most
    yield cd.Cost(fee * sum(model.is_open.values()))


def with_fees(rng, problem):
    fee, most = float(rng.integers(1, 5)) * _typical_cost(problem), int(rng.integers(2, 4))

    def added(problem, inbound, outbound):
        return fee * len(set(inbound)) if len(set(inbound)) <= most else FORBIDDEN

    return Known(partial(open_doors, fee=fee, most=most), added)


def facing(model, problem, reward):
    """It rewards paths, and needs one to be used. Models in which only the cost holds z down get that wrong."""
    yield sum(model.z[0, i, n, i] for i in model.I if i in model.J for n in model.N) >= 1
    yield cd.Cost(-reward * sum(z for (m, i, n, j), z in model.z.items() if m == n and i != j), "reward")


def with_rewards(rng, problem):
    reward = float(rng.choice([0.5, 3, 40])) * _typical_cost(problem)

    def added(problem, inbound, outbound):
        if inbound[0] not in outbound:
            return FORBIDDEN
        return -reward * sum(i != j for i, j in zip(inbound, outbound, strict=False))

    return Known(partial(facing, reward=reward), added)


def tolls(model, problem, prices):
    yield cd.Cost(sum(prices[n][j] * y for (n, j), y in model.y.items()))


def with_tolls(rng, problem):
    prices = rng.integers(0, 4, (problem.outbound.trucks, problem.outbound.doors)) * _typical_cost(problem)

    def added(problem, inbound, outbound):
        return prices[np.arange(len(outbound)), outbound].sum()

    return Known(partial(tolls, prices=prices.tolist()), added)


def _typical_cost(problem):
    return float(problem.flows.max() * problem.distances.max()) / 8


def peak_load(model, problem, price):
    """A variable without any bound."""
    model.peak = pyo.Var()
    for i in model.I:
        yield sum(volume * model.x[m, i] for m, volume in enumerate(problem.inbound.volumes)) <= model.peak
    yield cd.Cost(price * model.peak)


def with_a_peak(rng, problem):
    price = float(rng.uniform(0.1, 5))
    return Known(
        partial(peak_load, price=price), lambda problem, inbound, _: price * _loads(problem.inbound, inbound).max()
    )


ANY_DOCK = (with_a_peak, balanced, robust, with_fees, with_rewards, with_tolls)


def on_a_line(rng, problem):
    """The `problem` with its doors at random places on a line, and those places.

    Each side has a door at both ends, as far as it can. The distances would otherwise fit several lines.
    """
    places = [rng.permutation([0, 5, *rng.integers(0, 6, side.doors)][: side.doors]) for side in problem.sides]
    return remade(problem, distances=8 + np.abs(places[0][:, None] - places[1])), places


def remade(problem, **changes):
    arguments = {"flows": problem.flows, "distances": problem.distances, "rules": problem.rules}
    for side in problem.sides:
        arguments[f"{side.name}_capacity"] = side.capacity
        arguments[f"{side.name}_max_trucks"] = side.max_trucks
        arguments[f"{side.name}_volumes"] = side.own_volumes
    return cd.DoorProblem(**arguments | changes)


def drawn(rng, problem, needs_a_line=False):
    """One or two variants for a `problem`, whose distances may change for it. Returns it, varied, with its plans."""
    known = []
    is_congested = rng.random() < 0.3
    if is_congested or needs_a_line:
        problem, places = on_a_line(rng, problem)
        known += [congested(rng, problem, places)] * is_congested
    while not known or (len(known) < 2 and rng.random() < 0.3):
        known.append(ANY_DOCK[rng.integers(len(ANY_DOCK))](rng, problem))
    return cd.vary(problem, [each.variant for each in known]), varied_plans(problem, known)
