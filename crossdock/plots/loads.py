"""Each door's load against its capacity."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from crossdock.arrays import Floats
from crossdock.io.plans import read_plan
from crossdock.io.tables.source import Source
from crossdock.plots.style import ALARM, SIDE_COLOURS, Picture, open_frame, plain
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.side import Side

_INCHES_A_DOOR = 0.115
_WIDTH_INCHES = (7, 18)
"""The least and the most."""
_MOST_LABELS = 150
"""With more doors, only every second or third is named, and so on."""
_MOST_LETTERS_ACROSS = 60
"""Names that are longer together are turned upright."""


def plot_loads(problem: DoorProblem, plan: Source) -> Figure:
    """Draw each door's load against its capacity, with an overloaded door in red.

    Args:
        problem: An instance of door assignment.
        plan: A result, a plan, a table of a plan, or the file of one.

    Returns:
        The figure. Its `get_label()` is a caption.

    Raises:
        InputError: The plan cannot be read, or is not one for this problem.
    """
    doors = read_plan(problem, plan)
    most_doors = max(side.doors for side in problem.sides)
    width = float(np.clip(_INCHES_A_DOOR * most_doors, *_WIDTH_INCHES))
    figure = Picture(figsize=(width, 4.8), layout="constrained")
    for axis, side, own, colour in zip(figure.subplots(2), problem.sides, doors.sides, SIDE_COLOURS, strict=True):
        _draw_side(axis, side, side.loads(own), colour)
    figure.set_label("Bars are loads, and black lines capacities.")
    return figure


def _draw_side(axis: Axes, side: Side, loads: Floats, colour: str) -> None:
    places = np.arange(side.doors)
    axis.bar(places, loads, color=np.where(loads > side.limit, ALARM, colour))
    limited = np.isfinite(side.capacity)
    axis.hlines(side.capacity[limited], places[limited] - 0.5, places[limited] + 0.5, color="black", linewidth=1)

    shown = places[:: 1 + side.doors // _MOST_LABELS]
    labels = [plain(side.door_names[door], longest=16) for door in shown]
    if sum(map(len, labels)) > _MOST_LETTERS_ACROSS:
        axis.set_xticks(shown, labels, rotation=90, fontsize=7.5)
    else:
        axis.set_xticks(shown, labels, rotation=0, fontsize=9)
    axis.set(ylabel=f"{side.name} load", xlim=(-0.7, side.doors - 0.3))
    open_frame(axis)
