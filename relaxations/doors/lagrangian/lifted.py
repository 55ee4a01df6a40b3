"""The thesis's relaxation: M21 with the lifted capacities (4.9b) and (4.9c) priced into the cost."""

import math

import numpy as np

from crossdock.arrays import Floats
from crossdock.formulations.doors.blocks import volumes_and_capacities
from crossdock.job import Job
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors.lagrangian.start import LpDuals, Start
from crossdock.relaxations.doors.lagrangian.subproblem import Costs, Subproblems
from crossdock.relaxations.relaxation import Solved


def path_costs(problem: DoorProblem) -> Floats:
    """Shape (M, I, N, J): what the flow of each pair of trucks of `problem` costs between each pair of doors."""
    return problem.flows[:, None, :, None] * problem.distances[None, :, None, :]


class LiftedCapacities:
    """The lifted capacities of `problem`, with the volumes s and r and the capacities S and R of its two sides:

        the sum over m of s[m] z[m, i, n, j] <= S[i] y[n, j], with the multiplier lambda[i, n, j];
        the sum over n of r[n] z[m, i, n, j] <= R[j] x[m, i], with the multiplier gamma[j, m, i].

    A vector of multipliers has all lambdas and then all gammas, which is the order of the model's rows.

    Attributes:
        counts: The number of rows in each family, by its name among the model's components.
        count: The number of all rows.
    """

    def __init__(self, problem: DoorProblem) -> None:
        M, N, I, J = problem.shape
        self.counts = {"lifted_inbound": I * N * J, "lifted_outbound": J * M * I}
        self.count = sum(self.counts.values())
        self._lambda_shape = (I, N, J)
        self._gamma_shape = (J, M, I)
        self._costs = path_costs(problem)
        self._volumes = [side.volumes for side in problem.sides]
        self._capacities = [np.array(volumes_and_capacities(side)[1]) for side in problem.sides]

    def priced(self, multipliers: Floats) -> Costs:
        """The costs of z, x and y with the rows priced at these `multipliers`. The thesis calls them a, -c and -b."""
        s, r = self._volumes
        S, R = self._capacities
        split = math.prod(self._lambda_shape)
        lambdas = multipliers[:split].reshape(self._lambda_shape)
        gammas = multipliers[split:].reshape(self._gamma_shape)

        # Both terms are laid out as z is, by (m, i, n, j).
        inbound_prices = s[:, None, None, None] * lambdas
        outbound_prices = r[:, None] * gammas.transpose(1, 2, 0)[:, :, None, :]
        paths = np.add(inbound_prices, outbound_prices, order="C")
        paths += self._costs
        origins = -np.einsum("jmi,j->mi", gammas, R)
        destinations = -np.einsum("inj,i->nj", lambdas, S)
        return Costs(paths, origins, destinations)

    def excess(self, x: Floats, y: Floats, z: Floats) -> Floats:
        """By how much the point `x`, `y`, `z` breaks each row, or less than zero where it has room: a subgradient."""
        s, r = self._volumes
        S, R = self._capacities
        inbound = np.einsum("m,minj->inj", s, z) - S[:, None, None] * y
        outbound = np.einsum("n,minj->jmi", r, z) - R[:, None, None] * x
        return np.concatenate([inbound.ravel(), outbound.ravel()])

    def excess_of_choices(self, x: Floats, y: Floats) -> Floats:
        """The same where z is the product of `x` and `y`. Each row is then a capacity row times a variable."""
        inbound, outbound = (
            volumes @ own - room for volumes, own, room in zip(self._volumes, (x, y), self._capacities, strict=True)
        )
        return np.concatenate([np.outer(inbound, y), np.outer(outbound, x)], axis=None)


class ThesisRelaxation:
    """The thesis's `Relaxation`, with its compiled subproblem.

    Args:
        problem: The instance. Its door rules are ignored.
        nodes: After so many a subproblem is cut short, unless it is to be solved thoroughly.

    Attributes:
        priced: By the name of each priced family, in the order of the multipliers, how many it has.
        nonnegative: True for every multiplier, since all the priced rows are inequalities.
    """

    MODEL = "M21"
    """The formulation that is relaxed."""

    def __init__(self, problem: DoorProblem, nodes: int) -> None:
        self._rows = LiftedCapacities(problem)
        self._subproblems = Subproblems(problem.shape, nodes)
        self.priced = self._rows.counts
        self.nonnegative = np.ones(self._rows.count, dtype=np.bool_)

    def start_from(self, lp: LpDuals, job: Job) -> Start:
        """The multipliers that are among the duals of the `lp`. That takes none of the time of `job`."""
        self._subproblems.prices = lp.by_rows["z_sums_to_x"].transpose(0, 2, 1)
        return lp.start(self.priced)

    def solve(self, multipliers: Floats, job: Job, thorough: bool = False) -> Solved:
        """Solve the subproblem at these `multipliers` in the time of `job`, with no limit on nodes if `thorough`."""
        x, y, value, bound, exact = self._subproblems.minimise(self._rows.priced(multipliers), job, thorough)
        return Solved(bound, value, self._rows.excess_of_choices(x, y), exact, x, y)
