"""The docks as points whose distances keep the triangle inequality, and are at most the transfers' prices."""

from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

from crossdock.arrays import Floats
from crossdock.problems.trucks.problem import TruckProblem


class Metric(NamedTuple):
    """What the bound needs to know of those distances."""

    spread: Floats
    """By number of different docks, from 0, a lower bound on the sum of their distances over all ordered pairs."""
    diameter: float
    """The longest distance."""
    radius: float
    """The longest distance from the most central dock."""

    @classmethod
    def of(cls, problem: TruckProblem) -> "Metric":
        """The distance between two docks of `problem` is the price of the cheapest chain of transfers, either way."""
        distances = shortest_path(csgraph_from_dense(problem.prices, null_value=np.inf), directed=False)
        # In a set of s docks, each is at least as far from the others as from its s - 1 nearest.
        to_the_nearest = np.sort(distances, axis=1).cumsum(axis=1)
        spread = np.sort(to_the_nearest, axis=0).cumsum(axis=0).diagonal()
        return cls(np.append(0.0, spread), float(distances.max()), float(distances.max(axis=1).min()))

    def loss_a_truck(self, size: int) -> float:
        """The most that the `spread` of so many trucks as `size` falls by for each of them that is turned away."""
        fewer = np.arange(1, size + 1)
        return float(((self.spread[size] - self.spread[size - fewer]) / fewer).max())
