"""The duals of M21's LP, found roughly and in a fraction of a solver's time.

Each minimum in the LP's dual is smoothed, as -T log(sum of exp(-cost / T)). As in Sinkhorn's method, the prices on one
family of rows at a time then have a closed form, or nearly so. The temperature T falls from sweep to sweep. Nothing
here has to be exact, since any multipliers give a valid bound.
"""

import math

import numpy as np

from crossdock.arrays import Float32s, Floats
from crossdock.job import Job
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.side import Side
from crossdock.relaxations.doors.lagrangian.lifted import path_costs

_FIRST_TEMPERATURE = 0.1
"""The temperature of the first sweep, as a share of the mean range of a pair of trucks' costs."""
_LAST_TEMPERATURE = 0.001
"""That of the last sweep. In between it falls geometrically."""
_MOST_SWEEPS = 500
"""The number of sweeps if the time allows it."""
_PATHS_A_SECOND = 2e7
"""Roughly the speed of a sweep, from which their number is planned."""
_SECONDS_A_SWEEP = 3e-4
"""What a sweep takes besides its paths."""
_LEAST_EXPONENT = np.float32(-30)
"""Lower ones lead to numbers so small that processors slow down on them."""
_DAMPING = 0.5
"""The share of a Newton step that is taken, since all rows move at once."""
_LEAST_VARIANCE = 1e-3
"""It is added to each variance, so that a row whose load is all but certain gets a finite step."""


class _View:
    """The priced costs as one side sees them, and the multipliers of that side's lifted rows.

    Args:
        side: Its volumes are measured in units of their mean.
        costs: By own truck, own door, other truck and other door. Both sides' views share this array.

    Attributes:
        unit: The mean volume.
        volumes: By own truck, in that unit.
        room: By own door, its capacity in that unit.
        multipliers: By own door, other truck and other door.
        refunds: By other truck and door, what the last step added to multipliers x capacity. The next shares it out.
    """

    def __init__(self, side: Side, costs: Float32s) -> None:
        self.costs = costs
        self.unit = float(side.volumes.mean()) or 1.0
        self.volumes = (side.volumes / self.unit).astype(np.float32)
        self.room = (side.limit / self.unit).astype(np.float32)
        self.multipliers = np.zeros(costs.shape[1:], dtype=np.float32)
        self.refunds = np.zeros(costs.shape[2:], dtype=np.float32)


def smoothed_duals(problem: DoorProblem, job: Job) -> Floats:
    """Multipliers for the lifted rows of `problem`, in the order of the model's rows.

    The number of sweeps is planned for the time that `job` has left.
    """
    costs = path_costs(problem)
    cost_unit = float(np.ptp(costs, axis=(1, 3)).mean()) or 1.0
    cheapest = costs.min(axis=(1, 3), keepdims=True)
    shared = ((costs - cheapest) / cost_unit).astype(np.float32)
    views = _View(problem.inbound, shared), _View(problem.outbound, shared.transpose(2, 3, 0, 1))

    seconds_a_sweep = _SECONDS_A_SWEEP + math.prod(problem.shape) / _PATHS_A_SECOND
    sweeps = int(min(_MOST_SWEEPS, job.seconds_left / seconds_a_sweep))
    for temperature in np.geomspace(_FIRST_TEMPERATURE, _LAST_TEMPERATURE, sweeps).astype(np.float32):
        if job.halted():
            break
        for view in views:
            _step(view, temperature)
    return np.concatenate([view.multipliers.ravel().astype(np.float64) * cost_unit / view.unit for view in views])


def _step(view: _View, temperature: np.float32) -> None:
    """Make all own trucks value each other truck's doors alike, and move the multipliers towards loads that fit."""
    least = view.costs.min(axis=1)
    chances = np.exp(np.maximum((least[:, None] - view.costs) / temperature, _LEAST_EXPONENT))
    total = chances.sum(axis=1)
    chances /= total[:, None]  # of each own door, given the other truck's door

    soft_least = least - temperature * np.log(total)
    common_value = (soft_least.sum(axis=0) - view.refunds) / len(view.volumes)
    view.costs += (common_value - soft_least)[:, None]

    # A Newton step for each lifted row: a price lowers the expected load by its variance, over the temperature.
    load = np.tensordot(view.volumes, chances, 1)
    variance = np.tensordot(view.volumes**2, chances * (1 - chances), 1)
    newton = (load - view.room[:, None, None]) / (variance + _LEAST_VARIANCE)
    change = np.maximum(_DAMPING * temperature * np.clip(newton, -1, 1), -view.multipliers)
    view.multipliers += change
    view.costs += view.volumes[:, None, None, None] * change
    view.refunds[:] = np.tensordot(view.room, change, 1)
