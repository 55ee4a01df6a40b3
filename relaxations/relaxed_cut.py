"""The semidefinite relaxation of one cut, solved by the alternating direction method of multipliers (ADMM).

Each truck is a node with a sign, which is 1 at a near door and -1 at a far one. Node 0 is the constant 1. Each window
has a last node of its own, which runs from -1 to 1 as the near trucks' weight runs through the window. X stands for the
products of the nodes, so its first row has their means, and the flow across the cut is linear in it.

X is positive semidefinite, and vanishes along the equations that define the windows' nodes. That is one projection. It
also has ones for the trucks on its diagonal, and keeps the triangle inequalities. That is the other. The iterations
are in single precision, and only supply multipliers. `certificate` turns any multipliers into a proof.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from crossdock.arrays import Float32s, Floats
from crossdock.job import Job
from crossdock.machine.memory import available_bytes
from crossdock.relaxations.eigen import positive_part, positive_part_seconds
from crossdock.relaxations.triangles import Triangles

_Matrix = TypeVar("_Matrix", Floats, Float32s)

_PENALTY = 12.0
"""The penalty of ADMM, in units that `_penalty` takes from the flows."""
_RELAXATION = 1.5
"""Each step towards the semidefinite matrices is stretched by this factor."""
_CONSTANT_SCALE = 4.5
"""The two projections measure distance after each node is scaled. This is the scale of node 0."""
_WINDOW_SCALE = 1.0
"""That of a window's node."""
_VOLUME_POWER = 0.25
"""A truck's scale is its volume over the mean, to this power."""
_LEAST_VOLUME = 0.02
"""No truck counts as smaller than this, over the mean."""
_LEAST_BALANCE = 0.02
"""For the penalty, 4 t (1 - t) counts as at least this, where t is the share of the near trucks."""
_FIRST_TRIANGLES, _TRIANGLES_EVERY = 20, 10
"""The iteration at which triangle inequalities are first looked for, and the iterations between two searches."""
_NARROWEST = 1e-5
"""Half the width of the narrowest window. It keeps the windows' equations so independent that `_ROUNDING` holds."""
_ROUNDING = 1e-8
"""What is taken off the least eigenvalue, as a share of its matrix's norm."""
_OVERHEAD = 1.2
"""An iteration takes so many times as long as its eigenvalues."""
_FIXED_SECONDS = 2e-4
"""What it takes on top of that, at any size."""
_FEWEST_ITERATIONS = 100
"""With time for fewer iterations, a relaxation would prove less than an eigenvalue does."""
_BYTES_AN_ENTRY = 80
"""The memory to allow for each pair of trucks in each relaxed cut, with what its proof needs."""


class Window(NamedTuple):
    """The weight of the near trucks lies within `half_width` of `middle`."""

    weights: Floats
    """By truck. They add up to 1."""
    middle: float
    """The middle of the range."""
    half_width: float
    """Half its length."""

    @classmethod
    def between(cls, weights: Floats, low: float, high: float) -> "Window":
        """The window of these `weights` from `low` to `high`, or a slightly wider one."""
        return cls(weights, (low + high) / 2, max(0.0, high - low) / 2 + _NARROWEST)


class Certificate(NamedTuple):
    """For every set within the windows, its cut costs at least `constant` + `means` . z + `squares` . w^2.

    Here z are the values of all nodes but the first, and w those of the windows' nodes.
    """

    constant: float
    """It has all rounding taken off."""
    means: Floats
    """By node but the first."""
    squares: Floats
    """By window."""


def obstacle(trucks: int, cuts: int, job: Job) -> str | None:
    """`time` or `memory` if so many relaxed `cuts` of so many `trucks` cannot get far within a `job`, and else None."""
    iteration_seconds = _FIXED_SECONDS + _OVERHEAD * positive_part_seconds(trucks)
    if _FEWEST_ITERATIONS * iteration_seconds * cuts / min(job.threads, cuts) > job.seconds_left:
        return "time"
    if _BYTES_AN_ENTRY * trucks**2 * cuts > available_bytes():
        return "memory"
    return None


def between_all(flows: Floats) -> Floats:
    """The `flows` from origins to destinations as a symmetric matrix over all trucks, the origins first."""
    origins, destinations = flows.shape
    return np.block([[np.zeros((origins, origins)), flows], [flows.T, np.zeros((destinations, destinations))]])


class RelaxedCut:
    """The iterates of one cut. Whoever ties its means to something else does so by `add_prices`.

    Args:
        costs: By truck and truck, what it costs if the cut parts the two. It is symmetric, and not all zero.
        windows: What is known of the near trucks' weight.
        share: Roughly the share of the trucks that are near.
        square: The mean square at which each window's node is held. By default it is only at most 1.

    Attributes:
        mean_ease: By node but the first, how far a unit of its price moves its mean.
        mean_prices: By node but the first, the sum of all prices that were added.
    """

    def __init__(self, costs: Floats, windows: Sequence[Window], share: float, square: float | None = None) -> None:
        self._costs, self._square = costs, square
        self._signed = 1 + len(costs)  # the nodes whose square is 1 come first
        size = self._signed + len(windows)

        volumes = costs.sum(axis=1)
        truck_scales = np.maximum(_LEAST_VOLUME, volumes / volumes.mean()) ** _VOLUME_POWER
        self._scales = np.concatenate([[_CONSTANT_SCALE], truck_scales, np.full(len(windows), _WINDOW_SCALE)])
        self._equations = _orthonormal_equations(windows, self._scales)
        self._scaling = np.outer(self._scales, self._scales).astype(np.float32)
        self._ease = 1 / (_penalty(costs, truck_scales, share) * self._scaling**2)
        self._cost_step = (self._ease * self._cost_matrix()).astype(np.float32)
        self.mean_ease = self._ease[0, 1:].astype(np.float64) / 2  # a mean is two entries, which share its price

        means = np.concatenate([[1], np.full(len(volumes), 2 * share - 1), np.zeros(len(windows))])
        self._matrix = np.outer(means, means).astype(np.float32)
        np.fill_diagonal(self._matrix, 1)
        self._semidefinite = self._matrix.copy()
        self._mismatch = np.zeros_like(self._matrix)  # the sum of the two matrices' differences so far

        self._triangles = Triangles(size)
        self.mean_prices = np.zeros(size - 1)
        self._square_prices = np.zeros(size)
        self._iterations = 0

    @property
    def means(self) -> Floats:
        """By node but the first, its present mean."""
        return self._matrix[0, 1:].astype(np.float64)

    def add_prices(self, prices: Floats) -> None:
        """Reward the mean of each node but the first by so much more, which moves it at once."""
        self.mean_prices += prices
        self._move_means(prices)

    def iterate(self) -> None:
        """Project once onto the semidefinite matrices, and once onto the rows."""
        self._iterations += 1
        self._mismatch += self._matrix - self._semidefinite
        shifted: Float32s = self._matrix + self._mismatch
        scaled = _without_equations(shifted * self._scaling, self._equations)
        nearest = positive_part(scaled) / self._scaling
        if self._iterations >= _FIRST_TRIANGLES and self._iterations % _TRIANGLES_EVERY == 0:
            self._triangles.renew(nearest)

        self._semidefinite = _RELAXATION * nearest + (1 - _RELAXATION) * self._matrix
        self._matrix = self._semidefinite - self._mismatch - self._cost_step
        self._set_diagonal()
        self._move_means(self.mean_prices)
        self._triangles.project(self._matrix, self._ease)

    def certificate(self) -> Certificate:
        """What the present multipliers prove, worked out in double precision.

        Less the priced rows, the cost is a quadratic form in the nodes. Within the windows' equations, that is at least
        its least eigenvalue times the squared length of the scaled nodes.
        """
        triangles, triangles_least = self._triangles.priced()
        form = self._cost_matrix() - triangles - np.diag(self._square_prices)
        form[0, 1:] -= self.mean_prices / 2
        form[1:, 0] -= self.mean_prices / 2
        form /= np.outer(self._scales, self._scales)
        least = np.linalg.eigvalsh(_without_equations(form, self._equations))[0]
        least = min(0.0, least) - _ROUNDING * np.linalg.norm(form)

        constant = self._costs.sum() / 4 + triangles_least + self._square_prices[: self._signed].sum()
        constant += least * (self._scales @ self._scales)
        return Certificate(float(constant), self.mean_prices.copy(), self._square_prices[self._signed :].copy())

    def _cost_matrix(self) -> Floats:
        """A pair's cost counts by (1 - X[u, v]) / 2. This is the part that depends on X, shared by two entries."""
        matrix = np.zeros((len(self._scales), len(self._scales)))
        matrix[1 : self._signed, 1 : self._signed] = -self._costs / 4
        return matrix

    def _set_diagonal(self) -> None:
        before = self._matrix.diagonal().copy()
        after = np.ones_like(before)
        if self._square is None:
            after[self._signed :] = np.minimum(1, before[self._signed :])
        else:
            after[self._signed :] = self._square
        np.fill_diagonal(self._matrix, after)
        self._square_prices = ((after - before) / self._ease.diagonal()).astype(np.float64)

    def _move_means(self, prices: Floats) -> None:
        self._matrix[0, 1:] += self.mean_ease * prices
        self._matrix[1:, 0] = self._matrix[0, 1:]


def _penalty(costs: Floats, truck_scales: Floats, share: float) -> float:
    """A typical multiplier over a typical entry of X. Small sets, whose entries differ little, get more."""
    norm = np.linalg.norm(np.triu(costs) / np.outer(truck_scales, truck_scales))
    balance = max(_LEAST_BALANCE, 4 * share * (1 - share))
    return float(_PENALTY * norm / len(truck_scales) ** 1.5 / np.sqrt(balance))


def _orthonormal_equations(windows: Sequence[Window], scales: Floats) -> Floats:
    """By node and window, a basis of the directions in which the scaled nodes of every set have no part."""
    equations = np.zeros((len(scales), len(windows)))
    first_window = len(scales) - len(windows)
    for place, window in enumerate(windows):
        # The near trucks weigh (1 + weights . signs) / 2, and that equals middle + half_width * the window's node.
        equations[0, place] = 1 - 2 * window.middle
        equations[1:first_window, place] = window.weights
        equations[first_window + place, place] = -2 * window.half_width
    basis: Floats = np.linalg.qr(equations / scales[:, None])[0]
    return basis


def _without_equations(matrix: _Matrix, equations: Floats) -> _Matrix:
    """The `matrix` less its parts along the `equations`, in the matrix's own precision."""
    basis = equations.astype(matrix.dtype)
    matrix = matrix - basis @ (basis.T @ matrix)
    return matrix - (matrix @ basis) @ basis.T
