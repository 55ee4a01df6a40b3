"""The docks over time, and the pallets in store."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MultipleLocator

from crossdock.io.plans import read_plan
from crossdock.io.tables.source import Source
from crossdock.plots.gantt import Bar, draw_bars, gantt_figure
from crossdock.plots.style import ALARM, SIDE_COLOURS, Picture, open_frame, plain
from crossdock.problems.trucks.clock import DAY, clock
from crossdock.problems.trucks.plan import AWAY
from crossdock.problems.trucks.problem import TruckProblem

_MOST_BARS_A_NARROW_ROW = 6
"""More trucks a row, on average, get a wide figure."""
_TICK_MINUTES = (1, 5, 10, 15, 30, 60, 120, 240, 360, 720)
"""The steps that suit a clock."""
_MOST_STEPS = 11
_MOST_STEPS_OF_DAYS = 8
"""Dates are wider than times."""


def plot_schedule(problem: TruckProblem, plan: Source) -> Figure:
    """Draw each truck's time window at its dock. The trucks that are turned away are below the docks, in red.

    Args:
        problem: An instance of trucks with time windows.
        plan: A result, a plan, a table of a plan, or the file of one.

    Returns:
        The figure. Its `get_label()` is a caption.

    Raises:
        InputError: The plan cannot be read, or is not one for this problem.
    """
    docks = read_plan(problem, plan).array()
    lanes: list[float] = []
    bars = []
    for truck in np.argsort(problem.arrivals, kind="stable"):
        start, end = problem.windows[truck]
        if docks[truck] == AWAY:
            row = len(problem.docks) + _take_lane(lanes, start, end)
            bars.append(Bar(row, start, end, ALARM, problem.trucks[truck]))
        else:
            bars.append(Bar(docks[truck], start, end, SIDE_COLOURS[0], problem.trucks[truck]))

    rows = [f"dock {name}" if name.isdigit() else name for name in problem.docks]
    rows += ["turned away"] * len(lanes)
    figure, axis = gantt_figure(rows, wide=len(bars) > _MOST_BARS_A_NARROW_ROW * len(rows))
    _time_axis(axis, problem)
    draw_bars(axis, bars)
    if lanes:
        axis.axhline(len(problem.docks) - 0.5, color="black", linewidth=0.8)
    figure.set_label("Each bar is a truck's window. Red ones get no dock.")
    return figure


def _take_lane(lanes: list[float], start: float, end: float) -> int:
    """The first row that is free for a truck turned away. `lanes` says until when each is taken, and is updated."""
    for lane, taken_until in enumerate(lanes):
        if taken_until <= start:
            lanes[lane] = end
            return lane
    lanes.append(end)
    return len(lanes) - 1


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
    docks = read_plan(problem, plan).array()
    times, loads = problem.storage(problem.served(docks))
    figure = Picture(figsize=(10, 2.8), layout="constrained")
    axis = figure.subplots()
    axis.fill_between(times, loads, step="post", color=SIDE_COLOURS[0], alpha=0.75, linewidth=0)
    if np.isfinite(problem.capacity):
        axis.axhline(problem.capacity, color=ALARM, label=f"capacity {problem.capacity:,.12g}")
        axis.legend(frameon=False, loc="lower right", bbox_to_anchor=(1, 1))
    _time_axis(axis, problem)
    axis.set(ylabel="pallets in store", ylim=(0, None))
    open_frame(axis)
    figure.set_label(
        "Freight is in store from the arrival of the truck that brings it until the one that takes it leaves."
    )
    return figure


def _time_axis(axis: Axes, problem: TruckProblem) -> None:
    """Let `axis` span all the trucks' windows, with times of day at its ticks."""

    def tick_label(minutes: float, _position: int) -> str:
        return plain(clock(max(0, minutes), problem.first_day)).replace(" ", "\n")

    start, end = problem.windows.min(), problem.windows.max()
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
