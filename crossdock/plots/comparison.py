"""Pictures that compare methods over many instances."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from crossdock.monitor import TracePoint
from crossdock.plots.paper import LINE_INCHES, Column, Typeset, lettering, line_style, point_style
from crossdock.plots.style import plain

if TYPE_CHECKING:
    from pandas import DataFrame

_PANEL_INCHES = 1.9
_LETTERS_BESIDE_A_PANEL = 22
"""A longer name beside a panel is wrapped."""
_MOST_RATIO = 1e9
"""Stands for any multiple of a best value of zero."""
_LEAST_RATIO = 1.001
"""The axis reaches so far even if all the methods are equal."""
_LOGARITHMIC_FROM = 4
"""A profile whose ratios reach further gets a logarithmic axis."""
_MARKERS_A_CURVE = 4
_PROFILE_MARGIN = 1.2
"""The axis reaches past the largest ratio, where each line ends at its share of successes."""
_LINEAR_UP_TO = 0.1
"""A logarithmic axis of distances from the best must also show zero."""
_FIRST_MOMENT = 1e-3
"""In seconds. A logarithmic axis of time begins here."""
_SERIES_SHIFT = 0.05
"""Keeps the intervals of neighbouring series from hiding each other."""


def interval_plot(panels: Mapping[str, DataFrame], title: str, typeset: Typeset = str) -> Figure:
    """Means with their intervals.

    Args:
        panels: By the name of what is measured, a table of the methods with the columns `mean` and `half`.
        title: The figure's title.
        typeset: It is applied to the methods' names.
    """
    names = {
        measure: [lettering(name, typeset, _LETTERS_BESIDE_A_PANEL) for name in table.index]
        for measure, table in panels.items()
    }
    most_lines = max((name.count("\n") + 1 for own in names.values() for name in own), default=1)
    column = Column(title, [LINE_INCHES * most_lines * (len(own) + 1) for own in names.values()])
    for panel, (measure, table) in zip(column.panels, panels.items(), strict=True):
        rows = np.arange(len(table))
        halves = table["half"].fillna(0)
        panel.errorbar(table["mean"], rows, xerr=halves, fmt="o", color="black", markersize=3, capsize=2, linewidth=0.9)
        panel.set_yticks(rows, names[measure])
        panel.set(xlabel=measure, ylim=(len(table) - 0.5, -0.5))
        panel.xaxis.set_major_locator(MaxNLocator(5))
    return column.figure


def trend_plot(series: Mapping[str, DataFrame], factor: str, label: str, title: str) -> Figure:
    """Means with their intervals, by the levels of a factor.

    Args:
        series: By each method's name, a table of the levels with the columns `mean` and `half`.
        factor: The name of the horizontal axis.
        label: That of the vertical axis.
        title: The figure's title.
    """
    column = Column(title, [_PANEL_INCHES], list(series))
    (panel,) = column.panels
    lines = []
    for index, table in enumerate(series.values()):
        levels = np.arange(len(table))
        halves = table["half"].fillna(0)
        bars = panel.errorbar(levels + _SERIES_SHIFT * index, table["mean"], halves, capsize=2, **line_style(index))
        lines.append(bars.lines[0])
        panel.set_xticks(levels, map(plain, table.index), rotation=45, ha="right", rotation_mode="anchor")
    panel.set(xlabel=factor, ylabel=label)
    column.explain(lines)
    return column.figure


def performance_profiles(panels: Mapping[str, DataFrame], title: str, typeset: Typeset = str) -> Figure:
    """Dolan and Moré's profiles.

    Args:
        panels: By the name of what is measured, a table of instances by methods. A missing value is a failure.
        title: The figure's title.
        typeset: It is applied to the methods' names.
    """
    methods = list(next(iter(panels.values())).columns)
    column = Column(title, [_PANEL_INCHES] * len(panels), methods, typeset)
    for panel, (measure, table) in zip(column.panels, panels.items(), strict=True):
        lines = _draw_profiles(panel, table[methods])
        panel.set(xlabel=f"{measure}, as a multiple of the best", ylabel="share of instances", ylim=(-0.02, 1.03))
    column.explain(lines)
    return column.figure


def _draw_profiles(panel: Axes, table: DataFrame) -> list[Line2D]:
    """For each method in `table`, the share of instances on which it is within each multiple of the best."""
    best = table.min(axis=1).clip(lower=np.finfo(float).tiny)
    ratios = table.div(best, axis=0).clip(lower=1, upper=_MOST_RATIO)
    largest = float(np.nanmax([*ratios.max(), _LEAST_RATIO]))
    if largest > _LOGARITHMIC_FROM:
        panel.set_xscale("log")
        margin = np.geomspace(largest, largest**_PROFILE_MARGIN, len(ratios.columns) + 1)
    else:
        panel.xaxis.set_major_locator(MaxNLocator(5))
        margin = np.linspace(largest, 1 + _PROFILE_MARGIN * (largest - 1), len(ratios.columns) + 1)

    lines = []
    for index, method in enumerate(ratios):
        steps = np.sort(ratios[method].dropna())
        points = np.unique([1, *steps, *margin])
        shares = np.searchsorted(steps, points, side="right") / len(ratios)
        # Each line marks other steps, and has its own place in the margin, so that equal lines all show.
        spacing = max(1, len(steps) // _MARKERS_A_CURVE)
        markers = np.searchsorted(points, [*steps[index % spacing :: spacing], margin[index]]).tolist()
        lines += panel.step(points, shares, where="post", markevery=markers, label=plain(method), **line_style(index))
    return lines


def time_to_target_plot(times: Mapping[str, Sequence[float]], title: str) -> Figure:
    """The share of each method's runs that have reached their target, over time (Aiex, Resende and Ribeiro 2007).

    Args:
        times: By each method's name, the seconds of each run, or infinity if it never got there. Some run did.
        title: The figure's title.
    """
    column = Column(title, [_PANEL_INCHES], list(times))
    (panel,) = column.panels
    reached = {
        name: np.sort([max(_FIRST_MOMENT, time) for time in own if time < np.inf]) for name, own in times.items()
    }
    moments = np.concatenate(list(reached.values()))
    first, last = moments.min() / _PROFILE_MARGIN, moments.max() * _PROFILE_MARGIN
    lines = []
    for index, (name, own) in enumerate(reached.items()):
        shares = np.append(np.arange(len(own) + 1), len(own)) / len(times[name])
        every = max(1, len(own) // _MARKERS_A_CURVE)
        lines += panel.step([first, *own, last], shares, where="post", markevery=every, **line_style(index))
    panel.set(xlabel="seconds", ylabel="share of runs", xscale="log", ylim=(-0.02, 1.03))
    column.explain(lines)
    return column.figure


def convergence_plot(curves: Mapping[str, Sequence[tuple[float, float]]], title: str) -> Figure:
    """Bounds over time. `curves` has by each bound's name its points (seconds, bound), and `title` is the figure's."""
    column = Column(title, [_PANEL_INCHES], list(curves))
    (panel,) = column.panels
    lines = []
    for index, (name, points) in enumerate(curves.items()):
        moments, bounds = [seconds for seconds, _ in points], [bound for _, bound in points]
        every = max(1, len(points) // _MARKERS_A_CURVE)
        lines += panel.plot(moments, bounds, markevery=every, label=plain(name), **line_style(index))
    panel.set(xlabel="seconds", ylabel="proved bound")
    column.explain(lines)
    return column.figure


def progress_plot(traces: Mapping[str, Sequence[TracePoint]], best: float, title: str) -> Figure:
    """How far each method's cost and bound are from the best cost, over time.

    Args:
        traces: By each method's name, its points. The last is at the end of its run.
        best: The cost that the distances are measured from. It is above zero.
        title: The figure's title.
    """
    column = Column(title, [_PANEL_INCHES] * 2, list(traces))
    cost_panel, bound_panel = column.panels
    lines = []
    for index, trace in enumerate(traces.values()):
        moments, costs, bounds = np.array(trace, dtype=np.float64).T  # None becomes NaN, which is not drawn
        moments = np.maximum(_FIRST_MOMENT, moments)
        for panel, distances in ((cost_panel, costs / best - 1), (bound_panel, 1 - bounds / best)):
            (line,) = panel.step(moments, 100 * distances, where="post", markevery=[-1], **line_style(index))
        lines.append(line)
    bound_panel.sharex(cost_panel)
    for panel, label in ((cost_panel, "cost, % above the best"), (bound_panel, "bound, % below the best")):
        panel.set(xlabel="seconds", ylabel=label, xscale="log")
        panel.set_yscale("symlog", linthresh=_LINEAR_UP_TO)
        panel.set_ylim(bottom=-_LINEAR_UP_TO / 5)
    column.explain(lines)
    return column.figure


def trade_off_plot(points: Mapping[str, tuple[float, float]], quality: str, title: str) -> Figure:
    """Quality against time, with a line through the methods that no other beats in both.

    Args:
        points: By each method's name, its seconds and its distance from the best.
        quality: The name of the vertical axis.
        title: The figure's title.
    """
    column = Column(title, [1.5 * _PANEL_INCHES], ["Pareto front", *points])
    (panel,) = column.panels
    panel.set(xlabel="seconds", ylabel=quality, xscale="log")
    panel.set_yscale("symlog", linthresh=_LINEAR_UP_TO)
    front: list[tuple[float, float]] = []
    for seconds, distance in sorted(points.values()):
        if not front or distance < front[-1][1]:
            front.append((seconds, distance))
    lines = panel.step(*zip(*front, strict=True), where="post", color="grey", linewidth=0.9)
    for index, point in enumerate(points.values()):
        lines += panel.plot(*point, **point_style(index))
    column.explain(lines)
    return column.figure
