"""The trucks' routes, in the order in which they use their door, and the products that they hand on."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import SupportsIndex

from crossdock.errors import InputError
from crossdock.problems import checks, display
from crossdock.problems.base import Placement, Plan

Routes = tuple[tuple[int, ...], ...]
"""For each truck, the stops that it visits, in their order."""
Transfers = tuple[tuple[int, ...], ...]
"""Rows (inbound truck, outbound truck, product, units). A truck is known by its route's place in the plan."""
Rows = Iterable[Iterable[SupportsIndex]]

_STOPS_BY_SIDE = {"inbound": "suppliers", "outbound": "customers"}
_TRANSFER_COLUMNS = ("inbound truck", "outbound truck", "product", "units")


@dataclass(frozen=True, init=False, eq=False, repr=False)
class RoutingPlan(Plan):
    """A plan for a `RoutingProblem`: the routes, and who hands what to whom. It also reads as a mapping of lists.

    A truck is known by the place of its route in the list, from 0, and the trucks use their door in that order. A truck
    with an empty route is not used.

    Args:
        inbound: A route for each inbound truck: the suppliers that it visits, as rows of `supply`, from 0.
        outbound: A route for each outbound truck: the customers that it visits, as rows of `demand`, from 0.
        transfers: Rows of four whole numbers: inbound truck, outbound truck, product and units. Without them, the
            problem fills in the best ones, which are first in, first out.

    Raises:
        InputError: An entry is not a whole number, or a transfer does not have four.

    Example:
        >>> plan = cd.RoutingPlan(inbound=[[1, 0], [2]], outbound=[[0, 1]])
        >>> plan.inbound
        ((1, 0), (2,))
    """

    inbound: Routes
    """The suppliers that each inbound truck visits."""
    outbound: Routes
    """The customers that each outbound truck visits."""
    transfers: Transfers | None
    """Rows (inbound truck, outbound truck, product, units), or None to leave them to the problem."""

    def __init__(self, inbound: Rows, outbound: Rows, transfers: Rows | None = None) -> None:
        object.__setattr__(self, "inbound", _rows(inbound, "inbound", "routes", "supplier"))
        object.__setattr__(self, "outbound", _rows(outbound, "outbound", "routes", "customer"))
        object.__setattr__(self, "transfers", None if transfers is None else _transfers(transfers))

    @classmethod
    def of(cls, value: object) -> "RoutingPlan":
        """Make a plan from a mapping.

        Args:
            value: A mapping with the lists `inbound` and `outbound`, and perhaps `transfers`.

        Raises:
            InputError: It is no such mapping.
        """
        if isinstance(value, cls):
            return value
        if not isinstance(value, Mapping) or not {"inbound", "outbound"} <= value.keys():
            raise InputError('a plan for routing needs the lists of routes "inbound" and "outbound"')
        return cls(value["inbound"], value["outbound"], value.get("transfers"))

    @property
    def sides(self) -> tuple[Routes, Routes]:
        """The inbound and the outbound routes, in the order of `RoutingProblem.sides`."""
        return self.inbound, self.outbound

    def lines(self, assignments: Sequence[Placement] = ()) -> list[tuple[str, str]]:
        """The plan as a printed result shows it.

        Args:
            assignments: Not used, since the trucks and stops of this problem have no names.

        Returns:
            For each truck that is used, a pair of its side and a text with its route.
        """
        lines = []
        for side, stops in _STOPS_BY_SIDE.items():
            lines += [(side, f"truck {truck}: {stops} {route}") for truck, route in self._used_routes(side)]
        return lines

    def _tables(self, assignments: Sequence[Placement] = ()) -> list[display.Html]:
        tables = []
        for side, stops in _STOPS_BY_SIDE.items():
            rows = self._used_routes(side)
            tables.append(display.table(f"{side.capitalize()} routes", ("truck", stops), rows, len(rows)))
        if self.transfers:
            tables.append(display.table("Transfers", _TRANSFER_COLUMNS, self.transfers, len(self.transfers)))
        return tables

    def _used_routes(self, side: str) -> list[tuple[int, str]]:
        """The number of each truck that has stops, with those stops as a text."""
        routes: Routes = getattr(self, side)
        return [(truck, " ".join(map(str, route))) for truck, route in enumerate(routes) if route]


def _transfers(values: object) -> Transfers:
    rows = _rows(values, "transfers", "rows", "whole")
    if any(len(row) != 4 for row in rows):
        raise InputError("transfers must be rows of four numbers: inbound truck, outbound truck, product, units")
    return rows


def _rows(values: object, name: str, what: str, entry: str) -> Routes:
    """Rows of whole numbers. A message calls the whole `name`, its rows `what`, and each number an `entry` number."""
    rows = checks.listed(values, name, what)
    # A plan can have a million transfers, so rows that are plainly right are not looked at one by one.
    are_sequences = set(map(type, rows)) <= {tuple, list}
    if are_sequences and set(map(type, chain.from_iterable(rows))) <= {int}:
        return tuple(map(tuple, rows))
    return tuple(checks.indices(row, f"{name}[{place}]", entry) for place, row in enumerate(rows))
