"""The dock from above, under one plan or under today's and a new one."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Polygon
from scipy.spatial import KDTree

from crossdock.api.doors.changes import start_of
from crossdock.arrays import Floats
from crossdock.io.plans import PlanSource
from crossdock.plots.doors.door_labels import BAR_ALPHA, Ground, Label, Marks, draw_label, labels_of, least_scale
from crossdock.plots.doors.occupancy import UNUSED, Occupancy, occupancy
from crossdock.plots.doors.outline import outline_around
from crossdock.plots.doors.walls import way_between
from crossdock.plots.style import ALARM, GREEN, GREY, POINTS_AN_INCH, SIDE_COLOURS, Picture
from crossdock.problems.comparison import Move
from crossdock.problems.doors.any_dock import AnyDock
from crossdock.problems.doors.floor import Floor
from crossdock.problems.doors.line import find_line
from crossdock.problems.doors.plan import SIDES
from crossdock.problems.doors.problem import DoorProblem
from crossdock.result import Result

_POINTS_A_DOOR = 13
"""The floor is drawn so large that neighbouring doors are this far apart, and their labels do not touch."""
_LEAST_INCHES = (7, 3.2)
"""The floor reaches at least this width or this height."""
_MOST_INCHES = 40
_LEAST_MARGIN_INCHES = 0.15
"""Beside a wall without labels."""
_TITLE_INCHES = 0.5
_LEGEND_INCHES = 0.55

_MOST_LINES = 300
"""Only the largest flows are drawn."""
_MANY_LINES = 60
"""From so many flows on, their lines are thinner."""


class _Panel(NamedTuple):
    """One drawing of the dock."""

    title: str
    """Its heading, which may be empty."""
    occupied: Occupancy
    """The plan."""
    marks: Sequence[Marks | None] = (None, None)
    """By side, the trucks that move, if only those are to be named."""


def plot_dock(problem: AnyDock, plan: PlanSource) -> Figure:
    """Draw the dock from above: the trucks and the volume at each door, and the flows between doors as lines.

    Args:
        problem: A plain or a flexible dock. If it has no floor plan, its doors are drawn in two rows.
        plan: A result, a plan, a table of a plan, or the file of one.

    Returns:
        The figure. Its `get_label()` is a caption.

    Raises:
        InputError: The plan cannot be read, or is not one for this problem.
    """
    return _draw([_Panel("", occupancy(problem, plan))])


def plot_change(problem: AnyDock, result: Result) -> Figure:
    """Draw the dock under today's plan and under the new one, on one scale, and name the trucks that move.

    Args:
        problem: The plain or flexible dock that was solved.
        result: What `solve` returned for it, with today's plan as its start.

    Returns:
        The figure. Its `get_label()` is a caption.

    Raises:
        InputError: The result has no plan, or no start to compare that with, or is not one for this problem.
    """
    problem = problem.with_idle_trucks(result.idle)
    today = occupancy(problem, start_of(problem, result))
    moves = [move for move in result.comparison.moves if isinstance(move, Move)] if result.comparison else []
    leaving = [{move.truck: f"to {move.new_door}" for move in moves if move.side == side} for side in SIDES]
    coming = [{move.truck: f"from {move.old_door}" for move in moves if move.side == side} for side in SIDES]
    return _draw([_Panel("Today", today, leaving), _Panel("The new plan", occupancy(problem, result), coming)])


def _draw(panels: list[_Panel]) -> Figure:
    dock = panels[0].occupied.dock
    floor = dock.floor or _schematic(dock)
    positions = [np.array(floor.inbound, dtype=float), np.array(floor.outbound, dtype=float)]
    ground = _ground(floor, np.vstack(positions))
    labels = [_labels(panel, positions, ground) for panel in panels]
    all_labels = [label for own in labels for label in own]
    largest_scale = POINTS_AN_INCH * _MOST_INCHES / float(np.ptp(ground.corners, axis=0).max())
    ground = ground._replace(scale=max(ground.scale, min(largest_scale, least_scale(all_labels, ground.corners))))
    figure, axes = _empty_floors(ground, panels, all_labels)

    largest_flow = max(float(panel.occupied.between.max()) for panel in panels)
    largest_load = max(door.load for panel in panels for side in panel.occupied.doors for door in side)
    for axis, panel, own_labels in zip(axes, panels, labels, strict=True):
        _draw_flows(axis, ground, panel.occupied.between, positions, largest_flow)
        _draw_doors(axis, ground, panel.occupied, own_labels, largest_load)
    _add_legend(figure, panels)

    caption = f"Each door has its volume in brackets. The widest line is a flow of {largest_flow:,.10g}."
    if any(np.count_nonzero(panel.occupied.between) > _MOST_LINES for panel in panels):
        caption += f" Only the {_MOST_LINES} largest flows are drawn."
    if not dock.floor:
        caption += " The layout is schematic."
    figure.set_label(caption)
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


def _ground(floor: Floor, positions: Floats) -> Ground:
    """The walls, and a scale that is the same in both directions."""
    corners = np.array(floor.outline or outline_around(positions), dtype=float)
    spacing = _usual_spacing(positions)
    extent = np.maximum(np.ptp(corners, axis=0), spacing)
    least_inches_a_unit = (_LEAST_INCHES / extent).min()
    inches_a_unit = np.clip(_POINTS_A_DOOR / POINTS_AN_INCH / spacing, least_inches_a_unit, _MOST_INCHES / extent.max())
    return Ground(corners, POINTS_AN_INCH * float(inches_a_unit), spacing)


def _usual_spacing(positions: Floats) -> float:
    """The median distance from a door to the nearest that is somewhere else."""
    distinct = np.unique(positions, axis=0)
    if len(distinct) <= 1:
        return 1.0
    distances, _ = KDTree(distinct).query(distinct, 2)  # the nearest of all is the door itself
    return float(np.median(distances[:, 1]))


def _labels(panel: _Panel, positions: list[Floats], ground: Ground) -> list[Label]:
    """One for each door, the inbound side's first."""
    by_side = zip(panel.occupied.doors, positions, panel.marks, strict=True)
    return [label for doors, places, marks in by_side for label in labels_of(doors, places, marks, ground)]


def _empty_floors(ground: Ground, panels: list[_Panel], labels: list[Label]) -> tuple[Figure, list[Axes]]:
    """A figure with the walls once for each panel. A wide dock's panels are stacked, so that their doors line up."""
    low = ground.corners.min(axis=0)
    extent = np.maximum(np.ptp(ground.corners, axis=0), ground.spacing)
    floor_inches = extent * ground.scale / POINTS_AN_INCH
    places, headings = np.array([label.place for label in labels]), np.array([label.heading for label in labels])
    reaches = np.array([label.reach for label in labels]) / np.linalg.norm(headings, axis=1)
    ends = ((places - low) * ground.scale + reaches[:, None] * headings) / POINTS_AN_INCH
    before = np.maximum(_LEAST_MARGIN_INCHES, -ends.min(axis=0))
    after = np.maximum(_LEAST_MARGIN_INCHES, ends.max(axis=0) - floor_inches)
    panel_inches = before + floor_inches + after + [0, _TITLE_INCHES if panels[0].title else 0]

    is_stacked = floor_inches[0] >= floor_inches[1]
    step = panel_inches * ([0, -1] if is_stacked else [1, 0])
    figure_inches = panel_inches + (len(panels) - 1) * np.abs(step) + [0, _LEGEND_INCHES]
    figure = Picture(figsize=figure_inches)
    axes = []
    for place, panel in enumerate(panels):
        top_left = [0, figure_inches[1]] + place * step
        left, bottom = (top_left - [0, panel_inches[1]] + before) / figure_inches
        width, height = floor_inches / figure_inches
        axis = figure.add_axes((left, bottom, width, height))
        axis.set_axis_off()
        axis.add_patch(Polygon(ground.corners, facecolor="#f3f2ee", edgecolor="#55524a", clip_on=False))
        axis.set(xlim=(low[0], low[0] + extent[0]), ylim=(low[1], low[1] + extent[1]))
        if panel.title:
            x, y = (top_left - [0, _TITLE_INCHES / 2]) / figure_inches
            figure.text(x, y, panel.title, fontsize=12, weight="bold", va="center")
        axes.append(axis)
    return figure, axes


def _draw_doors(axis: Axes, ground: Ground, occupied: Occupancy, labels: list[Label], largest_load: float) -> None:
    """Draw and name all doors. Those without a truck are hollow."""
    doors = [*occupied.doors[0], *occupied.doors[1]]
    colour_of = dict(zip(SIDES, SIDE_COLOURS, strict=True)) | {UNUSED: GREY}
    colours = [colour_of[door.direction] for door in doors]
    fills = [colour if door.trucks else "white" for door, colour in zip(doors, colours, strict=True)]
    edges = [ALARM if label.is_marked else colour for label, colour in zip(labels, colours, strict=True)]
    widths = [2.0 if label.is_marked else 1.0 for label in labels]
    x, y = np.array([label.place for label in labels]).T
    axis.scatter(x, y, s=55, marker="s", c=fills, edgecolors=edges, linewidths=widths, zorder=3, clip_on=False)
    for door, label, colour in zip(doors, labels, colours, strict=True):
        draw_label(axis, ground, label, colour, door.load / (largest_load or 1.0))


def _draw_flows(axis: Axes, ground: Ground, between: Floats, positions: list[Floats], largest_flow: float) -> None:
    """Draw the flows `between` doors, the largest on top."""
    smallest_first = np.argsort(between[between > 0], kind="stable")
    pairs = np.argwhere(between)[smallest_first][-_MOST_LINES:]
    if not len(pairs):
        return
    inbound, outbound = positions
    paths = [way_between(inbound[first], outbound[second], ground.corners) for first, second in pairs]
    shares = between[pairs[:, 0], pairs[:, 1]] / largest_flow
    widest = 6 if len(pairs) < _MANY_LINES else 2.5
    axis.add_collection(
        LineCollection(paths, linewidths=0.3 + widest * shares, colors=GREEN, alpha=0.15 + 0.5 * shares)
    )


def _add_legend(figure: Figure, panels: list[_Panel]) -> None:
    def door(label: str, fill: str, edge: str, width: float = 1.0) -> Artist:
        return Line2D([], [], ls="", marker="s", ms=7, mfc=fill, mec=edge, mew=width, label=label)

    doors = [use for panel in panels for side in panel.occupied.doors for use in side]
    entries = [door(f"{side} door", colour, colour) for side, colour in zip(SIDES, SIDE_COLOURS, strict=True)]
    if any(not use.trucks for use in doors):
        entries.append(door("empty door", "white", GREY))
    if any(marks for panel in panels for marks in panel.marks):
        entries.append(door("door of a truck that moves", "white", ALARM, width=2.0))
    entries.append(Patch(color=GREY, alpha=BAR_ALPHA, linewidth=0, label="a door's volume"))
    entries.append(Line2D([], [], color=GREEN, alpha=0.6, linewidth=2, label="flow between doors"))
    figure.legend(handles=entries, loc="lower center", ncols=3, frameon=False, fontsize=8.5)
