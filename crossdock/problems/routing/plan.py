"""The trucks' routes, in the order in which they use their door, and the products that they hand on."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

from crossdock.errors import InputError
from crossdock.problems import checks
from crossdock.problems.base import Plan

Routes = tuple[tuple[int, ...], ...]
Transfers = tuple[tuple[int, ...], ...]
"""Rows (inbound truck, outbound truck, product, units). A truck is known by its route's place in the plan."""


@dataclass(frozen=True, init=False, eq=False)
class RoutingPlan(Plan):
    """Routes list 0-based rows of `supply` and `demand`. Without `transfers`, the problem fills in the best ones."""

    inbound: Routes
    outbound: Routes
    transfers: Transfers | None

    def __init__(self, inbound: Iterable[Any], outbound: Iterable[Any], transfers: Iterable[Any] | None = None) -> None:
        object.__setattr__(self, "inbound", _rows(inbound, "inbound", "routes", "supplier"))
        object.__setattr__(self, "outbound", _rows(outbound, "outbound", "routes", "customer"))
        rows = None if transfers is None else _rows(transfers, "transfers", "rows", "whole")
        if any(len(row) != 4 for row in rows or ()):
            raise InputError("transfers must be rows of four numbers: inbound truck, outbound truck, product, units")
        object.__setattr__(self, "transfers", rows)

    @classmethod
    def of(cls, value: object) -> "RoutingPlan":
        if isinstance(value, cls):
            return value
        if not isinstance(value, Mapping) or not {"inbound", "outbound"} <= value.keys():
            raise InputError('a plan for routing needs the lists of routes "inbound" and "outbound"')
        return cls(value["inbound"], value["outbound"], value.get("transfers"))

    @property
    def sides(self) -> tuple[Routes, Routes]:
        return self.inbound, self.outbound

    def lines(self, assignments: Sequence[Any] = ()) -> list[tuple[str, str]]:
        return [
            (side, f"truck {truck}: {stops} {' '.join(map(str, route))}")
            for side, stops in (("inbound", "suppliers"), ("outbound", "customers"))
            for truck, route in enumerate(getattr(self, side))
            if route
        ]


def _rows(values: object, name: str, what: str, entry: str) -> Routes:
    rows = checks.listed(values, name, what)
    # A plan can have a million transfers, so rows that are plainly right are not looked at one by one.
    if set(map(type, rows)) <= {tuple, list} and set(map(type, chain.from_iterable(rows))) <= {int}:
        return tuple(map(tuple, rows))
    return tuple(checks.indices(row, f"{name}[{place}]", entry) for place, row in enumerate(rows))
