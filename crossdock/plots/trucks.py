"""The docks over time, and the pallets in store."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MultipleLocator

from crossdock.io.plans import read_plan
from crossdock.io.tables.source import Source
from crossdock.plots.gantt import Bar, draw_bars, gantt_figure
from crossdock.plots.style import ALARM, SIDE_COLOURS, plain
from crossdock.problems.trucks.clock import DAY, clock
from crossdock.problems.trucks.plan import AWAY
from crossdock.problems.trucks.problem import TruckProblem


def plot_schedule(problem: TruckProblem, plan: Source) -> Figure:
    docks = read_plan(problem, plan).array()
    lanes: list[float] = []  # of the trucks turned away: until when each is taken
    bars = []
    for truck in np.argsort(problem.arrivals, kind="stable"):
        (start, end), row = problem.windows[truck], docks[truck]
        if row == AWAY:
            lane = next((lane for lane, until in enumerate(lanes) if until <= start), len(lanes))
            lanes[lane : lane + 1], row = [end], len(problem.docks) + lane
        bars.append(Bar(row, start, end, ALARM if docks[truck] == AWAY else SIDE_COLOURS[0], problem.trucks[truck]))
    rows = [*(f"dock {name}" if name.isdigit() else name for name in problem.docks), *["turned away"] * len(lanes)]
    figure, axis = gantt_figure(rows, wide=len(bars) > 6 * len(rows))
    _time_axis(axis, problem)
    draw_bars(axis, bars)
    if lanes:
        axis.axhline(len(problem.docks) - 0.5, color="black", linewidth=0.8)
    figure.set_label("Each bar is a truck's window. Red ones get no dock.")
    return figure


def plot_storage(problem: TruckProblem, plan: Source) -> Figure:
    times, loads = problem.storage(problem.served(read_plan(problem, plan).array()))
    figure = Figure(figsize=(10, 2.8), layout="constrained")
    axis = figure.subplots()
    axis.fill_between(times, loads, step="post", color=SIDE_COLOURS[0], alpha=0.75, linewidth=0)
    if np.isfinite(problem.capacity):
        axis.axhline(problem.capacity, color=ALARM, label=f"capacity {problem.capacity:,.12g}")
        axis.legend(frameon=False, loc="lower right", bbox_to_anchor=(1, 1))
    _time_axis(axis, problem)
    axis.set(ylabel="pallets in store", ylim=(0, None))
    axis.spines[["top", "right"]].set_visible(False)
    figure.set_label(
        "Freight is in store from the arrival of the truck that brings it until the one that takes it leaves."
    )
    return figure


def _time_axis(axis: Any, problem: TruckProblem) -> None:
    start, end = problem.windows.min(), problem.windows.max()
    steps = (1, 5, 10, 15, 30, 60, 120, 240, 360, 720)
    step = next((step for step in steps if end - start <= 11 * step), DAY * np.ceil((end - start) / (8 * DAY)))
    axis.xaxis.set_major_locator(MultipleLocator(step))
    axis.xaxis.set_major_formatter(
        FuncFormatter(lambda minutes, _: plain(clock(max(0, minutes), problem.first_day)).replace(" ", "\n"))
    )
    axis.set_xlim(start - 0.01 * (end - start), end + 0.01 * (end - start))
