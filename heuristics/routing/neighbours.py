"""The neighbourhood of §4.1.4: move or swap, rows or stops. GA descends in it, and RTS walks through it.

A row is a truck with its route.
"""

import math
from typing import NamedTuple

from crossdock.arrays import Ints
from crossdock.heuristics.randomness import below
from crossdock.heuristics.routing.bench import Bench, repeats_an_idle_truck
from crossdock.heuristics.routing.decoder import cost_with, read_tour
from crossdock.heuristics.routing.tours import END, copy_tour, exchange, route_end, signature
from crossdock.machine.compiled import inner, outlined

_TOKENS = 2**16
"""More than a tour has, so that one number can name two tokens."""
_ALL_FAILED = 0b1111
"""One bit for each of the two operators, move and swap, on each of the two sides."""


class Step(NamedTuple):
    """A way from a plan to one of its neighbours."""

    cost: float
    """The neighbour's cost. Infinite if there is no such step."""
    side: int
    """The side whose tour changes."""
    swap: bool
    """Whether the stop or row at the target goes to `place` in return."""
    place: int
    """The place of the stop that moves, or of the truck that moves with its route."""
    target: int
    """The place of the stop or truck that it moves just past, or is swapped with."""


@inner
def _write_neighbour(tour: Ints, trial: Ints, swap: bool, place: int, target: int) -> bool:
    """Write the tour after this step into `trial`. False if there is no such step, or another gives the same plan."""
    is_row, target_is_row = tour[place] < 0, tour[target] < 0
    if target == place or (swap and target < place):
        return False
    if (swap or is_row) and is_row != target_is_row:  # only a moving stop may pass a token of the other kind
        return False

    if is_row:
        end, target_end = route_end(tour, place), route_end(tour, target)
        if end == place + 1 or target_end == target + 1:  # one of the trucks is idle
            return False
    else:
        end, target_end = place + 1, target + 1
        if target == 1:  # no stop can come before the first truck
            return False

    if place < target:
        passed = target if swap else end  # a move is a swap with all that it passes
        exchange(tour, trial, place, end, passed, target_end)
    else:
        exchange(tour, trial, target, place, place, end)
    return is_row or swap or not repeats_an_idle_truck(trial, target)


@inner
def name_of(tour: Ints, step: Step) -> int:
    """The number by which the tabu list knows a `step` from this `tour`: its side, and the tokens that it moves."""
    one = tour[step.place]
    two = tour[step.target] if step.swap else one
    pair = min(one, two) * _TOKENS + max(one, two)
    return int(2 * pair + step.side)


@inner
def _is_listed(tabu: Ints, name: int) -> bool:
    found = False
    for banned in tabu:
        found |= banned == name
    return found


@outlined
def best_step(bench: Bench, tours: Ints, side: int, swap: bool, tabu: Ints, aspiration: float, halt: Ints) -> Step:
    """The step to the cheapest other plan that one operator reaches, even if that is dearer than the present plan.

    Args:
        bench: The instance and scratch space.
        tours: The present plan, which stays as it is.
        side: The side to change.
        swap: Whether to try the swaps, or else the moves.
        tabu: The `name_of` each step that is banned.
        aspiration: A banned step counts all the same if it costs less than this.
        halt: Once it is set, the best step so far is returned.
    """
    tour = tours[side]
    best = Step(math.inf, side, swap, 0, 0)
    read_tour(bench.decoder, 1 - side, tours[1 - side])
    present = signature(tour)
    for place in range(1, tour[END]):
        for target in range(1, tour[END]):
            if halt[0]:
                return best
            exists = _write_neighbour(tour, bench.trial, swap, place, target)
            if not exists:
                continue
            step = Step(cost_with(bench.decoder, side, bench.trial), side, swap, place, target)
            if step.cost < best.cost and signature(bench.trial) != present:
                is_banned = _is_listed(tabu, name_of(tour, step))
                if not is_banned or step.cost < aspiration:
                    best = step
    return best


@inner
def take(bench: Bench, tours: Ints, step: Step) -> None:
    """Change the plan `tours` by a `step` that `best_step` has found for it, with the scratch of the `bench`."""
    _write_neighbour(tours[step.side], bench.trial, step.swap, step.place, step.target)
    copy_tour(bench.trial, tours[step.side])


@outlined
def descend(bench: Bench, tours: Ints, cost: float, halt: Ints) -> float:
    """Local search: the sides take turns with a random operator, until neither operator helps on either side.

    Args:
        bench: The instance and the random numbers.
        tours: The plan, which is changed.
        cost: What it costs.
        halt: Once it is set, the descent ends where it is.

    Returns:
        The plan's new cost.
    """
    nothing_tabu = bench.loose[:0]  # a kernel cannot allocate even an empty array
    side = 0
    failed = 0  # the operators that have not helped since the plan last changed, as bits
    while failed != _ALL_FAILED and not halt[0]:
        operator = below(bench.stream, 2)
        bit = 1 << (2 * side + operator)
        if not failed & bit:
            step = best_step(bench, tours, side, operator == 1, nothing_tabu, 0.0, halt)
            if step.cost < cost:
                take(bench, tours, step)
                cost, failed = step.cost, 0
            else:
                failed |= bit
        side = 1 - side
    return cost
