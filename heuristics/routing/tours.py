"""A plan as kernels hold it: one tour of tokens for each side, which is the paper's matrix read row by row.

A tour's entry 0 is its end, and its tokens have the places from 1 to before that. A negative token is a truck and
starts its route, so place 1 always holds a truck. A positive token is a stop, by its index in the matrix of times. The
routes come in the order in which they use the door, and a truck without stops is idle.

For example, in `[7, -1, 3, 1, -2, -3, 2]` the first truck visits 3 and 1, the second is idle, and the third visits 2.

An array called `tours` holds a whole plan. It has the inbound and the outbound tour as its rows, of `width` entries.
"""

import numpy as np

from crossdock.arrays import Ints
from crossdock.machine.compiled import inner
from crossdock.problems.routing.plan import Routes, RoutingPlan
from crossdock.problems.routing.problem import RoutingProblem

END = 0
"""The entry of a tour that holds the place after its last token."""


def width(problem: RoutingProblem) -> int:
    """How many entries hold any tour of the `problem`."""
    return 1 + max(side.stops + side.fleet for side in problem.sides)


def encode(problem: RoutingProblem, sides: tuple[Routes, ...], trucks: tuple[int, ...]) -> Ints:
    """The two tours of a plan.

    Args:
        problem: The instance.
        sides: By side, the routes, with stops numbered from 0. Empty routes are dropped.
        trucks: By side, how many trucks the tour has. Those without a route come last.
    """
    tours = np.zeros((2, width(problem)), dtype=np.int64)
    for tour, routes, count in zip(tours, sides, trucks, strict=True):
        driven = [route for route in routes if route]
        tokens = []
        for truck in range(count):
            tokens.append(truck_token(truck))
            if truck < len(driven):
                tokens += [stop + 1 for stop in driven[truck]]
        tour[END] = 1 + len(tokens)
        tour[1 : tour[END]] = tokens
    return tours


def decode(problem: RoutingProblem, tours: Ints) -> RoutingPlan:
    """The plan for the `problem` that the `tours` stand for, without idle trucks and with its transfers."""
    sides = []
    for tour in tours:
        tokens = tour[1 : tour[END]]
        rows = np.split(tokens, np.flatnonzero(tokens < 0))  # each is a truck and then its stops
        sides.append([(row[1:] - 1).tolist() for row in rows if len(row) > 1])
    return problem.plan(RoutingPlan(*sides))


@inner
def truck_token(truck: int) -> int:
    """The token of a `truck`, where trucks are numbered from 0."""
    return -1 - truck


@inner
def copy_tour(source: Ints, target: Ints) -> None:
    """Copy the tour `source`, with its end, into `target`."""
    for place in range(source[END]):
        target[place] = source[place]


@inner
def copy_tours(source: Ints, target: Ints) -> None:
    """Copy both tours of the plan `source` into `target`."""
    for side in range(2):
        copy_tour(source[side], target[side])


@inner
def append(tour: Ints, token: int) -> None:
    """Put a `token` at the end of the `tour`."""
    tour[tour[END]] = token
    tour[END] += 1


@inner
def place_of(tour: Ints, token: int, start: int) -> int:
    """Where the `tour` has a `token`, which must be at the place `start` or after it."""
    place = start
    while tour[place] != token:
        place += 1
    return place


@inner
def ends_route(tour: Ints, place: int) -> bool:
    """Whether the token at this `place` of the `tour` is the last of its route."""
    return bool(place + 1 == tour[END] or tour[place + 1] < 0)


@inner
def route_end(tour: Ints, place: int) -> int:
    """The place of the next truck after this `place`, or else the end of the `tour`."""
    place += 1
    while place < tour[END] and tour[place] > 0:
        place += 1
    return place


@inner
def route_start(tour: Ints, row: int) -> int:
    """The place in the `tour` of the truck that has `row` others before it.

    A row before the first gives the first truck's place, and one after the last gives the end of the tour.
    """
    place = 1
    for _ in range(row):
        place = min(route_end(tour, place), tour[END])
    return place


@inner
def reverse(tour: Ints, start: int, end: int) -> None:
    """Reverse the tokens of the `tour` from the place `start` to before `end`."""
    for step in range((end - start) // 2):
        tour[start + step], tour[end - 1 - step] = tour[end - 1 - step], tour[start + step]


@inner
def exchange(source: Ints, target: Ints, first: int, first_end: int, second: int, second_end: int) -> None:
    """Copy a tour, with two blocks of tokens swapped. If they touch, that moves one past the other.

    Args:
        source: The tour to copy.
        target: Another array, which receives the new tour.
        first: The first place of the earlier block.
        first_end: The place after its last.
        second: The first place of the later block, which is `first_end` or more.
        second_end: The place after its last.
    """
    copy_tour(source, target)
    written = first
    for start, end in ((second, second_end), (first_end, second), (first, first_end)):
        for place in range(start, end):
            target[written] = source[place]
            written += 1


@inner
def signature(tour: Ints) -> int:
    """A hash of the `tour` that is equal for the same routes in the same order, whichever trucks drive them.

    It is never negative. Its constants only mix the bits.
    """
    value = np.uint64(0)
    for place in range(2, tour[END]):
        if tour[place] > 0:
            begins_route = tour[place - 1] < 0
            value ^= np.uint64(2 * tour[place] + int(begins_route))
            value *= np.uint64(0x9E3779B97F4A7C15)
            value ^= value >> np.uint64(29)
    return int(np.int64(value >> np.uint64(2)))
