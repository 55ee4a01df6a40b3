"""Walls for doors that came without any. Corners are in anticlockwise order.

Doors that stand in a row are in a wall. The rows cut the box around all doors into cells, and a cell in the angle
between two inner rows is the yard of an L, a T or a U.
"""

from collections.abc import Iterator
from itertools import pairwise, product

import numpy as np
from scipy.spatial import KDTree

from crossdock.arrays import Bools, Floats

Point = tuple[float, float]

_MARGIN = 0.04
"""Walls that are made up pass the last doors by this share of the dock's length."""
_MOST_ROWS = 8
"""Doors with more rows than these in one direction form no shape that we know."""


def outline_around(doors: Floats) -> list[Point]:
    """The corners of likely walls for the `doors`, which have the shape (doors, 2)."""
    doors = np.unique(doors, axis=0)
    margin = _MARGIN * (float(np.ptp(doors, axis=0).max()) or 1.0)
    return _around_the_yards(doors, margin) or _box_around(doors, margin)


def _box_around(doors: Floats, margin: float) -> list[Point]:
    """Through the rows of doors, and a little past their ends."""
    low, high = doors.min(axis=0), doors.max(axis=0)
    doors_at_the_ends = (np.isclose(doors, low) | np.isclose(doors, high)).sum(axis=0)
    rows_run_along = np.arange(2) == np.argmin(doors_at_the_ends)
    past = np.where(rows_run_along | (high == low), margin, 0.0)
    left, bottom = low - past
    right, top = high + past
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def _around_the_yards(doors: Floats, margin: float) -> list[Point]:
    """The outline if the doors show a yard, and else nothing."""
    if len(doors) <= 2:
        return []
    _, nearest = KDTree(doors).query(doors, 2)
    in_a_row: Bools = doors == doors[nearest[:, 1]]  # by door and axis: its neighbour has the same coordinate
    lines = [_lines(doors[:, axis], in_a_row[:, axis], margin) for axis in (0, 1)]
    if max(map(len, lines)) > _MOST_ROWS:
        return []

    def has_an_inner_row(axis: int, across: tuple[float, float], along: tuple[float, float]) -> bool:
        inner = [line for line in across if line in lines[axis][1:-1]]
        is_beside = (along[0] < doors[:, 1 - axis]) & (doors[:, 1 - axis] < along[1])
        return bool((in_a_row[:, axis] & np.isin(doors[:, axis], inner) & is_beside).any())

    cells = list(product(pairwise(lines[0]), pairwise(lines[1])))
    floor = [(x, y) for x, y in cells if not (has_an_inner_row(0, x, y) and has_an_inner_row(1, y, x))]
    return _traced(floor) if 0 < len(floor) < len(cells) else []


def _lines(values: Floats, in_a_row: Bools, margin: float) -> list[float]:
    """Along one axis, where the rows are, and where walls without doors close the ends."""
    lines = set(values[in_a_row].tolist())
    for end, outwards in ((float(values.min()), -margin), (float(values.max()), margin)):
        if end not in lines:
            lines.add(end + outwards)
    return sorted(lines)


def _traced(cells: list[tuple[Point, Point]]) -> list[Point]:
    """The outline of some `cells`, each given by its range of x and of y. It is empty unless they form one piece."""
    edges: set[tuple[Point, Point]] = set()
    for (left, right), (bottom, top) in cells:
        edges |= set(pairwise([(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]))
    walls = [(start, end) for start, end in edges if (end, start) not in edges]
    following = dict(walls)
    points = [min(following)]
    while following[points[-1]] not in points:
        points.append(following[points[-1]])
    return list(_turns(points)) if len(points) == len(walls) else []


def _turns(points: list[Point]) -> Iterator[Point]:
    for place, point in enumerate(points):
        before, after = points[place - 1], points[(place + 1) % len(points)]
        if before[0] != after[0] and before[1] != after[1]:
            yield point
