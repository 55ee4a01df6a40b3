"""The genetic algorithm of Yazdani et al., §4.1 and Figure 6."""

import math
from typing import NamedTuple

from crossdock.arrays import Ints
from crossdock.heuristics.randomness import uniform
from crossdock.heuristics.routing.bench import Bench
from crossdock.heuristics.routing.building import cross, mutate, scramble
from crossdock.heuristics.routing.decoder import cost_of
from crossdock.heuristics.routing.neighbours import descend
from crossdock.heuristics.routing.pool import Pool, fittest, least_cost, offer, store, weakest
from crossdock.heuristics.routing.tours import copy_tours
from crossdock.machine.compiled import inner, kernel

# The entries of `Genetic.counters`.
IDLE = 0
"""The generations since the best plan last improved, or since the last restart."""
RESTARTS = 1
"""The restarts so far."""

_ONE_SURVIVOR_IN = 5
"""A restart keeps the best of the population, one plan in so many."""
_BEST_PLANS_ODDS = 2
"""After each generation, the best plan is so many times as likely to get a local search as a child is."""
_TINY_COST = 1e-100
"""Added to each cost in the roulette, since a plan may cost nothing."""
_LEAVING = -1.0
"""During a restart, the cost of a plan that has been chosen to leave."""


class Genetic(NamedTuple):
    """The settings and the state of the genetic algorithm."""

    pool: Pool
    """The population."""
    children: Ints
    """Scratch for two plans."""
    crossover: float
    """The chance that two parents are crossed, and not just copied."""
    mutation: float
    """The chance that a child is mutated."""
    local_search: float
    """The chance that a child gets a local search."""
    patience: int
    """With more idle generations than this, the population restarts."""
    counters: Ints
    """The two counts `IDLE` and `RESTARTS`."""


@kernel
def evolve(bench: Bench, ga: Genetic, generations: int, halt: Ints) -> int:
    """Breed generations until the best plan improves. Each has about as many children as the population has places.

    Every plan of the population is complete and has its true cost, and the best is never lost. A child joins at once,
    and so may be a parent in its own generation.

    Args:
        bench: The instance, scratch space and the random numbers.
        ga: The settings, and the state, which is changed. The population needs at least one plan.
        generations: The most to breed.
        halt: Once it is set, the present generation is cut short and no other follows.

    Returns:
        The number of generations done.
    """
    pool = ga.pool
    for done in range(generations):
        if halt[0]:
            return done
        cost_before = least_cost(pool)
        _fill_at_random(bench, ga, halt)
        for _ in range(0, len(pool.costs), 2):
            if not halt[0]:
                _breed_two(bench, ga, halt)

        best = fittest(pool)
        if uniform(bench.stream) < _BEST_PLANS_ODDS * ga.local_search:
            cost = descend(bench, pool.members[best], pool.costs[best], halt)
            store(pool, best, pool.members[best], cost)
        if pool.costs[best] < cost_before:
            ga.counters[IDLE] = 0
            return done + 1
        ga.counters[IDLE] += 1
        if ga.counters[IDLE] > ga.patience:
            _restart(ga)
    return generations


@inner
def _fill_at_random(bench: Bench, ga: Genetic, halt: Ints) -> None:
    """Put random plans in the empty places, of which there are some at the start and after a restart."""
    tours = ga.children[0]
    for place in range(len(ga.pool.costs)):
        if ga.pool.costs[place] == math.inf and not halt[0]:
            scramble(bench, tours)
            store(ga.pool, place, tours, cost_of(bench.decoder, tours))


@inner
def _breed_two(bench: Bench, ga: Genetic, halt: Ints) -> None:
    """Make two children of two parents, and offer them to the population."""
    pool, stream = ga.pool, bench.stream
    parents = _roulette(bench, pool), _roulette(bench, pool)
    is_crossed = uniform(stream) < ga.crossover
    # Both children are made before either is offered, since it could replace a parent.
    for child in range(2):
        own, other = pool.members[parents[child]], pool.members[parents[1 - child]]
        if is_crossed:
            cross(bench, own, other, ga.children[child], halt)
        else:
            copy_tours(own, ga.children[child])
    for child in range(2):
        tours = ga.children[child]
        if uniform(stream) < ga.mutation:
            mutate(bench, tours, halt)
        cost = cost_of(bench.decoder, tours)
        if uniform(stream) < ga.local_search:
            cost = descend(bench, tours, cost, halt)
        offer(pool, tours, cost)


@inner
def _roulette(bench: Bench, pool: Pool) -> int:
    """The place of a random member, whose chance goes with the inverse of its cost.

    It takes one pass: each member replaces the choice so far with its share of the weights so far.
    """
    chosen, total = 0, 0.0
    for place in range(len(pool.costs)):
        weight = 1 / (pool.costs[place] + _TINY_COST)
        total += weight
        if uniform(bench.stream) * total < weight:
            chosen = place
    return chosen


@inner
def _restart(ga: Genetic) -> None:
    """§4.1.5: empty all places but those of the best plans."""
    costs = ga.pool.costs
    survivors = max(1, len(costs) // _ONE_SURVIVOR_IN)
    # An empty place would be the weakest again, so the places are only emptied once all are chosen.
    for _ in range(len(costs) - survivors):
        costs[weakest(ga.pool)] = _LEAVING
    for place in range(len(costs)):
        if costs[place] == _LEAVING:
            costs[place] = math.inf
    ga.counters[IDLE] = 0
    ga.counters[RESTARTS] += 1
