"""The geometry of a dock's outline. Its `corners` are an array of shape (corners, 2), in anticlockwise order."""

import numpy as np

from crossdock.arrays import Floats

_ARC_POINTS = 21
_ARC_HEIGHT = 0.3
"""An arc between two doors of one wall is at first this high, as a share of their distance."""
_MOST_OF_THE_DEPTH = 0.5
"""The longest arcs come near to this share of the way to the opposite wall."""
_SAMPLES = 50
"""So many points of a line are tested for being outside the walls."""
_ROUNDING = 1e-9
"""A point that is outside by less than this share of the dock's size lies on the wall."""
_CLEARANCE = 0.4
"""A line keeps off an inner corner by this share of the least offset, along an axis, to another corner."""


def inner_corners(corners: Floats) -> list[int]:
    """The places among `corners` at which the outline turns right, as it does inside an L or a U."""
    before, after = _walls_at(corners)
    turns_right = before[:, 0] * after[:, 1] < before[:, 1] * after[:, 0]
    return [int(corner) for corner in np.flatnonzero(turns_right)]


def outward(place: Floats, corners: Floats) -> tuple[int, int]:
    """The direction from `place` out through the nearest wall, as steps to the right and up. Longer walls win ties."""
    ends = np.roll(corners, -1, axis=0)
    walls = ends - corners
    nearest_points = np.clip(place, np.minimum(corners, ends), np.maximum(corners, ends))
    distances = np.abs(nearest_points - place).sum(axis=1)
    lengths = np.abs(walls).sum(axis=1)
    along_x, along_y = walls[np.lexsort((-lengths, distances))[0]]
    return int(np.sign(along_y)), -int(np.sign(along_x))  # the outside is to a wall's right


def way_between(start: Floats, end: Floats, corners: Floats) -> list[Floats]:
    """The points of a line from `start` to `end`, which bends around the inner `corners` to stay on the floor.

    Between two doors of one wall it is an arc, since the wall would hide a straight line.
    """
    inwards = -np.array(outward(start, corners))
    is_along_one_wall = not (end - start) @ inwards and (-inwards == outward(end, corners)).all()
    if is_along_one_wall:
        return _arc(start, end, inwards, min(depth(start, inwards, corners), depth(end, inwards, corners)))
    before, after = _walls_at(corners)
    left, right = sorted((start[0], end[0]))
    bends = []
    for corner in inner_corners(corners):
        if not left <= corners[corner, 0] <= right:
            continue
        # The yard beside an inner corner is the quarter between its two walls. These directions span it.
        directions = np.sign([-before[corner], after[corner]])
        along_the_walls = (np.linspace(start, end, _SAMPLES) - corners[corner]) @ directions.T
        is_in_the_yard = (along_the_walls > _ROUNDING * np.ptp(corners)).all(axis=1)
        if is_in_the_yard.any():
            offsets = np.abs(corners - corners[corner])
            bends.append(corners[corner] - _CLEARANCE * directions.sum(axis=0) * offsets[offsets > 0].min())
    bends.sort(key=lambda bend: float(np.abs(bend - start).sum()))
    return [start, *bends, end]


def _arc(start: Floats, end: Floats, inwards: Floats, room: float) -> list[Floats]:
    most = _MOST_OF_THE_DEPTH * room
    height = most * np.tanh(_ARC_HEIGHT * np.abs(end - start).sum() / most)
    angles = np.linspace(0, np.pi, _ARC_POINTS)[:, None]
    return list(start + (end - start) * (1 - np.cos(angles)) / 2 + inwards * height * np.sin(angles))


def depth(place: Floats, inwards: Floats, corners: Floats) -> float:
    """How far it is from `place` in the direction `inwards` to the next line through one of the `corners`."""
    ahead = (corners - place) @ inwards
    return float(ahead[ahead > _ROUNDING * np.ptp(corners)].min(initial=np.ptp(corners)))


def _walls_at(corners: Floats) -> tuple[Floats, Floats]:
    """For each corner, the wall that ends there and the wall that starts there, as vectors."""
    return corners - np.roll(corners, 1, axis=0), np.roll(corners, -1, axis=0) - corners
