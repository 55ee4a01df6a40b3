"""The reactive tabu search with path relinking of Yazdani et al., §4.2 and Figure 10."""

import math
from typing import NamedTuple

from crossdock.arrays import Bools, Floats, Ints
from crossdock.heuristics.randomness import below
from crossdock.heuristics.routing.bench import Bench
from crossdock.heuristics.routing.building import construct_with_enough_trucks, mutate
from crossdock.heuristics.routing.decoder import cost_of
from crossdock.heuristics.routing.neighbours import Step, best_step, name_of, take
from crossdock.heuristics.routing.pool import REFUSED, Pool, fittest, identity, least_cost, offer
from crossdock.heuristics.routing.tours import END, copy_tours, place_of
from crossdock.machine.compiled import inner, kernel

# The entries of `Tabu.counters`.
UNREPEATED = 0
"""The iterations since a plan last came again, or since the tenure was last shortened for want of that."""
IDLE = 1
"""The iterations since the best plan last improved, or since the last relinking."""
DIVERSIFICATIONS = 2
"""How often the search has begun again from a new plan."""
RELINKINGS = 3
"""How often it has relinked."""


class Tabu(NamedTuple):
    """The settings and the state of the tabu search."""

    pool: Pool
    """The elite: the best distinct plans so far."""
    linked: Bools
    """By two places of the elite, whether the path between their plans was walked."""
    current: Ints
    """The two tours of the present plan."""
    walker: Ints
    """Scratch for a plan on such a path, or for one that is being built."""
    recent: Ints
    """The names of the latest steps, newest first. Its length is the longest tenure."""
    tenure: Floats
    """One number, whose whole part says how many of the recent steps are tabu."""
    visits: Ints
    """A hash table with rows (a plan's identity, its visits). A new plan takes the row of an older one."""
    lengthening: float
    """The tenure is multiplied by this when a plan comes again, and divided by it when there is no step to take."""
    shortening: float
    """The tenure is divided by this after `calm_iterations` in which no plan came again."""
    calm_iterations: int
    """How long the search must go without a repeated plan before its tenure is shortened."""
    most_visits: int
    """At so many visits to one plan, the search begins again from a new one."""
    patience: int
    """After so many idle iterations, the search relinks."""
    counters: Ints
    """The four counts `UNREPEATED`, `IDLE`, `DIVERSIFICATIONS` and `RELINKINGS`."""


@kernel
def explore(bench: Bench, rts: Tabu, iterations: int, halt: Ints) -> int:
    """Take the best allowed step in each iteration, even uphill, until the best plan improves.

    After each iteration the present plan is complete and has been offered to the elite, which so holds the best plan.

    Args:
        bench: The instance, scratch space and the random numbers.
        rts: The settings, and the state, which is changed. The elite needs at least one plan.
        iterations: The most to do.
        halt: Once it is set, the present iteration is cut short and no other follows.

    Returns:
        The number of iterations done.
    """
    for done in range(iterations):
        if halt[0]:
            return done
        cost_before = least_cost(rts.pool)
        _step(bench, rts, cost_before, halt)
        _react(bench, rts, halt)
        _offer_to_elite(bench, rts)
        if least_cost(rts.pool) < cost_before:
            rts.counters[IDLE] = 0
        else:
            rts.counters[IDLE] += 1
        if rts.counters[IDLE] >= rts.patience:
            _relink(bench, rts, halt)
            _offer_to_elite(bench, rts)
        if least_cost(rts.pool) < cost_before:
            return done + 1
    return iterations


@inner
def _step(bench: Bench, rts: Tabu, aspiration: float, halt: Ints) -> None:
    """Try a random operator on each side, take the better of their best steps, and make it tabu."""
    banned = rts.recent[: int(rts.tenure[0])]
    best = Step(math.inf, 0, False, 0, 0)
    for side in range(2):
        swap = below(bench.stream, 2) == 1
        step = best_step(bench, rts.current, side, swap, banned, aspiration, halt)
        if step.cost < best.cost:
            best = step
    if best.cost == math.inf:  # all steps may be tabu
        _scale_tenure(rts, 1 / rts.lengthening)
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
    """§4.2.1: lengthen the tenure while plans come again, and else shorten it. Leave a plan that keeps coming."""
    visits = _count_visit(rts)
    if visits > 1:
        rts.counters[UNREPEATED] = 0
    else:
        rts.counters[UNREPEATED] += 1

    if visits >= rts.most_visits:
        construct_with_enough_trucks(bench, rts.current, rts.walker, halt)
        rts.counters[DIVERSIFICATIONS] += 1
    elif visits > 1:
        _scale_tenure(rts, rts.lengthening)
    elif rts.counters[UNREPEATED] >= rts.calm_iterations:
        _scale_tenure(rts, 1 / rts.shortening)
        rts.counters[UNREPEATED] = 0


@inner
def _count_visit(rts: Tabu) -> int:
    """Note a visit to the present plan, and return how many it has had."""
    own = identity(rts.current)
    row = rts.visits[own % len(rts.visits)]
    visits: int = row[1] + 1 if row[0] == own else 1
    row[0], row[1] = own, visits
    return visits


@inner
def _offer_to_elite(bench: Bench, rts: Tabu) -> None:
    """Offer the present plan to the elite. If it is taken, no path from it has been walked yet."""
    place = offer(rts.pool, rts.current, cost_of(bench.decoder, rts.current))
    if place != REFUSED:
        for other in range(len(rts.linked)):
            rts.linked[place, other] = rts.linked[other, place] = False


@inner
def _relink(bench: Bench, rts: Tabu, halt: Ints) -> None:
    """§4.2.2: go on from the best plan between two of the elite, or else from a mutant of the best."""
    members = rts.pool.members
    origin, destination = _best_unlinked_pair(rts)
    has_walked = False
    if origin != destination:
        rts.linked[origin, destination] = rts.linked[destination, origin] = True
        has_walked = _walk(bench, rts, members[origin], members[destination], halt)
    if not has_walked:
        copy_tours(members[fittest(rts.pool)], rts.current)
        mutate(bench, rts.current, halt)
    rts.counters[IDLE] = 0
    rts.counters[RELINKINGS] += 1


@inner
def _best_unlinked_pair(rts: Tabu) -> tuple[int, int]:
    """The places of the two unlinked plans that cost least together, the dearer first. Without any, both are 0."""
    costs = rts.pool.costs
    origin, destination, least = 0, 0, math.inf
    for dearer in range(len(costs)):
        for cheaper in range(len(costs)):
            if dearer == cheaper or costs[cheaper] > costs[dearer] or rts.linked[dearer, cheaper]:
                continue
            together = costs[dearer] + costs[cheaper]
            if together < least:
                origin, destination, least = dearer, cheaper, together
    return origin, destination


@inner
def _walk(bench: Bench, rts: Tabu, origin: Ints, destination: Ints, halt: Ints) -> bool:
    """Swap the origin's stops, one by one, into the destination's order. The trucks keep their places.

    The best plan on the way, other than the two ends, becomes the present plan. False if there is none.
    """
    copy_tours(origin, rts.walker)
    least = math.inf
    for side in range(2):
        tour = rts.walker[side]
        place = 1  # the stops before this place are in the destination's order
        for stop in destination[side, 1 : destination[side, END]]:
            if stop < 0 or halt[0]:
                continue
            while tour[place] < 0:
                place += 1
            if tour[place] != stop:
                other = place_of(tour, stop, place)
                tour[place], tour[other] = stop, tour[place]
                if identity(rts.walker) != identity(destination):
                    cost = cost_of(bench.decoder, rts.walker)
                    if cost < least:
                        least = cost
                        copy_tours(rts.walker, rts.current)
            place += 1
    return least < math.inf
