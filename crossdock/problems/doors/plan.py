"""A door for every truck."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import SupportsIndex

from crossdock.errors import InputError
from crossdock.problems import checks, display
from crossdock.problems.base import Plan
from crossdock.problems.comparison import Assignment

SIDES = ("inbound", "outbound")


@dataclass(frozen=True, init=False, eq=False, repr=False)
class DoorPlan(Plan):
    """A plan for a `DoorProblem`: the door of each truck. It also reads as a mapping of two lists.

    A plan does not know its instance. `check` tells whether it fits one, and what it costs.

    Args:
        inbound: The inbound door of each origin, counted from 0, as a list or an array.
        outbound: The outbound door of each destination, counted from 0.

    Raises:
        InputError: A door is not a whole number.

    Example:
        >>> plan = cd.DoorPlan([0, 1, 1], [1, 0])
        >>> plan.inbound[2]
        1
        >>> dict(plan)
        {'inbound': [0, 1, 1], 'outbound': [1, 0]}
    """

    inbound: tuple[int, ...]
    """The door of each origin."""
    outbound: tuple[int, ...]
    """The door of each destination."""

    def __init__(self, inbound: Iterable[SupportsIndex], outbound: Iterable[SupportsIndex]) -> None:
        object.__setattr__(self, "inbound", checks.indices(inbound, "inbound", "door"))
        object.__setattr__(self, "outbound", checks.indices(outbound, "outbound", "door"))

    @classmethod
    def of(cls, value: object) -> "DoorPlan":
        """Make a plan from a mapping.

        Args:
            value: A mapping with the lists `inbound` and `outbound`, such as the `solution` of a saved result.

        Raises:
            InputError: It is no such mapping.
        """
        if not isinstance(value, Mapping) or any(side not in value for side in SIDES):
            raise InputError('a plan needs the lists "inbound" and "outbound"')
        return cls(value["inbound"], value["outbound"])

    @property
    def sides(self) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The inbound and the outbound doors, in the order of `DoorProblem.sides`."""
        return self.inbound, self.outbound

    def lines(self, assignments: Sequence[Assignment] = ()) -> list[tuple[str, str]]:
        """The plan as a printed result shows it.

        Args:
            assignments: This plan by name, from `DoorProblem.assignments`.

        Returns:
            Pairs of a side and a text. With names there is one for each door in use, which lists its trucks. Without,
            there is one for each side, which lists the doors' numbers.
        """
        if not assignments:
            return [(side, " ".join(map(str, doors))) for side, doors in self.items()]
        return [(side, f"{door}: {trucks}") for side, door, trucks in self._by_door(assignments)]

    def _tables(self, assignments: Sequence[Assignment] = ()) -> list[display.Html]:
        if not assignments:
            assignments = [
                Assignment(side, str(truck), str(door)) for side in SIDES for truck, door in enumerate(self[side])
            ]
        by_door = self._by_door(assignments)
        tables = []
        for wanted, heading in zip(SIDES, ("origins", "destinations"), strict=True):
            rows = [(door, trucks) for side, door, trucks in by_door if side == wanted]
            tables.append(display.table(f"{wanted.capitalize()} doors", ("door", heading), rows, len(rows)))
        return tables

    def _by_door(self, assignments: Sequence[Assignment]) -> list[tuple[str, str, str]]:
        """The side, the name and the list of trucks of each door in use, in the order of the doors' numbers."""
        trucks: dict[tuple[str, int, str], list[str]] = {}
        for (side, truck, door), number in zip(assignments, self.inbound + self.outbound, strict=True):
            trucks.setdefault((side, number, door), []).append(truck)
        return [(side, door, ", ".join(names)) for (side, _, door), names in sorted(trucks.items())]
