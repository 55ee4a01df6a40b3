"""Where the doors stand, and the usual shapes of a dock."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats
from crossdock.errors import InputError, choose

Point = tuple[float, float]

_CORNERS_BY_WING = {"I": (0,), "L": (1, 1), "U": (1, 2, 1), "T": (1, 1, 1)}
"""By shape, how many ends of each wing are at an inner corner."""
SHAPES = tuple(_CORNERS_BY_WING)
SPACINGS_CLEAR = 4
"""A trailer is about so many doors long, and those at the two walls of an inner corner must not meet."""
SPACINGS_WIDE = 8
"""The width of a dock that is laid out by its shape, unless the user gives one. The benchmarks' docks have it."""

_DIGITS = 12
"""Distances keep this many digits after the first of the largest one."""


@dataclass(frozen=True)
class Floor:
    """A dock seen from above."""

    inbound: tuple[Point, ...]
    """The (x, y) of each inbound door."""
    outbound: tuple[Point, ...]
    """The (x, y) of each outbound door."""
    outline: tuple[Point, ...] = ()
    """The corners of the walls, where they are known."""

    def for_either_direction(self) -> "Floor":
        """The same floor, on which the inbound doors and then the outbound doors all belong to both sides."""
        doors = self.inbound + self.outbound
        return Floor(doors, doors, self.outline)

    def rectilinear(self) -> Floats:
        """The distances from each inbound to each outbound door on an open floor, along the two axes."""
        first, second = np.array(self.inbound), np.array(self.outbound)
        distances: Floats = np.abs(first[:, None, 0] - second[:, 0]) + np.abs(first[:, None, 1] - second[:, 1])
        return distances


class _Wing(NamedTuple):
    """A straight part of a dock, with inbound doors along one wall and outbound doors opposite."""

    start: Point
    """Where the inbound wall begins."""
    along: Point
    """The direction of the walls, with length 1."""
    across: Point
    """The step from the inbound wall to the outbound wall."""

    def shortened(self, length: float) -> "_Wing":
        """The wing without the first `length` of its walls."""
        x, y = self.start
        return self._replace(start=(x + length * self.along[0], y + length * self.along[1]))


def shaped_dock(
    shape: str,
    inbound: int,
    outbound: int,
    spacing: float,
    width: float,
    *,
    either: bool = False,
    clearance: float = 0.0,
) -> tuple[Floor, Floats]:
    """A dock of one of the usual shapes, whose wings share the doors equally.

    Args:
        shape: The letter that it looks like from above: I, L, U or T.
        inbound: The number of inbound doors.
        outbound: The number of outbound doors.
        spacing: The distance between two neighbouring doors.
        width: The distance across a wing.
        either: Whether all these doors belong to both sides, the inbound ones first.
        clearance: The length of wall that has no door on each side of an inner corner.

    Returns:
        The floor, and the distances from each inbound to each outbound door.

    Raises:
        InputError: The shape is unknown, or a length is not above zero.
    """
    floor, base_length = _facing_doors(shape, inbound, outbound, spacing, width, clearance)
    if either:
        floor = floor.for_either_direction()
    return floor, _distances(floor, width, base_length)


def terminal_dock(shape: str, inbound: int, outbound: int, spacing: float, width: float) -> tuple[Floor, Floats]:
    """Like `shaped_dock`, but as freight terminals are run: the inbound doors are the most central ones of both walls.

    Args:
        shape: The letter that it looks like from above: I, L, U or T.
        inbound: The number of inbound doors.
        outbound: The number of outbound doors.
        spacing: The distance between two neighbouring doors.
        width: The distance across a wing.
    """
    on_one_wall = (inbound + outbound) // 2
    walls, base_length = _facing_doors(shape, on_one_wall, inbound + outbound - on_one_wall, spacing, width)
    doors = walls.inbound + walls.outbound
    remoteness = _distances(walls.for_either_direction(), width, base_length).sum(axis=1)
    central, remote = np.split(np.argsort(remoteness, kind="stable"), [inbound])
    floor = Floor(
        tuple(doors[door] for door in sorted(central)), tuple(doors[door] for door in sorted(remote)), walls.outline
    )
    return floor, _distances(floor, width, base_length)


def _facing_doors(
    shape: str, inbound: int, outbound: int, spacing: float, width: float, clearance: float = 0.0
) -> tuple[Floor, float | None]:
    """A floor with each side's doors along one wall, and the length of its base if it is a U."""
    shape = choose(shape, SHAPES, "shape")
    if not (0 < spacing < math.inf and 0 < width < math.inf):
        raise InputError("a dock's spacing and width must be above zero")
    inbound_shares = _shared_out(inbound, len(_CORNERS_BY_WING[shape]))
    outbound_shares = _shared_out(outbound, len(_CORNERS_BY_WING[shape]))
    lengths = [spacing * max(1, *doors) for doors in zip(inbound_shares, outbound_shares, strict=True)]
    lengths = [length + clearance * corners for length, corners in zip(lengths, _CORNERS_BY_WING[shape], strict=True)]
    wings, outline = _wings_and_outline(shape, lengths, width)
    wings[1:] = [wing.shortened(clearance) for wing in wings[1:]]  # all but the first begin at a corner
    floor = Floor(
        _door_positions(wings, inbound_shares, spacing, steps_across=0),
        _door_positions(wings, outbound_shares, spacing, steps_across=1),
        outline,
    )
    return floor, lengths[1] if shape == "U" else None


def _distances(floor: Floor, width: float, base_length: float | None) -> Floats:
    distances = floor.rectilinear()
    if base_length is not None:
        distances += _detours_in_a_u(floor, width, base_length)
    # Sums of spacings leave rounding dust, which would hide that the distances are whole.
    return np.round(distances, _DIGITS - math.floor(math.log10(distances.max())))


def _shared_out(doors: int, wings: int) -> list[int]:
    return [len(part) for part in np.array_split(range(doors), wings)]


def _wings_and_outline(shape: str, lengths: list[float], width: float) -> tuple[list[_Wing], tuple[Point, ...]]:
    """In the coordinates, `a`, `b` and `c` are the lengths of the wings in their order, and `w` is their width."""
    w = width
    right, up, down = (1, 0), (0, 1), (0, -1)
    corners: tuple[Point, ...]
    if shape == "I":
        (a,) = lengths
        return [_Wing((0, w), right, (0, -w))], ((0, 0), (a, 0), (a, w), (0, w))
    if shape == "T":
        a, b, c = lengths
        left_arm = _Wing((0, b), right, (0, w))
        stem = _Wing((a, b), down, (w, 0))
        right_arm = _Wing((a + w, b), right, (0, w))
        corners = ((a, 0), (a + w, 0), (a + w, b), (a + w + c, b), (a + w + c, b + w), (0, b + w), (0, b), (a, b))
        return [left_arm, stem, right_arm], corners

    a, b = lengths[:2]
    left_arm = _Wing((w, w + a), down, (-w, 0))
    base = _Wing((w, w), right, (0, -w))
    if shape == "L":
        return [left_arm, base], ((0, 0), (w + b, 0), (w + b, w), (w, w), (w, w + a), (0, w + a))
    c = lengths[2]
    right_arm = _Wing((w + b, w), up, (w, 0))
    corners = ((0, 0), (2 * w + b, 0), (2 * w + b, w + c), (w + b, w + c), (w + b, w), (w, w), (w, w + a), (0, w + a))
    return [left_arm, base, right_arm], corners


def _door_positions(wings: list[_Wing], shares: list[int], spacing: float, steps_across: int) -> tuple[Point, ...]:
    """The doors of one side, wing by wing. Each stands in the middle of its stretch of wall."""
    positions = []
    for wing, doors in zip(wings, shares, strict=True):
        for door in range(doors):
            offset = (door + 0.5) * spacing
            x = wing.start[0] + offset * wing.along[0] + steps_across * wing.across[0]
            y = wing.start[1] + offset * wing.along[1] + steps_across * wing.across[1]
            positions.append((x, y))
    return tuple(positions)


def _detours_in_a_u(floor: Floor, width: float, base_length: float) -> Floats:
    """Only in a U can a wall be in the way: from one arm to the other, the way leads down to the base and up again."""
    inbound_x, inbound_y = np.array(floor.inbound).T
    outbound_x, outbound_y = np.array(floor.outbound).T
    middle = width + base_length / 2
    in_other_halves = (inbound_x[:, None] < middle) != (outbound_x < middle)
    above_the_base = np.maximum(0.0, np.minimum(inbound_y[:, None], outbound_y) - width)
    return np.where(in_other_halves, 2 * above_the_base, 0.0)
