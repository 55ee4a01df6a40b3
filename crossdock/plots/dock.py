"""The dock from above."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Polygon
from scipy.spatial import KDTree

from crossdock.arrays import Floats
from crossdock.io.plans import PlanSource
from crossdock.plots.occupancy import UNUSED, AnyDock, DoorUse, occupancy
from crossdock.plots.style import GREEN, GREY, POINTS_AN_INCH, SIDE_COLOURS, Picture, plain
from crossdock.plots.walls import box_around, inner_corners, outward, way_between
from crossdock.problems.doors.floor import Floor
from crossdock.problems.doors.line import find_line
from crossdock.problems.doors.problem import DoorProblem

_POINTS_A_DOOR = 12
"""The floor is drawn so large that neighbouring doors are this far apart, and their labels do not touch."""
_LEAST_INCHES = (7, 3.2)
"""The floor reaches at least this width or this height."""
_MOST_INCHES = 40
_MARGIN_INCHES = 2
"""On each side of the floor, for the labels."""

_MOST_LINES = 300
"""Only the largest flows are drawn."""
_MANY_LINES = 60
"""From so many flows on, their lines are thinner."""

_LABEL_POINTS = 130
"""The length of a long label."""
_LABEL_GAP_POINTS = 8
"""From a door to its label."""
_POINTS_TO_WRITE_ACROSS = 64
"""Doors that are so far apart have their trucks listed one under the other, in place of one upright line."""
_POINTS_A_LETTER = 5.5
_MOST_LISTED = 6
"""The most lines of trucks in such a list."""
_ALIGNMENTS: dict[tuple[int, int], dict[str, object]] = {
    (1, 0): {"ha": "left", "va": "center"},
    (-1, 0): {"ha": "right", "va": "center"},
    (0, 1): {"ha": "center", "va": "bottom", "rotation": 90},
    (0, -1): {"ha": "center", "va": "top", "rotation": 90},
}
"""How a label stands, by its direction from its door as steps to the right and up."""


class _Drawing(NamedTuple):
    """The floor as it is being drawn."""

    axis: Axes
    corners: Floats
    """Those of the walls, anticlockwise, in shape (corners, 2)."""
    scale: float
    """The points on the page to a unit of distance."""
    spacing: float
    """The usual distance from a door to its nearest neighbour."""


def plot_dock(problem: AnyDock, plan: PlanSource) -> Figure:
    """Draw the dock from above: the trucks at their doors, and the flows between doors as lines of their size.

    Args:
        problem: A plain or a flexible dock. If it has no floor plan, its doors are drawn in two rows.
        plan: A result, a plan, a table of a plan, or the file of one.

    Returns:
        The figure. Its `get_label()` is a caption.

    Raises:
        InputError: The plan cannot be read, or is not one for this problem.
    """
    occupied = occupancy(problem, plan)
    floor = problem.floor or _schematic(occupied.dock)
    positions = [np.array(floor.inbound, dtype=float), np.array(floor.outbound, dtype=float)]
    all_positions = np.vstack(positions)
    corners = np.array(floor.outline or box_around(all_positions))
    figure, drawing = _empty_floor(corners, _usual_spacing(all_positions))

    caption = _draw_flows(drawing, occupied.between, positions)
    for doors, places, colour in zip(occupied.doors, positions, SIDE_COLOURS, strict=True):
        _draw_doors(drawing, doors, places, colour)

    if any(door.direction == UNUSED for door in occupied.doors[0]):
        caption += " Grey doors may serve either direction, and are not in use."
    if not problem.floor:
        caption += " The layout is schematic."
    figure.set_label(f"Inbound doors are blue and outbound doors orange. {caption}")
    return figure


def _schematic(problem: DoorProblem) -> Floor:
    """Two rows of doors, in the order of the line if there is one."""
    line = find_line(problem)
    if line:
        inbound, outbound = line.station_of(0), line.station_of(1)
    else:
        inbound, outbound = (np.arange(side.doors) for side in problem.sides)
    length = max(inbound.max(), outbound.max())
    width = max(1.5, length / 5)
    return Floor(tuple((float(x), width) for x in inbound), tuple((float(x), 0.0) for x in outbound))


def _usual_spacing(positions: Floats) -> float:
    """The median distance from a door to the nearest that is somewhere else."""
    distinct = np.unique(positions, axis=0)
    if len(distinct) <= 1:
        return 1.0
    distances, _ = KDTree(distinct).query(distinct, 2)  # the nearest of all is the door itself
    return float(np.median(distances[:, 1]))


def _empty_floor(corners: Floats, spacing: float) -> tuple[Figure, _Drawing]:
    """A figure with the walls, at the same scale in both directions."""
    extent = np.maximum(np.ptp(corners, axis=0), spacing)
    least_inches_a_unit = (_LEAST_INCHES / extent).min()
    inches_a_unit = np.clip(_POINTS_A_DOOR / POINTS_AN_INCH / spacing, least_inches_a_unit, _MOST_INCHES / extent.max())
    floor_inches = extent * inches_a_unit
    figure_inches = floor_inches + 2 * _MARGIN_INCHES

    figure = Picture(figsize=figure_inches)
    left, bottom = _MARGIN_INCHES / figure_inches
    width, height = floor_inches / figure_inches
    axis = figure.add_axes((left, bottom, width, height))
    axis.set_axis_off()
    axis.add_patch(Polygon(corners, facecolor="#f3f2ee", edgecolor="#55524a", clip_on=False))
    low = corners.min(axis=0)
    high = low + extent
    axis.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    return figure, _Drawing(axis, corners, POINTS_AN_INCH * floor_inches[0] / extent[0], spacing)


def _draw_doors(drawing: _Drawing, doors: list[DoorUse], places: Floats, colour: str) -> None:
    """Draw and name the `doors` of one side. Those without a truck are hollow."""
    edges = [GREY if door.direction == UNUSED else colour for door in doors]
    fills = [edge if door.trucks else "white" for door, edge in zip(doors, edges, strict=True)]
    x, y = places[[door.number for door in doors]].T
    drawing.axis.scatter(x, y, s=55, marker="s", c=fills, edgecolors=edges, zorder=3, clip_on=False)
    for door, edge in zip(doors, edges, strict=True):
        _label(drawing, places[door.number], door.name, door.trucks, edge)


def _draw_flows(drawing: _Drawing, between: Floats, positions: list[Floats]) -> str:
    """Draw the flows `between` doors, the largest on top. Returns their caption."""
    all_pairs = np.argwhere(between)
    smallest_first = np.argsort(between[between > 0], kind="stable")
    pairs = all_pairs[smallest_first][-_MOST_LINES:]
    if len(pairs):
        inbound, outbound = positions
        paths = [way_between(inbound[first], outbound[second], drawing.corners) for first, second in pairs]
        shares = between[pairs[:, 0], pairs[:, 1]] / between.max()
        widest = 6 if len(pairs) < _MANY_LINES else 2.5
        lines = LineCollection(paths, linewidths=0.3 + widest * shares, colors=GREEN, alpha=0.15 + 0.5 * shares)
        drawing.axis.add_collection(lines)

    caption = f"Lines show the flows between doors; the widest is {between.max():,.10g}."
    if len(all_pairs) > _MOST_LINES:
        caption += f" Only the {_MOST_LINES} largest are drawn."
    return caption


def _label(drawing: _Drawing, place: Floats, door: str, trucks: list[str], colour: str) -> None:
    """Name the `door` at this `place` and its `trucks`, outside the wall if there is room."""
    right, up = outward(place, drawing.corners)
    in_one_line = f"{door}: {', '.join(trucks)}" if trucks else door
    points_a_door = drawing.spacing * drawing.scale
    style: dict[str, object] = {"fontsize": 7.5, "color": colour}
    if up and points_a_door >= _POINTS_TO_WRITE_ACROSS:
        text = _as_a_list(door, trucks, letters=int(points_a_door / _POINTS_A_LETTER), is_above=up > 0)
        style |= {"fontsize": 9, "rotation": 0}
    elif up and _is_beside_an_inner_corner(drawing, place):
        # The yard is taken by the labels of the other wall, so this one goes inside.
        up = -up
        text = plain(in_one_line, longest=20)
        style["bbox"] = {"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 0.5}
    else:
        text = plain(in_one_line, longest=30)
    offset = (_LABEL_GAP_POINTS * right, _LABEL_GAP_POINTS * up)
    x, y = place
    label = drawing.axis.annotate(text, (x, y), xytext=offset, textcoords="offset points", annotation_clip=False)
    label.update(_ALIGNMENTS[right, up] | style)


def _as_a_list(door: str, trucks: list[str], letters: int, is_above: bool) -> str:
    """A line of so many `letters` for the `door` and for each of its `trucks`, with the door's nearest to the wall."""
    if len(trucks) > _MOST_LISTED:
        named = _MOST_LISTED - 1
        trucks = [*trucks[:named], f"and {len(trucks) - named} more"]
    lines = [door, *trucks]
    if is_above:
        lines.reverse()
    return "\n".join(plain(line, longest=letters) for line in lines)


def _is_beside_an_inner_corner(drawing: _Drawing, place: Floats) -> bool:
    """Whether the level wall of the door at `place` meets an inner corner within the length of a label."""
    for corner in drawing.corners[inner_corners(drawing.corners)]:
        is_level = corner[1] == place[1]
        if is_level and np.abs(place - corner).sum() * drawing.scale < _LABEL_POINTS:
            return True
    return False
