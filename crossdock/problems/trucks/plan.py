"""A dock, or none, for every truck."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, SupportsIndex

import numpy as np

from crossdock.arrays import Ints
from crossdock.errors import InputError
from crossdock.problems import checks, display
from crossdock.problems.base import Plan
from crossdock.problems.comparison import Docking

AWAY = -1
"""In arrays, the dock of a truck that is turned away."""


@dataclass(frozen=True, init=False, eq=False, repr=False)
class TruckPlan(Plan):
    """A plan for a `TruckProblem`: the dock of each truck, if it gets one. It also reads as a mapping of one list.

    A plan does not know its instance. `check` tells whether it fits one, and what it costs.

    Args:
        docks: The dock of each truck, counted from 0, and None for a truck that is turned away.

    Raises:
        InputError: An entry is neither a whole number nor None.

    Example:
        >>> plan = cd.TruckPlan([0, 1, None])
        >>> dict(plan)
        {'docks': [0, 1, None]}
        >>> plan.array()
        array([ 0,  1, -1])
    """

    docks: tuple[int | None, ...]
    """The dock of each truck, or None if it is turned away."""

    def __init__(self, docks: Iterable[SupportsIndex | None]) -> None:
        object.__setattr__(self, "docks", checks.indices_or_none(docks, "docks", "dock"))

    @classmethod
    def of(cls, value: object) -> "TruckPlan":
        """Make a plan from a mapping.

        Args:
            value: A mapping with the list `docks`, such as the `solution` of a saved result. If it also has pairs under
                `left_out`, the plan is a `TransferPlan`.

        Raises:
            InputError: It is no such mapping.
        """
        if not isinstance(value, Mapping) or "docks" not in value:
            raise InputError('a plan for trucks with time windows needs the list "docks"')
        left_out = checks.listed(value.get("left_out", ()), "left_out", "pairs of trucks")
        return TransferPlan(value["docks"], left_out) if left_out else TruckPlan(value["docks"])

    @classmethod
    def from_array(cls, docks: Ints) -> "TruckPlan":
        """Make a plan from a NumPy array, which cannot hold None.

        Args:
            docks: The dock of each truck, and -1 for a truck that is turned away.
        """
        return cls(None if dock == AWAY else dock for dock in docks.tolist())

    def array(self) -> Ints:
        """The docks as a new NumPy array, with -1 for a truck that is turned away."""
        return np.array([AWAY if dock is None else dock for dock in self.docks], dtype=np.int64)

    @property
    def placed(self) -> int:
        """How many entries it has by name."""
        return len(self.docks)

    def lines(self, assignments: Sequence[Docking] = ()) -> list[tuple[str, str]]:
        """The plan as a printed result shows it.

        Args:
            assignments: This plan by name, from `TruckProblem.assignments`.

        Returns:
            Pairs of a label and a text. With names there is one for each dock in use, and one for the trucks that are
            turned away. Without, a single one lists the docks' numbers.
        """
        if not assignments:
            return [("docks", " ".join("-" if dock is None else str(dock) for dock in self.docks))]
        lines = [("dock", f"{dock}: {trucks}") for dock, trucks in self._by_dock(assignments)]
        away = _turned_away(assignments)
        if away:
            lines.append(("away", ", ".join(away)))
        return lines

    def _tables(self, assignments: Sequence[Docking] = ()) -> list[display.Html]:
        if not assignments:
            names = [None if dock is None else str(dock) for dock in self.docks]
            assignments = [Docking(str(truck), dock) for truck, dock in enumerate(names)]
        rows = self._by_dock(assignments)
        tables = [display.table("Docks", ("dock", "trucks"), rows, len(rows))]
        away = _turned_away(assignments)
        if away:
            tables.append(display.sentences(f"Turned away: {len(away):,}", [", ".join(away)]))
        return tables

    def _by_dock(self, assignments: Sequence[Docking]) -> list[tuple[str, str]]:
        """The name and the list of trucks of each dock in use, in the order of the docks' numbers."""
        trucks: dict[tuple[int, str], list[str]] = {}
        for (truck, dock), number in zip(assignments, self.docks, strict=True):
            if number is not None:
                trucks.setdefault((number, str(dock)), []).append(truck)
        return [(dock, ", ".join(names)) for (_, dock), names in sorted(trucks.items())]


@dataclass(frozen=True, init=False, eq=False, repr=False)
class TransferPlan(TruckPlan):
    """A plan under Gelareh's objective that also leaves out some transfers, so that the storage holds the others.

    Transfers that would be late, or no cheaper than their penalty, are always left out and need not be listed.

    Args:
        docks: As in `TruckPlan`.
        left_out: Pairs (from, to) of the numbers of trucks.

    Raises:
        InputError: An entry is no such pair.

    Example:
        >>> windows, flows, minutes = [[0, 9], [0, 9]], [[0, 1, 5, 2]], [[0, 1], [1, 0]]
        >>> problem = cd.TruckProblem(windows, flows, minutes, capacity=4, objective="gelareh")
        >>> cd.check(problem, cd.TransferPlan([0, 1], left_out=[(0, 1)])).parts
        {'transfers': 0.0, 'penalties': 10.0}
    """

    result_version: ClassVar[int] = 2
    left_out: tuple[tuple[int, int], ...]
    """The pairs (from, to), in ascending order."""

    def __init__(self, docks: Iterable[SupportsIndex | None], left_out: Iterable[Iterable[SupportsIndex]]) -> None:
        super().__init__(docks)
        pairs = {checks.indices(pair, f"left_out[{place}]", "truck") for place, pair in enumerate(left_out)}
        if any(len(pair) != 2 for pair in pairs):
            raise InputError("left_out must be pairs of trucks: from and to")
        object.__setattr__(self, "left_out", tuple(sorted(pairs)))

    def lines(self, assignments: Sequence[Docking] = ()) -> list[tuple[str, str]]:
        """The plan as a printed result shows it: as a `TruckPlan`, and then the transfers that it lists.

        Args:
            assignments: This plan by name, from `TruckProblem.assignments`.
        """
        return [*super().lines(assignments), ("left out", ", ".join(self._by_name(assignments)))]

    def _tables(self, assignments: Sequence[Docking] = ()) -> list[display.Html]:
        return [*super()._tables(assignments), display.sentences("Left out", self._by_name(assignments))]

    def _by_name(self, assignments: Sequence[Docking]) -> list[str]:
        names = [docking.truck for docking in assignments] or range(len(self.docks))
        return [f"{names[source]} -> {names[target]}" for source, target in self.left_out]


def _turned_away(assignments: Sequence[Docking]) -> list[str]:
    return [truck for truck, dock in assignments if dock is None]
