"""A plan as kernels hold it: one tour of tokens for each side, which is the paper's matrix read row by row.

A tour's entry 0 is its end, and its tokens run from 1 to before that. A negative token is a truck and starts its route.
A positive one is a stop, by its index in the matrix of times.
"""

import numpy as np

from crossdock.arrays import Ints
from crossdock.compiled import inner
from crossdock.problems.routing.plan import Routes, RoutingPlan
from crossdock.problems.routing.problem import RoutingProblem


def width(problem: RoutingProblem) -> int:
    return 1 + max(side.stops + side.fleet for side in problem.sides)


def encode(problem: RoutingProblem, sides: tuple[Routes, ...], trucks: tuple[int, ...]) -> Ints:
    """With idle trucks added, up to these numbers."""
    tours = np.zeros((2, width(problem)), dtype=np.int64)
    for tour, routes, count in zip(tours, sides, trucks, strict=True):
        rows = [*filter(None, routes), *[()] * count][:count]
        tokens = [token for truck, row in enumerate(rows) for token in (-1 - truck, *(stop + 1 for stop in row))]
        tour[: len(tokens) + 1] = [len(tokens) + 1, *tokens]
    return tours


def decode(problem: RoutingProblem, tours: Ints) -> RoutingPlan:
    sides = []
    for tour in tours:
        tokens = tour[1 : tour[0]]
        sides.append([(row[1:] - 1).tolist() for row in np.split(tokens, np.flatnonzero(tokens < 0)) if len(row) > 1])
    return problem.plan(RoutingPlan(*sides))


@inner
def copy_tour(source: Ints, target: Ints) -> None:
    for place in range(source[0]):
        target[place] = source[place]


@inner
def copy_tours(source: Ints, target: Ints) -> None:
    for side in range(2):
        copy_tour(source[side], target[side])


@inner
def append(tour: Ints, token: int) -> None:
    tour[tour[0]] = token
    tour[0] += 1


@inner
def route_end(tour: Ints, place: int) -> int:
    """The place of the next truck after this place."""
    place += 1
    while place < tour[0] and tour[place] > 0:
        place += 1
    return place


@inner
def route_start(tour: Ints, row: int) -> int:
    place = 1
    for _ in range(row):
        place = min(route_end(tour, place), tour[0])
    return place


@inner
def reverse(tour: Ints, start: int, end: int) -> None:
    for step in range((end - start) // 2):
        tour[start + step], tour[end - 1 - step] = tour[end - 1 - step], tour[start + step]


@inner
def exchange(source: Ints, target: Ints, first: int, first_end: int, second: int, second_end: int) -> None:
    """Copy a tour, with two blocks swapped. If they touch, that moves one past the other."""
    copy_tour(source, target)
    written = first
    for start, end in ((second, second_end), (first_end, second), (first, first_end)):
        for place in range(start, end):
            target[written] = source[place]
            written += 1


@inner
def signature(tour: Ints) -> int:
    """A hash that is equal for the same routes in the same order, whichever trucks drive them."""
    value = np.uint64(0)
    for place in range(2, tour[0]):
        if tour[place] > 0:
            value = (value ^ np.uint64(2 * tour[place] + (tour[place - 1] < 0))) * np.uint64(0x9E3779B97F4A7C15)
            value ^= value >> np.uint64(29)
    return int(np.int64(value >> np.uint64(2)))
