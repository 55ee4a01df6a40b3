"""The doors over time, with the trucks' waiting and the freight that they miss."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from crossdock.arrays import Bools, Floats
from crossdock.io.plans import PlanSource, read_plan
from crossdock.plots.gantt import Bar, draw_bars, gantt_figure, take_lane
from crossdock.plots.page import Listing, Page, View
from crossdock.plots.style import ALARM, GREY, SIDE_COLOURS
from crossdock.plots.trucks import clock_axis
from crossdock.problems.counts import counted
from crossdock.problems.schedule.outlook import Outlook
from crossdock.problems.schedule.plan import SchedulePlan
from crossdock.problems.schedule.problem import ScheduleProblem
from crossdock.problems.schedule.timing import MINUTE, Timetable, Transfers

_MOST_FLOWS_DRAWN = 40
_MOST_FLOWS_LISTED = 500
_WAITING_LEVELS = (-0.3, -0.4, -0.5)
"""The lines of a door's trucks take turns among these heights above its bars, since several may wait at once."""
_LATE_LEVEL = 0.3
_HALF_HEIGHT = 0.24
"""Of a bar. The rest of a row is for the lines."""


def plot_queues(problem: ScheduleProblem, plan: PlanSource) -> Figure:
    """Draw the doors of `problem` over time under a `plan`, as `plot_schedule` does. Its label is a caption."""
    timetable, timing = problem.timetable(read_plan(problem, plan)), problem.timing
    starts = np.where(timetable.is_served, timetable.starts, timing.arrival) / MINUTE
    ends = starts + timing.duration / MINUTE
    rows = timetable.doors.copy()
    lanes: list[float] = []
    for truck in sorted(np.flatnonzero(~timetable.is_served), key=starts.__getitem__):
        rows[truck] = len(problem.doors) + take_lane(lanes, starts[truck], ends[truck])
    colours = np.where(timetable.is_served, np.repeat(SIDE_COLOURS, problem.shape[:2]), ALARM).tolist()
    bars = list(map(Bar, rows, starts, ends, colours, problem.trucks))

    names = [f"door {name}" if name.isdigit() else name for name in problem.doors] + ["turned away"] * len(lanes)
    figure, axis = gantt_figure(names, wide=True)
    span = min(timing.arrival.min() / MINUTE, starts.min()), ends.max()
    if problem.has_clock:
        clock_axis(axis, *span, problem.first_day)
    else:
        axis.set(xlim=span, xlabel="minutes")
    draw_bars(axis, bars, _HALF_HEIGHT)
    _draw_waiting(axis, problem, timetable)
    missed, is_avoidable = _missed(problem, timetable)
    drawn = missed.among(np.flatnonzero(is_avoidable)[:_MOST_FLOWS_DRAWN])
    _draw_flows(axis, drawn, np.column_stack([ends, rows]), np.column_stack([starts, rows]))
    _add_legend(figure, problem, bool(is_avoidable.any()))

    caption = "A bar is a truck at its door, and the line above it is its waiting."
    if is_avoidable.any():
        some = f"the dearest {_MOST_FLOWS_DRAWN} of " if is_avoidable.sum() > _MOST_FLOWS_DRAWN else ""
        caption += f" Dotted lines show {some}the {counted(int(is_avoidable.sum()), 'transfer')} that this plan misses."
    if not is_avoidable.all():
        caption += f" The chart leaves out the {counted(int((~is_avoidable).sum()), 'transfer')} that no plan can make."
    figure.set_label(caption)
    return figure


def _draw_waiting(axis: Axes, problem: ScheduleProblem, timetable: Timetable) -> None:
    """A line from each truck's arrival to its start, and one under the part of its stay that is late."""
    timing, waiting, late = problem.timing, [], []
    for queue in timetable.queues():
        for turn, truck in enumerate(queue):
            row, start = timetable.doors[truck], timetable.starts[truck]
            height = row + _WAITING_LEVELS[turn % len(_WAITING_LEVELS)]
            if start > timing.arrival[truck]:
                waiting.append(
                    [(timing.arrival[truck] / MINUTE, height), (start / MINUTE, height), (start / MINUTE, row)]
                )
            if start > timing.due_start[truck]:
                moments = np.array([max(start - timing.duration[truck], timing.due_start[truck]), start])
                late.append([(moment, row + _LATE_LEVEL) for moment in (moments + timing.duration[truck]) / MINUTE])
    axis.add_collection(LineCollection(waiting, colors=GREY, linewidths=0.8, zorder=0.9, gid="waiting"), autolim=False)
    axis.add_collection(LineCollection(late, colors=ALARM, linewidths=2, gid="late"), autolim=False)


def _draw_flows(axis: Axes, flows: Transfers, ends: Floats, starts: Floats) -> None:
    """A line for each flow, from its source's end to its target's start. Both are points by truck."""
    lines = list(np.stack([ends[flows.source], starts[flows.target]], axis=1))
    axis.add_collection(
        LineCollection(lines, colors=ALARM, linewidths=0.9, linestyles=":", gid="missed"), autolim=False
    )


def _add_legend(figure: Figure, problem: ScheduleProblem, has_missed_freight: bool) -> None:
    handles: dict[str, Patch | Line2D] = {}
    if all(problem.shape[:2]):
        handles = {
            side: Patch(color=colour) for side, colour in zip(("inbound", "outbound"), SIDE_COLOURS, strict=True)
        }
    handles["waiting"] = Line2D([], [], color=GREY, linewidth=0.8)
    handles["late"] = Line2D([], [], color=ALARM, linewidth=2)
    if has_missed_freight:
        handles["missed freight that could be in time"] = Line2D([], [], color=ALARM, linewidth=0.9, linestyle=":")
    figure.legend(handles.values(), handles, loc="outside upper right", ncols=len(handles), frameon=False)


def _missed(problem: ScheduleProblem, timetable: Timetable) -> tuple[Transfers, Bools]:
    """The transfers that are missed, and whether some plan could make each. Those come first, the dearest in front."""
    transfers, is_avoidable = problem.transfers, ~Outlook(problem).is_lost
    missed = np.flatnonzero(~problem.timing.is_made(transfers, timetable))
    in_order = missed[np.lexsort((-transfers.penalty[missed], ~is_avoidable[missed]))]
    return transfers.among(in_order), is_avoidable[in_order]


def _listings(problem: ScheduleProblem, plan: SchedulePlan) -> list[Listing]:
    timetable, timing, when = problem.timetable(plan), problem.timing, problem.when
    lateness = timing.lateness(timetable) / MINUTE
    served = []
    for truck in (truck for queue in timetable.queues() for truck in queue):
        arrival, start = timing.arrival[truck], timetable.starts[truck]
        times = when(arrival), when(start), when(start + timing.duration[truck])
        served.append(
            (
                problem.doors[timetable.doors[truck]],
                problem.trucks[truck],
                *times,
                (start - arrival) / MINUTE,
                lateness[truck],
            )
        )
    away = [(problem.trucks[truck], when(timing.arrival[truck])) for truck in np.flatnonzero(~timetable.is_served)]
    missed, is_avoidable = _missed(problem, timetable)
    flows = [
        (problem.trucks[source], problem.trucks[target], pallets, penalty, "this plan" if avoidable else "every plan")
        for source, target, pallets, penalty, _, avoidable in zip(
            *missed, is_avoidable[:_MOST_FLOWS_LISTED], strict=False
        )
    ]
    title = "Freight that is missed" + (
        f": the first {len(flows):,} of {len(is_avoidable):,}" if len(flows) < len(is_avoidable) else ""
    )
    return [
        Listing("away", "Trucks turned away", ("Truck", "Arrival"), away),
        Listing(
            "doors", "Doors", ("Door", "Truck", "Arrival", "Start", "End", "Minutes of waiting", "Minutes late"), served
        ),
        Listing("missed", title, ("From", "To", "Pallets", "Penalty", "Missed in"), flows),
    ]


def _figures(problem: ScheduleProblem, plan: SchedulePlan) -> dict[str, str]:
    timetable = problem.timetable(plan)
    waits = (timetable.starts - problem.timing.arrival)[timetable.is_served] / MINUTE
    figures = {"Trucks served": f"{len(waits):,} of {len(problem.trucks):,}"}
    if len(waits):
        figures["Mean wait"] = f"{waits.mean():,.1f} min"
    if unavoidable := Outlook(problem).unavoidable:
        figures["No plan can avoid"] = f"{unavoidable:,.12g}"
    return figures


PAGE = Page(
    "Schedule",
    "A cost is the minutes by which trucks are late, plus the penalties for missed freight and unserved trucks.",
    {"gantt": View("The doors over time", plot_queues)},
    _listings,
    figures=_figures,
)
