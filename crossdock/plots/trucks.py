"""The docks over time, and the pallets in store."""

from datetime import date
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MultipleLocator

from crossdock.io.plans import read_plan
from crossdock.io.tables.source import Source
from crossdock.plots.gantt import Bar, draw_bars, gantt_figure, take_lane
from crossdock.plots.page import Listing, Page, View
from crossdock.plots.style import ALARM, SIDE_COLOURS, Picture, open_frame, plain
from crossdock.problems.trucks.clock import DAY, clock
from crossdock.problems.trucks.plan import AWAY, TruckPlan
from crossdock.problems.trucks.problem import TruckProblem

_TYPE_COLOURS = ("#3a6b55", "#8a6d00", "#6a3d9a", "#00727f", "#a03a7a", "#55524a")
"""All are dark enough for white names."""
_MOST_BARS_A_NARROW_ROW = 6
"""More trucks a row, on average, get a wide figure."""
_TICK_MINUTES = (1, 5, 10, 15, 30, 60, 120, 240, 360, 720)
"""The steps that suit a clock."""
_MOST_STEPS = 11
_MOST_STEPS_OF_DAYS = 8
"""Dates are wider than times."""


def plot_windows(problem: TruckProblem, plan: Source) -> Figure:
    """Draw the docks of `problem` over time under a `plan`, as `plot_schedule` does. Its label is a caption."""
    docks = read_plan(problem, plan).array()
    colours = _colours_by_type(problem)
    with_rules = {rule.truck for rule in problem.rules}
    names = [f"*{name}" if truck in with_rules else name for truck, name in enumerate(problem.trucks)]
    lanes: list[float] = []
    bars = []
    for truck in np.argsort(problem.arrivals, kind="stable"):
        start, end = problem.windows[truck]
        if docks[truck] == AWAY:
            row = len(problem.docks) + take_lane(lanes, start, end)
            bars.append(Bar(row, start, end, ALARM, names[truck]))
        else:
            bars.append(Bar(docks[truck], start, end, colours[problem.truck_types[truck].casefold()], names[truck]))

    rows = [f"dock {name}" if name.isdigit() else name for name in problem.docks]
    rows = [f"{row} ({own})" if own else row for row, own in zip(rows, problem.dock_types, strict=True)]
    rows += ["turned away"] * len(lanes)
    figure, axis = gantt_figure(rows, wide=len(bars) > _MOST_BARS_A_NARROW_ROW * len(rows))
    clock_axis(axis, problem.windows.min(), problem.windows.max(), problem.first_day)
    draw_bars(axis, bars)
    if lanes:
        axis.axhline(len(problem.docks) - 0.5, color="black", linewidth=0.8)
    if any(problem.truck_types):
        spellings = {own.casefold(): own for own, dock in zip(problem.truck_types, docks, strict=True) if dock != AWAY}
        shown = list(spellings.items())[: len(_TYPE_COLOURS) + 1]
        handles = [Patch(color=colours[key]) for key, _ in shown]
        labels = [plain(own or "any type") for _, own in shown]
        figure.legend(handles, labels, loc="outside upper right", ncols=max(1, len(shown)), frameon=False)
    caption = "Each bar is a truck's window. Red ones get no dock."
    figure.set_label(f"{caption} A star marks a truck with rules." if problem.rules else caption)
    return figure


def _colours_by_type(problem: TruckProblem) -> dict[str, str]:
    """By each type in lower case. Trucks without a type are blue."""
    types = dict.fromkeys(own.casefold() for own in problem.truck_types if own)
    return {"": SIDE_COLOURS[0]} | dict(zip(types, cycle(_TYPE_COLOURS)))


def plot_storage(problem: TruckProblem, plan: Source) -> Figure:
    """Draw the pallets in store over time, against the storage's capacity.

    Args:
        problem: An instance of trucks with time windows.
        plan: A result, a plan, a table of a plan, or the file of one.

    Returns:
        The figure. Its `get_label()` is a caption.

    Raises:
        InputError: The plan cannot be read, or is not one for this problem.
    """
    times, loads = problem.storage(problem.transferred(read_plan(problem, plan)))
    figure = Picture(figsize=(10, 2.8), layout="constrained")
    axis = figure.subplots()
    axis.fill_between(times, loads, step="post", color=SIDE_COLOURS[0], alpha=0.75, linewidth=0)
    if np.isfinite(problem.capacity):
        axis.axhline(problem.capacity, color=ALARM, label=f"capacity {problem.capacity:,.12g}")
        axis.legend(frameon=False, loc="lower right", bbox_to_anchor=(1, 1))
    clock_axis(axis, problem.windows.min(), problem.windows.max(), problem.first_day)
    axis.set(ylabel="pallets in store", ylim=(0, None))
    open_frame(axis)
    figure.set_label(
        "Freight is in store from the arrival of the truck that brings it until the one that takes it leaves."
    )
    return figure


def clock_axis(axis: Axes, start: float, end: float, first_day: date | None) -> None:
    """Let `axis` span the minutes from `start` to `end`, with times of day from the `first_day` on at its ticks."""

    def tick_label(minutes: float, _position: int) -> str:
        return plain(clock(max(0, minutes), first_day)).replace(" ", "\n")

    axis.xaxis.set_major_locator(MultipleLocator(_tick_step(end - start)))
    axis.xaxis.set_major_formatter(FuncFormatter(tick_label))
    margin = 0.01 * (end - start)
    axis.set_xlim(start - margin, end + margin)


def _tick_step(minutes: float) -> float:
    """The minutes from tick to tick on an axis of so many `minutes`."""
    for step in _TICK_MINUTES:
        if minutes <= _MOST_STEPS * step:
            return step
    return float(DAY * np.ceil(minutes / (_MOST_STEPS_OF_DAYS * DAY)))


def _listings(problem: TruckProblem, plan: TruckPlan) -> list[Listing]:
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


def _figures(problem: TruckProblem, plan: TruckPlan) -> dict[str, str]:
    return {"Trucks served": f"{np.count_nonzero(plan.array() != AWAY):,} of {len(problem.trucks):,}"}


_VIEWS = {
    "gantt": View("The docks over time", plot_windows),
    "storage": View("Storage", plot_storage, is_of_use=lambda problem: len(problem.flows) > 0),
}
PAGE = Page(
    "Dock plan",
    "A cost is that of the transfers, plus the penalties for the pallets and trucks that are not served. "
    "{} trucks, {} docks.",
    _VIEWS,
    _listings,
    figures=_figures,
)
