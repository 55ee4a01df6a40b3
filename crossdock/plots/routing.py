"""The inbound and outbound trucks over time, like Figures 3 and 4 of Yazdani et al."""

from collections.abc import Iterator

from matplotlib.figure import Figure
from matplotlib.patches import Patch

from crossdock.io.plans import read_plan
from crossdock.io.tables.source import Source
from crossdock.plots.gantt import Bar, draw_bars, gantt_figure
from crossdock.plots.page import Listing, Page, View
from crossdock.plots.style import GREEN, SIDE_COLOURS
from crossdock.problems.routing.plan import RoutingPlan
from crossdock.problems.routing.problem import RoutingProblem
from crossdock.problems.routing.timetable import Trip

_COLOURS = {
    "driving": "#b9b6ad",
    "at a supplier": SIDE_COLOURS[0],
    "waiting": "#f0dfa8",
    "at the door": GREEN,
    "at a customer": SIDE_COLOURS[1],
}
_MOST_STOPS_WHEN_NARROW = 24
"""More suppliers and customers together get a wide figure."""
_LEGEND_INCHES = 0.6


def plot_routes(problem: RoutingProblem, plan: Source) -> Figure:
    """Draw what each truck does over time: driving, stopping, waiting, and standing at the door.

    Args:
        problem: An instance of routing and scheduling.
        plan: A result, a plan, a table of a plan, or the file of one.

    Returns:
        The figure. Its `get_label()` is a caption.

    Raises:
        InputError: The plan cannot be read, or is not one for this problem.
    """
    timetable = problem.evaluate(read_plan(problem, plan))
    trips = [(side, trip) for side in problem.sides for trip in getattr(timetable, side.name)]
    suppliers, customers, *_ = problem.shape
    rows = [f"{side.name} {trip.truck}" for side, trip in trips]
    figure, axis = gantt_figure(rows, wide=suppliers + customers > _MOST_STOPS_WHEN_NARROW)
    figure.set_figheight(figure.get_figheight() + _LEGEND_INCHES)

    bars: list[Bar] = []
    for row, (side, trip) in enumerate(trips):
        bars += _bars(row, trip, side.stop)
    latest = max((bar.end for bar in bars), default=0)
    axis.set(xlim=(0, 1.01 * latest or 1), xlabel="time")
    draw_bars(axis, [bar for bar in bars if bar.end > bar.start])
    axis.axvline(timetable.makespan, color="black", linewidth=0.8)
    handles = [Patch(color=colour, label=label) for label, colour in _COLOURS.items()]
    figure.legend(handles=handles, loc="outside upper center", ncols=len(handles), frameon=False)
    figure.set_label("Numbers are suppliers and customers. The line marks the makespan.")
    return figure


def _bars(row: int, trip: Trip, stop: str) -> Iterator[Bar]:
    """The bars of one `trip`, whose kind of `stop` is a supplier before the door, or a customer after it."""
    time = 0.0 if stop == "supplier" else trip.door_end
    for visit in trip.visits:
        yield Bar(row, time, visit.arrival, _COLOURS["driving"])
        yield Bar(row, visit.arrival, visit.departure, _COLOURS[f"at a {stop}"], str(visit.stop))
        time = visit.departure
    yield Bar(row, time, trip.back, _COLOURS["driving"])
    if stop == "supplier":
        yield Bar(row, trip.back, trip.door_start, _COLOURS["waiting"])
    yield Bar(row, trip.door_start, trip.door_end, _COLOURS["at the door"])


def _listings(problem: RoutingProblem, plan: RoutingPlan) -> list[Listing]:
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


PAGE = Page(
    "Route plan",
    "A cost is that of the trucks, plus that of the time until the last delivery truck is back. "
    "{} suppliers, {} customers, {} products, and up to {} inbound and {} outbound trucks.",
    {"gantt": View("The trucks over time", plot_routes)},
    _listings,
)
