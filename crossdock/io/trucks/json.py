"""A truck problem as JSON."""

import math
from collections.abc import Mapping
from datetime import date

from pydantic import Field

from crossdock.io.versioned import JsonValue, StrictObject, plain, validate
from crossdock.problems.trucks.problem import MAX_DOCKS, MAX_TRUCKS, TruckProblem

FORMAT = "crossdock/trucks"
VERSION = 1
LIMITS = {"windows": MAX_TRUCKS, "transfer_times": MAX_DOCKS, "transfer_costs": MAX_DOCKS}
"""The most rows and columns of each matrix."""


class _File(StrictObject):
    """The keys of the file, which are the arguments of the problem."""

    name: str = ""
    windows: list[list[float]]
    flows: list[list[float]]
    transfer_times: list[list[float]]
    transfer_costs: list[list[float]] | float = 1.0
    capacity: float | None = None
    objective: str = "daquin"
    trucks: list[str] | None = None
    docks: list[str] | None = None
    first_day: date | None = Field(default=None, strict=False)


def parse(data: Mapping[str, JsonValue], name: str) -> TruckProblem:
    """The problem in `data`, called `name` unless it has a name of its own. Raises an `InputError` for any fault."""
    file = validate(data, _File, FORMAT, VERSION)
    arguments = dict(file)
    arguments["name"] = file.name or name
    arguments["capacity"] = math.inf if file.capacity is None else file.capacity
    return TruckProblem(**arguments)


def dump(problem: TruckProblem) -> dict[str, JsonValue]:
    """The keys and values that hold `problem` in a file, but for the format and its version."""
    numbers = ("windows", "flows", "transfer_times", "transfer_costs", "capacity")
    data = {"name": problem.name, **{key: plain(getattr(problem, key)) for key in numbers}}
    data["objective"] = problem.objective
    if problem.named:
        data |= {"trucks": problem.trucks, "docks": problem.docks}
    if problem.first_day:
        data["first_day"] = problem.first_day.isoformat()
    return data
