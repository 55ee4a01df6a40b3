"""A cheap bound for any dock: a truck's partners cannot all stand at the doors nearest to its own."""

import numpy as np

from crossdock.arrays import Floats
from crossdock.job import Job, Outcome, Parameters
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.side import Side

_ROUNDING = 1e-12
"""Sums are lowered by this share, so that rounding cannot lift the bound."""


def nearest_bound(problem: DoorProblem, job: Job, parameters: Parameters) -> Outcome:
    """Bound the cost by what each truck of one side pays at least, and take the better side.

    Args:
        problem: The instance. Its door rules are ignored, which leaves the bound valid.
        job: It has the time limit. If the time runs out, the bound is weaker, but still proved.
        parameters: There are none.
    """
    from_origins = _from_side(problem.inbound, problem.outbound, job)
    from_destinations = _from_side(problem.outbound, problem.inbound, job)
    bound = max(from_origins, from_destinations)
    return Outcome(job.halted() or "solved", bound=bound * (1 - _ROUNDING))


def _from_side(side: Side, other: Side, job: Job) -> float:
    """Each truck alone takes its best door, and its partners fill the nearest doors as if they could be split.

    All of a truck's flow goes as far as the nearest door. Each further stretch, from one door to the next nearest, is
    paid by the flow for which the doors so far have no room.

    Once the job is halted, the flow of the trucks that are left only pays the shortest distance.
    """
    shortest = float(side.distances.min())
    if job.halted():
        return float(side.volumes.sum()) * shortest
    # These are by own door, and then by the other side's doors from the nearest to the furthest.
    by_distance = np.argsort(side.distances, axis=1)
    distances = np.take_along_axis(side.distances, by_distance, axis=1)
    stretches = np.diff(distances, axis=1)
    room_so_far = other.limit[by_distance].cumsum(axis=1)[:, :-1]

    total = 0.0
    for truck, (flows, volume) in enumerate(zip(side.flows, side.volumes, strict=True)):
        if job.halted():
            return float(total + side.volumes[truck:].sum() * shortest)
        costs = volume * distances[:, 0]
        if volume:
            going_further = np.maximum(0.0, volume * (1 - _ROUNDING) - _most_flow(flows, other.volumes, room_so_far))
            costs += (stretches * going_further).sum(axis=1)
        doors_that_fit = side.limit >= volume
        total += costs[doors_that_fit].min(initial=costs.max())  # if none fits, no plan exists and any bound holds
    return float(total)


def _most_flow(flows: Floats, volumes: Floats, room: Floats) -> Floats:
    """For each amount of room, the most of one truck's flow that partners within it can have: a fractional knapsack."""
    partners = np.flatnonzero(flows)
    partners = partners[np.argsort(volumes[partners] / flows[partners])]
    room_taken = np.append(0, volumes[partners].cumsum())
    flow_served = np.append(0, flows[partners].cumsum())
    most: Floats = np.interp(room, room_taken, flow_served)
    return most
