"""Weights that show how many doors large trucks really need.

Ten trucks that each fill 60% of a door need ten doors, though their volume would fit six. The dual of Gilmore and
Gomory's LP for bin packing finds weights that say so: no load of a door weighs more than 1, and all trucks together
weigh as much as can be. The LP only proposes the weights. Each door's room is then worked out exactly, so any weights
are valid.
"""

from collections.abc import Iterator

import numpy as np

from crossdock.arrays import Bools, Floats, Ints
from crossdock.job import Job
from crossdock.machine.science import scipy_part
from crossdock.problems.doors.side import Side

_FULL_DOOR = 360
"""The whole weight that stands for the LP's 1. Halves, thirds, quarters, fifths and sixths of it are whole."""
_MOST_TRUCKS = 300
"""With more trucks on a side, the LP takes too long."""
_MOST_TRUCKS_A_DOOR = 3.5
"""Where a door holds more trucks of the mean volume, they pack so well that volume says as much."""
_MOST_ROUNDS = 30
"""The LP is solved at most so many times, each time with more loads."""
_ROUNDING = 1e-12
"""Limits are raised by this share, since a load's volume depends on the order of its sum."""


def packing_weights(side: Side, job: Job) -> Ints | None:
    """By truck, a whole weight that rises with its volume, or None where such weights are unlikely to help.

    Args:
        side: The weights are made for its median door.
        job: Once it is halted, the weights so far are returned.
    """
    limit = float(np.median(side.limit))
    holds_few = 0 < limit < min(_MOST_TRUCKS_A_DOOR * side.volumes.mean(), side.volumes.sum())
    if side.trucks > _MOST_TRUCKS or not holds_few:
        return None

    # No truck weighs less than a smaller one. That loses nothing, and spares the LP most loads.
    ascending = np.eye(side.trucks)[np.argsort(side.volumes)]
    rows = list(ascending[:-1] - ascending[1:])
    most = [0.0] * len(rows)
    weights = None
    for _ in range(_MOST_ROUNDS):
        if job.halted():
            break
        rows_so_far = np.reshape(rows, (len(rows), side.trucks))
        solved = scipy_part("optimize").linprog(-np.ones(side.trucks), A_ub=rows_so_far, b_ub=most, bounds=(0, 1))
        if not solved.success:
            break
        weights = np.floor(np.round(solved.x * _FULL_DOOR, 3)).astype(np.int64)
        loads = list(_overweight_loads(weights, side.volumes, limit))
        if not loads:
            break
        rows += loads
        most += [1.0] * len(loads)
    return weights if weights is not None and weights.any() else None


def rooms_for(weights: Ints, side: Side) -> Ints:
    """By door of the `side`, the most that trucks with these whole `weights` can weigh within its capacity."""
    least_volumes, _ = _least_volumes(weights, side.volumes, int(weights.sum()))
    return np.searchsorted(least_volumes, side.limit * (1 + _ROUNDING), side="right") - 1


def _overweight_loads(weights: Ints, volumes: Floats, limit: float) -> Iterator[Floats]:
    """Loads within the `limit` that weigh more than a full door. No two share a truck."""
    left = weights.copy()
    while left[load := _heaviest_load(left, volumes, limit)].sum() > _FULL_DOOR:
        yield load.astype(np.float64)
        left[load] = 0


def _heaviest_load(weights: Ints, volumes: Floats, limit: float) -> Bools:
    """Which trucks make the heaviest load within the `limit`. Loads of several doors' weight count as equal."""
    least_volumes, is_taken = _least_volumes(weights, volumes, most=4 * _FULL_DOOR)
    wanted = int(np.searchsorted(least_volumes, limit, side="right")) - 1
    load = np.zeros(len(weights), dtype=bool)
    for truck in reversed(range(len(weights))):
        if is_taken[truck][wanted]:
            load[truck] = True
            wanted = max(0, wanted - int(weights[truck]))
    return load


def _least_volumes(weights: Ints, volumes: Floats, most: int) -> tuple[Floats, list[Bools]]:
    """A knapsack by weight.

    Returns:
        For each weight from 0 to `most`, the least volume of trucks that weigh at least that, which ascends. And by
        truck and weight, whether the best choice among the trucks up to that one takes it.
    """
    least = np.full(most + 1, np.inf)
    least[0] = 0.0
    is_taken = []
    for weight, volume in zip(weights, volumes, strict=True):
        with_truck = volume + np.concatenate([np.zeros(weight), least])[: most + 1]
        is_taken.append(with_truck < least)
        least = np.minimum(least, with_truck)
    return least, is_taken
