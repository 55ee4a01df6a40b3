"""The dock from above."""

from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Polygon
from scipy.spatial import KDTree

from crossdock.arrays import Floats
from crossdock.io.plans import read_plan
from crossdock.io.tables.source import Source
from crossdock.plots.style import SIDE_COLOURS, plain
from crossdock.problems.doors.floor import Floor
from crossdock.problems.doors.line import find_line
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem

_MOST_LINES = 300
_POINTS_A_DOOR = 12
_LABEL_POINTS = 130
_LABELS: dict[tuple[int, int], dict[str, Any]] = {
    (1, 0): {"ha": "left", "va": "center"},
    (-1, 0): {"ha": "right", "va": "center"},
    (0, 1): {"ha": "center", "va": "bottom", "rotation": 90},
    (0, -1): {"ha": "center", "va": "top", "rotation": 90},
}


def plot_dock(problem: DoorProblem, plan: Source) -> Figure:
    """Trucks at their doors, and the flow between doors as lines whose width shows its size."""
    doors, floor = read_plan(problem, plan), problem.floor or _schematic(problem)
    positions = [np.array(floor.inbound, dtype=float), np.array(floor.outbound, dtype=float)]
    every = np.vstack(positions)
    corners = np.array(floor.outline or _box(every))
    distinct = np.unique(every, axis=0)
    spacing = float(np.median(KDTree(distinct).query(distinct, 2)[0][:, 1])) if len(distinct) > 1 else 1.0
    extent = np.maximum(np.ptp(corners, axis=0), spacing)
    # Large enough that neighbouring doors' labels do not touch.
    inches = extent * np.clip(_POINTS_A_DOOR / 72 / spacing, min(7 / extent[0], 3.2 / extent[1]), 40 / extent.max())
    figure = Figure(figsize=inches + 4)
    axis: Any = figure.add_axes((*(2 / (inches + 4)), *(inches / (inches + 4))))
    axis.set_axis_off()
    axis.add_patch(Polygon(corners, facecolor="#f3f2ee", edgecolor="#55524a", clip_on=False))
    caption = _draw_flows(axis, problem, doors, positions, corners)
    for side, own, places, colour in zip(problem.sides, doors.sides, positions, SIDE_COLOURS, strict=True):
        used = np.isin(range(side.doors), own)
        axis.scatter(
            *places.T, s=55, marker="s", c=np.where(used, colour, "white"), edgecolors=colour, zorder=3, clip_on=False
        )
        for door, place in enumerate(places):
            trucks = [name for name, at in zip(side.truck_names, own, strict=True) if at == door]
            _label(axis, place, side.door_names[door], trucks, colour, corners, 72 * inches[0] / extent[0], spacing)
    low = corners.min(axis=0)
    axis.set(xlim=(low[0], low[0] + extent[0]), ylim=(low[1], low[1] + extent[1]))
    caption += "" if problem.floor else " The layout is schematic."
    figure.set_label(f"Inbound doors are blue and outbound doors orange. {caption}")
    return figure


def _label(
    axis: Any, place: Floats, door: str, trucks: list[str], colour: str, corners: Floats, scale: float, spacing: float
) -> None:
    """Outside the wall. `scale` is in points to a unit of distance."""
    right, up = _outward(place, corners)
    text = plain(door + (f": {', '.join(trucks)}" if trucks else ""), longest=30)
    style: dict[str, Any] = {"fontsize": 7.5, "color": colour}
    if up and spacing * scale >= 64:  # room to write across
        lines = [door, *(trucks if len(trucks) <= 6 else [*trucks[:5], f"and {len(trucks) - 5} more"])]
        text = "\n".join(plain(line, longest=int(spacing * scale / 5.5)) for line in lines[::-up])
        style |= {"fontsize": 9, "rotation": 0}
    elif up and any(
        np.abs(place - corners[at]).sum() * scale < _LABEL_POINTS
        for at in _inner_corners(corners)
        if corners[at, 1] == place[1]
    ):
        # Beside an inner corner, the yard is taken by the labels of the other wall.
        up, text = -up, plain(text.replace(r"\$", "$"), longest=20)
        style["bbox"] = {"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 0.5}
    offset = {"xytext": (8 * right, 8 * up), "textcoords": "offset points", "annotation_clip": False}
    axis.annotate(text, place, **offset, **_LABELS[right, up] | style)


def _draw_flows(axis: Any, problem: DoorProblem, plan: DoorPlan, positions: list[Floats], corners: Floats) -> str:
    between = np.zeros(problem.distances.shape)
    np.add.at(between, np.ix_(*plan.sides), problem.flows)
    pairs = np.argwhere(between)
    pairs = pairs[np.argsort(between[between > 0], kind="stable")][-_MOST_LINES:]
    shares = between[tuple(pairs.T)] / (between.max() or 1)
    paths = [_way(positions[0][first], positions[1][second], corners) for first, second in pairs]
    if len(pairs):
        widest = 6 if len(pairs) < 60 else 2.5
        axis.add_collection(
            LineCollection(paths, linewidths=0.3 + widest * shares, colors="#3a6b55", alpha=0.15 + 0.5 * shares)
        )
    cut = f" Only the {_MOST_LINES} largest are drawn." if np.count_nonzero(between) > _MOST_LINES else ""
    return f"Lines show the flows between doors; the widest is {between.max():,.10g}.{cut}"


def _way(start: Floats, end: Floats, corners: Floats) -> list[Floats]:
    """A straight line, bent around the inner corners of the walls where it would leave the floor."""
    before, after = corners - np.roll(corners, 1, axis=0), np.roll(corners, -1, axis=0) - corners
    bends = []
    for corner in (
        at for at in _inner_corners(corners) if min(start[0], end[0]) <= corners[at, 0] <= max(start[0], end[0])
    ):
        # The yard beside an inner corner is the quarter between its two walls.
        axes = np.sign([-before[corner], after[corner]])
        points = (np.linspace(start, end, 50) - corners[corner]) @ axes.T
        if (points > 1e-9 * np.ptp(corners)).all(axis=1).any():
            apart = np.abs(corners - corners[corner])
            bends.append(corners[corner] - 0.4 * axes.sum(axis=0) * apart[apart > 0].min())
    return [start, *sorted(bends, key=lambda bend: float(np.abs(bend - start).sum())), end]


def _inner_corners(corners: Floats) -> list[int]:
    before, after = corners - np.roll(corners, 1, axis=0), np.roll(corners, -1, axis=0) - corners
    return [int(at) for at in np.flatnonzero(before[:, 0] * after[:, 1] < before[:, 1] * after[:, 0])]


def _outward(place: Floats, corners: Floats) -> tuple[int, int]:
    """The direction out through the nearest wall. Outlines run anticlockwise."""
    ends = np.roll(corners, -1, axis=0)
    nearest = np.clip(place, np.minimum(corners, ends), np.maximum(corners, ends))
    walls = ends - corners
    wall = np.lexsort((-np.abs(walls).sum(axis=1), np.abs(nearest - place).sum(axis=1)))[0]
    return int(np.sign(walls[wall, 1])), -int(np.sign(walls[wall, 0]))


def _box(points: Floats) -> list[tuple[float, float]]:
    """Walls for doors that came without: through the rows of doors, and a little past their ends."""
    low, high = points.min(axis=0), points.max(axis=0)
    on_walls = (np.isclose(points, low) | np.isclose(points, high)).sum(axis=0)
    margin = 0.04 * (float((high - low).max()) or 1.0)
    past = margin * ((np.arange(2) == np.argmin(on_walls)) | (high == low))
    (left, bottom), (right, top) = low - past, high + past
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def _schematic(problem: DoorProblem) -> Floor:
    """Two rows of doors, in the order of the line if there is one."""
    line = find_line(problem)
    inbound, outbound = (line.station_of(s) if line else np.arange(problem.sides[s].doors) for s in (0, 1))
    width = max(1.5, max(inbound.max(), outbound.max()) / 5)
    return Floor(tuple((float(x), width) for x in inbound), tuple((float(x), 0.0) for x in outbound))
