"""Every method, bound and family of inequalities by name."""

from crossdock.methods import doors, routing, trucks
from crossdock.methods.doors import BOUNDS, FAMILIES
from crossdock.methods.method import Method

__all__ = ["BOUNDS", "FAMILIES", "METHODS", "Method", "bounds", "methods"]

METHODS = {"doors": doors.METHODS, "trucks": trucks.METHODS, "routing": routing.METHODS}
"""By the kind of problem."""


def methods(kind: str = "doors") -> dict[str, Method]:
    return METHODS[kind] | (doors.mips() if kind == "doors" else {})


def bounds(kind: str = "doors") -> dict[str, Method]:
    return doors.lps() | BOUNDS if kind == "doors" else {}
