"""Bounds on one cut from a shifted Laplacian: the dual of a semidefinite relaxation, solved roughly.

Write a set as signs x. Then x_t^2 = 1 for every truck, and the set's share of the volume fixes the weighted
mean of x. Any prices on those facts give a bound, so the search for good prices need not be exact.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import logsumexp, softmax

from crossdock.arrays import Floats
from crossdock.job import Job
from crossdock.problems.doors.problem import DoorProblem

_MOST_TRUCKS = 600
_IMBALANCES = (0.15, 0.4, 0.6, 0.77, 0.9)
_SHARPNESS = (100.0, 1_000.0)
_STEPS = 30


class Parabola(NamedTuple):
    height: float
    curvature: float

    def at(self, share: Floats) -> Floats:
        """A lower bound on cut / (2 x total flow) for any set with this share of all volume."""
        return (self.height - self.curvature * (2 * share - 1) ** 2) / 4


def shifted_parabolas(problem: DoorProblem, eigenvalue: float, job: Job) -> list[Parabola]:
    """One for each of a few sizes of set, as far as time allows. None for large instances."""
    origins, destinations = (side.volumes > 0 for side in problem.sides)
    if not 0 < origins.sum() + destinations.sum() <= _MOST_TRUCKS:
        return []
    flows = problem.flows[np.ix_(origins, destinations)] / problem.total_flow / 2
    graph = np.block([[np.zeros((len(flows),) * 2), flows], [flows.T, np.zeros((flows.shape[1],) * 2)]])
    shares = graph.sum(axis=1)
    root = np.sqrt(shares)
    laplacian = np.eye(len(shares)) - graph / root[:, None] / root

    def shifted(prices: Floats) -> Floats:
        matrix: Floats = laplacian - np.diag(prices[:-1]) + prices[-1] * np.outer(root, root)
        return matrix

    def loss(prices: Floats, imbalance: float, sharpness: float) -> tuple[float, Floats]:
        """Minus the bound, with a soft minimum for the least eigenvalue; and its gradient."""
        values, vectors = np.linalg.eigh(shifted(prices))
        mix = softmax(-sharpness * values)
        bound = shares @ prices[:-1] - logsumexp(-sharpness * values) / sharpness - prices[-1] * imbalance**2
        return -bound, np.append(vectors**2 @ mix - shares, imbalance**2 - (root @ vectors) ** 2 @ mix)

    def stop_when_halted(_: Floats) -> None:
        if job.halted():
            raise StopIteration

    parabolas: list[Parabola] = []
    prices = np.append(np.zeros(len(shares)), eigenvalue)
    for imbalance in _IMBALANCES:
        for sharpness in _SHARPNESS:
            if job.halted():
                return parabolas
            settings = {"jac": True, "method": "L-BFGS-B", "options": {"maxiter": _STEPS}}
            prices = minimize(loss, prices, (imbalance, sharpness), callback=stop_when_halted, **settings).x
            height = shares @ prices[:-1] + np.linalg.eigvalsh(shifted(prices))[0]
            parabolas.append(Parabola(float(height - 1e-10 * (1 + np.abs(prices).max())), float(prices[-1])))
    return parabolas
