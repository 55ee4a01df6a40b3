"""The relaxation `knapsacks`: the thesis's subproblem, with whole knapsacks priced in place of the lifted capacities.

Where y[n, j] is 1, the z[:, i, n, j] of a plan are a set of origins that fits door i. So for any prices p >= 0 on them,

    the sum over m of p[m, i, n, j] z[m, i, n, j] <= y[n, j] x the highest price of a set that fits door i.

The same holds for the destinations at each outbound door. All these rows go into the cost, and their prices are the
multipliers. With prices in proportion to the volumes, they are at least as strong as the thesis's lifted capacities.
"""

import math

import numpy as np

from crossdock.arrays import Floats
from crossdock.job import Job
from crossdock.problems.checkpoints import Checkpoint, carry_on
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors.lagrangian.door_knapsacks import DoorKnapsacks, seen_from_outbound
from crossdock.relaxations.doors.lagrangian.lifted import path_costs
from crossdock.relaxations.doors.lagrangian.smoothing import Smoothed
from crossdock.relaxations.doors.lagrangian.start import LpDuals, Start
from crossdock.relaxations.doors.lagrangian.subproblem import Costs, Subproblems
from crossdock.relaxations.relaxation import Solved

_SMOOTHING_SHARE = 0.7
"""The most of the time that the search for the first multipliers may take. On large docks it brings all the gain."""
_SOFTNESS = 1e-13
"""Sets tie if their prices differ by this share of the highest price. That can only lower the bound."""


class KnapsackRelaxation:
    """The `Relaxation` with knapsacks. The multipliers are the inbound prices and then the outbound, by (m, i, n, j).

    Args:
        problem: The instance. Its door rules are ignored.
        nodes: After so many a subproblem is cut short, unless it is to be solved thoroughly.
        checkpoint: It may end the set-up.

    Attributes:
        priced: By the name of each priced family, in the order of the multipliers, how many it has.
        nonnegative: True for every multiplier.
    """

    MODEL = "M21"
    """The formulation whose LP gives the start."""

    def __init__(self, problem: DoorProblem, nodes: int, checkpoint: Checkpoint = carry_on) -> None:
        M, N, I, J = problem.shape
        self._problem = problem
        self._costs = path_costs(problem)
        self._knapsacks = (
            DoorKnapsacks(problem.inbound, N * J, checkpoint),
            DoorKnapsacks(problem.outbound, M * I, checkpoint),
        )
        self._subproblems = Subproblems(problem.shape, nodes)
        self.priced = dict.fromkeys(("inbound_knapsacks", "outbound_knapsacks"), self._costs.size)
        self.nonnegative = np.ones(2 * self._costs.size, dtype=np.bool_)

    def start_from(self, lp: LpDuals, job: Job) -> Start:
        """The multipliers that `smoothing` reaches from the duals of the `lp`, in a share of the time of `job`."""
        if job.halted():
            return Start(np.zeros(len(self.nonnegative)), "zero", lp.bound)
        smoothed = Smoothed(self._problem, self._knapsacks)
        multipliers, prices = smoothed.climbed_from(lp, job.step(_SMOOTHING_SHARE * job.seconds_left))
        multipliers = self._lifted(multipliers)
        self._subproblems.prices = -prices
        at_the_root = self._subproblems.first_bound(self._priced(multipliers)[0], job)
        job.monitor.report(bound=at_the_root)
        return Start(multipliers, lp.source, max(lp.bound, at_the_root))

    def solve(self, multipliers: Floats, job: Job, thorough: bool = False) -> Solved:
        """Solve the subproblem at these `multipliers` in the time of `job`.

        If it is `thorough`, it has no limit on nodes, and lifts the multipliers first. That never lowers the bound.
        """
        costs, origins_taken, destinations_taken = self._priced(self._lifted(multipliers) if thorough else multipliers)
        x, y, value, bound, exact = self._subproblems.minimise(costs, job, thorough)
        inbound = (x[:, :, None, None] - origins_taken) * y
        outbound = (y - destinations_taken) * x[:, :, None, None]
        return Solved(bound, value, np.concatenate([inbound, outbound], axis=None), exact, x, y)

    def _lifted(self, multipliers: Floats) -> Floats:
        """A higher price is free while its truck is in no best set, and it makes the subproblem's paths dearer."""
        lifted = multipliers.reshape(2, *self._costs.shape).copy()
        self._knapsacks[0].lift(lifted[0])
        self._knapsacks[1].lift(seen_from_outbound(lifted[1]))
        return lifted.ravel()

    def _priced(self, multipliers: Floats) -> tuple[Costs, Floats, Floats]:
        """The subproblem, and by (m, i, n, j) the best sets of the inbound and of the outbound knapsacks."""
        inbound, outbound = multipliers.reshape(2, *self._costs.shape)
        softness = max(_SOFTNESS * float(multipliers.max()), math.sqrt(math.ulp(0.0)))
        to_destinations, origins_taken = self._knapsacks[0].best(inbound, softness)
        to_origins, destinations_taken = self._knapsacks[1].best(seen_from_outbound(outbound), softness)
        costs = Costs(self._costs + inbound + outbound, -to_origins.sum(axis=0), -to_destinations.sum(axis=0))
        return costs, origins_taken, seen_from_outbound(destinations_taken)
