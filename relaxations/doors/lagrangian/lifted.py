"""The thesis's relaxation: M21 with the lifted capacities (4.9b) and (4.9c) priced into the cost."""

import math

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.formulations.doors.blocks import volumes_and_capacities
from crossdock.job import Job
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors.lagrangian.subproblem import minimise
from crossdock.relaxations.subgradient import Solved

_REMEMBERED = 60
"""The local search starts from so many of the last subproblem's best solutions."""
_FRESH = 30
"""It also starts from so many random ones."""


def path_costs(problem: DoorProblem) -> Floats:
    """Shape (M, I, N, J): what the flow of each pair of trucks of `problem` costs between each pair of doors."""
    return problem.flows[:, None, :, None] * problem.distances[None, :, None, :]


class LiftedCapacities:
    """The lifted capacities of `problem`, with the volumes s and r and the capacities S and R of its two sides:

        the sum over m of s[m] z[m, i, n, j] <= S[i] y[n, j], with the multiplier lambda[i, n, j];
        the sum over n of r[n] z[m, i, n, j] <= R[j] x[m, i], with the multiplier gamma[j, m, i].

    A vector of multipliers has all lambdas and then all gammas, which is the order of the model's rows.

    Attributes:
        count: The number of rows.
    """

    ROWS = ("lifted_inbound", "lifted_outbound")
    """The names of the two families among the model's components."""

    def __init__(self, problem: DoorProblem) -> None:
        M, N, I, J = problem.shape
        self.count = I * J * (M + N)
        self._lambda_shape = (I, N, J)
        self._gamma_shape = (J, M, I)
        self._costs = path_costs(problem)
        self._volumes = [side.volumes for side in problem.sides]
        self._capacities = [np.array(volumes_and_capacities(side)[1]) for side in problem.sides]

    def priced(self, multipliers: Floats) -> tuple[Floats, Floats, Floats]:
        """The costs of z, x and y with the rows priced at these `multipliers`. The thesis calls them a, -c and -b."""
        s, r = self._volumes
        S, R = self._capacities
        split = math.prod(self._lambda_shape)
        lambdas = multipliers[:split].reshape(self._lambda_shape)
        gammas = multipliers[split:].reshape(self._gamma_shape)

        # Both terms are laid out as z is, by (m, i, n, j).
        inbound_prices = s[:, None, None, None] * lambdas
        outbound_prices = r[:, None] * gammas.transpose(1, 2, 0)[:, :, None, :]
        paths = self._costs + inbound_prices + outbound_prices
        origins = -np.einsum("jmi,j->mi", gammas, R)
        destinations = -np.einsum("inj,i->nj", lambdas, S)
        return paths, origins, destinations

    def excess(self, x: Floats, y: Floats, z: Floats) -> Floats:
        """By how much the point `x`, `y`, `z` breaks each row, or less than zero where it has room: a subgradient."""
        s, r = self._volumes
        S, R = self._capacities
        inbound = np.einsum("m,minj->inj", s, z) - S[:, None, None] * y
        outbound = np.einsum("n,minj->jmi", r, z) - R[:, None, None] * x
        return np.concatenate([inbound.ravel(), outbound.ravel()])


class ThesisRelaxation:
    """The thesis's `Relaxation`, with its compiled subproblem.

    Args:
        problem: The instance. Its door rules are ignored.
        nodes: After so many a subproblem is cut short, unless it is to be solved thoroughly.

    Attributes:
        nonnegative: True for every multiplier, since all the priced rows are inequalities.
    """

    MODEL = "M21"
    """The formulation that is relaxed."""
    ROWS: tuple[str, ...] = LiftedCapacities.ROWS
    """Its priced components, in the order of the multipliers."""

    def __init__(self, problem: DoorProblem, nodes: int) -> None:
        self._rows = LiftedCapacities(problem)
        self._nodes = nodes
        self._doors = problem.inbound.doors
        self._rng = np.random.default_rng(0)
        self._remembered = np.zeros((1, problem.inbound.trucks), dtype=np.int64)
        self.nonnegative = np.ones(self._rows.count, dtype=np.bool_)

    def solve(self, multipliers: Floats, job: Job, thorough: bool = False) -> Solved:
        """Solve the subproblem at these `multipliers` in the time of `job`, with no limit on nodes if `thorough`."""
        paths, origins, destinations = self._rows.priced(multipliers)
        nodes = None if thorough else self._nodes
        found = minimise(paths, origins, destinations, self._guesses(), job, nodes)
        self._remembered = np.vstack([found.inbound, found.local_optima[:_REMEMBERED]])

        x = np.eye(origins.shape[1])[found.inbound]
        y = np.eye(destinations.shape[1])[found.outbound]
        z = np.multiply.outer(x, y)
        return Solved(found.bound, found.value, self._rows.excess(x, y, z), found.exact)

    def _guesses(self) -> Ints:
        """The best solutions of the last subproblem, since the multipliers change little, and random ones."""
        fresh = self._rng.integers(self._doors, size=(_FRESH, self._remembered.shape[1]))
        return np.vstack([self._remembered, fresh])
