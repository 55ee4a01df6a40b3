"""Random instances by the recipe of Guignard et al. (2012)."""

import re

import numpy as np

from crossdock.arrays import Floats
from crossdock.errors import InputError
from crossdock.problems.doors.packing import pack, why_infeasible
from crossdock.problems.doors.problem import MAX_DOORS, MAX_TRUCKS, DoorProblem

SIZE = re.compile(r"(\d{1,9})x(\d{1,9})s(\d{1,4})", re.IGNORECASE | re.ASCII)

_DOCK_WIDTH = 8
_CELLS_TO_DRAW = 20_000_000


def generate(size: re.Match[str], rng: np.random.Generator, suffix: str) -> DoorProblem:
    """A packable instance. The size `20x10S5` means 20 trucks and 10 doors a side, with 5% slack."""
    trucks, doors, slack = map(int, size.groups())
    if not (1 <= trucks <= MAX_TRUCKS and 1 <= doors <= MAX_DOORS):
        raise InputError(f"{size[0]}: a side has 1 to {MAX_TRUCKS} trucks and 1 to {MAX_DOORS} doors")
    positions = np.arange(doors)
    distances = _DOCK_WIDTH + np.abs(positions[:, None] - positions)
    name = f"Gen_{trucks}x{doors}S{slack}{suffix}"
    draws = int(np.clip(_CELLS_TO_DRAW // trucks**2, 3, 3_000))
    for _ in range(draws):
        flows = _draw_flows(trucks, rng)
        capacity = int(flows.sum()) * (100 + slack) // (100 * doors) + 1
        problem = DoorProblem(flows, distances, capacity, capacity, name)
        if not why_infeasible(problem) and all(
            pack(side, rng, moves=10 * trucks) is not None for side in problem.sides
        ):
            return problem
    raise InputError(f"{size[0]}: none of {draws} draws could be packed; use more slack or fewer doors")


def _draw_flows(trucks: int, rng: np.random.Generator) -> Floats:
    """A quarter of the cells, with one in every row and column, hold 10 to 50 pallets."""
    filled = np.zeros((trucks, trucks), dtype=bool)
    filled[np.arange(trucks), rng.permutation(trucks)] = True
    more = max(0, round(trucks**2 / 4) - trucks)
    filled.flat[rng.choice(np.flatnonzero(~filled), more, replace=False)] = True
    return np.where(filled, rng.integers(10, 51, filled.shape), 0).astype(np.float64)
