"""The built-in methods and bounds of each problem, by name."""

from crossdock.methods import doors, routing, trucks
from crossdock.methods.method import Method

METHODS = {"doors": doors.METHODS, "trucks": trucks.METHODS, "routing": routing.METHODS}
"""By the kind of problem."""


def methods(kind: str = "doors") -> dict[str, Method]:
    """All that `solve` takes by name for this `kind` of problem."""
    return METHODS[kind] | (doors.mips() if kind == "doors" else {})


def bounds(kind: str = "doors") -> dict[str, Method]:
    """All that `bound` takes by name for this `kind` of problem."""
    return doors.lps() | doors.BOUNDS if kind == "doors" else {}
