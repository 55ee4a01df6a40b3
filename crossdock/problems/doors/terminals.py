"""Random freight terminals: doors on both walls, a limit on trucks and not on volume, and a few large destinations."""

import math
import re

import numpy as np

from crossdock.errors import InputError
from crossdock.problems.doors.floor import SHAPES, terminal_dock
from crossdock.problems.doors.problem import MAX_DOORS, DoorProblem

SIZE = re.compile(rf"terminal([{''.join(SHAPES)}])_(\d{{1,9}})x(\d{{1,9}})", re.IGNORECASE | re.ASCII)

_SPACING, _WIDTH = 12, 100
"""In feet: from one door to the next, and from one wall to the other."""
_ORIGINS_A_DOOR = 2
"""Trailers are unloaded quickly, so they share doors. Each destination has a door to itself."""
_DESTINATIONS_A_SPARE_DOOR = 9
"""There is one more outbound door for every so many destinations."""
_MOST_TRUCKS = MAX_DOORS * _DESTINATIONS_A_SPARE_DOOR // (_DESTINATIONS_A_SPARE_DOOR + 1)
"""On each side, so that the doors stay within their limit."""
_PALLETS_AN_ORIGIN = 500
"""What an origin sends on average, in about a month."""
_ORIGIN_SPREAD, _DESTINATION_SPREAD, _PAIR_SPREAD = 0.4, 1.0, 1.0
"""A pair's mean flow is the product of three log-normal factors, whose logarithms have these standard deviations."""


def generate(size: re.Match[str], rng: np.random.Generator, suffix: str) -> DoorProblem:
    """A terminal, which always has a plan.

    Args:
        size: A match of `SIZE`. `terminalL_60x45` means an L with 60 origins and 45 destinations.
        rng: It draws the flows, which are the same for every shape.
        suffix: Goes at the end of the instance's name.

    Raises:
        InputError: The size is beyond the limits.
    """
    shape, origins, destinations = size[1].upper(), int(size[2]), int(size[3])
    if not (1 <= origins <= _MOST_TRUCKS and 1 <= destinations <= _MOST_TRUCKS):
        raise InputError(f"{size[0]}: a terminal has 1 to {_MOST_TRUCKS} trucks a side")
    means = rng.lognormal(sigma=_PAIR_SPREAD, size=(origins, destinations))
    means *= rng.lognormal(sigma=_ORIGIN_SPREAD, size=(origins, 1))
    means *= rng.lognormal(sigma=_DESTINATION_SPREAD, size=destinations)
    flows = rng.poisson(means * _PALLETS_AN_ORIGIN * origins / means.sum())

    inbound_doors = math.ceil(origins / _ORIGINS_A_DOOR)
    outbound_doors = destinations + destinations // _DESTINATIONS_A_SPARE_DOOR
    floor, distances = terminal_dock(shape, inbound_doors, outbound_doors, _SPACING, _WIDTH)
    return DoorProblem(
        flows,
        distances,
        inbound_capacity=math.inf,
        outbound_capacity=math.inf,
        name=f"Gen_terminal{shape}_{origins}x{destinations}{suffix}",
        inbound_max_trucks=_ORIGINS_A_DOOR,
        outbound_max_trucks=1,
        floor=floor,
    )
