"""The kinds of problem, and the words that name them in arguments and files."""

from typing import Any

from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.flexible.problem import FlexibleProblem
from crossdock.problems.routing.problem import RoutingProblem
from crossdock.problems.rows.problem import RowProblem
from crossdock.problems.trucks.problem import TruckProblem

KINDS = (DoorProblem.kind, TruckProblem.kind, RoutingProblem.kind, FlexibleProblem.kind, RowProblem.kind)
VARIANTS_OF_DOORS = {
    FlexibleProblem.kind: "a dock with --split or with doors for either direction",
    RowProblem.kind: "a row layout",
}
"""By the kind of each variant of door assignment, what a message calls an instance of it."""

AnyProblem = Any
"""A problem of any of these kinds, where only a text or a file decides which.

A type checker cannot read those, and a union would make every caller test for the kind that it asked for.
"""


def in_words(kind: str) -> str:
    """What a message calls an instance of this `kind`, such as "a problem of trucks"."""
    return VARIANTS_OF_DOORS.get(kind, f"a problem of {kind}")
