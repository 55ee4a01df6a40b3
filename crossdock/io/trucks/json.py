"""A truck problem as JSON."""

import math
from collections.abc import Mapping
from dataclasses import asdict
from datetime import date

from pydantic import Field

from crossdock.io.versioned import JsonValue, StrictObject, plain, validate
from crossdock.problems.doors.rules import Kind
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.problems.trucks.rules import DockRule

FORMAT = "crossdock/trucks"
VERSION = 3
"""An instance is saved as the first version that holds all of it.

Version 2 adds the trucks' penalties, types, rules and Gelareh's objective. Version 3 adds `fits` and the buffer.
"""


class _Rule(StrictObject):
    """The keys of one rule."""

    truck: int
    dock: int
    kind: Kind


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
    truck_penalties: list[float] | float | None = None
    truck_types: list[str | None] | None = None
    dock_types: list[str | None] | None = None
    rules: list[_Rule] = Field(default_factory=list)
    fits: list[list[bool]] | None = None
    buffer: float = 0.0


def parse(data: Mapping[str, JsonValue], name: str) -> TruckProblem:
    """The problem in `data`, called `name` unless it has a name of its own. Raises an `InputError` for any fault."""
    file = validate(data, _File, FORMAT, VERSION)
    arguments = dict(file)
    arguments["name"] = file.name or name
    arguments["capacity"] = math.inf if file.capacity is None else file.capacity
    arguments["rules"] = [DockRule(**dict(rule)) for rule in file.rules]
    if file.truck_penalties is None and data["version"] == 1:  # it had none, also without flows
        arguments["truck_penalties"] = 0.0
    return TruckProblem(**arguments)


def dump(problem: TruckProblem) -> dict[str, JsonValue]:
    """The keys and values that hold `problem` in a file, with its version if an earlier one will do."""
    numbers = ("windows", "transfer_times", "transfer_costs", "capacity")
    data = {"name": problem.name, **{key: plain(getattr(problem, key)) for key in numbers}}
    data["flows"] = plain(problem.given_flows)
    data["objective"] = problem.objective
    if problem.named:
        data |= {"trucks": problem.trucks, "docks": problem.docks}
    if problem.first_day:
        data["first_day"] = problem.first_day.isoformat()
    added: dict[str, JsonValue] = {}
    if problem.truck_penalties.any():
        added["truck_penalties"] = plain(problem.truck_penalties)
    if any(problem.truck_types + problem.dock_types):
        added |= {"truck_types": problem.truck_types, "dock_types": problem.dock_types}
    if problem.rules:
        added["rules"] = list(map(asdict, problem.rules))
    in_version_3: dict[str, JsonValue] = {}
    if not problem.fits.all():
        in_version_3["fits"] = problem.fits.tolist()
    if problem.buffer:
        in_version_3["buffer"] = plain(problem.buffer)
    if not (added or in_version_3 or problem.has_optional_transfers):
        return data | {"version": 1}
    return data | {"truck_penalties": 0} | added | (in_version_3 or {"version": 2})
