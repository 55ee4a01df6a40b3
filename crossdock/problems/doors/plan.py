"""A door for every truck."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from crossdock.errors import InputError
from crossdock.problems import checks
from crossdock.problems.base import Plan
from crossdock.problems.comparison import Assignment

SIDES = ("inbound", "outbound")


@dataclass(frozen=True, init=False, eq=False)
class DoorPlan(Plan):
    """0-based doors by truck. It also reads as the mapping `{"inbound": [...], "outbound": [...]}`."""

    inbound: tuple[int, ...]
    outbound: tuple[int, ...]

    def __init__(self, inbound: Iterable[Any], outbound: Iterable[Any]) -> None:
        for side, doors in zip(SIDES, (inbound, outbound), strict=True):
            object.__setattr__(self, side, checks.indices(doors, side, "door"))

    @classmethod
    def of(cls, value: object) -> "DoorPlan":
        if not isinstance(value, Mapping) or any(side not in value for side in SIDES):
            raise InputError('a plan needs the lists "inbound" and "outbound"')
        return cls(value["inbound"], value["outbound"])

    @property
    def sides(self) -> tuple[tuple[int, ...], tuple[int, ...]]:
        return self.inbound, self.outbound

    def lines(self, assignments: Sequence[Assignment] = ()) -> list[tuple[str, str]]:
        if not assignments:
            return [(side, " ".join(map(str, doors))) for side, doors in self.items()]
        trucks: dict[tuple[str, int, str], list[str]] = {}
        for (side, truck, door), number in zip(assignments, self.inbound + self.outbound, strict=True):
            trucks.setdefault((side, number, door), []).append(truck)
        return [(side, f"{door}: {', '.join(names)}") for (side, _, door), names in sorted(trucks.items())]
