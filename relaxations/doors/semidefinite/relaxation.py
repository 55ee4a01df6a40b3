"""The iterations of the alternating direction method of multipliers (ADMM), and the proof from their multipliers.

For any symmetric Z, a plan costs v' (C + Z) v - v' Z v. The first term is at least the sum of the least entries of the
blocks of C + Z. The second is never negative once Z has lost its positive part on the equations' solutions. So the
iterations, which are in single precision, only have to propose Z.
"""

import numpy as np

from crossdock.arrays import Floats
from crossdock.methods.threads import Workers
from crossdock.problems.checkpoints import Checkpoint
from crossdock.relaxations.doors.semidefinite.blocks import least_entries, project_blocks
from crossdock.relaxations.doors.semidefinite.lifting import Lifting
from crossdock.relaxations.doors.semidefinite.subspace import halves

_PENALTY = 0.04
"""The penalty of ADMM, where the costs' part within the equations' solutions has the norm 1."""
_RELAXATION = 1.6
"""Each step towards the semidefinite matrices is stretched by this factor."""
_CONSTANT_SCALE = 2.0
"""The two projections measure distance after each group is scaled. This is the scale of the constant."""
_SPARE_SCALE = 0.6
"""That of a measure's spare room."""
_VOLUME_POWER = 0.25
"""A truck's scale is its volume over the mean, to this power."""
_LEAST_VOLUME = 0.02
"""No truck counts as smaller than this, over the mean."""
_LEAST_NORM = 1e-6
"""The costs' part within the solutions counts as at least this share of them. It is zero if all plans cost alike."""
_ROUNDING = 1e-9
"""What is taken off the bound, as a share of the most that v' C v and v' Z v can be by their norms."""


class DoublyNonnegative:
    """The relaxation, as an `Iterated`.

    Args:
        lifting: The nodes of an instance in which some flow has some way to go.
        workers: They share the two halves.
        checkpoint: It may end the set-up.
    """

    def __init__(self, lifting: Lifting, workers: Workers, checkpoint: Checkpoint) -> None:
        self._workers, self._starts, self._mirror = workers, lifting.starts, lifting.mirror()
        self._scales = _group_scales(lifting)
        node_scales = self._scales[lifting.groups]
        self._halves = halves(lifting.equations() / node_scales, self._mirror)
        checkpoint()

        costs = lifting.costs() / np.outer(node_scales, node_scales)
        within = sum(workers.each(lambda half: half.projection(costs), self._halves, checkpoint), np.zeros_like(costs))
        self._cost_norm = float(np.linalg.norm(costs)) or 1.0  # it is zero if no usable door costs anything
        self._penalty = _PENALTY * max(float(np.linalg.norm(within)), _LEAST_NORM * self._cost_norm)
        self._costs = np.where(lifting.conflicts(), np.inf, costs)
        self._cost_step = (self._costs / self._penalty).astype(np.float32)

        sizes = np.diff(self._starts)
        spread_evenly = (node_scales / sizes[lifting.groups]).astype(np.float32)
        self._matrix = np.outer(spread_evenly, spread_evenly)
        self._mismatch = ((within - costs) / self._penalty).astype(np.float32)  # Z over the penalty
        self._scratch = np.empty(sizes.max() ** 2, dtype=np.float32)

    def iterate(self, checkpoint: Checkpoint) -> None:
        """Project once onto the semidefinite matrices, and once onto the blocks."""
        shifted = self._matrix + self._mismatch
        root = np.vstack(self._workers.each(lambda half: half.root(shifted), self._halves, checkpoint))
        self._mismatch -= _RELAXATION * (root.T @ root) + (1 - _RELAXATION) * self._matrix
        self._matrix = -self._mismatch - self._cost_step
        project_blocks(self._matrix, self._starts, self._scales, self._scratch)
        self._mismatch += self._matrix

    def prove(self, checkpoint: Checkpoint) -> float:
        """What the present multipliers prove, worked out in double precision."""
        multipliers = self._penalty * self._mismatch.astype(np.float64)
        multipliers = (multipliers + multipliers.T) / 2
        multipliers = (multipliers + multipliers[np.ix_(self._mirror, self._mirror)]) / 2
        rounding = _ROUNDING * (self._cost_norm + np.linalg.norm(multipliers)) * (self._scales @ self._scales)

        root = np.vstack(self._workers.each(lambda half: half.exact_root(multipliers), self._halves, checkpoint))
        least = least_entries(self._costs + multipliers - root.T @ root, self._starts)
        least[np.isinf(least)] = 0.0  # two trucks that conflict at all their doors leave no plan, so any bound holds
        return float(self._scales @ least @ self._scales - rounding)


def _group_scales(lifting: Lifting) -> Floats:
    freight = np.concatenate([side.freight for side in lifting.problem.sides])
    scales = np.full(len(lifting.is_usable), _SPARE_SCALE)
    scales[0] = _CONSTANT_SCALE
    scales[lifting.trucks] = np.maximum(_LEAST_VOLUME, freight / freight.mean()) ** _VOLUME_POWER
    return scales
