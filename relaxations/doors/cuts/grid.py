"""Volumes as small whole weights, which index the tables of the cut bound."""

import math
from dataclasses import dataclass

import numpy as np

from crossdock.arrays import Ints, is_whole
from crossdock.problems.doors.line import Line
from crossdock.problems.doors.problem import DoorProblem

MOST_WEIGHT = 6_000
MOST_CELLS = 40_000_000


@dataclass(frozen=True)
class Grid:
    """Volumes and capacities both round down, so whatever fits a door still fits it here.

    Level k is the set of trucks at the first k stations. Arrays are by side, then station or level.
    """

    unit: float
    weights: tuple[Ints, Ints]
    steps: Ints
    """The weight that each station can take."""
    low: Ints
    high: Ints
    """The weights that a level can hold, given the stations before and after it."""

    @property
    def totals(self) -> tuple[int, int]:
        return int(self.weights[0].sum()), int(self.weights[1].sum())

    @property
    def holds_all(self) -> bool:
        """If not, no plan exists, and the windows are empty."""
        return bool((self.low <= self.high).all())

    @property
    def window_cells(self) -> int:
        return int(np.maximum(0, self.high - self.low + 1).prod(axis=0).sum())

    @property
    def cells(self) -> int:
        return max(self.window_cells, (self.totals[0] + 1) * (self.totals[1] + 1))

    def window(self, level: int) -> tuple[slice, slice]:
        low, high = self.low[:, level], self.high[:, level]
        return slice(low[0], high[0] + 1), slice(low[1], high[1] + 1)


def grid_for(problem: DoorProblem, line: Line, most_cells: int = MOST_CELLS) -> Grid:
    """The finest grid within the limit: exact where the volumes are small whole multiples of one unit."""
    volumes = np.concatenate([side.volumes for side in problem.sides])
    flow = problem.total_flow
    common = float(np.gcd.reduce(volumes.astype(np.int64))) if is_whole(volumes) and flow < 2**53 else 0.0
    # Otherwise a power of two, by which division is exact.
    unit = 1.0 if flow == 0 else 2.0 ** math.ceil(math.log2(flow / MOST_WEIGHT))
    unit = common if flow <= common * MOST_WEIGHT and flow else unit
    while (grid := _grid(problem, line, unit)).cells > most_cells and any(grid.totals):
        unit *= 2
    return grid


def _grid(problem: DoorProblem, line: Line, unit: float) -> Grid:
    inbound, outbound = ((side.volumes // unit).astype(np.int64) for side in problem.sides)
    totals = np.array([[inbound.sum()], [outbound.sum()]])
    steps = np.minimum((line.limits * (1 + 1e-12) // unit).astype(np.int64), totals)
    before = np.pad(steps.cumsum(axis=1), ((0, 0), (1, 0)))
    after = before[:, -1:] - before
    return Grid(unit, (inbound, outbound), steps, np.maximum(0, totals - after), np.minimum(totals, before))
