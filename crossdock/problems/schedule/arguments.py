"""The arguments of a `ScheduleProblem`, checked and to the millisecond. Each function raises `InputError`."""

import math

import numpy as np
from numpy.typing import ArrayLike

from crossdock.arrays import Floats, frozen
from crossdock.errors import InputError
from crossdock.problems import checks
from crossdock.problems.schedule.timing import MINUTE, milliseconds
from crossdock.problems.trucks.links import checked_flows
from crossdock.problems.trucks.problem import MAX_DOCKS, MAX_MINUTES, MAX_TRUCKS

ARRIVAL, EXPECTED, LATEST, DURATION = range(4)
"""The columns of a side's trucks."""
MAX_DURATION = 1e6
"""Of a truck or a transfer, in minutes. All of them in a row then still end at an exact millisecond."""

_SLIVER = 1e-9
"""A share of a trip's load. Fractions of pallets are not exact, and that must not decide whether they fill a trip."""


def sides(inbound: ArrayLike, outbound: ArrayLike) -> tuple[Floats, Floats]:
    """The rows of the `inbound` and the `outbound` trucks."""
    both = _side(inbound, "inbound"), _side(outbound, "outbound")
    count = sum(map(len, both))
    if not 1 <= count <= MAX_TRUCKS:
        raise InputError(f"there must be 1 to {MAX_TRUCKS:,} trucks, not {count:,}")
    return both


def _side(trucks: ArrayLike, name: str) -> Floats:
    rows = checks.numbers(trucks, name, math.inf)
    if rows.shape == (0,):
        rows = rows.reshape(0, 4)
    if rows.ndim != 2 or rows.shape[1] != 4:
        raise InputError(f"{name} must be rows of four numbers: arrival, expected and latest departure, and duration")
    has_no_deadline = np.isinf(rows) & (np.arange(4) == LATEST)
    checks.numbers(np.where(has_no_deadline, 0.0, rows), name, MAX_MINUTES)
    rows = milliseconds(rows) / MINUTE
    for truck, duration in enumerate(rows[:, DURATION].tolist()):
        if not 0 < duration <= MAX_DURATION:
            raise InputError(f"{name}[{truck}]: the duration must be above 0 and at most {MAX_DURATION:g} minutes")
    return frozen(rows)


def distances(minutes: ArrayLike, are_shared: bool) -> Floats:
    """The `minutes` of a trip from door to door, which make a square if the doors `are_shared`."""
    matrix = checks.matrix(minutes, "distances", MAX_DOCKS)
    if are_shared:
        checks.shaped(matrix, "distances", (len(matrix), len(matrix)), "the doors are shared")
    return frozen(milliseconds(matrix) / MINUTE)


def flows(given: ArrayLike, inbound: int, outbound: int, are_doors_shared: bool) -> Floats:
    """The `given` flows among so many `inbound` and `outbound` trucks. Any may send if the doors are shared."""
    rows = checked_flows(given, inbound + outbound)
    source, target = rows[:, 0], rows[:, 1]
    if (source == target).any():
        raise InputError(f"flows[{(source == target).argmax()}] goes from a truck to itself")
    is_backward = (source >= inbound) | (target < inbound)
    if not are_doors_shared and is_backward.any():
        raise InputError(
            f"flows[{is_backward.argmax()}] must go from an inbound truck to an outbound one, "
            f"and the outbound trucks are counted from {inbound}"
        )
    return frozen(rows)


def trip_load(load: float) -> float:
    """The `load` of a trip, which may be infinite."""
    checked = checks.number(load, "trip_load", math.inf)
    if not checked:
        raise InputError("the load of a trip must be above 0")
    return checked


def trips(pallets: Floats, load: float) -> Floats:
    """For flows of so many `pallets`, the trips of this `load`. As in the benchmark, a full one is never the last."""
    with np.errstate(over="ignore"):
        counts: Floats = np.floor(pallets / load + _SLIVER) + 1
    return counts


def require_moderate_costs_and_trips(truck_penalties: Floats, counts: Floats, minutes: Floats) -> None:
    """Refuse `truck_penalties` that are finite but huge, and `counts` of trips of so many `minutes` that never end."""
    checks.numbers(np.where(np.isinf(truck_penalties), 0.0, truck_penalties), "truck_penalties")
    most_trips = float(counts.max(initial=1.0))
    if not most_trips * float(minutes.max()) <= MAX_DURATION:
        raise InputError(
            f"a transfer may take up to {MAX_DURATION:g} minutes, and one takes {most_trips:g} x {minutes.max():g}"
        )


def numbered(inbound: int, outbound: int) -> list[str]:
    """Names for so many `inbound` and `outbound` trucks or doors that have none."""
    return [f"in{number}" for number in range(inbound)] + [f"out{number}" for number in range(outbound)]
