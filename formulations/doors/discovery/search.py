"""The search itself: small supports first, and of the rows that they give, the simplest first."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from crossdock.formulations.doors.discovery import supports
from crossdock.formulations.doors.discovery.projection import broken_facet
from crossdock.formulations.doors.discovery.renaming import shape_of
from crossdock.formulations.doors.polytope.hull import Hull
from crossdock.formulations.doors.polytope.inequality import Inequality, as_matrix
from crossdock.formulations.doors.values import LpPoint
from crossdock.job import Job

_Family = Callable[[LpPoint], Iterable[supports.Supports]]

_SMALL: dict[str, _Family] = {
    "a door, times a variable": supports.doors_by_one_variable,
    "two trucks a side": supports.two_trucks_a_side,
}
_LARGE: dict[str, _Family] = {
    "a side, times a variable": supports.sides_by_one_variable,
    "all variables": supports.everything,
}
"""These give long rows, and are only tried while nothing has been found, as on docks with very little slack."""
_SHARE_FOR_CANDIDATES = 0.5
"""Of the time for one kind of support. The rest is for the ranks."""
_MOST_ROWS_A_GROUP = 10
_MOST_MISSES = 3
"""A group is left once so many of its rows have turned out to be no facets of the whole polytope."""


class Group(NamedTuple):
    """Facets that differ only by renaming."""

    support: str
    """The kind of support on which they were found."""
    shape: str
    """What `shape_of` gives for each."""
    rows: list[Inequality]
    """The most broken first."""
    excess: float
    """By how much the LP's solution breaks the first."""


def find_facets(hull: Hull, point: LpPoint, most: int, job: Job) -> list[Group]:
    """Facets of a `hull` that the `point` breaks, in `most` groups at most for each kind of support, within a `job`."""
    groups: list[Group] = []
    met: set[str] = set()
    for place, (name, family) in enumerate(_SMALL.items()):
        step = job.step(job.seconds_left / (len(_SMALL) - place))
        groups += _groups(hull, point, name, family, most, met, step)
    for name, family in _LARGE.items():
        groups = groups or _groups(hull, point, name, family, most, set(), job)
    return groups


def _groups(hull: Hull, point: LpPoint, name: str, family: _Family, most: int, met: set[str], job: Job) -> list[Group]:
    """Those on one `family` of supports. Shapes that an earlier one has `met` are left to it, and these join them."""
    matrix = as_matrix(point)
    alike: dict[str, list[Inequality]] = defaultdict(list)
    for row in _candidates(hull, point, family, job.step(_SHARE_FOR_CANDIDATES * job.seconds_left)):
        alike[shape_of(row.terms(*hull.problem.shape[2:]))].append(row)

    groups: list[Group] = []
    new_shapes = [shape for shape in alike if shape not in met]
    met.update(alike)
    for shape in sorted(new_shapes, key=lambda shape: intricacy(alike[shape][0])):
        if len(groups) == most:
            break
        if facets := _facets_among(hull, sorted(alike[shape], key=lambda row: -row.excess(matrix)), job):
            groups.append(Group(name, shape, facets, facets[0].excess(matrix)))
    return groups


def _candidates(hull: Hull, point: LpPoint, family: _Family, job: Job) -> Iterator[Inequality]:
    """The different facets of projections. The supports come in a random order, since the time may not suffice."""
    every, matrix = list(family(point)), as_matrix(point)
    rng = np.random.default_rng(job.seed)
    seen = set()
    for place in rng.permutation(len(every)):
        if job.halted():
            return
        row = broken_facet(hull, every[place], matrix, rng)
        if row is not None and row.key not in seen:
            seen.add(row.key)
            yield row


def _facets_among(hull: Hull, rows: list[Inequality], job: Job) -> list[Inequality]:
    facets: list[Inequality] = []
    for tested, row in enumerate(rows):
        if len(facets) == _MOST_ROWS_A_GROUP or tested - len(facets) == _MOST_MISSES or job.halted():
            break
        if hull.face(row).facet:
            facets.append(row)
    return facets


def intricacy(row: Inequality) -> tuple[float, int]:
    """The sum of the sizes of the coefficients of a `row`, and its number of terms. The less, the simpler."""
    return float(np.abs(row.weights).sum()), int(np.count_nonzero(row.weights))
