"""Rows of bars over time."""

from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from crossdock.plots.style import Picture, open_frame, plain

_MOST_ROW_LABELS = 120
"""With more rows, only every second or third is named, and so on."""
_INCHES_A_ROW = 0.27
_MOST_INCHES = 24
"""The greatest height. More rows get thinner."""
_INCHES_A_LETTER = 0.068
_LABEL_INCHES = 1.5
"""About so much of the figure's width goes to the rows' names."""
_LEAST_LETTERS = 4
"""A text is left out rather than cut shorter than this."""
_HALF_HEIGHT = 0.4
"""Of a bar, where rows are 1 apart."""


class Bar(NamedTuple):
    """A span of time in one row."""

    row: int
    """Counted from 0 at the top."""
    start: float
    """When it begins."""
    end: float
    """When it ends."""
    colour: str
    """Its fill, as Matplotlib names colours."""
    text: str = ""
    """Written on the bar, as far as it fits."""


def gantt_figure(rows: Sequence[str], wide: bool = False) -> tuple[Figure, Axes]:
    """An empty chart whose `rows` have these names. One that is `wide` has room for more bars in a row."""
    height = min(1.2 + _INCHES_A_ROW * len(rows), _MOST_INCHES)
    figure = Picture(figsize=(14 if wide else 10, height), layout="constrained")
    axis = figure.subplots()
    shown = range(0, len(rows), 1 + len(rows) // _MOST_ROW_LABELS)
    axis.set_yticks(shown, [plain(rows[row], longest=24) for row in shown], fontsize=9)
    axis.set(ylim=(len(rows) - 0.4, -0.6), axisbelow=True)
    axis.grid(axis="x", alpha=0.3)
    open_frame(axis)
    return figure, axis


def draw_bars(axis: Axes, bars: Sequence[Bar]) -> None:
    """Draw the `bars`. The time `axis` must have its limits, which decide how much of a text fits its bar."""
    boxes = PolyCollection(list(map(_corners, bars)), facecolors=[bar.colour for bar in bars], edgecolors="white")
    axis.add_collection(boxes, autolim=False)

    left, right = axis.get_xlim()
    inches = axis.figure.bbox.width / axis.figure.dpi - _LABEL_INCHES
    letters_a_unit = inches / _INCHES_A_LETTER / (right - left)
    for bar in bars:
        room = int((bar.end - bar.start) * letters_a_unit)
        if bar.text and room >= min(len(bar.text), _LEAST_LETTERS):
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
    top, bottom = bar.row - _HALF_HEIGHT, bar.row + _HALF_HEIGHT
    return [(bar.start, top), (bar.end, top), (bar.end, bottom), (bar.start, bottom)]
