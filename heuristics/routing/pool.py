"""Distinct plans with their costs: the GA's population, and the tabu search's elite."""

import math
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.compiled import inner, outlined
from crossdock.heuristics.routing.tours import copy_tours, signature


class Pool(NamedTuple):
    members: Ints
    costs: Floats
    """Infinite for a place that is still empty."""
    identities: Ints


def empty_pool(size: int, width: int) -> Pool:
    return Pool(np.zeros((size, 2, width), dtype=np.int64), np.full(size, math.inf), np.full(size, -1))


@outlined
def identity(tours: Ints) -> int:
    return (signature(tours[0]) >> 1) ^ signature(tours[1])


@outlined
def store(pool: Pool, place: int, tours: Ints, cost: float) -> None:
    copy_tours(tours, pool.members[place])
    pool.costs[place], pool.identities[place] = cost, identity(tours)


@inner
def fittest(pool: Pool) -> int:
    best = 0
    for place in range(len(pool.costs)):
        best = place if pool.costs[place] < pool.costs[best] else best
    return best


@inner
def weakest(pool: Pool) -> int:
    worst = 0
    for place in range(len(pool.costs)):
        worst = place if pool.costs[place] >= pool.costs[worst] else worst
    return worst


@inner
def offer(pool: Pool, tours: Ints, cost: float) -> int:
    """A plan replaces the worst if it is better and new. Returns its place, or -1."""
    worst, own = weakest(pool), identity(tours)
    for other in pool.identities:
        if other == own:
            return -1
    if cost >= pool.costs[worst]:
        return -1
    store(pool, worst, tours, cost)
    return worst
