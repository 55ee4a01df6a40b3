"""A row over x, y and z as a small matrix A. On a plan z is the product of x and y, so it is (1, x) A (1, y) <= 0."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints, is_whole
from crossdock.formulations.doors.blocks import DoorModel
from crossdock.formulations.doors.polytope.side_points import Support
from crossdock.formulations.doors.values import LpPoint
from crossdock.formulations.linear_rows import LinearRow, checked_rows
from crossdock.problems.doors.side import EXACT_SUMS

_TOLERANCE = 1e-7
"""A row with fractions holds with equality within this share of the sum of its coefficients' sizes."""


class Term(NamedTuple):
    """A coefficient times a variable, or alone."""

    coefficient: float
    """It is not zero."""
    inbound: tuple[int, ...]
    """The origin and its door, or nothing."""
    outbound: tuple[int, ...]
    """The destination and its door, or nothing."""

    @property
    def letter(self) -> str:
        """The name of its variable, or nothing."""
        return ("z" if self.outbound else "x") if self.inbound else ("y" if self.outbound else "")

    @property
    def indices(self) -> tuple[int, ...]:
        """Those of its variable."""
        return self.inbound + self.outbound

    def unsigned(self) -> str:
        """As Python, without its sign."""
        size = f"{abs(self.coefficient):.15g}"
        if not self.letter:
            return size
        variable = f"{self.letter}[{','.join(map(str, self.indices))}]"
        return variable if size == "1" else f"{size}*{variable}"


@dataclass(frozen=True, eq=False)
class Inequality:
    """The row (1, x) A (1, y) <= 0, with only those rows and columns of A that are not zero."""

    inbound: Support
    """The coordinates of (1, x) that it has."""
    outbound: Support
    """Those of (1, y)."""
    weights: Floats
    """By the two, A. Its corner is the constant, the rest of its first column is for x, and of its first row for y."""

    @classmethod
    def of(cls, inbound: Ints, outbound: Ints, weights: Floats) -> "Inequality":
        """The one whose A has these `weights`, each at a row from `inbound` and a column from `outbound`."""
        is_there = weights != 0
        inbound, outbound = inbound[is_there], outbound[is_there]
        rows, columns = np.union1d([0], inbound), np.union1d([0], outbound)
        matrix = np.zeros((len(rows), len(columns)))
        np.add.at(matrix, (rows.searchsorted(inbound), columns.searchsorted(outbound)), weights[is_there])
        return cls(tuple(rows.tolist()), tuple(columns.tolist()), matrix)

    @property
    def key(self) -> tuple[Support, Support, bytes]:
        """Equal for two that have the same numbers."""
        return self.inbound, self.outbound, self.weights.tobytes()

    @property
    def tolerance(self) -> float:
        """A value within this of zero counts as zero. Whole numbers need none."""
        size = float(np.abs(self.weights).sum())
        return 0.0 if is_whole(self.weights) and size < EXACT_SUMS else _TOLERANCE * size

    def excess(self, point: Floats) -> float:
        """By how much a `point` from `as_matrix` breaks it."""
        return float((self.weights * point[np.ix_(self.inbound, self.outbound)]).sum())

    def terms(self, inbound_doors: int, outbound_doors: int) -> Iterator[Term]:
        """Its terms on a dock with so many `inbound_doors` and `outbound_doors`, those with z first."""
        places = np.argwhere(self.weights).tolist()
        for row, column in sorted(places, key=lambda place: (place[0] == 0, place[1] == 0, place[0] == place[1] == 0)):
            inbound = divmod(self.inbound[row] - 1, inbound_doors) if row else ()
            outbound = divmod(self.outbound[column] - 1, outbound_doors) if column else ()
            yield Term(float(self.weights[row, column]), inbound, outbound)

    def in_model(self, model: DoorModel) -> LinearRow:
        """As a row over the variables of `model`."""
        terms = self.terms(len(model.I), len(model.J))
        total = sum(
            term.coefficient * (getattr(model, term.letter)[term.indices] if term.letter else 1) for term in terms
        )
        return checked_rows(total <= 0)[0]

    def written(self, inbound_doors: int, outbound_doors: int) -> str:
        """As mathematics that is also Python, for a dock with so many `inbound_doors` and `outbound_doors`."""
        terms = list(self.terms(inbound_doors, outbound_doors))
        left = " + ".join(term.unsigned() for term in terms if term.coefficient > 0)
        right = " + ".join(term.unsigned() for term in terms if term.coefficient < 0)
        return f"{left or 0} <= {right or 0}"


def as_matrix(point: LpPoint) -> Floats:
    """A `point` of an LP in the shape of A: 1 in the corner, x below it, y beside it, and z between them."""
    x, y = point.x.reshape(-1, 1), point.y.reshape(1, -1)
    return np.block([[np.ones((1, 1)), y], [x, point.z.reshape(x.size, y.size)]])
