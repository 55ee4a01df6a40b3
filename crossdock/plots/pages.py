"""What the report says about each problem's plan."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from crossdock.plots.occupancy import AnyDock, occupancy
from crossdock.problems.base import Plan
from crossdock.problems.flexible.plan import FlexiblePlan
from crossdock.problems.flexible.problem import FlexibleProblem
from crossdock.problems.routing.plan import RoutingPlan
from crossdock.problems.routing.problem import RoutingProblem
from crossdock.problems.rows.plan import RowPlan
from crossdock.problems.rows.problem import RowProblem
from crossdock.problems.trucks.clock import clock
from crossdock.problems.trucks.plan import AWAY, TruckPlan
from crossdock.problems.trucks.problem import TruckProblem


class Listing(NamedTuple):
    """A table on the page."""

    key: str
    """Its `id` in the HTML."""
    title: str
    """Its heading."""
    header: Sequence[str]
    """The columns' names."""
    rows: Sequence[Sequence[str | float | None]]
    """The cells. None stands for the dock of a truck that is turned away."""


class Section(NamedTuple):
    """A part of the page under one heading. One with neither a figure nor a row is left out."""

    title: str
    """Its heading."""
    figure: Figure | None = None
    """Its picture, whose label is the caption."""
    listing: Listing | None = None
    """Its table."""
    text: str = ""
    """What stands before them."""


class Page(NamedTuple):
    """What the page has that is one problem's own."""

    title: str
    """The start of its heading."""
    about: str
    """What a cost is, and the sizes, with a place for each number of the problem's shape."""
    listings: Callable[..., list[Listing]]
    """Makes its tables from the problem and the plan, which are both of the page's own kind."""


def _doors(problem: AnyDock, plan: Plan) -> list[Listing]:
    occupied = occupancy(problem, plan)
    rows: list[Sequence[str | float]] = []
    for side, doors in zip(occupied.sides, occupied.doors, strict=True):
        for door in doors:
            rows.append((door.direction, door.name, ", ".join(door.trucks), door.load, side.capacity[door.number]))
    return [Listing("doors", "Doors", ("Side", "Door", "Trucks", "Load", "Capacity"), rows)]


def _flexible(problem: FlexibleProblem, plan: FlexiblePlan) -> list[Listing]:
    rows = [(part.destination, part.door, part.origin, part.quantity) for part in problem.freight(plan)]
    title = "Freight for the destinations that have several doors"
    return [*_doors(problem, plan), Listing("freight", title, ("Destination", "Door", "Origin", "Quantity"), rows)]


def _rows(problem: RowProblem, plan: RowPlan) -> list[Listing]:
    return [Listing("positions", "Positions", ("Position", "Trucks"), plan.by_position(problem.assignments(plan)))]


def _trucks(problem: TruckProblem, plan: TruckPlan) -> list[Listing]:
    docks = plan.array()
    has_types = any(problem.truck_types)
    docked, away = [], []
    for truck in np.argsort(problem.arrivals, kind="stable"):
        arrival, departure = (clock(time, problem.first_day) for time in problem.windows[truck])
        own_type = [problem.truck_types[truck]] if has_types else []
        row = (problem.trucks[truck], *own_type, arrival, departure)
        if docks[truck] == AWAY:
            away.append((*row, problem.stakes[truck]))
        else:
            docked.append((*row, problem.docks[docks[truck]]))
    links = problem.links
    left_out = [
        (
            problem.trucks[links.source[link]],
            problem.trucks[links.target[link]],
            links.pallets[link],
            links.penalty[link],
        )
        for link in np.flatnonzero(problem.served(docks) & ~problem.transferred(plan))
    ]
    header = ["Truck", "Type", "Arrival", "Departure"] if has_types else ["Truck", "Arrival", "Departure"]
    return [
        Listing("away", "Trucks turned away", (*header, "Penalties"), away),
        Listing("left-out", "Transfers left out between docked trucks", ("From", "To", "Pallets", "Penalty"), left_out),
        Listing("docks", "Docks", (*header, "Dock"), docked),
    ]


def _routing(problem: RoutingProblem, plan: RoutingPlan) -> list[Listing]:
    timetable = problem.evaluate(plan)
    trips = []
    for side, own in (("inbound", timetable.inbound), ("outbound", timetable.outbound)):
        for trip in own:
            stops = ", ".join(str(visit.stop) for visit in trip.visits)
            trips.append((side, trip.truck, stops, trip.door_start, trip.door_end, trip.back))
    return [
        Listing("routes", "Routes", ("Side", "Truck", "Stops", "At the door", "Until", "Back from its route"), trips),
        Listing("transfers", "Transfers", ("Inbound", "Outbound", "Product", "Units"), timetable.transfers),
    ]


PAGES = {
    "doors": Page(
        "Door plan",
        "A cost is quantity times distance, added up over all shipments. "
        "{} origins, {} destinations, {} inbound and {} outbound doors.",
        _doors,
    ),
    "flexible": Page(
        "Door plan",
        "A cost is quantity times distance, added up over all shipments. "
        "{} origins, {} destinations, {} doors that may be inbound and {} that may be outbound.",
        _flexible,
    ),
    "rows": Page(
        "Row layout",
        "A cost is quantity times distance along the dock, added up over all shipments. "
        "{} trucks, and {} doors at each position.",
        _rows,
    ),
    "trucks": Page(
        "Dock plan",
        "A cost is that of the transfers, plus the penalties for the pallets and trucks that are not served. "
        "{} trucks, {} docks.",
        _trucks,
    ),
    "routing": Page(
        "Route plan",
        "A cost is that of the trucks, plus that of the time until the last delivery truck is back. "
        "{} suppliers, {} customers, {} products, and up to {} inbound and {} outbound trucks.",
        _routing,
    ),
}
"""By the kind of problem."""
