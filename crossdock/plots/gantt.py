"""Rows of bars over time."""

from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from crossdock.errors import InputError
from crossdock.io.plans import PlanSource
from crossdock.kind import kind_of
from crossdock.plots.page import Page
from crossdock.plots.style import Picture, open_frame, plain
from crossdock.problems.base import Problem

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


def plot_schedule(problem: Problem, plan: PlanSource) -> Figure:
    """Draw each truck at its dock over time. The trucks that are turned away are below the docks, in red.

    With time windows, each type of truck has a colour. For trucks that may wait, lines show the waiting, the lateness
    and the freight that is missed.

    Args:
        problem: A `TruckProblem` or a `ScheduleProblem`.
        plan: A result, a plan, a table of a plan, or the file of one.

    Returns:
        The figure. Its `get_label()` is a caption.

    Raises:
        InputError: The problem has no times, or the plan cannot be read or is not one for it.
    """
    kind = kind_of(problem)
    view = (kind.page() or Page()).views.get("gantt")
    if view is None:
        raise InputError(f"a Gantt chart is for trucks with times, and this is {kind.in_words}")
    return view.draw(problem, plan)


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


def draw_bars(axis: Axes, bars: Sequence[Bar], half_height: float = _HALF_HEIGHT) -> None:
    """Draw the `bars`, with this `half_height`. The time `axis` must have its limits, so that texts can be fitted."""
    corners = [_corners(bar, half_height) for bar in bars]
    boxes = PolyCollection(corners, facecolors=[bar.colour for bar in bars], edgecolors="white")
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


def take_lane(lanes: list[float], start: float, end: float) -> int:
    """The first row that is free from `start` to `end`. `lanes` says until when each is taken, and is updated."""
    for lane, taken_until in enumerate(lanes):
        if taken_until <= start:
            lanes[lane] = end
            return lane
    lanes.append(end)
    return len(lanes) - 1


def _corners(bar: Bar, half_height: float) -> list[tuple[float, float]]:
    top, bottom = bar.row - half_height, bar.row + half_height
    return [(bar.start, top), (bar.end, top), (bar.end, bottom), (bar.start, bottom)]
