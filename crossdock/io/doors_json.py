"""A door problem as JSON."""

import math
from dataclasses import asdict
from typing import Any

from pydantic import BaseModel, ConfigDict, Field

from crossdock.arrays import Floats
from crossdock.io.versioned import dump_json, parse_json, validate
from crossdock.problems.doors.floor import Floor
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.rules import DoorRule, Kind

FORMAT = "crossdock/doors"
VERSION = 1


class _Object(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)


class _Rule(_Object):
    side: str
    truck: int
    door: int
    kind: Kind


class _Floor(_Object):
    model_config = ConfigDict(strict=False)

    inbound: tuple[tuple[float, float], ...]
    outbound: tuple[tuple[float, float], ...]
    outline: tuple[tuple[float, float], ...] = ()


class _File(_Object):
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


def parse(text: str, name: str) -> DoorProblem:
    file = validate(parse_json(text), _File, FORMAT, VERSION)
    arguments = dict(file)
    for key in ("inbound_capacity", "outbound_capacity", "inbound_max_trucks", "outbound_max_trucks"):
        limits = arguments[key]
        arguments[key] = math.inf if limits is None else [math.inf if value is None else value for value in limits]
    arguments["name"] = file.name or name
    arguments["rules"] = [DoorRule(**dict(rule)) for rule in file.rules]
    arguments["floor"] = file.floor and Floor(**dict(file.floor))
    return DoorProblem(**arguments)


def dump(problem: DoorProblem) -> str:
    data: dict[str, Any] = {
        "format": FORMAT,
        "version": VERSION,
        "name": problem.name,
        "flows": [_plain(row) for row in problem.flows],
        "distances": [_plain(row) for row in problem.distances],
    }
    for side in problem.sides:
        data[f"{side.name}_capacity"] = _plain(side.capacity)
        if problem.named:
            data |= {f"{side.truck}s": side.truck_names, f"{side.name}_doors": side.door_names}
        if side.max_trucks.min() < math.inf:
            data[f"{side.name}_max_trucks"] = _plain(side.max_trucks)
    if problem.rules:
        data["rules"] = list(map(asdict, problem.rules))
    if problem.floor:
        data["floor"] = asdict(problem.floor)
    return dump_json(data)


def _plain(values: Floats) -> list[float | None]:
    return [None if v == math.inf else int(v) if v.is_integer() else v for v in values.tolist()]
