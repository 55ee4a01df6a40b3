"""The relaxation of Nassief et al. (2016), as the thesis describes it.

It prices the lifted capacities of M301 and the rows that tie z to x and y. What is left falls apart
into a cheapest path for each pair of trucks and a knapsack for each door.
"""

import numpy as np

from crossdock.arrays import Bools, Floats
from crossdock.job import Job
from crossdock.machine.compiled import kernel
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.side import Side
from crossdock.relaxations.doors.lagrangian.lifted import LiftedCapacities
from crossdock.relaxations.doors.lagrangian.start import LpDuals, Start
from crossdock.relaxations.relaxation import Solved

_ROUNDING = 1e-11
"""By how much rounding can change the bound, as a share of the sizes of its terms and of the multipliers."""
_LOAD_ROUNDING = 1e-13
"""A knapsack gets this share more room, so that no load that fits is lost by adding it up in another order."""


class NassiefRelaxation:
    """The `Relaxation` of Nassief et al., with its compiled subproblem.

    After the multipliers of `LiftedCapacities` come those of two families of equations:

        the sum over i of z[m, i, n, j] = y[n, j], by (m, n, j);
        the sum over j of z[m, i, n, j] = x[m, i], by (m, n, i).

    Args:
        problem: The instance. Its door rules are ignored.
        nodes: After so many a knapsack is cut short.

    Attributes:
        priced: By the name of each priced family, in the order of the multipliers, how many it has.
        nonnegative: By multiplier, whether it belongs to an inequality.
    """

    MODEL = "M301"
    """The formulation that is relaxed."""

    def __init__(self, problem: DoorProblem, nodes: int) -> None:
        M, N, I, J = problem.shape
        self._problem = problem
        self._nodes = nodes
        self._rows = LiftedCapacities(problem)
        self.priced = self._rows.counts | {"z_sums_to_y": M * N * J, "z_sums_to_x": M * N * I}
        self.nonnegative = np.arange(sum(self.priced.values())) < self._rows.count

    def start_from(self, lp: LpDuals, job: Job) -> Start:
        """The multipliers that are among the duals of the `lp`. That takes none of the time of `job`."""
        return lp.start(self.priced)

    def solve(self, multipliers: Floats, job: Job, thorough: bool = False) -> Solved:
        """Solve the subproblem at these `multipliers`. That is so quick that `job` and `thorough` are ignored."""
        M, N, I, J = self._problem.shape
        paths, origins, destinations = self._priced(multipliers)
        is_cheapest = paths.argmin(axis=2)[:, :, None] == np.arange(I * J)
        z = is_cheapest.reshape(M, N, I, J).astype(np.float64)
        x, x_unproved = self._fill_doors(self._problem.inbound, origins)
        y, y_unproved = self._fill_doors(self._problem.outbound, destinations)

        terms = np.concatenate([paths.min(axis=2).ravel(), (origins * x).ravel(), (destinations * y).ravel()])
        value = float(terms.sum())
        unproved = x_unproved + y_unproved
        rounding = _ROUNDING * float(np.abs(terms).sum() + np.abs(multipliers).sum())
        excess = [
            self._rows.excess(x, y, z.transpose(0, 2, 1, 3)),
            (z.sum(axis=2) - y).ravel(),
            (z.sum(axis=3) - x[:, None, :]).ravel(),
        ]
        return Solved(value - unproved - rounding, value, np.concatenate(excess), unproved == 0, x, y)

    def _priced(self, multipliers: Floats) -> tuple[Floats, Floats, Floats]:
        """The costs of z, x and y at these multipliers, in the shapes (M, N, I * J), (M, I) and (N, J)."""
        M, N, I, J = self._problem.shape
        lifted, to_y, to_x = np.split(multipliers, [self._rows.count, self._rows.count + M * N * J])
        to_y = to_y.reshape(M, N, J)
        to_x = to_x.reshape(M, N, I)
        paths, origins, destinations = self._rows.priced(lifted)
        paths = paths.transpose(0, 2, 1, 3) + to_y[:, :, None, :] + to_x[:, :, :, None]
        return paths.reshape(M, N, -1), origins - to_x.sum(axis=1), destinations - to_y.sum(axis=0)

    def _fill_doors(self, side: Side, costs: Floats) -> tuple[Floats, float]:
        """The cheapest trucks for each door, and how much cheaper a search that was cut short might have got."""
        chosen = np.zeros_like(costs)
        unproved = 0.0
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
    """Choose the items of most gain that fit, by a depth-first branch and bound that tries taking an item first.

    At each node, `taken` has the decisions on the items before `item`, and is False from there on. The node takes the
    next items for as long as they fit. Adding the part of the next one that fits gives the LP's bound for the node.

    Args:
        gains: Shape (items,): all positive, in descending order of gain by volume.
        volumes: Shape (items,): the room that each takes.
        limit: The room that there is.
        taken: Shape (items,): scratch, which must be all False.
        best: Shape (items,): it must be all False, and gets the best choice that is found.
        nodes: After so many, at least 1, the search is cut short.

    Returns:
        How much more than `best` the optimum can gain. That is zero if the search was finished.
    """
    items = len(gains)
    best_gain = root_bound = 0.0
    item = 0
    for node in range(nodes):
        # The sums start afresh at every node, so that no rounding builds up.
        gain = 0.0
        room = limit * (1 + _LOAD_ROUNDING)
        for earlier in range(item):
            if taken[earlier]:
                gain += gains[earlier]
                room -= volumes[earlier]
        while item < items and volumes[item] <= room:
            taken[item] = True
            gain += gains[item]
            room -= volumes[item]
            item += 1

        bound = gain
        if item < items:
            bound += gains[item] * room / volumes[item]
        if node == 0:
            root_bound = bound
        if gain > best_gain:
            best_gain = gain
            for other in range(items):
                best[other] = taken[other]

        # The next node leaves out the item that did not fit or, if this branch is spent, the last that was taken.
        if item == items or bound <= best_gain:
            item -= 1
            while item >= 0 and not taken[item]:
                item -= 1
            if item < 0:
                return 0.0
        taken[item] = False
        item += 1
    return root_bound - best_gain
