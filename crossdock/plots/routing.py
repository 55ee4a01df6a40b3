"""The inbound and outbound trucks over time, like Figures 3 and 4 of Yazdani et al."""

from collections.abc import Iterator

from matplotlib.figure import Figure
from matplotlib.patches import Patch

from crossdock.io.plans import read_plan
from crossdock.io.tables.source import Source
from crossdock.plots.gantt import Bar, draw_bars, gantt_figure
from crossdock.plots.style import SIDE_COLOURS
from crossdock.problems.routing.problem import RoutingProblem
from crossdock.problems.routing.timetable import Trip

_COLOURS = {
    "driving": "#b9b6ad",
    "at a supplier": SIDE_COLOURS[0],
    "waiting": "#f0dfa8",
    "at the door": "#3a6b55",
    "at a customer": SIDE_COLOURS[1],
}


def plot_routes(problem: RoutingProblem, plan: Source) -> Figure:
    timetable = problem.evaluate(read_plan(problem, plan))
    trips = [(side, trip) for side in problem.sides for trip in getattr(timetable, side.name)]
    figure, axis = gantt_figure([f"{side.name} {trip.truck}" for side, trip in trips], wide=sum(problem.shape[:2]) > 24)
    figure.set_figheight(figure.get_figheight() + 0.6)
    bars = [bar for row, (side, trip) in enumerate(trips) for bar in _bars(row, trip, side.stop)]
    axis.set(xlim=(0, 1.01 * max((bar.end for bar in bars), default=0) or 1), xlabel="time")
    draw_bars(axis, [bar for bar in bars if bar.end > bar.start])
    axis.axvline(timetable.makespan, color="black", linewidth=0.8)
    handles = [Patch(color=colour, label=label) for label, colour in _COLOURS.items()]
    figure.legend(handles=handles, loc="outside upper center", ncols=len(handles), frameon=False)
    figure.set_label("Numbers are suppliers and customers. The line marks the makespan.")
    return figure


def _bars(row: int, trip: Trip, stop: str) -> Iterator[Bar]:
    time = 0.0 if stop == "supplier" else trip.door_end
    for visit in trip.visits:
        yield Bar(row, time, visit.arrival, _COLOURS["driving"])
        yield Bar(row, visit.arrival, visit.departure, _COLOURS[f"at a {stop}"], str(visit.stop))
        time = visit.departure
    yield Bar(row, time, trip.back, _COLOURS["driving"])
    if stop == "supplier":
        yield Bar(row, trip.back, trip.door_start, _COLOURS["waiting"])
    yield Bar(row, trip.door_start, trip.door_end, _COLOURS["at the door"])
