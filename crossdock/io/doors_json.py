"""A door problem as JSON."""

import math

from pydantic import BaseModel, ConfigDict

from crossdock.arrays import Floats
from crossdock.io.versioned import dump_json, parse_json, validate
from crossdock.problems.doors.problem import DoorProblem

FORMAT = "crossdock/doors"
VERSION = 1


class _File(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)

    name: str = ""
    flows: list[list[float]]
    distances: list[list[float]]
    inbound_capacity: list[float | None]
    outbound_capacity: list[float | None]


def parse(text: str, name: str) -> DoorProblem:
    file = validate(parse_json(text), _File, FORMAT, VERSION)
    inbound, outbound = (
        [math.inf if value is None else value for value in capacities]
        for capacities in (file.inbound_capacity, file.outbound_capacity)
    )
    return DoorProblem(file.flows, file.distances, inbound, outbound, file.name or name)


def dump(problem: DoorProblem) -> str:
    return dump_json(
        {
            "format": FORMAT,
            "version": VERSION,
            "name": problem.name,
            "flows": [_plain(row) for row in problem.flows],
            "distances": [_plain(row) for row in problem.distances],
            "inbound_capacity": _plain(problem.inbound_capacity),
            "outbound_capacity": _plain(problem.outbound_capacity),
        }
    )


def _plain(values: Floats) -> list[float | None]:
    return [None if v == math.inf else int(v) if v.is_integer() else v for v in values.tolist()]
