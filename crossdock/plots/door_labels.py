"""What is written and drawn outside each door of a dock: a bar for its volume, and its trucks."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from crossdock.arrays import Floats
from crossdock.plots.occupancy import DoorUse
from crossdock.plots.style import ALARM, plain
from crossdock.plots.walls import inner_corners, outward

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
_ALIGNMENTS: dict[tuple[int, int], dict[str, object]] = {
    (1, 0): {"ha": "left", "va": "center"},
    (-1, 0): {"ha": "right", "va": "center"},
    (0, 1): {"ha": "center", "va": "bottom"},
    (0, -1): {"ha": "center", "va": "top"},
}
"""How a label stands, by its direction from its door as steps to the right and up."""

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
    direction: tuple[int, int]
    """From there through the wall, as steps to the right and up."""
    text: str
    """It is ready for Matplotlib."""
    is_a_list: bool
    """Whether it has a line for each truck. Otherwise it is one line, at right angles to the wall."""
    is_marked: bool
    """Whether one of its trucks moves."""
    is_inside: bool = False
    """Whether it stands on the floor, as the yard is taken by the labels of another wall."""

    @property
    def reach(self) -> float:
        """About how many points it goes from the wall."""
        if self.is_a_list:
            return BAR_POINTS + 2 * _GAP_POINTS + _LINE_HEIGHT * _LIST_FONT_POINTS * len(self.text.splitlines())
        return BAR_POINTS + 2 * _GAP_POINTS + _POINTS_A_LETTER * _FONT_POINTS * len(self.text)


def labels_of(doors: list[DoorUse], places: Floats, marks: Marks, ground: Ground) -> list[Label]:
    """The labels of the `doors` of one side, which stand at `places` by their numbers, with `marks`, on a `ground`."""
    points_a_door = ground.spacing * ground.scale
    lines = [_lines(door, marks) for door in doors]
    longest = max((len(line) for own in lines for line in own), default=0)
    lists_fit = points_a_door >= max(_POINTS_TO_WRITE_ACROSS, _POINTS_A_LETTER * _LIST_FONT_POINTS * longest)
    labels = []
    for door, own in zip(doors, lines, strict=True):
        place = places[door.number]
        right, up = outward(place, ground.corners)
        is_a_list = lists_fit and bool(up)
        text = _as_a_list(own, is_above=up > 0) if is_a_list else _in_one_line(own)
        is_marked = any(truck in marks for truck in door.truck_names)
        labels.append(Label(place, (right, up), text, is_a_list, is_marked))
    return labels


def out_of_the_yard(labels: list[Label], ground: Ground) -> list[Label]:
    """All `labels` of a `ground`, of which the upright ones go inside if they would meet level ones in a yard."""
    level_reach = max((label.reach for label in labels if label.direction[0]), default=0.0)
    corners = ground.corners[inner_corners(ground.corners)]

    def is_in_the_way(label: Label) -> bool:
        on_its_wall = corners[corners[:, 1] == label.place[1]]
        is_near = (np.abs(on_its_wall - label.place).sum(axis=1) * ground.scale < level_reach).any()
        return bool(label.direction[1] and not label.is_a_list and is_near)

    return [label._replace(is_inside=is_in_the_way(label)) for label in labels]


def draw_label(axis: Axes, ground: Ground, label: Label, colour: str, fullness: float) -> None:
    """Draw a `label` on the `ground` of an `axis` in a `colour`, and a bar for the door's `fullness` from 0 to 1."""
    direction = -np.array(label.direction) if label.is_inside else np.array(label.direction)
    if fullness:
        ends = label.place + np.outer([_GAP_POINTS, _GAP_POINTS + BAR_POINTS * fullness], direction) / ground.scale
        axis.plot(*ends.T, color=colour, alpha=BAR_ALPHA, lw=_BAR_WIDTH_POINTS, solid_capstyle="butt", clip_on=False)

    right, up = direction.tolist()
    style: dict[str, object] = {"color": ALARM, "weight": "bold"} if label.is_marked else {"color": colour}
    style["fontsize"] = _LIST_FONT_POINTS if label.is_a_list else _FONT_POINTS
    style["rotation"] = 90 if up and not label.is_a_list else 0
    if label.is_inside:
        style["bbox"] = {"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 0.5}
    distance = BAR_POINTS + 2 * _GAP_POINTS
    x, y = label.place
    offset = (distance * right, distance * up)
    text = axis.annotate(label.text, (x, y), xytext=offset, textcoords="offset points", annotation_clip=False)
    text.update(_ALIGNMENTS[right, up] | style)


def _lines(door: DoorUse, marks: Marks) -> list[str]:
    """The door with its volume, and then each of its trucks, those that move first."""
    if not door.trucks:
        return [door.name]
    trucks = sorted(zip(door.truck_names, door.trucks, strict=True), key=lambda pair: pair[0] not in marks)
    volume = f"{door.load:,.0f}" if door.load >= 100 else f"{door.load:.3g}"
    return [f"{door.name} [{volume}]", *(f"{text} ({marks[name]})" if name in marks else text for name, text in trucks)]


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
