"""The built-in methods and bounds of each problem, by name."""

from crossdock.methods import doors, routing, rows, trucks
from crossdock.methods.method import Method

METHODS = {"doors": doors.METHODS, "trucks": trucks.METHODS, "routing": routing.METHODS, "rows": rows.METHODS}
"""By the kind of problem, and then by name. The door models are not here, but `methods` adds them."""


def methods(kind: str = "doors") -> dict[str, Method]:
    """All that `solve` takes by name, as a new dictionary.

    Args:
        kind: The kind of problem: `doors`, `trucks` or `routing`.
    """
    if kind == "doors":
        return METHODS[kind] | doors.mips()
    return dict(METHODS[kind])


def bounds(kind: str = "doors") -> dict[str, Method]:
    """All that `bound` takes by name, as a new dictionary.

    Args:
        kind: The kind of problem. Only `doors` has any.
    """
    if kind == "doors":
        return doors.lps() | doors.BOUNDS
    if kind == "rows":
        return dict(rows.BOUNDS)
    return {}
