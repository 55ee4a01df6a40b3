"""The thesis's relaxation: M21 with the lifted capacities (4.9b) and (4.9c) priced into the cost."""

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.formulations.doors.blocks import volumes_and_capacities
from crossdock.job import Job
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors.lagrangian.subproblem import minimise
from crossdock.relaxations.subgradient import Solved

_REMEMBERED = 60
_FRESH = 30
"""The local search starts from so many of the last subproblem's best solutions, and from so many random ones."""


class LiftedCapacities:
    """The multipliers lambda[i, n, j] and gamma[j, m, i], in the order of the model's rows."""

    ROWS = ("lifted_inbound", "lifted_outbound")

    def __init__(self, problem: DoorProblem) -> None:
        M, N, I, J = problem.shape
        self.count = I * J * (M + N)
        self._shapes = (I, N, J), (J, M, I)
        self._costs = problem.flows[:, None, :, None] * problem.distances[None, :, None, :]
        self._volumes = [side.volumes for side in problem.sides]
        self._capacities = [np.array(volumes_and_capacities(side)[1]) for side in problem.sides]

    def priced(self, multipliers: Floats) -> tuple[Floats, Floats, Floats]:
        """The costs of z, x and y: the thesis's a, -c and -b."""
        split = int(np.prod(self._shapes[0]))
        lambdas, gammas = multipliers[:split].reshape(self._shapes[0]), multipliers[split:].reshape(self._shapes[1])
        (s, r), (S, R) = self._volumes, self._capacities
        paths = self._costs + s[:, None, None, None] * lambdas + r[:, None] * gammas.transpose(1, 2, 0)[:, :, None, :]
        return paths, -np.einsum("jmi,j->mi", gammas, R), -np.einsum("inj,i->nj", lambdas, S)

    def excess(self, x: Floats, y: Floats, z: Floats) -> Floats:
        """By how much a point breaks each row."""
        (s, r), (S, R) = self._volumes, self._capacities
        inbound = np.einsum("m,minj->inj", s, z) - S[:, None, None] * y
        outbound = np.einsum("n,minj->jmi", r, z) - R[:, None, None] * x
        return np.concatenate([inbound.ravel(), outbound.ravel()])


class ThesisRelaxation:
    """The relaxation with its compiled subproblem, which is cut short after `nodes` nodes unless it is thorough."""

    MODEL = "M21"
    ROWS: tuple[str, ...] = LiftedCapacities.ROWS

    def __init__(self, problem: DoorProblem, nodes: int) -> None:
        self._rows = LiftedCapacities(problem)
        self._nodes = nodes
        self._doors = problem.inbound.doors
        self._rng = np.random.default_rng(0)
        self._remembered = np.zeros((1, problem.inbound.trucks), dtype=np.int64)
        self.nonnegative = np.ones(self._rows.count, dtype=np.bool_)

    def solve(self, multipliers: Floats, job: Job, thorough: bool = False) -> Solved:
        paths, origins, destinations = self._rows.priced(multipliers)
        found = minimise(paths, origins, destinations, self._guesses(), job, None if thorough else self._nodes)
        self._remembered = np.vstack([found.inbound, found.local_optima[:_REMEMBERED]])
        x, y = np.eye(origins.shape[1])[found.inbound], np.eye(destinations.shape[1])[found.outbound]
        return Solved(found.bound, found.value, self._rows.excess(x, y, np.multiply.outer(x, y)), found.exact)

    def _guesses(self) -> Ints:
        """The best solutions of the last subproblem, since the multipliers change little, and random ones."""
        fresh = self._rng.integers(self._doors, size=(_FRESH, self._remembered.shape[1]))
        return np.vstack([self._remembered, fresh])
