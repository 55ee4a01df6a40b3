"""The small sets of variables on which facets are sought."""

from collections.abc import Iterator, Sequence
from itertools import combinations, product

import numpy as np

from crossdock.arrays import Floats
from crossdock.formulations.doors.polytope.side_points import Support
from crossdock.formulations.doors.values import LpPoint

Supports = tuple[Support, Support]
"""Some x and some y. All their products belong to them."""

_ZERO = 1e-6
"""A smaller value of a variable is rounding."""


def doors_by_one_variable(point: LpPoint) -> Iterator[Supports]:
    """All the trucks at one door, with one variable of the other side that is not zero at the `point`."""
    for door, variable in product(_doors(point.x), _variables(point.y)):
        yield door, variable
    for door, variable in product(_doors(point.y), _variables(point.x)):
        yield variable, door


def two_trucks_a_side(point: LpPoint) -> Iterator[Supports]:
    """Two origins and two destinations at all their doors, where the `point` splits each of them among doors."""
    split = [np.flatnonzero(values.max(axis=1) < 1 - _ZERO).tolist() for values in (point.x, point.y)]
    for origins, destinations in product(combinations(split[0], 2), combinations(split[1], 2)):
        yield _trucks(point.x, origins), _trucks(point.y, destinations)


def sides_by_one_variable(point: LpPoint) -> Iterator[Supports]:
    """A whole side, with one variable of the other that is not zero at the `point`."""
    for variable in _variables(point.y):
        yield _trucks(point.x, range(len(point.x))), variable
    for variable in _variables(point.x):
        yield variable, _trucks(point.y, range(len(point.y)))


def everything(point: LpPoint) -> Iterator[Supports]:
    """All the variables of the `point`."""
    yield _trucks(point.x, range(len(point.x))), _trucks(point.y, range(len(point.y)))


def _doors(values: Floats) -> list[Support]:
    trucks, doors = values.shape
    return [(0, *range(1 + door, 1 + trucks * doors, doors)) for door in range(doors)]


def _variables(values: Floats) -> list[Support]:
    return [(0, 1 + place) for place in np.flatnonzero(values > _ZERO).tolist()]


def _trucks(values: Floats, trucks: Sequence[int]) -> Support:
    doors = values.shape[1]
    return (0, *(1 + truck * doors + door for truck in trucks for door in range(doors)))
