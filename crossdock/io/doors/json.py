"""A door problem as JSON."""

import math
from collections.abc import Mapping
from dataclasses import asdict

from pydantic import ConfigDict, Field

from crossdock.io.versioned import JsonValue, StrictObject, plain, validate
from crossdock.problems.doors.floor import Floor
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.rules import DoorRule, Kind

FORMAT = "crossdock/doors"
VERSION = 2
"""A dock is saved as version 1 unless it has volumes of its own or scenarios, so that more releases read it."""


class _Rule(StrictObject):
    side: str
    truck: int
    door: int
    kind: Kind


class _Floor(StrictObject):
    model_config = ConfigDict(strict=False)

    inbound: tuple[tuple[float, float], ...]
    outbound: tuple[tuple[float, float], ...]
    outline: tuple[tuple[float, float], ...] = ()


class DockFile(StrictObject):
    """The keys of the file, which are the arguments of the problem."""

    name: str = ""
    flows: list[list[float]]
    distances: list[list[float]]
    inbound_capacity: list[float | None]
    outbound_capacity: list[float | None]
    origins: list[str] | None = None
    destinations: list[str] | None = None
    inbound_doors: list[str] | None = None
    outbound_doors: list[str] | None = None
    inbound_max_trucks: list[float | None] | None = None
    outbound_max_trucks: list[float | None] | None = None
    rules: list[_Rule] = Field(default_factory=list)
    floor: _Floor | None = None


class _File(DockFile):
    inbound_volumes: list[float] | None = None
    outbound_volumes: list[float] | None = None
    scenarios: list[list[list[float]]] | None = None


def parse(data: Mapping[str, JsonValue], name: str) -> DoorProblem:
    """The problem in `data`, called `name` unless it has a name of its own. Raises an `InputError` for any fault."""
    return dock_in(validate(data, _File, FORMAT, VERSION), name)


def dock_in(file: DockFile, name: str) -> DoorProblem:
    """The dock that a `file` describes, called `name` unless it has a name of its own."""
    arguments = {key: getattr(file, key) for key in _File.model_fields if hasattr(file, key)}
    for key in ("inbound_capacity", "outbound_capacity", "inbound_max_trucks", "outbound_max_trucks"):
        arguments[key] = _with_infinities(arguments[key])
    arguments["name"] = file.name or name
    arguments["rules"] = [DoorRule(**dict(rule)) for rule in file.rules]
    if file.floor is not None:
        arguments["floor"] = Floor(**dict(file.floor))
    return DoorProblem(**arguments)


def _with_infinities(limits: list[float | None] | None) -> list[float] | float:
    """JSON has null for no limit, at one door or at all."""
    if limits is None:
        return math.inf
    return [math.inf if limit is None else limit for limit in limits]


def dump(problem: DoorProblem) -> dict[str, JsonValue]:
    """The keys and values that hold `problem` in a file, but for the format."""
    later = {f"{side.name}_volumes": plain(side.volumes) for side in problem.sides if side.own_volumes is not None}
    if problem.scenarios is not None:
        later["scenarios"] = plain(problem.scenarios)
    return {"version": VERSION if later else 1} | dock_keys(problem) | later


def dock_keys(problem: DoorProblem) -> dict[str, JsonValue]:
    """Those of a `DockFile` for this `problem`, with their values."""
    data: dict[str, JsonValue] = {
        "name": problem.name,
        "flows": plain(problem.flows),
        "distances": plain(problem.distances),
    }
    for side in problem.sides:
        data[f"{side.name}_capacity"] = plain(side.capacity)
        if problem.named:
            data |= {f"{side.truck}s": side.truck_names, f"{side.name}_doors": side.door_names}
        if side.max_trucks.min() < math.inf:
            data[f"{side.name}_max_trucks"] = plain(side.max_trucks)
    if problem.rules:
        data["rules"] = list(map(asdict, problem.rules))
    if problem.floor:
        data["floor"] = asdict(problem.floor)
    return data
