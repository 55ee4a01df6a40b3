"""A door for every origin, doors for every destination, and the freight that goes to each."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import NamedTuple, SupportsIndex

from crossdock.errors import InputError
from crossdock.problems import checks, display
from crossdock.problems.base import Plan
from crossdock.problems.comparison import Assignment
from crossdock.problems.doors.plan import SIDES, DoorPlan


class Share(NamedTuple):
    """The part of one flow that goes to one of its destination's doors, by number."""

    origin: int
    """Where the flow comes from."""
    destination: int
    """Where it goes."""
    door: int
    """One of the destination's outbound doors."""
    quantity: float
    """How much of the flow is taken there."""


@dataclass(frozen=True, init=False, eq=False, repr=False)
class FlexiblePlan(Plan):
    """A plan for a `FlexibleProblem`. It also reads as a mapping of three lists.

    A door that may serve either direction has the direction of the trucks that stand at it.

    Args:
        inbound: The inbound door of each origin, counted from 0.
        outbound: For each destination, its outbound door or a list of them, counted from 0.
        freight: Rows of (origin, destination, door, quantity). A destination that has several doors and no such rows
            gets its freight shared among them at least cost.

    Raises:
        InputError: A truck or a door is not a whole number, a destination has no door, or a quantity is negative.

    Example:
        >>> cd.FlexiblePlan([0, 1], [[2, 0], 1]).outbound
        ((0, 2), (1,))
    """

    inbound: tuple[int, ...]
    """The door of each origin."""
    outbound: tuple[tuple[int, ...], ...]
    """The doors of each destination, in ascending order."""
    freight: tuple[Share, ...]
    """Named tuples (origin, destination, door, quantity) for the destinations that have several doors."""

    def __init__(
        self,
        inbound: Iterable[SupportsIndex],
        outbound: Iterable[SupportsIndex | Iterable[SupportsIndex]],
        freight: Iterable[Iterable[float]] = (),
    ) -> None:
        by_destination = checks.listed(outbound, "outbound", "doors or lists of doors")
        shares = checks.listed(freight, "freight", "rows of origin, destination, door and quantity")
        object.__setattr__(self, "inbound", checks.indices(inbound, "inbound", "door"))
        object.__setattr__(self, "outbound", tuple(map(_doors, range(len(by_destination)), by_destination)))
        object.__setattr__(self, "freight", tuple(sorted(map(_share, range(len(shares)), shares))))

    @classmethod
    def of(cls, value: object) -> "FlexiblePlan":
        """Make a plan from a mapping.

        Args:
            value: A mapping with the lists `inbound` and `outbound`, and perhaps `freight`. A `DoorPlan` is one.

        Raises:
            InputError: It is no such mapping.
        """
        if isinstance(value, cls):
            return value
        if not isinstance(value, Mapping) or any(side not in value for side in SIDES):
            raise InputError('a plan needs the lists "inbound" and "outbound"')
        return cls(value["inbound"], value["outbound"], value.get("freight", ()))

    @property
    def stands(self) -> list[tuple[str, int, int]]:
        """The side, the truck and the door, for each origin and then for each door of each destination."""
        origins = [("inbound", origin, door) for origin, door in enumerate(self.inbound)]
        return origins + [("outbound", truck, door) for truck, doors in enumerate(self.outbound) for door in doors]

    @property
    def placed(self) -> int:
        """How many entries it has by name."""
        return len(self.stands)

    def lines(self, assignments: Sequence[Assignment] = ()) -> list[tuple[str, str]]:
        """The plan as a printed result shows it.

        Args:
            assignments: This plan by name, from `FlexibleProblem.assignments`.

        Returns:
            Pairs of a side and a text, with one for each door in use, which lists its trucks.
        """
        return self._door_by_door().lines(assignments or self._numbered())

    def _tables(self, assignments: Sequence[Assignment] = ()) -> list[display.Html]:
        return self._door_by_door()._tables(assignments or self._numbered())

    def _door_by_door(self) -> DoorPlan:
        """The plan in which a destination is one truck for each of its doors."""
        return DoorPlan(self.inbound, [door for doors in self.outbound for door in doors])

    def _numbered(self) -> list[Assignment]:
        return [Assignment(side, str(truck), str(door)) for side, truck, door in self.stands]


def _doors(destination: int, given: object) -> tuple[int, ...]:
    doors = checks.indices([given] if isinstance(given, Integral) else given, f"outbound[{destination}]", "door")
    if not doors:
        raise InputError(f"outbound[{destination}] has no door")
    return tuple(sorted(set(doors)))


def _share(place: int, given: object) -> Share:
    name = f"freight[{place}]"
    cells = checks.listed(given, name, "origin, destination, door and quantity")
    if len(cells) != len(Share._fields) or not isinstance(cells[-1], Real):
        raise InputError(f"{name} must be an origin, a destination, a door and a quantity")
    origin, destination, door = checks.indices(cells[:-1], name, "truck or door")
    if not 0 <= float(cells[-1]) <= checks.MAX_VALUE:
        raise InputError(f"{name} has the quantity {cells[-1]}, which is negative, not finite or too large")
    return Share(origin, destination, door, float(cells[-1]))
