"""Distinct plans with their costs: the GA's population, and the tabu search's elite."""

import math
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.heuristics.routing.tours import copy_tours, signature
from crossdock.machine.compiled import inner, outlined

REFUSED = -1
"""In place of the place of a plan that a pool has not taken."""


class Pool(NamedTuple):
    """A fixed number of places for plans, in no order."""

    members: Ints
    """By place, the plan's two tours."""
    costs: Floats
    """By place, the plan's cost. Infinite for a place that is empty."""
    identities: Ints
    """By place, the plan's `identity`. It is -1 where there never was a plan."""


def empty_pool(size: int, width: int) -> Pool:
    """A pool of `size` empty places, for tours of this `width`."""
    return Pool(np.zeros((size, 2, width), dtype=np.int64), np.full(size, math.inf), np.full(size, -1))


@outlined
def identity(tours: Ints) -> int:
    """A hash of the plan `tours`, which is never negative."""
    # Without the shift, two equal tours would cancel.
    return (signature(tours[0]) >> 1) ^ signature(tours[1])


@outlined
def store(pool: Pool, place: int, tours: Ints, cost: float) -> None:
    """Copy the plan `tours`, with its `cost`, to this `place` of the `pool`, whatever is there."""
    copy_tours(tours, pool.members[place])
    pool.costs[place] = cost
    pool.identities[place] = identity(tours)


@inner
def fittest(pool: Pool) -> int:
    """The first place of the `pool` that has the least cost."""
    best = 0
    for place in range(len(pool.costs)):
        if pool.costs[place] < pool.costs[best]:
            best = place
    return best


@inner
def weakest(pool: Pool) -> int:
    """The last place of the `pool` that has the greatest cost, and so an empty one if there is any."""
    worst = 0
    for place in range(len(pool.costs)):
        if pool.costs[place] >= pool.costs[worst]:
            worst = place
    return worst


@inner
def least_cost(pool: Pool) -> float:
    """The cost of the best plan in the `pool`."""
    return float(pool.costs[fittest(pool)])


@inner
def offer(pool: Pool, tours: Ints, cost: float) -> int:
    """Let the plan `tours` replace the worst of the `pool`, if it is new and its `cost` is lower.

    Returns:
        The plan's place, or `REFUSED`.
    """
    worst, own = weakest(pool), identity(tours)
    for other in pool.identities:
        if other == own:
            return REFUSED
    if cost >= pool.costs[worst]:
        return REFUSED
    store(pool, worst, tours, cost)
    return worst
