"""The three problems, and the words that name them in arguments and files."""

from typing import Any

from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.routing.problem import RoutingProblem
from crossdock.problems.rows.problem import RowProblem
from crossdock.problems.trucks.problem import TruckProblem

KINDS = (DoorProblem.kind, TruckProblem.kind, RoutingProblem.kind, RowProblem.kind)

AnyProblem = Any
"""A `DoorProblem`, a `TruckProblem` or a `RoutingProblem`, where only a text or a file decides which.

A type checker cannot read those, and a union would make every caller test for the kind that it asked for.
"""
