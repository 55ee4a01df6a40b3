"""Where the doors stand, and the usual shapes of a dock."""

import math
from dataclasses import dataclass

import numpy as np

from crossdock.arrays import Floats
from crossdock.errors import InputError, choose

Point = tuple[float, float]
SHAPES = ("I", "L", "U", "T")


@dataclass(frozen=True)
class Floor:
    inbound: tuple[Point, ...]
    outbound: tuple[Point, ...]
    outline: tuple[Point, ...] = ()
    """The corners of the walls, where they are known."""

    def rectilinear(self) -> Floats:
        """The distances between the doors on an open floor."""
        first, second = np.array(self.inbound), np.array(self.outbound)
        distances: Floats = np.abs(first[:, None, 0] - second[:, 0]) + np.abs(first[:, None, 1] - second[:, 1])
        return distances


def shaped_dock(shape: str, inbound: int, outbound: int, spacing: float, width: float) -> tuple[Floor, Floats]:
    """The floor and its distances. Each wing has its share of inbound doors along one wall and outbound opposite."""
    shape = choose(shape, SHAPES, "shape")
    if not (0 < spacing < math.inf and 0 < width < math.inf):
        raise InputError("a dock's spacing and width must be above zero")
    count = {"I": 1, "L": 2, "U": 3, "T": 3}[shape]
    shares = [[len(part) for part in np.array_split(range(doors), count)] for doors in (inbound, outbound)]
    a, b, c = [spacing * max(1, *doors) for doors in zip(*shares, strict=True)] + [0.0] * (3 - count)
    w = width
    # A wing: where its inbound wall begins, the direction along it, and the step across to the outbound wall.
    wings: dict[str, list[tuple[Point, Point, Point]]] = {
        "I": [((0, w), (1, 0), (0, -w))],
        "L": [((w, w + a), (0, -1), (-w, 0)), ((w, w), (1, 0), (0, -w))],
        "U": [((w, w + a), (0, -1), (-w, 0)), ((w, w), (1, 0), (0, -w)), ((w + b, w), (0, 1), (w, 0))],
        "T": [((0, b), (1, 0), (0, w)), ((a, b), (0, -1), (w, 0)), ((a + w, b), (1, 0), (0, w))],
    }
    outlines: dict[str, tuple[Point, ...]] = {
        "I": ((0, 0), (a, 0), (a, w), (0, w)),
        "L": ((0, 0), (w + b, 0), (w + b, w), (w, w), (w, w + a), (0, w + a)),
        "U": ((0, 0), (2 * w + b, 0), (2 * w + b, w + c), (w + b, w + c), (w + b, w), (w, w), (w, w + a), (0, w + a)),
        "T": ((a, 0), (a + w, 0), (a + w, b), (a + w + c, b), (a + w + c, b + w), (0, b + w), (0, b), (a, b)),
    }
    first, second = (
        tuple(
            (
                x + (door + 0.5) * spacing * along[0] + side * across[0],
                y + (door + 0.5) * spacing * along[1] + side * across[1],
            )
            for ((x, y), along, across), doors in zip(wings[shape], shares[side], strict=True)
            for door in range(doors)
        )
        for side in (0, 1)
    )
    floor = Floor(first, second, outlines[shape])
    distances = floor.rectilinear()
    if shape == "U":
        # Only here can a wall be in the way: from one arm to the other, the way leads down to the base and up again.
        (x, y), (other_x, other_y) = np.array(first).T[:, :, None], np.array(second).T
        apart = (x < w + b / 2) != (other_x < w + b / 2)
        distances += 2 * apart * np.maximum(0.0, np.minimum(y, other_y) - w)
    # Sums of spacings leave rounding dust, which would hide that the distances are whole.
    return floor, np.round(distances, 12 - math.floor(math.log10(distances.max())))
