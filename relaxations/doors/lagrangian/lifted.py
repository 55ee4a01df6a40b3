"""The thesis's relaxation: M21 with the lifted capacities (4.9b) and (4.9c) priced into the cost."""

import numpy as np

from crossdock.arrays import Floats
from crossdock.formulations.doors.blocks import volumes_and_capacities
from crossdock.job import Job
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors.lagrangian.subproblem import minimise
from crossdock.relaxations.subgradient import Solved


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
    MODEL = "M21"
    ROWS: tuple[str, ...] = LiftedCapacities.ROWS

    def __init__(self, problem: DoorProblem, nodes: int) -> None:
        self._rows = LiftedCapacities(problem)
        self._nodes = nodes
        self._order = np.argsort(-problem.inbound.volumes, kind="stable")
        self._guess = np.zeros(len(self._order), dtype=np.int64)
        self.nonnegative = np.ones(self._rows.count, dtype=np.bool_)

    def solve(self, multipliers: Floats, job: Job, thorough: bool = False) -> Solved:
        paths, origins, destinations = self._rows.priced(multipliers)
        nodes = None if thorough else self._nodes
        found = minimise(paths[self._order], origins[self._order], destinations, self._guess, job, nodes)
        self._guess = found.inbound
        x, y = np.zeros_like(origins), np.zeros_like(destinations)
        x[self._order, found.inbound] = y[np.arange(len(y)), found.outbound] = 1
        return Solved(found.bound, found.value, self._rows.excess(x, y, np.multiply.outer(x, y)), found.exact)
