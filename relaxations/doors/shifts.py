"""Bounds on one cut from a shifted Laplacian: the dual of a semidefinite relaxation, solved roughly.

Write a set as signs x, so that its cut is a quadratic form in x. Every truck has x^2 = 1, and if the set has the share
t of all volume, the mean of x weighted by volume is 2t - 1, which is called its imbalance. Pricing those facts shifts
the Laplacian, and the least eigenvalue of the shifted matrix bounds the cut. Any prices give a bound for every t, so
the search for good prices need not be exact.

A vector of prices has one for each truck's x^2, and last that of the squared imbalance.
"""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats
from crossdock.job import Job
from crossdock.machine.science import scipy_part
from crossdock.problems.doors.problem import DoorProblem

_MOST_TRUCKS = 600
"""With more trucks with flow than this on both sides together, the eigenvalues take too long."""
_IMBALANCES = (0.15, 0.4, 0.6, 0.77, 0.9)
"""Prices are tuned for sets of each of these imbalances in turn."""
_SHARPNESS = (100.0, 1_000.0)
"""For each imbalance, the soft minimum of the eigenvalues is first smooth and then close to the true one."""
_STEPS = 30
"""The most iterations of L-BFGS for one imbalance and sharpness."""
_ROUNDING = 1e-10
"""What is taken off an eigenvalue, as a share of the size of the matrix's entries."""


class Parabola(NamedTuple):
    """A lower bound on the cut of any set, divided by twice the total flow, as a function of the set's volume."""

    height: float
    """Four times the bound for a set with half of all volume."""
    curvature: float
    """By how much that falls with the square of the set's imbalance."""

    def at(self, share: Floats) -> Floats:
        """The bound for sets with each `share` of all volume."""
        return (self.height - self.curvature * (2 * share - 1) ** 2) / 4


def shifted_parabolas(problem: DoorProblem, eigenvalue: float, job: Job) -> list[Parabola]:
    """Parabolas that are tuned for a few sizes of set. The list is empty if the instance is too large.

    Args:
        problem: The instance.
        eigenvalue: The first of `spectral.laplacian_eigenvalues`, at which the price of the imbalance starts.
        job: Once it is halted, the parabolas so far are returned.
    """
    origins, destinations = (side.freight > 0 for side in problem.sides)
    if not 0 < origins.sum() + destinations.sum() <= _MOST_TRUCKS:
        return []
    dual = _Dual(problem.flows[np.ix_(origins, destinations)] / problem.total_flow / 2)

    def stop_when_halted(_: Floats) -> None:
        if job.halted():
            raise StopIteration

    parabolas: list[Parabola] = []
    prices = np.append(np.zeros(dual.trucks), eigenvalue)
    for imbalance in _IMBALANCES:
        for sharpness in _SHARPNESS:
            if job.halted():
                return parabolas
            prices = (
                scipy_part("optimize")
                .minimize(
                    dual.loss,
                    prices,
                    args=(imbalance, sharpness),
                    method="L-BFGS-B",
                    jac=True,
                    callback=stop_when_halted,
                    options={"maxiter": _STEPS},
                )
                .x
            )
            parabolas.append(dual.parabola(prices))
    return parabolas


class _Dual:
    """The bound as a function of the prices, for `flows` by origin and destination that add up to one half."""

    def __init__(self, flows: Floats) -> None:
        origins, destinations = flows.shape
        self.trucks = origins + destinations
        graph = np.block([[np.zeros((origins, origins)), flows], [flows.T, np.zeros((destinations, destinations))]])
        self._shares = graph.sum(axis=1)
        self._roots = np.sqrt(self._shares)
        self._laplacian = np.eye(self.trucks) - graph / self._roots[:, None] / self._roots

    def parabola(self, prices: Floats) -> Parabola:
        """What these prices prove. It takes the true least eigenvalue, so it holds however they were found."""
        height = self._shares @ prices[:-1] + np.linalg.eigvalsh(self._shifted(prices))[0]
        rounding = _ROUNDING * (1 + np.abs(prices).max())
        return Parabola(float(height - rounding), curvature=float(prices[-1]))

    def loss(self, prices: Floats, imbalance: float, sharpness: float) -> tuple[float, Floats]:
        """Minus the bound at this imbalance, with a soft minimum for the least eigenvalue, and its gradient."""
        values, vectors = np.linalg.eigh(self._shifted(prices))
        soft_least = -scipy_part("special").logsumexp(-sharpness * values) / sharpness
        bound = self._shares @ prices[:-1] + soft_least - prices[-1] * imbalance**2

        mix = scipy_part("special").softmax(-sharpness * values)  # how much each eigenvalue counts in the soft minimum
        by_truck = vectors**2 @ mix - self._shares
        by_imbalance = imbalance**2 - (self._roots @ vectors) ** 2 @ mix
        return -bound, np.append(by_truck, by_imbalance)

    def _shifted(self, prices: Floats) -> Floats:
        matrix: Floats = self._laplacian - np.diag(prices[:-1]) + prices[-1] * np.outer(self._roots, self._roots)
        return matrix
