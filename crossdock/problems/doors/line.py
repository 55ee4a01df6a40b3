"""The line structure of an I-shaped dock, found from the numbers: d(i, j) = width + |p(i) - q(j)|."""

from dataclasses import dataclass
from itertools import zip_longest
from weakref import WeakKeyDictionary

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.errors import NotApplicableError
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.side import Side

_TOLERANCE = 1e-10
NO_DOOR = -1


@dataclass(frozen=True)
class Line:
    """The doors as a row of stations, each with at most one door of each side.

    A plan costs width x total flow, plus each gap's length times the flow that crosses it.
    """

    width: float
    """Lowered by whatever the distances miss the line by, so that bounds err low."""
    gaps: Floats
    """gaps[k] lies between the stations k and k + 1. It may be zero."""
    doors: Ints
    """By side and station, or NO_DOOR."""
    limits: Floats
    """By side and station, the load that fits."""

    @property
    def stations(self) -> int:
        return len(self.gaps) + 1

    @property
    def mirrored(self) -> bool:
        """Whether every plan has a mirror image of the same cost."""
        present = self.doors != NO_DOOR
        same_doors = np.array_equal(self.limits, self.limits[:, ::-1]) and np.array_equal(present, present[:, ::-1])
        return same_doors and np.allclose(self.gaps, self.gaps[::-1], rtol=1e-12, atol=0)

    @property
    def even(self) -> bool:
        """Whether all stations and all gaps are alike."""
        alike = (self.limits == self.limits[:, :1]).all() and (self.doors != NO_DOOR).all()
        return bool(alike and np.allclose(self.gaps, self.gaps[:1], rtol=1e-12, atol=0))

    def station_of(self, side: int) -> Ints:
        """By door."""
        stations = np.flatnonzero(self.doors[side] != NO_DOOR)
        return stations[np.argsort(self.doors[side, stations])]


_LINES: WeakKeyDictionary[Side, Line | None] = WeakKeyDictionary()
"""By a problem's inbound side, which hashes by identity. The problem itself would hash all its numbers."""


def require_line(problem: DoorProblem) -> Line:
    if (line := find_line(problem)) is None:
        raise NotApplicableError("the distances are not those of an I-shaped dock, width + |position - position|")
    return line


def find_line(problem: DoorProblem) -> Line | None:
    """The problem's line, or None if its distances are not those of one. It is only looked for once."""
    if problem.inbound not in _LINES:
        _LINES[problem.inbound] = _fitted_line(problem)
    return _LINES[problem.inbound]


def _fitted_line(problem: DoorProblem) -> Line | None:
    distances = problem.distances
    tolerance = _TOLERANCE * distances.max()
    # Of the two doors that are furthest apart, one stands at an end of the line.
    furthest = np.unravel_index(distances.argmax(), distances.shape)
    for side in (0, 1):
        width, own, other = _positions(problem.sides[side].distances, int(furthest[side]))
        inbound, outbound = _snapped(*((other, own) if side else (own, other)), tolerance)
        error = np.abs(width + np.abs(inbound[:, None] - outbound) - distances).max()
        if error <= 4 * tolerance:
            return _line(problem, width - float(error), inbound, outbound)
    return None


def _positions(distances: Floats, end: int) -> tuple[float, Floats, Floats]:
    """The width and both sides' positions, if the door of row `end` is the first of the line."""
    other = distances[end]
    # With a door of the other side on its right this is width - p, and with one on its left width + p.
    right, left = (distances - other).min(axis=1), (distances + other).min(axis=1)
    width = float(((right + left) / 2).min())
    guesses = np.stack([width - right, left - width])
    misses = np.abs(width + np.abs(guesses[:, :, None] - other) - distances).max(axis=2)
    return width, np.where(misses[0] <= misses[1], guesses[0], guesses[1]), other


def _snapped(inbound: Floats, outbound: Floats, tolerance: float) -> tuple[Floats, Floats]:
    """Positions that differ by rounding alone become equal. The first inbound door lies in the first half."""
    both = np.concatenate([inbound, outbound])
    if 2 * both[0] > both.min() + both.max():
        both = -both
    ordered = np.sort(both)
    places = ordered[np.diff(ordered, prepend=-np.inf) > tolerance]
    both = places[np.searchsorted(places, both, side="right") - 1]
    return both[: len(inbound)], both[len(inbound) :]


def _line(problem: DoorProblem, width: float, inbound: Floats, outbound: Floats) -> Line:
    stations = [
        (place, pair)
        for place in np.unique(np.concatenate([inbound, outbound]))
        for pair in zip_longest(np.flatnonzero(inbound == place), np.flatnonzero(outbound == place), fillvalue=NO_DOOR)
    ]
    doors = np.array([pair for _, pair in stations], dtype=np.int64).T
    limits = [np.where(own == NO_DOOR, 0.0, side.limit[own]) for own, side in zip(doors, problem.sides, strict=True)]
    return Line(width, np.diff([place for place, _ in stations]), doors, np.array(limits))
