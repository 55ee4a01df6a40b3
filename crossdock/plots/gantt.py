"""Rows of bars over time."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from crossdock.plots.style import plain

_MOST_ROW_LABELS = 120
_INCHES_A_LETTER = 0.068


class Bar(NamedTuple):
    row: int
    start: float
    end: float
    colour: str
    text: str = ""


def gantt_figure(rows: Sequence[str], wide: bool = False) -> tuple[Figure, Any]:
    figure = Figure(figsize=(14 if wide else 10, min(1.2 + 0.27 * len(rows), 24)), layout="constrained")
    axis = figure.subplots()
    shown = range(0, len(rows), 1 + len(rows) // _MOST_ROW_LABELS)
    axis.set_yticks(shown, [plain(rows[row], longest=24) for row in shown], fontsize=9)
    axis.set(ylim=(len(rows) - 0.4, -0.6), axisbelow=True)
    axis.grid(axis="x", alpha=0.3)
    axis.spines[["top", "right"]].set_visible(False)
    return figure, axis


def draw_bars(axis: Any, bars: Sequence[Bar]) -> None:
    """The time axis must have its limits, which decide how much of a text fits its bar."""
    corners = [[(x, bar.row + y) for x, y in _corners(bar)] for bar in bars]
    axis.add_collection(
        PolyCollection(corners, facecolors=[bar.colour for bar in bars], edgecolors="white"), autolim=False
    )
    left, right = axis.get_xlim()
    letters_a_unit = (axis.figure.get_figwidth() - 1.5) / _INCHES_A_LETTER / (right - left)
    for bar in bars:
        room = int((bar.end - bar.start) * letters_a_unit)
        if bar.text and room >= min(len(bar.text), 4):
            middle = (bar.start + bar.end) / 2
            axis.text(
                middle,
                bar.row,
                plain(bar.text, room),
                ha="center",
                va="center",
                color="white",
                fontsize=8,
                in_layout=False,
            )


def _corners(bar: Bar) -> list[tuple[float, float]]:
    return [(bar.start, -0.4), (bar.end, -0.4), (bar.end, 0.4), (bar.start, 0.4)]
