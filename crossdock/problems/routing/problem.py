"""The data of a routing problem, and its one evaluator."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from crossdock.arrays import Floats, frozen, is_whole
from crossdock.errors import InputError
from crossdock.problems import checks
from crossdock.problems.base import Problem
from crossdock.problems.routing.plan import Routes, RoutingPlan, Transfers
from crossdock.problems.routing.side import Side
from crossdock.problems.routing.timetable import Timetable, Trip, drive
from crossdock.problems.routing.transfers import cargo, first_in_first_out, imbalances

MAX_STOPS = 2_000
"""On each side. There may be as many products."""
MAX_UNITS = 1e12
MAX_TRUCKS = 1_000_000


@dataclass(frozen=True, init=False, eq=False, repr=False)
class RoutingProblem(Problem[RoutingPlan]):
    """Fetch products from suppliers and take them to customers, at the least cost of trucks and makespan.

    `supply` and `demand` are stops by products, and `handling` is the time for one unit of each product. Index 0 of a
    matrix of times is the cross-dock.
    """

    kind: ClassVar[str] = "routing"
    supply: Floats
    demand: Floats
    handling: Floats
    pickup_times: Floats
    delivery_times: Floats
    inbound_trucks: int
    outbound_trucks: int
    truck_cost: float
    time_cost: float
    changeover: float
    transfer_time: float

    def __init__(
        self,
        supply: ArrayLike,
        demand: ArrayLike,
        handling: ArrayLike,
        pickup_times: ArrayLike,
        delivery_times: ArrayLike,
        inbound_trucks: int,
        outbound_trucks: int,
        truck_cost: float,
        time_cost: float,
        changeover: float,
        transfer_time: float,
        name: str = "",
    ) -> None:
        brought = _units(supply, "supply", "suppliers")
        products = brought.shape[1]
        wanted = _units(demand, "demand", "customers", products)
        for product, (come, go) in enumerate(zip(brought.sum(axis=0), wanted.sum(axis=0), strict=True)):
            if come != go:
                raise InputError(f"product {product}: the supply adds up to {come:.0f}, but the demand to {go:.0f}")
        each = np.full(products, handling) if np.isscalar(handling) else handling
        self._set(
            supply=brought,
            demand=wanted,
            handling=checks.shaped(each, "handling", (products,), "one for each product"),
            pickup_times=_times(pickup_times, "pickup_times", len(brought), "suppliers"),
            delivery_times=_times(delivery_times, "delivery_times", len(wanted), "customers"),
            inbound_trucks=_trucks(inbound_trucks, "inbound_trucks"),
            outbound_trucks=_trucks(outbound_trucks, "outbound_trucks"),
            truck_cost=checks.number(truck_cost, "truck_cost"),
            time_cost=checks.number(time_cost, "time_cost"),
            changeover=checks.number(changeover, "changeover"),
            transfer_time=checks.number(transfer_time, "transfer_time"),
            name=name,
        )

    @property
    def data(self) -> dict[str, Any]:
        """The arguments that make this problem, but for its name."""
        return {item.name: getattr(self, item.name) for item in fields(self)}

    @property
    def shape(self) -> tuple[int, int, int, int, int]:
        """p, d, m, v1, v2: suppliers, customers, products, and inbound and outbound trucks."""
        return len(self.supply), len(self.demand), len(self.handling), self.inbound_trucks, self.outbound_trucks

    @cached_property
    def sides(self) -> tuple[Side, Side]:
        fetched, delivered = (frozen(amounts @ self.handling) for amounts in (self.supply, self.demand))
        return (
            Side("inbound", "supplier", self.supply, fetched, self.pickup_times, self.inbound_trucks),
            Side("outbound", "customer", self.demand, delivered, self.delivery_times, self.outbound_trucks),
        )

    @cached_property
    def whole_costs(self) -> bool:
        return all(is_whole(np.asarray(values)) for values in self.data.values())

    @cached_property
    def digest(self) -> str:
        return self._digest_of(self.data.values())

    def plan(self, value: object) -> RoutingPlan:
        """With its transfers, which are first in, first out if it had none."""
        plan = RoutingPlan.of(value)
        for side, routes in zip(self.sides, plan.sides, strict=True):
            for stop in (stop for route in routes for stop in route if not 0 <= stop < side.stops):
                raise InputError(f"{side.name}: there is no {side.stop} {stop}; they are 0 to {side.stops - 1}")
        if plan.transfers is None:
            return RoutingPlan(*plan.sides, first_in_first_out(*map(cargo, self.sides, plan.sides)))
        givers, takers, products = len(plan.inbound), len(plan.outbound), len(self.handling)
        too_many = int(MAX_UNITS * MAX_STOPS)
        for place, (giver, taker, product, units) in enumerate(plan.transfers):
            if not (0 <= giver < givers and 0 <= taker < takers and 0 <= product < products and 0 <= units < too_many):
                raise InputError(f"transfers[{place}] has a truck or product that does not exist, or impossible units")
        return plan

    def evaluate(self, plan: Mapping[str, Any]) -> Timetable:
        full = self.plan(plan)
        transfers = full.transfers or ()
        inbound = tuple(self._unload(full.inbound))
        outbound = tuple(self._load(full.outbound, inbound, transfers))
        makespan = max((trip.back for trip in outbound), default=0.0)
        parts = {"trucks": self.truck_cost * (len(inbound) + len(outbound)), "time": self.time_cost * makespan}
        violations = [text for pair in zip(self.sides, full.sides, strict=True) for text in _broken_routes(*pair)]
        if not violations:
            violations += imbalances(transfers, *map(cargo, self.sides, full.sides))
        return Timetable(sum(parts.values()), tuple(violations), parts, makespan, inbound, outbound, transfers)

    def _unload(self, routes: Routes) -> Iterator[Trip]:
        side, free = self.sides[0], 0.0
        for truck, route in enumerate(routes):
            if route:
                visits, back = drive(side, route, 0.0)
                start = max(back, free)
                end = start + math.fsum(side.loads[list(route)])
                free = end + self.changeover
                yield Trip(truck, visits, back, start, end)

    def _load(self, routes: Routes, inbound: tuple[Trip, ...], transfers: Transfers) -> Iterator[Trip]:
        """(3.24): a truck waits for each one that gives it anything, and then for the handling of that share."""
        starts = {trip.truck: trip.door_start for trip in inbound}
        shares: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
        handling = self.handling.tolist()
        for giver, taker, product, units in transfers:
            if units and giver in starts:
                shares[taker][giver] += units * handling[product]
        side, free = self.sides[1], 0.0
        for truck, route in enumerate(routes):
            if route:
                loading = math.fsum(side.loads[list(route)])
                ready = (starts[giver] + self.transfer_time + share for giver, share in shares[truck].items())
                end = max([free + loading, *ready])
                yield Trip(truck, *drive(side, route, end), max(free, end - loading), end)
                free = end + self.changeover

    def __repr__(self) -> str:
        return "RoutingProblem({!r}, {} suppliers, {} customers, {} products)".format(self.name, *self.shape)


def _broken_routes(side: Side, routes: Routes) -> Iterator[str]:
    if (used := sum(map(bool, routes))) > side.trucks:
        yield f"{used} {side.name} trucks are used, and there are {side.trucks}"
    visits = Counter(stop for route in routes for stop in route)
    for stop in range(side.stops):
        if visits[stop] != 1:
            yield f"{side.stop} {stop} is visited {visits[stop]} times"


def _units(values: ArrayLike, name: str, stops: str, products: int | None = None) -> Floats:
    rows = checks.listed(np.asarray(values) if hasattr(values, "shape") else values, name, "rows")
    if not rows or not np.ndim(checks.numbers(rows[0], name)):
        raise InputError(f"{name} must be a matrix of {stops} by products")
    shape = (len(rows), len(rows[0]) if products is None else products)
    units = checks.matrix(checks.shaped(rows, name, shape, f"{stops} by products"), name, MAX_STOPS)
    checks.numbers(units, name, MAX_UNITS)
    for row, column in np.argwhere(units != np.floor(units))[:1]:
        raise InputError(f"{name}[{row}][{column}] is {units[row, column]:g}, and products come in whole units")
    return units


def _times(values: ArrayLike, name: str, count: int, stops: str) -> Floats:
    return checks.shaped(values, name, (count + 1, count + 1), f"the cross-dock and {count} {stops}")


def _trucks(value: int, name: str) -> int:
    count = checks.number(value, name, MAX_TRUCKS)
    if count < 1 or not count.is_integer():
        raise InputError(f"{name} must be a whole number from 1, not {count:g}")
    return int(count)
