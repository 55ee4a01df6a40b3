"""How many of a family's rows are facets, over many small instances."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from crossdock.formulations.doors.polytope.drawing import DrawnRow
from crossdock.formulations.doors.polytope.hull import MOST_DIMENSIONS, Face, Hull, full_dimension
from crossdock.problems.doors.problem import DoorProblem

_ROWS_AN_INSTANCE = 5
"""A rank takes far longer than a test of validity, so only a sample of the rows gets one."""


@dataclass(frozen=True)
class NoFacet:
    """A row that is no facet of an instance's polytope."""

    problem: DoorProblem
    """The instance."""
    row: str
    """The row, written out."""
    dimension: int | None
    """That of its face. It is -1 if no plan is tight, and None if the row cuts a plan off."""
    polytope_dimension: int
    """That of the polytope. A facet has one less."""

    def __str__(self) -> str:
        face = "none, as it cuts a plan off"
        if self.dimension is not None:
            face = f"{self.dimension}, where a facet has {self.polytope_dimension - 1}"
        return described(self.problem, {"row": self.row, "its dimension": face})


@dataclass(frozen=True)
class FacetShare:
    """What a sample of one family's rows has shown. A row that every plan keeps with equality is not counted."""

    rows: int = 0
    """How many were tested."""
    facets: int = 0
    """How many of those are facets."""
    full_rows: int = 0
    """How many were tested on docks of full dimension, whose capacities imply no equation."""
    full_facets: int = 0
    """How many of those are facets."""
    no_facet: NoFacet | None = None
    """A row that is none, on the smallest instance where the sample had one."""

    @property
    def share(self) -> float | None:
        """The share of the tested rows that are facets, if there were any."""
        return self.facets / self.rows if self.rows else None

    def with_sample(self, hull: Hull, rows: list[DrawnRow], rng: np.random.Generator) -> "FacetShare":
        """These counts with some of the family's `rows` on one more `hull`, which `rng` chooses."""
        if hull.dimension > MOST_DIMENSIONS:
            return self
        counts = self
        for number in np.sort(rng.permutation(len(rows))[:_ROWS_AN_INSTANCE]):
            for face in map(hull.face, rows[number].halves):
                if face.tight < hull.size:
                    counts = counts._with_face(hull, rows[number], face)
        return counts

    def _with_face(self, hull: Hull, row: DrawnRow, face: Face) -> "FacetShare":
        counts = replace(self, rows=self.rows + 1, facets=self.facets + face.facet)
        if hull.dimension == full_dimension(hull.problem):
            counts = replace(counts, full_rows=self.full_rows + 1, full_facets=self.full_facets + face.facet)
        if not face.facet and self.no_facet is None:
            counts = replace(counts, no_facet=NoFacet(hull.problem, row.written(), face.dimension, hull.dimension))
        return counts

    def report(self, family: str) -> str:
        """In words, for the `family` of this name."""
        if not self.rows:
            return f"{family}: each row of a sample holds with equality on every plan, so none is a facet."
        text = f"{family}: {self.share:.0%} of a sample of {self.rows:,} rows are facets"
        if 0 < self.full_rows < self.rows:
            text += (
                f", and {self.full_facets / self.full_rows:.0%} of the {self.full_rows:,} on docks of full dimension"
            )
        if self.no_facet is None:
            return f"{text}."
        return f"{text}. This is the smallest instance on which one is not:\n{self.no_facet}"


def described(problem: DoorProblem, more: Mapping[str, object]) -> str:
    """The numbers of a small `problem`, and `more` lines by their headings, as an indented list."""
    arrays = ("flows", "distances", "inbound_capacity", "outbound_capacity")
    lines = {name: getattr(problem, name).tolist() for name in arrays} | dict(more)
    return "\n".join(f"  {name:<18}{value}" for name, value in lines.items())
