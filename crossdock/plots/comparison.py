"""Pictures that compare methods over many instances."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from crossdock.plots.style import plain

_LINES = ("-", "--", ":")
_MOST_RATIO = 1e9
"""Stands for any multiple of a best value of zero."""
_LETTERS_THAT_FIT = 20
_INCHES_A_LETTER = 0.08
_INCHES_A_LEGEND_LINE = 0.24


def interval_plot(panels: Mapping[str, Any], title: str) -> Figure:
    """Means with their intervals. Each panel is a table by method, with the columns `mean` and `half`."""
    figure, axes = _panels(len(panels), title)
    for axis, (label, table) in zip(axes, panels.items(), strict=True):
        positions = np.arange(len(table))
        axis.errorbar(positions, table["mean"], yerr=table["half"].fillna(0), fmt="o", capsize=4)
        axis.set_xticks(positions, map(plain, table.index), rotation=45, ha="right", rotation_mode="anchor")
        axis.set_ylabel(label)
    room = _room_for(name for table in panels.values() for name in table.index)
    figure.set_size_inches(figure.get_size_inches() + room)
    return figure


def trend_plot(series: Mapping[str, Any], factor: str, label: str, title: str) -> Figure:
    """Each series is a table by the factor's levels, with the columns `mean` and `half`."""
    figure, (axis,) = _panels(1, title)
    for shift, (name, table) in enumerate(series.items()):
        positions = np.arange(len(table))
        halves = table["half"].fillna(0)
        axis.errorbar(positions + 0.04 * shift, table["mean"], yerr=halves, fmt="o-", capsize=3, label=plain(name))
        axis.set_xticks(positions, map(plain, table.index), rotation=45)
    axis.set(xlabel=factor, ylabel=label)
    axis.legend()
    figure.set_figwidth(figure.get_figwidth() + _room_for(series))
    return figure


def performance_profiles(panels: Mapping[str, Any], title: str) -> Figure:
    """Dolan and Moré's profiles. Each panel is a table of instances by methods; a gap is a failure."""
    figure, axes = _panels(len(panels), title)
    for axis, (label, table) in zip(axes, panels.items(), strict=True):
        ratios = table.div(table.min(axis=1).clip(lower=1e-300), axis=0).clip(lower=1, upper=_MOST_RATIO)
        end = float(np.nanmax([*ratios.max(), 1.001]))
        end += 0.05 * (end - 1)
        for index, method in enumerate(ratios):
            steps = np.sort(ratios[method].dropna())
            shares = np.append(np.arange(len(steps) + 1), len(steps)) / len(ratios)
            style = {"color": colormaps["tab10"](index % 10), "linestyle": _LINES[index % len(_LINES)]}
            axis.step([1, *steps, end], shares, where="post", label=plain(method), **style)
        axis.set(xlabel=f"{label}, as a multiple of the best", ylabel="share of instances", ylim=(0, 1.03))
        if end > 4:
            axis.set_xscale("log")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside right center")
    figure.set_figwidth(figure.get_figwidth() + _room_for(name for table in panels.values() for name in table))
    methods = max(len(table.columns) for table in panels.values())
    figure.set_figheight(max(figure.get_figheight(), _INCHES_A_LEGEND_LINE * (methods + 1)))
    return figure


def convergence_plot(curves: Mapping[str, Sequence[tuple[float, float]]], title: str) -> Figure:
    """Each curve is a list of (seconds, bound)."""
    figure, (axis,) = _panels(1, title)
    for name, points in curves.items():
        axis.plot([seconds for seconds, _ in points], [bound for _, bound in points], ".-", label=plain(name))
    axis.set(xlabel="seconds", ylabel="proved bound")
    axis.legend(fontsize="small")
    figure.set_figwidth(figure.get_figwidth() + _room_for(curves))
    return figure


def trade_off_plot(points: Mapping[str, tuple[float, float]], quality: str, title: str) -> Figure:
    """Each method's (seconds, distance from the best), with a line through those that no other beats in both."""
    figure, (axis,) = _panels(1, title)
    figure.set_size_inches(10 + _room_for(points), 5.5)
    front: list[tuple[float, float]] = []
    for point in sorted(points.values()):
        if not front or point[1] < front[-1][1]:
            front.append(point)
    axis.step(*zip(*front, strict=True), where="post", color="grey", linewidth=1, label="Pareto front")
    for index, (name, point) in enumerate(points.items()):
        axis.plot(*point, "os^"[index // 10 % 3], color=colormaps["tab10"](index % 10), label=plain(name))
    axis.set(xlabel="seconds", ylabel=quality, xscale="log")
    axis.set_yscale("symlog", linthresh=0.1)
    figure.legend(loc="outside right center", fontsize="small")
    return figure


def _room_for(labels: Iterable[str]) -> float:
    """The further inches that the longest label needs, so that one with many settings does not squeeze the axes."""
    longest = max((len(plain(label)) for label in labels), default=0)
    return _INCHES_A_LETTER * max(0, longest - _LETTERS_THAT_FIT)


def _panels(count: int, title: str) -> tuple[Figure, Any]:
    figure = Figure(figsize=(5.5 * count, 4.2), layout="constrained")
    figure.suptitle(plain(title))
    axes = figure.subplots(1, count, squeeze=False)[0]
    for axis in axes:
        axis.grid(alpha=0.3)
    return figure, axes
