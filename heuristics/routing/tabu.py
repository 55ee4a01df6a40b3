"""The reactive tabu search with path relinking of Yazdani et al., §4.2 and Figure 10."""

import math
from typing import NamedTuple

from crossdock.arrays import Bools, Floats, Ints
from crossdock.compiled import inner, kernel
from crossdock.heuristics.randomness import below
from crossdock.heuristics.routing.building import Bench, construct, mutate
from crossdock.heuristics.routing.decoder import cost_of
from crossdock.heuristics.routing.neighbours import Step, best_step, name_of, take
from crossdock.heuristics.routing.pool import Pool, fittest, identity, offer
from crossdock.heuristics.routing.tours import copy_tours

UNREPEATED, IDLE, DIVERSIFICATIONS, RELINKINGS = range(4)


class Tabu(NamedTuple):
    pool: Pool
    linked: Bools
    """By two members of the elite, whether the path between them was walked."""
    current: Ints
    walker: Ints
    recent: Ints
    """The latest steps, newest first."""
    tenure: Floats
    visits: Ints
    """Rows (a plan's identity, its visits), by hash. A new plan takes the row of an older one."""
    p1: float
    p2: float
    max_repetition: int
    n: int
    patience: int
    counters: Ints


@inner
def _step(bench: Bench, rts: Tabu, aspiration: float, halt: Ints) -> None:
    best, banned = Step(math.inf, 0, False, 0, 0), rts.recent[: int(rts.tenure[0])]
    for side in range(2):
        step = best_step(bench, rts.current, side, below(bench.stream, 2) == 1, banned, aspiration, halt)
        best = step if step.cost < best.cost else best
    if best.cost == math.inf:
        _scale_tenure(rts, 1 / rts.p1)
        return
    for place in range(len(rts.recent) - 1, 0, -1):
        rts.recent[place] = rts.recent[place - 1]
    rts.recent[0] = name_of(rts.current[best.side], best)
    take(bench, rts.current, best)


@inner
def _scale_tenure(rts: Tabu, factor: float) -> None:
    rts.tenure[0] = min(max(1.0, rts.tenure[0] * factor), len(rts.recent))


@inner
def _react(bench: Bench, rts: Tabu, halt: Ints) -> None:
    """§4.2.1."""
    own = identity(rts.current)
    row = rts.visits[own % len(rts.visits)]
    row[0], row[1] = own, row[1] + 1 if row[0] == own else 1
    rts.counters[UNREPEATED] = 0 if row[1] > 1 else rts.counters[UNREPEATED] + 1
    if row[1] >= rts.max_repetition:
        construct(bench, rts.current, halt)
        rts.counters[DIVERSIFICATIONS] += 1
    elif row[1] > 1:
        _scale_tenure(rts, rts.p1)
    elif rts.counters[UNREPEATED] >= rts.n:
        _scale_tenure(rts, 1 / rts.p2)
        rts.counters[UNREPEATED] = 0


@inner
def _remember(bench: Bench, rts: Tabu) -> None:
    place = offer(rts.pool, rts.current, cost_of(bench.decoder, rts.current))
    for other in range(len(rts.linked) if place >= 0 else 0):
        rts.linked[place, other] = rts.linked[other, place] = False


@inner
def _walk(bench: Bench, rts: Tabu, origin: Ints, destination: Ints, halt: Ints) -> bool:
    """Swap the origin's stops into the destination's order. The best plan on the way, if any, becomes the current."""
    copy_tours(origin, rts.walker)
    least = math.inf
    for side in range(2):
        tour, place = rts.walker[side], 1
        for stop in destination[side, 1 : destination[side, 0]]:
            if stop < 0 or halt[0]:
                continue
            while tour[place] < 0:
                place += 1
            other = place
            while tour[other] != stop:
                other += 1
            tour[place], tour[other] = stop, tour[place]
            is_new = other != place and identity(rts.walker) != identity(destination)
            cost = cost_of(bench.decoder, rts.walker) if is_new else math.inf
            if cost < least:
                least = cost
                copy_tours(rts.walker, rts.current)
            place += 1
    return least < math.inf


@inner
def _relink(bench: Bench, rts: Tabu, halt: Ints) -> None:
    """§4.2.2, between the best two that are not yet linked. Without a path, the best plan is mutated."""
    costs, members = rts.pool.costs, rts.pool.members
    origin, destination, least = 0, 0, math.inf
    for one in range(len(costs)):
        for two in range(len(costs)):
            if one != two and costs[two] <= costs[one] and costs[one] + costs[two] < least and not rts.linked[one, two]:
                origin, destination, least = one, two, costs[one] + costs[two]
    rts.linked[origin, destination] = rts.linked[destination, origin] = True
    if least == math.inf or not _walk(bench, rts, members[origin], members[destination], halt):
        copy_tours(members[fittest(rts.pool)], rts.current)
        mutate(bench, rts.current, halt)
    rts.counters[IDLE] = 0
    rts.counters[RELINKINGS] += 1


@kernel
def explore(bench: Bench, rts: Tabu, iterations: int, halt: Ints) -> int:
    """Returns the iterations done, early after a better plan."""
    costs = rts.pool.costs
    for done in range(iterations):
        if halt[0]:
            return done
        before = costs[fittest(rts.pool)]
        _step(bench, rts, before, halt)
        _react(bench, rts, halt)
        _remember(bench, rts)
        rts.counters[IDLE] = 0 if costs[fittest(rts.pool)] < before else rts.counters[IDLE] + 1
        if rts.counters[IDLE] >= rts.patience:
            _relink(bench, rts, halt)
            _remember(bench, rts)
        if costs[fittest(rts.pool)] < before:
            return done + 1
    return iterations
