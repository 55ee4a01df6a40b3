"""The built-in methods and bounds of each problem, by name."""

from crossdock.methods import doors, flexible, routing, rows, trucks
from crossdock.methods.method import Method

METHODS = {
    "doors": doors.METHODS,
    "trucks": trucks.METHODS,
    "routing": routing.METHODS,
    "flexible": flexible.METHODS,
    "rows": rows.METHODS,
}
"""By the kind of problem, and then by name. The door models are not here, but `methods` adds them."""
_OTHER_BOUNDS = {"flexible": flexible.BOUNDS, "rows": rows.BOUNDS, "trucks": trucks.BOUNDS}


def methods(kind: str = "doors") -> dict[str, Method]:
    """All that `solve` takes by name, as a new dictionary.

    Args:
        kind: The kind of problem: `doors`, `flexible`, `rows`, `trucks` or `routing`.
    """
    if kind == "doors":
        return METHODS[kind] | doors.mips()
    return dict(METHODS[kind])


def bounds(kind: str = "doors") -> dict[str, Method]:
    """All that `bound` takes by name, as a new dictionary.

    Args:
        kind: The kind of problem. `routing` has none.
    """
    if kind == "doors":
        return doors.lps() | doors.BOUNDS
    return dict(_OTHER_BOUNDS.get(kind, {}))
