"""A door and a start, or neither, for every truck."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from numbers import Real
from typing import ClassVar, NamedTuple, SupportsFloat, SupportsIndex

from crossdock.errors import InputError
from crossdock.problems import checks, display
from crossdock.problems.base import Plan

_LATEST_START = 1e11
"""In minutes. Up to here a start is exact to the millisecond."""


class Rebooking(NamedTuple):
    """A truck that has another door or start in the new plan than in the old one. None stands for turned away."""

    truck: str
    """The truck's name."""
    old_door: str | None
    """The name of the door that it had."""
    new_door: str | None
    """The name of the door that it gets."""
    old_start: str | None
    """When it was to start."""
    new_start: str | None
    """When it now starts."""

    def __str__(self) -> str:
        return f"{self.truck}: {_slot(self.old_door, self.old_start)} -> {_slot(self.new_door, self.new_start)}"


class Booking(NamedTuple):
    """One truck of a `SchedulePlan`, by name. One that is turned away has None for its door and its start."""

    truck: str
    """The truck's name."""
    door: str | None
    """The name of its door."""
    start: str | None
    """When it starts there, as `ScheduleProblem.when` writes it."""

    def move_to(self, new: "Booking") -> Rebooking:
        """The change from this booking to the same truck's `new` one."""
        return Rebooking(self.truck, self.door, new.door, self.start, new.start)


def _slot(door: str | None, start: str | None) -> str:
    return "turned away" if door is None else f"{door} at {start}"


@dataclass(frozen=True, init=False, eq=False, repr=False)
class SchedulePlan(Plan):
    """A plan for a `ScheduleProblem`: each truck's door and start. It also reads as a mapping of four lists.

    A truck that is turned away has None for both. A plan does not know its instance: `check` tells whether it fits one.

    Args:
        inbound: The door of each inbound truck, counted from 0.
        outbound: The door of each outbound truck, counted from 0 among the outbound doors.
        inbound_starts: The minute at which each inbound truck starts at its door.
        outbound_starts: The same for each outbound truck.

    Raises:
        InputError: A door is no whole number, a start is no time, or a truck has only one of the two.

    Example:
        >>> dict(cd.SchedulePlan([0, None], [1], [5, None], [20.5]))
        {'inbound': [0, None], 'outbound': [1], 'inbound_starts': [5, None], 'outbound_starts': [20.5]}
    """

    result_version: ClassVar[int] = 3
    inbound: tuple[int | None, ...]
    """The door of each inbound truck."""
    outbound: tuple[int | None, ...]
    """The door of each outbound truck."""
    inbound_starts: tuple[float | None, ...]
    """The minute at which each inbound truck starts."""
    outbound_starts: tuple[float | None, ...]
    """The minute at which each outbound truck starts."""

    def __init__(
        self,
        inbound: Iterable[SupportsIndex | None],
        outbound: Iterable[SupportsIndex | None],
        inbound_starts: Iterable[SupportsFloat | None],
        outbound_starts: Iterable[SupportsFloat | None],
    ) -> None:
        for side, doors, starts in (("inbound", inbound, inbound_starts), ("outbound", outbound, outbound_starts)):
            checked_doors = checks.indices_or_none(doors, side, "door")
            object.__setattr__(self, side, checked_doors)
            object.__setattr__(self, f"{side}_starts", _starts(starts, side, checked_doors))

    @classmethod
    def of(cls, value: object) -> "SchedulePlan":
        """Make a plan from a mapping.

        Args:
            value: A mapping with the four lists, such as the `solution` of a saved result.

        Raises:
            InputError: It is no such mapping.
        """
        keys = [field.name for field in fields(cls)]
        if not isinstance(value, Mapping) or not all(key in value for key in keys):
            raise InputError(f"a schedule needs the lists {', '.join(keys)}")
        return cls(*(value[key] for key in keys))

    @property
    def placed(self) -> int:
        """How many entries it has by name."""
        return len(self.inbound) + len(self.outbound)

    def lines(self, assignments: Sequence[Booking] = ()) -> list[tuple[str, str]]:
        """The plan as a printed result shows it.

        Args:
            assignments: This plan by name, from `ScheduleProblem.assignments`.

        Returns:
            Pairs of a label and a text. With names there is one for each door in use, and one for the trucks that are
            turned away. Without, each side has one with its doors and one with its starts.
        """
        if not assignments:
            sides = ("inbound", self.inbound, self.inbound_starts), ("outbound", self.outbound, self.outbound_starts)
            pairs = [pair for side, doors, starts in sides for pair in ((side, doors), ("starts", starts))]
            return [(label, " ".join("-" if each is None else f"{each:.12g}" for each in own)) for label, own in pairs]
        lines = [("door", f"{door}: {trucks}") for door, trucks in self._by_door(assignments)]
        away = [booking.truck for booking in assignments if booking.door is None]
        return [*lines, ("away", ", ".join(away))] if away else lines

    def _tables(self, assignments: Sequence[Booking] = ()) -> list[display.Html]:
        return [display.facts(self.lines(assignments), "Schedule")]

    def _by_door(self, assignments: Sequence[Booking]) -> list[tuple[str, str]]:
        """The name of each door in use, with its trucks in the order of their starts."""
        doors, starts = self.inbound + self.outbound, self.inbound_starts + self.outbound_starts
        served = [truck for truck, door in enumerate(doors) if door is not None]
        in_order = sorted(served, key=lambda truck: (truck >= len(self.inbound), doors[truck]))
        visits: dict[str, list[str]] = {str(assignments[truck].door): [] for truck in in_order}
        for truck in sorted(served, key=lambda truck: starts[truck] or 0.0):
            name, door, start = assignments[truck]
            visits[str(door)].append(f"{name} at {start}")
        return [(door, ", ".join(own)) for door, own in visits.items()]


def _starts(values: object, side: str, doors: tuple[int | None, ...]) -> tuple[float | None, ...]:
    starts = checks.listed(values, f"{side}_starts", "minutes")
    if len(starts) != len(doors):
        raise InputError(f"{side}_starts has {len(starts)} entries, and {side} has {len(doors)}")
    for truck, (door, start) in enumerate(zip(doors, starts, strict=True)):
        if (door is None) != (start is None):
            raise InputError(f"{side}[{truck}] and {side}_starts[{truck}] must both be null, or neither")
        is_a_number = isinstance(start, Real) and not isinstance(start, bool)
        if start is not None and not (is_a_number and abs(start) <= _LATEST_START):
            raise InputError(f"{side}_starts[{truck}] is {start!r:.40}, not a time in minutes")
    return tuple(start if start is None else int(start) if start == int(start) else float(start) for start in starts)
