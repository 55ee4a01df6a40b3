"""A door for every truck."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from crossdock.errors import InputError

SIDES = ("inbound", "outbound")


@dataclass(frozen=True, init=False, eq=False)
class DoorPlan(Mapping[str, list[int]]):
    """0-based doors by truck. It also reads as the mapping `{"inbound": [...], "outbound": [...]}`."""

    inbound: tuple[int, ...]
    outbound: tuple[int, ...]

    def __init__(self, inbound: Iterable[Any], outbound: Iterable[Any]) -> None:
        for side, doors in zip(SIDES, (inbound, outbound), strict=True):
            if not isinstance(doors, Iterable) or isinstance(doors, str | Mapping):
                raise InputError(f"{side} must be a list of door numbers")
            listed = tuple(doors)
            for truck, door in enumerate(listed):
                if not isinstance(door, Integral) or isinstance(door, bool):
                    raise InputError(f"{side}[{truck}] is {door!r}, not a door number")
            object.__setattr__(self, side, tuple(map(int, listed)))

    @classmethod
    def of(cls, value: object) -> "DoorPlan":
        if not isinstance(value, Mapping) or any(side not in value for side in SIDES):
            raise InputError('a plan needs the lists "inbound" and "outbound"')
        return cls(value["inbound"], value["outbound"])

    @property
    def sides(self) -> tuple[tuple[int, ...], tuple[int, ...]]:
        return self.inbound, self.outbound

    def __getitem__(self, side: str) -> list[int]:
        return list(dict(zip(SIDES, self.sides, strict=True))[side])

    def __iter__(self) -> Iterator[str]:
        return iter(SIDES)

    def __len__(self) -> int:
        return len(SIDES)

    def __hash__(self) -> int:
        return hash(self.sides)
