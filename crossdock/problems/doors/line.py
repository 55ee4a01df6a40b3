"""The line structure of an I-shaped dock, found from the numbers: d(i, j) = width + |p(i) - q(j)|.

Here p(i) is the position of inbound door i along the dock, and q(j) that of outbound door j.
"""

from dataclasses import dataclass
from itertools import zip_longest
from weakref import WeakKeyDictionary

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.errors import NotApplicableError
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.side import Side

NO_DOOR = -1

_TOLERANCE = 1e-10
"""Positions that differ by less than this share of the largest distance are the same."""
_TOLERANCES_A_DISTANCE = 4
"""A distance may miss the line by so many tolerances, since both its ends and the width may each be off."""
_SAME_GAP = 1e-12
"""Gaps that differ by less than this share are equal."""


@dataclass(frozen=True)
class Line:
    """The doors as a row of stations, each with at most one door of each side.

    A plan costs width x total flow, plus each gap's length times the flow that crosses it.
    """

    width: float
    """The distance straight across. It is lowered by whatever the distances miss the line by, so bounds err low."""
    gaps: Floats
    """gaps[k] is the distance between the stations k and k + 1. It may be zero."""
    doors: Ints
    """By side and station, the door that stands there, or NO_DOOR."""
    limits: Floats
    """By side and station, the load that fits."""

    @property
    def stations(self) -> int:
        """How many stations there are."""
        return len(self.gaps) + 1

    @property
    def mirrored(self) -> bool:
        """Whether every plan has a mirror image of the same cost."""
        present = self.doors != NO_DOOR
        same_doors = np.array_equal(self.limits, self.limits[:, ::-1]) and np.array_equal(present, present[:, ::-1])
        return same_doors and np.allclose(self.gaps, self.gaps[::-1], rtol=_SAME_GAP, atol=0)

    @property
    def even(self) -> bool:
        """Whether all stations and all gaps are alike."""
        alike = (self.limits == self.limits[:, :1]).all() and (self.doors != NO_DOOR).all()
        return bool(alike and np.allclose(self.gaps, self.gaps[:1], rtol=_SAME_GAP, atol=0))

    def station_of(self, side: int) -> Ints:
        """The station of each door of a `side`, which is 0 for inbound and 1 for outbound."""
        stations = np.flatnonzero(self.doors[side] != NO_DOOR)
        return stations[np.argsort(self.doors[side, stations])]


_LINES: WeakKeyDictionary[Side, Line | None] = WeakKeyDictionary()
"""By a problem's inbound side, which hashes by identity. The problem itself would hash all its numbers."""


def require_line(problem: DoorProblem) -> Line:
    """The line of `problem`. Raises `NotApplicableError` if its distances are not those of one."""
    line = find_line(problem)
    if line is None:
        raise NotApplicableError("the distances are not those of an I-shaped dock, width + |position - position|")
    return line


def line_for_cuts(problem: DoorProblem) -> Line | None:
    """The line of `problem` if its capacities limit the flow that stands before each gap, as bounds on cuts need."""
    return None if problem.has_own_volumes else find_line(problem)


def require_line_for_cuts(problem: DoorProblem) -> Line:
    """The same as `line_for_cuts` of a `problem`, which raises `NotApplicableError` in place of None."""
    if problem.has_own_volumes:
        raise NotApplicableError("the trucks' volumes are not the sums of their flows")
    return require_line(problem)


def find_line(problem: DoorProblem) -> Line | None:
    """The line of `problem`, or None if its distances are not those of one. It is only looked for once."""
    if problem.inbound not in _LINES:
        _LINES[problem.inbound] = _fitted_line(problem)
    return _LINES[problem.inbound]


def _fitted_line(problem: DoorProblem) -> Line | None:
    distances = problem.distances
    tolerance = _TOLERANCE * distances.max()
    # Of the two doors that are furthest apart, one stands at an end of the line. Each is tried in turn.
    furthest = np.unravel_index(distances.argmax(), distances.shape)
    for side, end in zip(problem.sides, furthest, strict=True):
        width, own, other = _positions(side.distances, int(end))
        if side is problem.inbound:
            inbound, outbound = _snapped(own, other, tolerance)
        else:
            inbound, outbound = _snapped(other, own, tolerance)
        error = np.abs(width + np.abs(inbound[:, None] - outbound) - distances).max()
        if error <= _TOLERANCES_A_DISTANCE * tolerance:
            return _line(problem, width - float(error), inbound, outbound)
    return None


def _positions(distances: Floats, end: int) -> tuple[float, Floats, Floats]:
    """The width, and the positions of the rows' and the columns' doors, if the door of row `end` is the first."""
    # Seen from the first door, the distances to the other side are its positions, but for a shift of them all.
    other = distances[end]
    # Take a row's door at position p. With a door of the other side on its right, `right` is width - p. With one on
    # its left, `left` is width + p. So each gives a guess at p, and the one that fits the row better is taken.
    right = (distances - other).min(axis=1)
    left = (distances + other).min(axis=1)
    width = float(((right + left) / 2).min())
    guesses = np.stack([width - right, left - width])
    misses = np.abs(width + np.abs(guesses[:, :, None] - other) - distances).max(axis=2)
    own = np.where(misses[0] <= misses[1], guesses[0], guesses[1])
    return width, own, other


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
    """Several doors of one side at the same position make several stations, with gaps of zero between them."""
    positions = []
    pairs = []
    for position in np.unique(np.concatenate([inbound, outbound])):
        inbound_here = np.flatnonzero(inbound == position)
        outbound_here = np.flatnonzero(outbound == position)
        for pair in zip_longest(inbound_here, outbound_here, fillvalue=NO_DOOR):
            positions.append(position)
            pairs.append(pair)
    doors = np.array(pairs, dtype=np.int64).T
    limits = [np.where(own == NO_DOOR, 0.0, side.limit[own]) for own, side in zip(doors, problem.sides, strict=True)]
    return Line(width, np.diff(positions), doors, np.array(limits))
