"""Algorithms 1 to 5 of Daquin et al.: local search, the two descents, BVNS and GVNS."""

from typing import NamedTuple

from crossdock.arrays import Floats, Ints
from crossdock.compiled import inner, kernel
from crossdock.heuristics.randomness import Stream
from crossdock.heuristics.trucks.moves import attempt, best_neighbour, shake
from crossdock.heuristics.trucks.yard import LATE, Yard, copy_docks, keep

LOCAL, BVNS, GVNS = range(3)
PLACE, IDLE_ROUNDS, CENTRE_LATE = range(3)
CENTRE, BEST = range(2)


class Vns(NamedTuple):
    variant: int
    moves: Ints
    first_improvement: bool
    union: bool
    n_max: int
    least_gain: float
    """Rounding must not pass for an improvement, or a descent might never end."""
    plans: Ints
    """The paper's S, around which the search turns; and the best plan that has no late transfer."""
    costs: Floats
    counters: Ints
    """The present move's place in the list, the rounds through the list since S improved, and S's late transfers."""
    stream: Stream


@inner
def _improve(yard: Yard, vns: Vns, low: int, high: int, halt: Ints) -> float:
    """One step of B-VND, or of U-VND, over the moves from `low` to before `high`. Zero at a local optimum."""
    chosen, number, gain = -1, -1, -vns.least_gain
    for place in range(low, high):
        found, gain = best_neighbour(yard, vns.moves[place], gain, vns.first_improvement, halt)
        if found >= 0:
            chosen, number = vns.moves[place], found
            if not vns.union:
                break
    if chosen < 0:
        return 0.0
    attempt(yard, chosen, number)
    keep(yard)
    return gain


@kernel
def iterate(yard: Yard, vns: Vns, iterations: int, halt: Ints) -> int:
    """An iteration is one shake with its descent, or one step of a local search. Returns early after a better plan."""
    for done in range(iterations):
        if halt[0] or vns.counters[IDLE_ROUNDS] >= vns.n_max:
            return done
        place = vns.counters[PLACE]
        low, high = (place, place + 1) if vns.variant == BVNS else (0, len(vns.moves))
        change = 0.0 if vns.variant == LOCAL else shake(yard, vns.moves[place], vns.stream, halt)
        while not halt[0]:
            gain = _improve(yard, vns, low, high, halt)
            change += gain
            if gain == 0.0 or vns.variant == LOCAL:
                break
        is_best = not yard.tally[LATE] and vns.costs[CENTRE] + change < vns.costs[BEST] - vns.least_gain
        if is_best:
            vns.costs[BEST] = vns.costs[CENTRE] + change
            copy_docks(yard.docks, vns.plans[BEST])
        if change < -vns.least_gain:
            vns.costs[CENTRE] += change
            copy_docks(yard.docks, vns.plans[CENTRE])
            vns.counters[CENTRE_LATE] = yard.tally[LATE]
            vns.counters[PLACE] = vns.counters[IDLE_ROUNDS] = 0
        else:
            copy_docks(vns.plans[CENTRE], yard.docks)
            yard.tally[LATE] = vns.counters[CENTRE_LATE]
            vns.counters[PLACE] = 0 if vns.variant == LOCAL else (place + 1) % len(vns.moves)
            vns.counters[IDLE_ROUNDS] += vns.counters[PLACE] == 0 and not halt[0]
        if is_best:
            return done + 1
    return iterations
