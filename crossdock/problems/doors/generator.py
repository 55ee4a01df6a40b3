"""Random instances by the recipe of Guignard et al. (2012)."""

import re

import numpy as np

from crossdock.arrays import Floats
from crossdock.errors import InputError
from crossdock.problems.counts import density_in_a_size
from crossdock.problems.doors.packing import pack, why_infeasible
from crossdock.problems.doors.problem import MAX_DOORS, MAX_TRUCKS, DoorProblem

SIZE = re.compile(r"(\d{1,9})x(\d{1,9})s(\d{1,4})(?:d(\d{1,3}(?:p\d{1,12})?))?", re.IGNORECASE | re.ASCII)

_DOCK_WIDTH = 8
"""The distance between two doors that face each other. Each step along the dock adds 1."""
_FILLED_SHARE = 0.25
"""Of all pairs of an origin and a destination, this share has a flow, unless the size names another."""
_FEWEST_PALLETS, _MOST_PALLETS = 10, 50
"""The range of one flow."""
_CELLS_TO_DRAW = 20_000_000
"""The search for flows that can be packed gives up after about so many cells, which takes seconds."""
_FEWEST_DRAWS, _MOST_DRAWS = 3, 3_000
"""Whatever the size, the number of matrices that are tried lies in this range."""
_PACKING_MOVES_A_TRUCK = 10
"""The effort to pack one draw before the next is tried."""


def generate(size: re.Match[str], rng: np.random.Generator, suffix: str) -> DoorProblem:
    """An instance that has a plan.

    Args:
        size: A match of `SIZE`. `20x10S5` means 20 trucks and 10 doors a side, with 5% slack. A further
            `D12p5` means that 12.5% of the pairs of trucks have a flow.
        rng: It draws the flows.
        suffix: Goes at the end of the instance's name.

    Raises:
        InputError: The size is beyond the limits, or no draw could be packed.
    """
    trucks, doors, slack = map(int, size.groups()[:3])
    density = float(size[4].lower().replace("p", ".")) / 100 if size[4] else _FILLED_SHARE
    if not 0 < density <= 1:
        raise InputError(f"{size[0]}: the density must be above 0 and at most 100%")
    if not (1 <= trucks <= MAX_TRUCKS and 1 <= doors <= MAX_DOORS):
        raise InputError(f"{size[0]}: a side has 1 to {MAX_TRUCKS} trucks and 1 to {MAX_DOORS} doors")
    positions = np.arange(doors)
    distances = _DOCK_WIDTH + np.abs(positions[:, None] - positions)
    name = f"Gen_{trucks}x{doors}S{slack}{'' if density == _FILLED_SHARE else density_in_a_size(density)}{suffix}"
    draws = int(np.clip(_CELLS_TO_DRAW // trucks**2, _FEWEST_DRAWS, _MOST_DRAWS))
    for _ in range(draws):
        flows = _draw_flows(trucks, density, rng)
        capacity = int(flows.sum()) * (100 + slack) // (100 * doors) + 1
        problem = DoorProblem(flows, distances, capacity, capacity, name)
        if _can_be_packed(problem, rng):
            return problem
    raise InputError(f"{size[0]}: none of {draws} draws could be packed; use more slack or fewer doors")


def _draw_flows(trucks: int, density: float, rng: np.random.Generator) -> Floats:
    """A permutation first gives every truck one flow, and the other flows fall anywhere."""
    filled = np.zeros((trucks, trucks), dtype=bool)
    filled[np.arange(trucks), rng.permutation(trucks)] = True
    more = max(0, round(trucks**2 * density) - trucks)
    filled.flat[rng.choice(np.flatnonzero(~filled), more, replace=False)] = True
    pallets = rng.integers(_FEWEST_PALLETS, _MOST_PALLETS + 1, filled.shape)
    return np.where(filled, pallets, 0).astype(np.float64)


def _can_be_packed(problem: DoorProblem, rng: np.random.Generator) -> bool:
    if why_infeasible(problem):
        return False
    return all(pack(side, rng, _PACKING_MOVES_A_TRUCK * side.trucks) is not None for side in problem.sides)
