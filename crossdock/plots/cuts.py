"""The rounds in which separators add rows."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from crossdock.errors import InputError
from crossdock.plots.paper import Column, line_style
from crossdock.plots.style import plain
from crossdock.result import Result

if TYPE_CHECKING:
    from crossdock.formulations.cutting.rounds import Round

_PANEL_INCHES = 1.4


def plot_cuts(result: Result, title: str = "Rounds of separation") -> Figure:
    """Draw the bound after each round at the root, each family's rows and binding rows, and the seconds.

    Args:
        result: That of an LP bound, or of a MIP, with a separator among its inequalities.
        title: The figure's title.

    Raises:
        InputError: The result has no such rounds.
    """
    if not result.details.get("cuts"):
        raise InputError("there are no rounds to draw: give a result of an LP or a MIP with a separator")
    return rounds_plot(result.details["cuts"], title)


def rounds_plot(records: Sequence[Round], title: str) -> Figure:
    """What `plot_cuts` draws, from the `records` in `details["cuts"]`, under this `title`."""
    rounds = [record["round"] for record in records]
    counts = {}
    for family in dict.fromkeys(family for record in records for family in record["rows"]):
        counts[family] = [record["rows"].get(family, 0) for record in records]
        counts[f"{family}, binding"] = [record["binding"].get(family, 0) for record in records]
    times = {
        "seconds in all": [record["seconds"] for record in records],
        "seconds of separation": [record["separation_seconds"] for record in records],
    }

    column = Column(title, [_PANEL_INCHES] * 3, [*counts, *times])
    bound_panel, rows_panel, time_panel = column.panels
    bounds = np.array([record["bound"] for record in records], dtype=np.float64)  # None becomes NaN, and is not drawn
    bound_panel.plot(rounds, bounds, color="black", marker="o", markersize=3, linewidth=0.9)
    lines: list[Line2D] = []
    for panel, series in ((rows_panel, counts), (time_panel, times)):
        for name, values in series.items():
            lines += panel.plot(rounds, values, label=plain(name), **line_style(len(lines)))
    for panel, label in zip(column.panels, ("proved bound", "rows in the LP", "seconds"), strict=True):
        panel.set(xlabel="round", ylabel=label)
        panel.xaxis.set_major_locator(MaxNLocator(integer=True))
    column.explain(lines)
    return column.figure
