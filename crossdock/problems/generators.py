"""Random instances of any of the problems. The way a size is written tells which."""

from numbers import Integral
from typing import Any

import numpy as np

from crossdock.errors import InputError
from crossdock.problems.doors import generator as doors
from crossdock.problems.routing import generator as routing
from crossdock.problems.trucks import generator as trucks


def generate(size: str, seed: int = 0) -> Any:
    """Doors: `20x10S5`. Trucks with time windows: `50x10`. Routing: `small_4x4P3` or `large1_20x20V10P5`."""
    if not (isinstance(seed, Integral) and seed >= 0):
        raise InputError(f"the seed must be a whole number that is not negative, but is {seed!r}")
    for recipe in (doors, trucks, routing):
        if match := recipe.SIZE.fullmatch(size.strip()):
            return recipe.generate(match, np.random.default_rng(seed), f"_seed{seed}" if seed else "")
    raise InputError(f"{size!r} is no size: write 20x10S5 for doors, 50x10 for trucks, or small_4x4P3 for routing")
