"""Algorithms 1 to 5 of Daquin et al.: local search, the two descents, BVNS and GVNS.

All three methods turn around one plan, the centre, which the paper calls S. An iteration leaves the centre, and what it
finds becomes the new centre if it is cheaper:

- `LOCAL` makes one step of a descent through all the moves.
- `BVNS` shakes with one move, and descends with that move alone.
- `GVNS` shakes with one move, and descends through all the moves.

The moves take turns to shake, and after each improvement the first move is next.
"""

from typing import NamedTuple

from crossdock.arrays import Floats, Ints
from crossdock.heuristics.randomness import Stream
from crossdock.heuristics.trucks.moves import NO_NEIGHBOUR, attempt, best_neighbour, shake
from crossdock.heuristics.trucks.yard import LATE, Yard, copy_docks, keep
from crossdock.machine.compiled import inner, kernel

LOCAL, BVNS, GVNS = range(3)

# The entries of `Vns.plans` and `Vns.costs`.
CENTRE = 0
"""The plan that the search turns around. It may have late transfers."""
BEST = 1
"""The best plan without a late transfer. Its cost is infinite until there is one."""

# The entries of `Vns.counters`.
PLACE = 0
"""The place in `Vns.moves` of the move that shakes next."""
IDLE_ROUNDS = 1
"""The rounds through all the moves since the centre last improved."""
CENTRE_LATE = 2
"""How many of the centre's transfers are late."""


class Vns(NamedTuple):
    """The settings and the state of one search."""

    variant: int
    """`LOCAL`, `BVNS` or `GVNS`."""
    moves: Ints
    """The neighbourhoods, in the order in which they are used."""
    first_improvement: bool
    """A descent takes a neighbourhood's first better plan, and not its best."""
    union: bool
    """A descent takes the best plan of all neighbourhoods (U-VND), and not that of the first that has one (B-VND)."""
    n_max: int
    """The search ends after so many idle rounds."""
    least_gain: float
    """Rounding must not pass for an improvement, or a descent might never end."""
    plans: Ints
    """For `CENTRE` and `BEST`, the dock of each truck."""
    costs: Floats
    """The costs of those two plans."""
    counters: Ints
    """The three counts `PLACE`, `IDLE_ROUNDS` and `CENTRE_LATE`."""
    stream: Stream
    """The random numbers."""


@kernel
def iterate(yard: Yard, vns: Vns, iterations: int, halt: Ints) -> int:
    """Search until the best plan improves, or `n_max` rounds have been idle.

    Before and after each iteration, the yard holds the centre.

    Args:
        yard: The plan that the moves are tried on.
        vns: The settings, and the state, which is changed.
        iterations: The most to do. One is a shake with its descent, or a step of a local search.
        halt: Once it is set, the present descent is cut short and no other follows.

    Returns:
        The number of iterations done.
    """
    for done in range(iterations):
        if halt[0] or vns.counters[IDLE_ROUNDS] >= vns.n_max:
            return done
        change = _leave_centre(yard, vns, halt)
        cost = vns.costs[CENTRE] + change
        is_best = yard.tally[LATE] == 0 and cost < vns.costs[BEST] - vns.least_gain
        if is_best:
            vns.costs[BEST] = cost
            copy_docks(yard.docks, vns.plans[BEST])
        if change < -vns.least_gain:
            _move_centre(yard, vns, cost)
        else:
            _return_to_centre(yard, vns, halt)
        if is_best:
            return done + 1
    return iterations


@inner
def _leave_centre(yard: Yard, vns: Vns, halt: Ints) -> float:
    """Shake and descend as the variant says, and return the change in cost."""
    place = vns.counters[PLACE]
    moves = vns.moves[place : place + 1] if vns.variant == BVNS else vns.moves
    change = 0.0
    if vns.variant != LOCAL:
        change = shake(yard, vns.moves[place], vns.stream, halt)
    while not halt[0]:
        step = _improve(yard, vns, moves, halt)
        change += step
        if step == 0.0 or vns.variant == LOCAL:
            break
    return change


@inner
def _improve(yard: Yard, vns: Vns, moves: Ints, halt: Ints) -> float:
    """Make one step of B-VND or U-VND with these moves. Returns the change in cost: zero at a local optimum."""
    best_move, best_number, change = 0, NO_NEIGHBOUR, -vns.least_gain
    for move in moves:
        number, change = best_neighbour(yard, move, change, vns.first_improvement, halt)
        if number != NO_NEIGHBOUR:
            best_move, best_number = move, number
            if not vns.union:
                break
    if best_number == NO_NEIGHBOUR:
        return 0.0
    attempt(yard, best_move, best_number)
    keep(yard)
    return change


@inner
def _move_centre(yard: Yard, vns: Vns, cost: float) -> None:
    """Make the yard's plan the centre, and begin again with the first move."""
    vns.costs[CENTRE] = cost
    copy_docks(yard.docks, vns.plans[CENTRE])
    vns.counters[CENTRE_LATE] = yard.tally[LATE]
    vns.counters[PLACE] = vns.counters[IDLE_ROUNDS] = 0


@inner
def _return_to_centre(yard: Yard, vns: Vns, halt: Ints) -> None:
    """Put the centre back in the yard, and go on to the next move. One step of a local search is a whole round."""
    copy_docks(vns.plans[CENTRE], yard.docks)
    yard.tally[LATE] = vns.counters[CENTRE_LATE]
    vns.counters[PLACE] += 1
    if vns.variant == LOCAL or vns.counters[PLACE] == len(vns.moves):
        vns.counters[PLACE] = 0
        if not halt[0]:  # a round that was cut short does not show that nothing improves
            vns.counters[IDLE_ROUNDS] += 1
