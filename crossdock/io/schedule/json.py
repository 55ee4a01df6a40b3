"""A schedule problem as JSON. In it, null stands for infinity."""

import math
from collections.abc import Mapping
from datetime import date

from pydantic import Field

from crossdock.io.versioned import JsonValue, StrictObject, plain, validate
from crossdock.problems.schedule.problem import LIMITED_DOORS, OWN_PENALTIES, ScheduleProblem

FORMAT = "crossdock/schedule"
VERSION = 1


class _File(StrictObject):
    """The keys of the file, which are the arguments of the problem."""

    name: str = ""
    inbound: list[list[float | None]]
    outbound: list[list[float | None]]
    flows: list[list[float]]
    distances: list[list[float]]
    trip_load: float | None = None
    shared_doors: bool = False
    buffer: float = 0.0
    truck_penalties: list[float | None] | None = None
    fits: list[list[bool]] | None = None
    trucks: list[str] | None = None
    doors: list[str] | None = None
    has_clock: bool = False
    first_day: date | None = Field(default=None, strict=False)


def parse(data: Mapping[str, JsonValue], name: str) -> ScheduleProblem:
    """The problem in `data`, called `name` unless it has a name of its own. Raises an `InputError` for any fault."""
    file = validate(data, _File, FORMAT, VERSION)
    arguments = dict(file)
    arguments["name"] = file.name or name
    arguments["trip_load"] = _unlimited(file.trip_load)
    for side in ("inbound", "outbound"):
        arguments[side] = [list(map(_unlimited, row)) for row in arguments[side]]
    if file.truck_penalties is not None:
        arguments["truck_penalties"] = list(map(_unlimited, file.truck_penalties))
    return ScheduleProblem(**arguments)


def _unlimited(number: float | None) -> float:
    return math.inf if number is None else number


def dump(problem: ScheduleProblem) -> dict[str, JsonValue]:
    """The keys and values that hold `problem` in a file."""
    numbers = ("inbound", "outbound", "flows", "distances", "trip_load", "buffer")
    data = {"name": problem.name, **{key: plain(getattr(problem, key)) for key in numbers}}
    data |= {"shared_doors": problem.shared_doors, "has_clock": problem.has_clock}
    if OWN_PENALTIES in problem.rules_in_force:
        data["truck_penalties"] = plain(problem.truck_penalties)
    if LIMITED_DOORS in problem.rules_in_force:
        data["fits"] = problem.allowed.tolist()
    if problem.named:
        data |= {"trucks": problem.trucks, "doors": problem.doors}
    if problem.first_day:
        data["first_day"] = problem.first_day.isoformat()
    return data
