"""Each door's load against its capacity."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from crossdock.io.plans import PlanSource
from crossdock.plots.doors.occupancy import UNUSED, DoorUse, occupancy
from crossdock.plots.style import ALARM, SIDE_COLOURS, Picture, open_frame, plain, with_separators
from crossdock.problems.doors.any_dock import AnyDock
from crossdock.problems.doors.side import Side

_INCHES_A_DOOR = 0.115
_WIDTH_INCHES = (7, 18)
"""The least and the most."""
_MOST_LABELS = 150
"""With more doors, only every second or third is named, and so on."""
_MOST_LETTERS_ACROSS = 60
"""Names that are longer together are turned upright."""


def plot_loads(problem: AnyDock, plan: PlanSource) -> Figure:
    """Draw each door's load against its capacity, with an overloaded door in red.

    Args:
        problem: A plain or a flexible dock. A door for either direction is shown on the side that uses it.
        plan: A result, a plan, a table of a plan, or the file of one.

    Returns:
        The figure. Its `get_label()` is a caption.

    Raises:
        InputError: The plan cannot be read, or is not one for this problem.
    """
    occupied = occupancy(problem, plan)
    most_doors = max(map(len, occupied.doors))
    width = float(np.clip(_INCHES_A_DOOR * most_doors, *_WIDTH_INCHES))
    figure = Picture(figsize=(width, 4.8), layout="constrained")
    for axis, side, doors, colour in zip(figure.subplots(2), occupied.sides, occupied.doors, SIDE_COLOURS, strict=True):
        _draw_side(axis, side, [door for door in doors if door.direction != UNUSED], colour)
    figure.set_label("Bars are loads, and black lines capacities.")
    return figure


def _draw_side(axis: Axes, side: Side, doors: list[DoorUse], colour: str) -> None:
    places = np.arange(len(doors))
    numbers, loads = [door.number for door in doors], np.array([door.load for door in doors])
    axis.bar(places, loads, color=np.where(loads > side.limit[numbers], ALARM, colour))
    capacity = side.capacity[numbers]
    limited = np.isfinite(capacity)
    axis.hlines(capacity[limited], places[limited] - 0.5, places[limited] + 0.5, color="black", linewidth=1)

    shown = places[:: 1 + len(doors) // _MOST_LABELS]
    labels = [plain(doors[place].name, longest=16) for place in shown]
    if sum(map(len, labels)) > _MOST_LETTERS_ACROSS:
        axis.set_xticks(shown, labels, rotation=90, fontsize=7.5)
    else:
        axis.set_xticks(shown, labels, rotation=0, fontsize=9)
    axis.set(ylabel=f"{side.name} load", xlim=(-0.7, len(doors) - 0.3))
    open_frame(axis)
    with_separators(axis)
