"""The data of a routing problem, and its one evaluator."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import chain
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from crossdock.arrays import Floats, Ints, frozen, is_whole
from crossdock.errors import InputError
from crossdock.problems import checks, display
from crossdock.problems.base import JsonObject, PlanMapping, Problem
from crossdock.problems.routing.plan import Routes, RoutingPlan, Transfers
from crossdock.problems.routing.side import Side
from crossdock.problems.routing.timetable import Timetable, inbound_trips, outbound_trips, transfers_done
from crossdock.problems.routing.transfers import cargo, first_in_first_out, imbalances

MAX_STOPS = 2_000
"""On each side. There may be as many products."""
MAX_UNITS = 1e12
"""Of one product at one stop, so that the sum over all stops is still exact."""
MAX_TRUCKS = 1_000_000
"""On each side."""


@dataclass(frozen=True, init=False, eq=False, repr=False)
class RoutingProblem(Problem[RoutingPlan]):
    """Routing and scheduling through a cross-dock with one inbound and one outbound door (Yazdani et al. 2017).

    Inbound trucks fetch products from the suppliers, and unload in turn at one door. Outbound trucks load in turn at
    the other, and deliver to the customers. Each stop is visited once, and a truck can carry any amount. A plan costs
    `truck_cost` for each truck that it uses, plus `time_cost` times the makespan, which is the time at which the last
    outbound truck is back.

    An instance cannot be changed, and equals any other with the same numbers. No number may be negative.

    Args:
        supply: A matrix of suppliers by products, in whole units. There are up to 2,000 of each.
        demand: A matrix of customers by products, in whole units. Each product's total must equal its supply.
        handling: The time to load or unload one unit, as one number for all products or one for each. It is spent at
            the stop, and again at the door.
        pickup_times: The driving times from row to column. Index 0 is the cross-dock, and supplier i has index i + 1.
        delivery_times: The same for the cross-dock and the customers.
        inbound_trucks: The most trucks that may fetch, at least 1.
        outbound_trucks: The most trucks that may deliver, at least 1.
        truck_cost: The cost of each truck that is used.
        time_cost: The cost of each unit of the makespan.
        changeover: The time between two trucks at a door.
        transfer_time: The time that products take from door to door. An outbound truck leaves no earlier than each of
            its givers starts to unload, plus this, plus the handling of what it takes from that giver.
        name: What results and reports call the instance.

    Raises:
        InputError: A number is negative, not finite or too large, units are not whole, the sizes do not agree, or a
            product's supply differs from its demand.

    Example:
        >>> problem = cd.RoutingProblem(
        ...     supply=[[5], [3]],
        ...     demand=[[8]],
        ...     handling=1,
        ...     pickup_times=[[0, 30, 40], [25, 0, 10], [35, 10, 0]],
        ...     delivery_times=[[0, 20], [22, 0]],
        ...     inbound_trucks=2,
        ...     outbound_trucks=1,
        ...     truck_cost=1000,
        ...     time_cost=1,
        ...     changeover=75,
        ...     transfer_time=100,
        ... )
        >>> problem.evaluate(cd.RoutingPlan(inbound=[[0, 1]], outbound=[[0]])).parts
        {'trucks': 2000.0, 'time': 241.0}
    """

    kind: ClassVar[str] = "routing"
    supply: Floats
    """By supplier and product, the units to fetch."""
    demand: Floats
    """By customer and product, the units to deliver."""
    handling: Floats
    """By product, the time to load or unload one unit."""
    pickup_times: Floats
    """The driving times among the cross-dock, at index 0, and the suppliers."""
    delivery_times: Floats
    """The driving times among the cross-dock, at index 0, and the customers."""
    inbound_trucks: int
    """The most trucks that may fetch."""
    outbound_trucks: int
    """The most trucks that may deliver."""
    truck_cost: float
    """The cost of each truck that is used."""
    time_cost: float
    """The cost of each unit of the makespan."""
    changeover: float
    """The time between two trucks at a door."""
    transfer_time: float
    """The time that products take from door to door."""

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
        supply = _units(supply, "supply", "suppliers")
        products = supply.shape[1]
        demand = _units(demand, "demand", "customers", products)
        for product, (come, go) in enumerate(zip(supply.sum(axis=0), demand.sum(axis=0), strict=True)):
            if come != go:
                raise InputError(f"product {product}: the supply adds up to {come:.0f}, but the demand to {go:.0f}")
        if np.isscalar(handling):
            handling = np.full(products, handling)
        self._set(
            supply=supply,
            demand=demand,
            handling=checks.shaped(handling, "handling", (products,), "one for each product"),
            pickup_times=_times(pickup_times, "pickup_times", len(supply), "suppliers"),
            delivery_times=_times(delivery_times, "delivery_times", len(demand), "customers"),
            inbound_trucks=_trucks(inbound_trucks, "inbound_trucks"),
            outbound_trucks=_trucks(outbound_trucks, "outbound_trucks"),
            truck_cost=checks.number(truck_cost, "truck_cost"),
            time_cost=checks.number(time_cost, "time_cost"),
            changeover=checks.number(changeover, "changeover"),
            transfer_time=checks.number(transfer_time, "transfer_time"),
            name=name,
        )

    @property
    def data(self) -> JsonObject:
        """The arguments that make this problem, but for its name. Change one of them to make a variant."""
        return {item.name: getattr(self, item.name) for item in fields(self)}

    @property
    def shape(self) -> tuple[int, int, int, int, int]:
        """The numbers of suppliers, customers, products, inbound trucks and outbound trucks."""
        return len(self.supply), len(self.demand), len(self.handling), self.inbound_trucks, self.outbound_trucks

    @cached_property
    def sides(self) -> tuple[Side, Side]:
        """The pickups and the deliveries, for code that treats the two alike."""
        pickup_loads = frozen(self.supply @ self.handling)
        delivery_loads = frozen(self.demand @ self.handling)
        return (
            Side("inbound", "supplier", self.supply, pickup_loads, self.pickup_times, self.inbound_trucks),
            Side("outbound", "customer", self.demand, delivery_loads, self.delivery_times, self.outbound_trucks),
        )

    @cached_property
    def whole_costs(self) -> bool:
        """Whether all times and costs are whole, so that a bound may be rounded up."""
        return all(is_whole(np.asarray(values)) for values in self.data.values())

    @cached_property
    def digest(self) -> str:
        """A short text that is equal for equal numbers, whatever the name."""
        return self._digest_of(self.data.values())

    def plan(self, value: object) -> RoutingPlan:
        """Make a complete `RoutingPlan` for this instance.

        Args:
            value: A plan, or a mapping with the lists `inbound` and `outbound`, and perhaps `transfers`.

        Returns:
            The plan with its transfers. If it had none they are first in, first out, which is best.

        Raises:
            InputError: It is no such mapping, or names a stop, truck or product that does not exist.
        """
        plan = RoutingPlan.of(value)
        for side, routes in zip(self.sides, plan.sides, strict=True):
            for stop in chain.from_iterable(routes):
                if not 0 <= stop < side.stops:
                    raise InputError(f"{side.name}: there is no {side.stop} {stop}; they are 0 to {side.stops - 1}")
        if plan.transfers is None:
            brought, wanted = self._cargoes(plan)
            return RoutingPlan(plan.inbound, plan.outbound, first_in_first_out(brought, wanted))
        _check_transfers(plan.transfers, len(plan.inbound), len(plan.outbound), len(self.handling))
        return plan

    def evaluate(self, plan: PlanMapping) -> Timetable:
        """Cost a plan, with every truck as early as the plan allows.

        Args:
            plan: A `RoutingPlan`, or a mapping of the same lists.

        Returns:
            Its cost, the times of every truck, and every rule that it breaks: too many trucks, a stop that is not
            visited exactly once, or transfers that do not add up to a truck's cargo.

        Raises:
            InputError: The plan names a stop, truck or product that does not exist.
        """
        full = self.plan(plan)
        transfers = full.transfers or ()
        pickups, deliveries = self.sides
        inbound = inbound_trips(pickups, full.inbound, self.changeover)
        ready = transfers_done(inbound, transfers, self.handling, self.transfer_time)
        outbound = outbound_trips(deliveries, full.outbound, ready, self.changeover)
        makespan = max((trip.back for trip in outbound), default=0.0)
        parts = {"trucks": self.truck_cost * (len(inbound) + len(outbound)), "time": self.time_cost * makespan}

        violations = [*_broken_routes(pickups, full.inbound), *_broken_routes(deliveries, full.outbound)]
        if not violations:  # with a stop missed or visited twice, the transfers could not add up anyway
            brought, wanted = self._cargoes(full)
            violations += imbalances(transfers, brought, wanted)
        return Timetable(sum(parts.values()), tuple(violations), parts, makespan, inbound, outbound, transfers)

    def _cargoes(self, plan: RoutingPlan) -> tuple[Ints, Ints]:
        """By truck and product, what the inbound trucks bring and what the outbound trucks want."""
        pickups, deliveries = self.sides
        return cargo(pickups, plan.inbound), cargo(deliveries, plan.outbound)

    def __repr__(self) -> str:
        return "RoutingProblem({!r}, {} suppliers, {} customers, {} products)".format(self.name, *self.shape)

    def _tables(self) -> list[display.Html]:
        suppliers, customers, products = self.shape[:3]
        counts = [("suppliers", suppliers), ("customers", customers), ("products", products)]
        settings = [(name.replace("_", " "), value) for name, value in self.data.items() if np.isscalar(value)]
        return [
            display.facts([*counts, *settings], "Size and costs"),
            display.matrix("Supply, suppliers by products", self.supply, range(suppliers), range(products)),
            display.matrix("Demand, customers by products", self.demand, range(customers), range(products)),
        ]


def _broken_routes(side: Side, routes: Routes) -> Iterator[str]:
    used = sum(1 for route in routes if route)
    if used > side.trucks:
        yield f"{used} {side.name} trucks are used, and there are {side.trucks}"
    visits = Counter(chain.from_iterable(routes))
    for stop in range(side.stops):
        if visits[stop] != 1:
            yield f"{side.stop} {stop} is visited {visits[stop]} times"


def _check_transfers(transfers: Transfers, givers: int, takers: int, products: int) -> None:
    too_many = int(MAX_UNITS * MAX_STOPS)
    for place, (giver, taker, product, units) in enumerate(transfers):
        if not (0 <= giver < givers and 0 <= taker < takers and 0 <= product < products and 0 <= units < too_many):
            raise InputError(f"transfers[{place}] has a truck or product that does not exist, or impossible units")


def _units(values: ArrayLike, name: str, stops: str, products: int | None = None) -> Floats:
    """A matrix of whole units, by stop and product. Without a number of `products`, its first row decides that."""
    if hasattr(values, "shape"):  # iterating over a DataFrame would give its headings
        values = np.asarray(values)
    rows = checks.listed(values, name, "rows")
    if not rows or not np.ndim(checks.numbers(rows[0], name)):
        raise InputError(f"{name} must be a matrix of {stops} by products")
    if products is None:
        products = len(rows[0])
    units = checks.shaped(rows, name, (len(rows), products), f"{stops} by products")
    units = checks.matrix(units, name, MAX_STOPS)
    checks.numbers(units, name, MAX_UNITS)
    fractional = np.argwhere(units != np.floor(units))
    if len(fractional):
        row, column = fractional[0]
        raise InputError(f"{name}[{row}][{column}] is {units[row, column]:g}, and products come in whole units")
    return units


def _times(values: ArrayLike, name: str, count: int, stops: str) -> Floats:
    return checks.shaped(values, name, (count + 1, count + 1), f"the cross-dock and {count} {stops}")


def _trucks(value: int, name: str) -> int:
    count = checks.number(value, name, MAX_TRUCKS)
    if count < 1 or not count.is_integer():
        raise InputError(f"{name} must be a whole number from 1, not {count:g}")
    return int(count)
