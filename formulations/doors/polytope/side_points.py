"""The assignments of one side of a dock, as points.

A side's point is (1, x), with x flattened by truck and door.
So a truck's door has the coordinate 1 + truck * doors + door.
"""

from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Bools, Floats, Ints
from crossdock.formulations.doors.polytope.ranks import independent_columns
from crossdock.problems.doors.side import Side
from crossdock.problems.doors.small import assignments

Support = tuple[int, ...]
"""Some coordinates of a side's points in their order, beginning with the 0 of the constant."""

_SUPPORTS_KEPT = 64


class Projection(NamedTuple):
    """A side's points as seen through a few coordinates, where many look alike."""

    patterns: Floats
    """The different sights, one a row."""
    pattern_of: Ints
    """By assignment, the number of its pattern."""
    counts: Ints
    """By pattern, how many assignments have it."""


class SidePoints:
    """All the feasible assignments of a `side`.

    Attributes:
        side: That side.
        doors: By assignment and truck, the door.
        project: Gives the `Projection` onto a `Support`. The last few are kept, as a family's rows share them.

    Raises:
        NotApplicableError: They are too many to list.
    """

    def __init__(self, side: Side) -> None:
        self.side = side
        self.doors = assignments(side)
        self.project = lru_cache(_SUPPORTS_KEPT)(self._project)
        chosen = np.eye(side.doors, dtype=np.bool_)[self.doors].reshape(len(self), side.trucks * side.doors)
        self._points = np.column_stack([np.ones(len(self), dtype=np.bool_), chosen])

    def __len__(self) -> int:
        return len(self.doors)

    @property
    def rank(self) -> int:
        """One more than the dimension of their convex hull."""
        return len(self._basis)

    def gram_matrices(self, group_of: Ints, groups: int) -> Floats:
        """By group, the sum of p p^T over its points p, flattened. Only `rank` independent coordinates are used.

        `group_of` has each assignment's group, which is a number below `groups`, or else is not wanted.
        """
        order = np.argsort(group_of, kind="stable")
        starts = np.searchsorted(group_of[order], np.arange(groups + 1))
        grams = np.empty((groups, self.rank**2))
        for group in range(groups):
            members = order[starts[group] : starts[group + 1]]
            points = self._points[members][:, self._basis].astype(np.float64)
            grams[group] = (points.T @ points).ravel()
        return grams

    @cached_property
    def _basis(self) -> list[int]:
        return independent_columns(self._points.astype(np.float64)) if len(self) else []

    def _project(self, support: Support) -> Projection:
        seen = self._points[:, support]
        firsts, pattern_of = distinct_rows(seen)
        return Projection(seen[firsts].astype(np.float64), pattern_of, np.bincount(pattern_of))


def distinct_rows(flags: Bools) -> tuple[Ints, Ints]:
    """The place of the first of each kind among the rows of `flags`, and by row the number of its kind."""
    packed = np.ascontiguousarray(np.packbits(flags, axis=1))
    # As one number a row sorts many times faster than as bytes.
    keys = packed @ 256 ** np.arange(packed.shape[1]) if packed.shape[1] < 8 else packed.view(f"V{packed.shape[1]}")
    _, firsts, kinds = np.unique(keys.ravel(), return_index=True, return_inverse=True)
    return firsts, kinds
