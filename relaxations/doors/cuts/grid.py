"""Small whole weights for the trucks, which index the tables of the cut bound."""

import math
from dataclasses import dataclass, replace

import numpy as np

from crossdock.arrays import Ints, is_whole
from crossdock.job import Job
from crossdock.problems.doors.line import NO_DOOR, Line
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors.packing_weights import packing_weights, rooms_for

MOST_WEIGHT = 6_000
"""The most that one side's trucks weigh together on the finest grid."""
MOST_CELLS = 40_000_000
"""The default limit on `Grid.cells`, which decides the memory and the time that the tables take."""

_PACKING_WEIGHT = 1_500
"""About what a side's trucks weigh together on a grid of packing weights."""
_MOST_TRUCKS_A_DOOR = 1.75
"""With more, the trucks pack so well that their volumes make the better grid."""
_MOST_SPARE_SHARE = 0.5
"""Packing weights are taken if they leave the doors less than this share of the spare room that volumes do."""
_EXACT_INTEGERS = 2**53
"""Below this, floats hold every whole number."""
_ROUNDING = 1e-12
"""Capacities are raised by this share before they are rounded down, in case a sum of volumes was rounded to fit."""


@dataclass(frozen=True)
class Grid:
    """Whole weights for trucks and doors, such that whatever fits a door still fits it here.

    Level k is the set of trucks at the first k stations. Its window is the range of weights that it can have.
    """

    unit: float
    """The volume that a weight of 1 stands for. With packing weights, it does so only on average."""
    weights: tuple[Ints, Ints]
    """By side, the weight of each truck."""
    steps: Ints
    """Shape (2, stations): by side, the weight that each station can take."""
    low: Ints
    """Shape (2, stations + 1): by side, the least weight of each level, which is what later stations cannot take."""
    high: Ints
    """Shape (2, stations + 1): by side, the greatest weight of each level, which is what its stations can take."""
    is_by_volume: bool = True
    """Whether the weights are the volumes rounded down, and not packing weights."""

    @property
    def totals(self) -> tuple[int, int]:
        """The weight of all origins, and that of all destinations. Rounding can make them differ."""
        return int(self.weights[0].sum()), int(self.weights[1].sum())

    @property
    def holds_all(self) -> bool:
        """Whether the stations together can take all weight. If not, no plan exists, and the windows are empty."""
        return bool((self.low <= self.high).all())

    @property
    def spare(self) -> float:
        """The share of all weight for which the stations have room to spare."""
        return int(self.steps.sum()) / max(1, sum(self.totals)) - 1

    @property
    def cells(self) -> int:
        """The size of the table of least cuts, or that of all the levels' windows together if it is larger."""
        window_lengths = np.maximum(0, self.high - self.low + 1)
        in_windows = int(window_lengths.prod(axis=0).sum())
        in_table = (self.totals[0] + 1) * (self.totals[1] + 1)
        return max(in_windows, in_table)

    def window(self, level: int) -> tuple[slice, slice]:
        """The weights that this `level` can have, as an index into a table by origin and destination weight."""
        low, high = self.low[:, level], self.high[:, level]
        return slice(low[0], high[0] + 1), slice(low[1], high[1] + 1)


def grid_for(problem: DoorProblem, line: Line, most_cells: int = MOST_CELLS) -> Grid:
    """The finest grid within a limit. It loses nothing where the volumes are small whole multiples of one unit.

    Args:
        problem: The instance.
        line: Its stations.
        most_cells: The unit is doubled until the grid has no more cells than this, or all weights are zero.
    """
    grid = _grid(problem, line, _finest_unit(problem))
    while grid.cells > most_cells and any(grid.totals):
        grid = _grid(problem, line, 2 * grid.unit)
    return grid


def tightest_grid(problem: DoorProblem, line: Line, most_cells: int, job: Job) -> Grid:
    """The grid of `grid_for`, or one of packing weights where the trucks are so large that those say far more.

    Args:
        problem: The instance.
        line: Its stations.
        most_cells: The most cells that the grid may have.
        job: It has the time for finding packing weights.
    """
    by_volume = grid_for(problem, line, most_cells)
    if any(side.trucks > _MOST_TRUCKS_A_DOOR * side.doors for side in problem.sides):
        return by_volume
    weights, steps = [], []
    for side, doors in zip(problem.sides, line.doors, strict=True):
        found = packing_weights(side, job)
        if found is None:
            return by_volume
        own = np.where(side.volumes > 0, found * _PACKING_WEIGHT // found.sum(), 0)
        weights.append(own)
        steps.append(np.where(doors == NO_DOOR, 0, rooms_for(own, side)[doors]))
    by_packing = _with_windows(problem.total_flow / _PACKING_WEIGHT, (weights[0], weights[1]), np.array(steps))
    if by_packing.cells <= most_cells and by_packing.spare < _MOST_SPARE_SHARE * by_volume.spare:
        return replace(by_packing, is_by_volume=False)
    return by_volume


def _finest_unit(problem: DoorProblem) -> float:
    """The volumes' greatest common divisor if that is coarse enough, and else a power of two, which divides exactly."""
    flow = problem.total_flow
    if flow == 0:
        return 1.0
    volumes = np.concatenate([side.volumes for side in problem.sides])
    if is_whole(volumes) and flow < _EXACT_INTEGERS:
        divisor = float(np.gcd.reduce(volumes.astype(np.int64)))
        if flow <= divisor * MOST_WEIGHT:
            return divisor
    return 2.0 ** math.ceil(math.log2(flow / MOST_WEIGHT))


def _grid(problem: DoorProblem, line: Line, unit: float) -> Grid:
    inbound, outbound = ((side.volumes // unit).astype(np.int64) for side in problem.sides)
    capacities = (line.limits * (1 + _ROUNDING) // unit).astype(np.int64)
    return _with_windows(unit, (inbound, outbound), capacities)


def _with_windows(unit: float, weights: tuple[Ints, Ints], capacities: Ints) -> Grid:
    totals = np.array([[own.sum()] for own in weights])
    steps = np.minimum(capacities, totals)
    room_before = np.pad(steps.cumsum(axis=1), ((0, 0), (1, 0)))
    room_after = room_before[:, -1:] - room_before
    low = np.maximum(0, totals - room_after)
    high = np.minimum(totals, room_before)
    return Grid(unit, weights, steps, low, high)
