"""Random instances of any of the problems. The way a size is written tells which."""

from numbers import Integral, Real

import numpy as np

from crossdock.errors import InputError
from crossdock.kind import KINDS, AnyProblem
from crossdock.problems.counts import density_in_a_size


def generate(size: str, seed: int = 0, *, density: float | None = None) -> AnyProblem:
    """Draw a random instance like those of the literature. It always has a feasible plan.

    The way in which the size is written tells the problem:

    - `20x10S5` is a `DoorProblem` with 20 trucks and 10 doors on each side, whose doors have 5% more room than the
      flows need.
    - `terminalL_60x45` is a `DoorProblem` like a freight terminal, with 60 origins and 45 destinations. Its doors stand
      on both walls of an `I`, `L`, `U` or `T`, and each takes two origins or one destination.
    - `rows_24x3` is a `RowProblem` with 24 trucks and 3 doors at each position.
    - `50x10` is a `TruckProblem` with 50 trucks and 10 docks.
    - `schedule_30x6` is a `ScheduleProblem` with 30 trucks and 6 doors on each side, like the benchmark's set A.
      `schedule_30x6B` and `schedule_30x6C` are like its other sets.
    - `large1_20x15V10P5` is a `RoutingProblem` with 20 suppliers, 15 customers, 10 trucks a side and 5 products. The
      first word is one of the recipes `small`, `large1`, `large2` and `tuning`. Without the `V`, the recipe decides the
      number of trucks.

    Args:
        size: The problem and its size, in any letter case.
        seed: A whole number from 0. The same size and seed always give the same instance.
        density: For a size like `20x10S5`, the share of the pairs of trucks that have a flow. It is 0.25 by default,
            and every truck gets at least one flow. The size `20x10S5D50` means the same as a density of 0.5.

    Returns:
        The instance. `read` makes it again from its `name`. A type checker cannot tell its kind from the size, so
        annotate the variable, as in `problem: cd.DoorProblem = cd.generate("8x4S30")`.

    Raises:
        InputError: The size is misspelt or beyond the limits, the seed is negative, or a dock has so little slack that
            no draw could be packed.

    Example:
        >>> cd.generate("8x4S30")
        DoorProblem('Gen_8x4S30', 8 origins, 8 destinations, 4 + 4 doors)
        >>> cd.generate("12x4", seed=1)
        TruckProblem('Gen_12x4_seed1', 12 trucks, 4 docks)
        >>> cd.generate("small_4x4P3")
        RoutingProblem('Gen_small_4x4V2P3', 4 suppliers, 4 customers, 3 products)
    """
    if not (isinstance(seed, Integral) and seed >= 0):
        raise InputError(f"the seed must be a whole number that is not negative, but is {seed!r}")
    suffix = f"_seed{seed}" if seed else ""
    if density is not None and not (isinstance(density, Real) and 0 < density <= 1):
        raise InputError(f"the density is a share above 0 and at most 1, such as 0.5, and not {density!r}")
    whole_size = size.strip() + ("" if density is None else density_in_a_size(density))
    for kind in KINDS.values():
        problem = kind.generate(whole_size, np.random.default_rng(seed), suffix)
        if problem is not None:
            return problem
    if density is not None:
        raise InputError(f"a density goes with a size such as 20x10S5, and not with {size!r}")
    forms = [f"{kind.sizes} for {kind.title}" for kind in KINDS.values() if kind.sizes]
    raise InputError(f"{size!r} is no size: write {', '.join(forms)}")
