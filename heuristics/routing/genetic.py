"""The genetic algorithm of Yazdani et al., §4.1 and Figure 6."""

import math
from typing import NamedTuple

from crossdock.arrays import Ints
from crossdock.compiled import inner, kernel
from crossdock.heuristics.randomness import uniform
from crossdock.heuristics.routing.building import Bench, cross, mutate, scramble
from crossdock.heuristics.routing.decoder import cost_of
from crossdock.heuristics.routing.neighbours import descend
from crossdock.heuristics.routing.pool import Pool, fittest, offer, store, weakest
from crossdock.heuristics.routing.tours import copy_tours

IDLE, RESTARTS = range(2)


class Genetic(NamedTuple):
    pool: Pool
    children: Ints
    crossover: float
    mutation: float
    local_search: float
    patience: int
    counters: Ints


@inner
def _roulette(bench: Bench, pool: Pool) -> int:
    """A member's chance goes with the inverse of its cost."""
    chosen, total = 0, 0.0
    for place in range(len(pool.costs)):
        weight = 1 / (pool.costs[place] + 1e-100)
        total += weight
        chosen = place if uniform(bench.stream) * total < weight else chosen
    return chosen


@inner
def _fill_at_random(bench: Bench, ga: Genetic, halt: Ints) -> None:
    for place in range(len(ga.pool.costs)):
        if ga.pool.costs[place] == math.inf and not halt[0]:
            scramble(bench, ga.children[0])
            store(ga.pool, place, ga.children[0], cost_of(bench.decoder, ga.children[0]))


@inner
def _restart(ga: Genetic) -> None:
    """§4.1.5: the best fifth stays."""
    costs = ga.pool.costs
    leaving = len(costs) - max(1, len(costs) // 5)
    for _ in range(leaving):
        costs[weakest(ga.pool)] = -1.0
    for place in range(len(costs)):
        costs[place] = math.inf if costs[place] < 0 else costs[place]
    ga.counters[IDLE] = 0
    ga.counters[RESTARTS] += 1


@inner
def _breed(bench: Bench, ga: Genetic, halt: Ints) -> None:
    pool, stream = ga.pool, bench.stream
    parents = _roulette(bench, pool), _roulette(bench, pool)
    crossing = uniform(stream) < ga.crossover
    for child in range(2):
        if crossing:
            cross(bench, pool.members[parents[child]], pool.members[parents[1 - child]], ga.children[child], halt)
        else:
            copy_tours(pool.members[parents[child]], ga.children[child])
    for child in range(2):
        tours = ga.children[child]
        if uniform(stream) < ga.mutation:
            mutate(bench, tours, halt)
        cost = cost_of(bench.decoder, tours)
        offer(pool, tours, descend(bench, tours, cost, halt) if uniform(stream) < ga.local_search else cost)


@kernel
def evolve(bench: Bench, ga: Genetic, generations: int, halt: Ints) -> int:
    """Returns the generations done, early after a better plan."""
    pool = ga.pool
    for done in range(generations):
        if halt[0]:
            return done
        before = pool.costs[fittest(pool)]
        _fill_at_random(bench, ga, halt)
        for _ in range(0, len(pool.costs), 2):
            if not halt[0]:
                _breed(bench, ga, halt)
        best = fittest(pool)
        if uniform(bench.stream) < 2 * ga.local_search:
            store(pool, best, pool.members[best], descend(bench, pool.members[best], pool.costs[best], halt))
        if pool.costs[best] < before:
            ga.counters[IDLE] = 0
            return done + 1
        ga.counters[IDLE] += 1
        if ga.counters[IDLE] > ga.patience:
            _restart(ga)
    return generations
