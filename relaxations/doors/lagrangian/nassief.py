"""The relaxation of Nassief et al. (2016), as the thesis describes it.

It prices the lifted capacities of M301 and the rows that tie z to x and y. What is left falls apart
into a cheapest path for each pair of trucks and a knapsack for each door.
"""

import numpy as np

from crossdock.arrays import Bools, Floats
from crossdock.compiled import kernel
from crossdock.job import Job
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.side import Side
from crossdock.relaxations.doors.lagrangian.lifted import LiftedCapacities
from crossdock.relaxations.subgradient import Solved


class NassiefRelaxation:
    MODEL = "M301"
    ROWS: tuple[str, ...] = (*LiftedCapacities.ROWS, "z_sums_to_y", "z_sums_to_x")

    def __init__(self, problem: DoorProblem, nodes: int) -> None:
        M, N, I, J = problem.shape
        self._problem, self._nodes = problem, nodes
        self._rows = LiftedCapacities(problem)
        self.nonnegative = np.arange(self._rows.count + M * N * (I + J)) < self._rows.count

    def solve(self, multipliers: Floats, job: Job, thorough: bool = False) -> Solved:
        M, N, I, J = self._problem.shape
        lifted, to_y, to_x = np.split(multipliers, [self._rows.count, self._rows.count + M * N * J])
        to_y, to_x = to_y.reshape(M, N, J), to_x.reshape(M, N, I)
        paths, origins, destinations = self._rows.priced(lifted)
        paths = (paths.transpose(0, 2, 1, 3) + to_y[:, :, None, :] + to_x[:, :, :, None]).reshape(M, N, -1)
        origins, destinations = origins - to_x.sum(axis=1), destinations - to_y.sum(axis=0)
        z = (paths.argmin(axis=2)[:, :, None] == np.arange(I * J)).reshape(M, N, I, J) * 1.0
        x, x_unproved = self._fill_doors(self._problem.inbound, origins)
        y, y_unproved = self._fill_doors(self._problem.outbound, destinations)
        terms = np.concatenate([paths.min(axis=2).ravel(), (origins * x).ravel(), (destinations * y).ravel()])
        excess = [
            self._rows.excess(x, y, z.transpose(0, 2, 1, 3)),
            (z.sum(axis=2) - y).ravel(),
            (z.sum(axis=3) - x[:, None, :]).ravel(),
        ]
        value, unproved = float(terms.sum()), x_unproved + y_unproved
        rounding = 1e-11 * float(np.abs(terms).sum() + np.abs(multipliers).sum())
        return Solved(value - unproved - rounding, value, np.concatenate(excess), unproved == 0)

    def _fill_doors(self, side: Side, costs: Floats) -> tuple[Floats, float]:
        """The cheapest trucks for each door, and how much cheaper a search that was cut short might have got."""
        chosen, unproved = np.zeros_like(costs), 0.0
        for door in range(side.doors):
            gains = -costs[:, door]
            trucks = np.flatnonzero(gains > 0)
            trucks = trucks[np.argsort(side.volumes[trucks] / gains[trucks], kind="stable")]
            taken, best = np.zeros((2, len(trucks)), dtype=np.bool_)
            unproved += knapsack(gains[trucks], side.volumes[trucks], side.limit[door], taken, best, self._nodes)
            chosen[trucks[best], door] = 1
        return chosen, unproved


@kernel
def knapsack(gains: Floats, volumes: Floats, limit: float, taken: Bools, best: Bools, nodes: int) -> float:
    """Depth first, over items in descending order of gain by volume. Returns how far `best` may be from optimal."""
    best_gain, root, item = 0.0, -1.0, 0
    for _ in range(nodes):
        gain, room = 0.0, limit * (1 + 1e-13)
        for earlier in range(item):
            gain, room = gain + taken[earlier] * gains[earlier], room - taken[earlier] * volumes[earlier]
        while item < len(gains) and volumes[item] <= room:
            taken[item] = True
            gain, room, item = gain + gains[item], room - volumes[item], item + 1
        bound = gain + (gains[item] * room / volumes[item] if item < len(gains) else 0.0)
        root = bound if root < 0 else root
        if gain > best_gain:
            best_gain = gain
            for other in range(len(gains)):
                best[other] = taken[other]
        if item == len(gains) or bound <= best_gain:
            item -= 1
            while item >= 0 and not taken[item]:
                item -= 1
            if item < 0:
                return 0.0
        taken[item] = False
        item += 1
    return root - best_gain
