"""A dock, or none, for every truck."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from crossdock.arrays import Ints
from crossdock.errors import InputError
from crossdock.problems import checks
from crossdock.problems.base import Plan
from crossdock.problems.comparison import Docking

AWAY = -1
"""In arrays, the dock of a truck that is turned away."""


@dataclass(frozen=True, init=False, eq=False)
class TruckPlan(Plan):
    """0-based docks by truck, and None for a truck turned away. It also reads as `{"docks": [...]}`."""

    docks: tuple[int | None, ...]

    def __init__(self, docks: Iterable[Any]) -> None:
        object.__setattr__(self, "docks", checks.indices(docks, "docks", "dock", gaps=True))

    @classmethod
    def of(cls, value: object) -> "TruckPlan":
        if not isinstance(value, Mapping) or "docks" not in value:
            raise InputError('a plan for trucks with time windows needs the list "docks"')
        return cls(value["docks"])

    @classmethod
    def from_array(cls, docks: Ints) -> "TruckPlan":
        return cls(None if dock == AWAY else dock for dock in docks.tolist())

    def array(self) -> Ints:
        return np.array([AWAY if dock is None else dock for dock in self.docks], dtype=np.int64)

    def lines(self, assignments: Sequence[Docking] = ()) -> list[tuple[str, str]]:
        if not assignments:
            return [("docks", " ".join("-" if dock is None else str(dock) for dock in self.docks))]
        trucks: dict[tuple[int, str], list[str]] = {}
        for (truck, dock), number in zip(assignments, self.docks, strict=True):
            if number is not None:
                trucks.setdefault((number, str(dock)), []).append(truck)
        away = [truck for truck, dock in assignments if dock is None]
        lines = [("dock", f"{dock}: {', '.join(names)}") for (_, dock), names in sorted(trucks.items())]
        return lines + [("away", ", ".join(away))] * bool(away)
