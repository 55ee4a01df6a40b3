"""Asking families for the rows that a point breaks."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from crossdock.faults import name_of
from crossdock.formulations.inequalities import add_rows, component_of, is_separator
from crossdock.formulations.linear_rows import LinearRow, rows_of
from crossdock.job import Family
from crossdock.kind import kind_of
from crossdock.problems.base import Problem
from crossdock.solvers.matrix import PyomoModel, PyomoPart

_VIOLATION = 1e-6
"""A row is broken if it is passed by more than this, which is about the solvers' tolerance.

For a row whose coefficients are all below 1, it is this share of the largest.
"""


class Cut(NamedTuple):
    """A row that a point breaks."""

    family: Family
    """The family that yielded it."""
    row: LinearRow
    """The row itself."""
    depth: float
    """How far the point is from it: the excess, divided by the length of the coefficients."""

    @property
    def source(self) -> str:
        """The name of its family."""
        return name_of(self.family)

    def add_to(self, model: PyomoModel) -> PyomoPart:
        """Make it one of its family's constraints in `model`, and return that."""
        return add_rows(model, component_of(self.family), [self.row])[0]


def broken_rows(model: PyomoModel, problem: Problem, families: Iterable[Family]) -> list[Cut]:
    """The rows of these `families` for `problem` that the present values of `model` break, the deepest first."""
    point = kind_of(problem).lp_point(model)
    cuts = []
    for family in families:
        arguments = (model, problem, point) if is_separator(family) else (model, problem)
        for row in rows_of(family, *arguments):
            excess = row.excess()
            largest = max(map(abs, row.coefficients), default=0.0)
            if excess > _VIOLATION * min(1.0, largest):
                cuts.append(Cut(family, row, excess / math.hypot(*row.coefficients) if largest else math.inf))
    return sorted(cuts, key=lambda cut: -cut.depth)
