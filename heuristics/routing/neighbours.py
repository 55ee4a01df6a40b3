"""The neighbourhood of §4.1.4: move or swap, rows or stops. GA descends in it, and RTS walks through it."""

import math
from typing import NamedTuple

from crossdock.arrays import Ints
from crossdock.compiled import inner, outlined
from crossdock.heuristics.randomness import below
from crossdock.heuristics.routing.building import Bench, repeats_an_idle_truck
from crossdock.heuristics.routing.decoder import cost_with, read_tour
from crossdock.heuristics.routing.tours import copy_tour, exchange, route_end, signature

_TOKENS = 2**16


class Step(NamedTuple):
    cost: float
    """Infinite if there is no such step."""
    side: int
    swap: bool
    place: int
    target: int


@inner
def _make(tour: Ints, trial: Ints, swap: bool, place: int, target: int) -> bool:
    """Write the neighbour in which a stop, or a truck with its route, goes to the target. False if there is none."""
    is_row = tour[place] < 0
    if target == place or (swap and target < place) or ((swap or is_row) and is_row != (tour[target] < 0)):
        return False
    end, target_end = (route_end(tour, place), route_end(tour, target)) if is_row else (place + 1, target + 1)
    if (end == place + 1 or target_end == target + 1) if is_row else target == 1:
        return False
    if place < target:
        exchange(tour, trial, place, end, target if swap else end, target_end)
    else:
        exchange(tour, trial, target, place, place, end)
    return is_row or swap or not repeats_an_idle_truck(trial, target)


@inner
def name_of(tour: Ints, step: Step) -> int:
    """For the tabu list, a step is known by what it moves, and a swap by both."""
    one, two = tour[step.place], tour[step.target] if step.swap else tour[step.place]
    return int(2 * (min(one, two) * _TOKENS + max(one, two)) + step.side)


@outlined
def best_step(bench: Bench, tours: Ints, side: int, swap: bool, tabu: Ints, aspiration: float, halt: Ints) -> Step:
    """The best neighbour on one side. A step in `tabu` must cost less than `aspiration`."""
    tour, best = tours[side], Step(math.inf, side, swap, 0, 0)
    read_tour(bench.decoder, 1 - side, tours[1 - side])
    now = signature(tour)
    for place in range(1, tour[0]):
        for target in range(1, tour[0]):
            if halt[0]:
                return best
            if not _make(tour, bench.trial, swap, place, target):
                continue
            step = Step(cost_with(bench.decoder, side, bench.trial), side, swap, place, target)
            if step.cost < best.cost and signature(bench.trial) != now:
                name, allowed = name_of(tour, step), True
                for banned in tabu:
                    allowed &= banned != name
                best = step if allowed or step.cost < aspiration else best
    return best


@inner
def take(bench: Bench, tours: Ints, step: Step) -> None:
    _make(tours[step.side], bench.trial, step.swap, step.place, step.target)
    copy_tour(bench.trial, tours[step.side])


@outlined
def descend(bench: Bench, tours: Ints, cost: float, halt: Ints) -> float:
    """The sides take turns with a random operator, until neither operator helps on either side."""
    side = failed = 0
    while failed != 0b1111 and not halt[0]:
        swap = below(bench.stream, 2)
        bit = 1 << (2 * side + swap)
        if not failed & bit:
            step = best_step(bench, tours, side, swap == 1, bench.loose[:0], 0.0, halt)
            if step.cost < cost:
                take(bench, tours, step)
                cost, failed = step.cost, 0
            else:
                failed |= bit
        side = 1 - side
    return cost
