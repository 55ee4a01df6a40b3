"""A position along the dock for every truck."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import SupportsIndex

from crossdock.errors import InputError
from crossdock.problems import checks, display
from crossdock.problems.base import Plan
from crossdock.problems.comparison import Placing


@dataclass(frozen=True, init=False, eq=False, repr=False)
class RowPlan(Plan):
    """A plan for a `RowProblem`: the position of each truck. It also reads as a mapping of that one list.

    The doors at one position are alike, so a plan does not say which of them a truck takes.

    Args:
        positions: The position of each truck along the dock, counted from 0, as a list or an array.

    Raises:
        InputError: A position is not a whole number.

    Example:
        >>> dict(cd.RowPlan([0, 1, 0]))
        {'positions': [0, 1, 0]}
    """

    positions: tuple[int, ...]
    """The position of each truck."""

    def __init__(self, positions: Iterable[SupportsIndex]) -> None:
        object.__setattr__(self, "positions", checks.indices(positions, "positions", "position"))

    @classmethod
    def of(cls, value: object) -> "RowPlan":
        """Make a plan from a mapping.

        Args:
            value: A mapping with the list `positions`, such as the `solution` of a saved result.

        Raises:
            InputError: It is no such mapping.
        """
        if not isinstance(value, Mapping) or "positions" not in value:
            raise InputError('a plan needs the list "positions"')
        return cls(value["positions"])

    def lines(self, assignments: Sequence[Placing] = ()) -> list[tuple[str, str]]:
        """The plan as a printed result shows it.

        Args:
            assignments: This plan by name, from `RowProblem.assignments`.

        Returns:
            A label and a text for each position in use, which lists its trucks by name, or else by number.
        """
        return [("position", f"{position}: {trucks}") for position, trucks in self.by_position(assignments)]

    def _tables(self, assignments: Sequence[Placing] = ()) -> list[display.Html]:
        rows = self.by_position(assignments)
        return [display.table("Positions", ("position", "trucks"), rows, len(rows))]

    def by_position(self, assignments: Sequence[Placing] = ()) -> list[tuple[int, str]]:
        """Each position in use, with a list of its trucks.

        Args:
            assignments: This plan by name. Without them the trucks go by their numbers.
        """
        trucks: dict[int, list[str]] = {}
        for truck, position in enumerate(self.positions):
            name = assignments[truck].truck if assignments else str(truck)
            trucks.setdefault(position, []).append(name)
        return [(position, ", ".join(names)) for position, names in sorted(trucks.items())]
