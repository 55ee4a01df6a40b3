"""What is written and drawn outside each door of a dock: a bar for its volume, and its trucks."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from crossdock.arrays import Floats
from crossdock.plots.doors.occupancy import DoorUse
from crossdock.plots.doors.walls import depth, inner_corners, outward
from crossdock.plots.style import ALARM, plain

BAR_POINTS = 26
"""The length of the bar of the fullest door."""
BAR_ALPHA = 0.4

_BAR_WIDTH_POINTS = 6
_GAP_POINTS = 5
"""From the middle of a door to its bar, and from the longest bar to the labels."""
_FONT_POINTS, _LIST_FONT_POINTS = 7.5, 9
_POINTS_A_LETTER = 0.62
"""The mean width of a letter, as a share of the font's size."""
_LINE_HEIGHT = 1.25
"""As a share of the font's size."""
_POINTS_TO_WRITE_ACROSS = 64
"""Doors that are so far apart have their trucks listed one under the other, if the names fit between them."""
_MOST_LETTERS = 70
"""The trucks that would make one line longer are counted and not named. The first is always named."""
_MOST_LISTED = 6
"""The most lines of trucks in a list."""
_MOST_OF_THE_FLOOR = 0.9
"""A label on the floor reaches at most this share of the way to the opposite wall."""

Marks = Mapping[str, str]
"""For the trucks of one side that move, by name, what follows that name, such as "to 12"."""


class Ground(NamedTuple):
    """A floor as it lies on the page."""

    corners: Floats
    """Those of the walls, anticlockwise, in shape (corners, 2)."""
    scale: float
    """The points on the page to a unit of distance."""
    spacing: float
    """The usual distance from a door to its nearest neighbour."""


class Label(NamedTuple):
    """One door's label."""

    place: Floats
    """Where the door is."""
    heading: tuple[int, int]
    """Where the label points from there, as steps to the right and up. Mostly that is straight through the wall."""
    text: str
    """It is ready for Matplotlib."""
    is_a_list: bool
    """Whether it has a line for each truck. Otherwise it is one line."""
    is_marked: bool
    """Whether one of its trucks moves."""
    is_inside: bool = False
    """Whether it stands on the floor, for lack of room in the yard."""

    @property
    def reach(self) -> float:
        """About how many points it goes from the wall."""
        if self.is_a_list:
            return BAR_POINTS + 2 * _GAP_POINTS + _LINE_HEIGHT * _LIST_FONT_POINTS * len(self.text.splitlines())
        return BAR_POINTS + 2 * _GAP_POINTS + _POINTS_A_LETTER * _FONT_POINTS * len(self.text)


def labels_of(doors: list[DoorUse], places: Floats, marks: Marks | None, ground: Ground) -> list[Label]:
    """The labels of the `doors` of one side, which stand at `places` by their numbers, with `marks`, on a `ground`."""
    points_a_door = ground.spacing * ground.scale
    lines = [_lines(door, marks) for door in doors]
    longest = max((len(line) for own in lines for line in own), default=0)
    needed = max(_POINTS_TO_WRITE_ACROSS, _POINTS_A_LETTER * _LIST_FONT_POINTS * longest)
    lists_fit = points_a_door >= needed and not inner_corners(ground.corners)
    labels = []
    for door, own in zip(doors, lines, strict=True):
        place = places[door.number]
        right, up = outward(place, ground.corners)
        is_a_list = lists_fit and bool(up)
        text = _as_a_list(own, is_above=up > 0) if is_a_list else _in_one_line(own)
        is_marked = any(truck in (marks or {}) for truck in door.truck_names)
        labels.append(_in_the_yard(Label(place, (right, up), text, is_a_list, is_marked), ground))
    return labels


def _in_the_yard(label: Label, ground: Ground) -> Label:
    """The `label`, changed if its wall ends in an inner corner, where it would cross others.

    In the yard of an L or a T all labels slant away from the corner. That of a U has no room for them, so they stand
    on the floor.
    """
    inner = inner_corners(ground.corners)
    across = np.array(label.heading)
    own = [corner for corner in inner if not (ground.corners[corner] - label.place) @ across]
    if not own:
        return label
    is_a_u = any((corner + 1) % len(ground.corners) in inner for corner in inner)
    if not is_a_u:
        nearest = min(ground.corners[own], key=lambda corner: np.abs(corner - label.place).sum())
        right, up = np.sign(across + np.sign(label.place - nearest)).astype(int).tolist()
        return label._replace(heading=(right, up))
    return label._replace(heading=(-label.heading[0], -label.heading[1]), is_inside=True)


def least_scale(labels: Iterable[Label], corners: Floats) -> float:
    """The points to a unit of distance at which all `labels` that stand inside these `corners` fit the floor."""
    inside = [label for label in labels if label.is_inside]
    scales = [label.reach / depth(label.place, np.array(label.heading), corners) for label in inside]
    return max(scales, default=0.0) / _MOST_OF_THE_FLOOR


def draw_label(axis: Axes, ground: Ground, label: Label, colour: str, fullness: float) -> None:
    """Draw a `label` on the `ground` of an `axis` in a `colour`, and a bar for the door's `fullness` from 0 to 1."""
    heading = np.array(label.heading) / np.hypot(*label.heading)
    if fullness:
        ends = label.place + np.outer([_GAP_POINTS, _GAP_POINTS + BAR_POINTS * fullness], heading) / ground.scale
        axis.plot(*ends.T, color=colour, alpha=BAR_ALPHA, lw=_BAR_WIDTH_POINTS, solid_capstyle="butt", clip_on=False)

    right, up = label.heading
    style: dict[str, object] = {"color": ALARM, "weight": "bold"} if label.is_marked else {"color": colour}
    if label.is_a_list:
        style |= {"fontsize": _LIST_FONT_POINTS, "ha": "center", "va": "bottom" if up > 0 else "top"}
    else:
        # Text that would be upside down is turned round, and then ends at the door.
        sense = right or up
        angle = np.degrees(np.arctan2(sense * up, sense * right))
        style |= {"fontsize": _FONT_POINTS, "ha": "left" if sense > 0 else "right", "va": "center"}
        style |= {"rotation": angle, "rotation_mode": "anchor"}
    if label.is_inside:
        style["bbox"] = {"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 0.5}
    x, y = label.place
    offset = tuple((BAR_POINTS + 2 * _GAP_POINTS) * heading)
    text = axis.annotate(label.text, (x, y), xytext=offset, textcoords="offset points", annotation_clip=False)
    text.update(style)


def _lines(door: DoorUse, marks: Marks | None) -> list[str]:
    """The door with its volume, and then each of its trucks. With `marks`, those that stay are left out."""
    if not door.trucks:
        return [door.name]
    trucks = door.trucks
    if marks is not None:
        named = zip(door.truck_names, door.trucks, strict=True)
        trucks = [f"{text} ({marks[name]})" for name, text in named if name in marks]
    volume = f"{door.load:,.0f}" if door.load >= 100 else f"{door.load:.3g}"
    return [f"{door.name} [{volume}]", *trucks]


def _in_one_line(lines: list[str]) -> str:
    door, *trucks = lines
    named = max(1, int(np.count_nonzero(np.cumsum([len(truck) + len(", ") for truck in trucks]) <= _MOST_LETTERS)))
    more = f" and {len(trucks) - named} more" if len(trucks) > named else ""
    return plain(f"{door} {', '.join(trucks[:named])}{more}".rstrip())


def _as_a_list(lines: list[str], is_above: bool) -> str:
    """The door's line is the nearest to the wall."""
    if len(lines) > 1 + _MOST_LISTED:
        lines = [*lines[:_MOST_LISTED], f"and {len(lines) - _MOST_LISTED} more"]
    return "\n".join(map(plain, reversed(lines) if is_above else lines))
