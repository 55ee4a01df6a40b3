"""A cheap bound for any dock: a truck's partners cannot all stand at the doors nearest to its own."""

import numpy as np

from crossdock.job import Job, Outcome, Parameters
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.side import Side


def nearest_bound(problem: DoorProblem, job: Job, parameters: Parameters) -> Outcome:
    bound = max(_from_side(*problem.sides, job), _from_side(*problem.sides[::-1], job))
    return Outcome(job.halted() or "solved", bound=bound * (1 - 1e-12))


def _from_side(side: Side, other: Side, job: Job) -> float:
    """Each truck alone takes its best door, and its partners fill the nearest doors as if they could be split.

    Once the job is halted, the flow of the trucks that are left only pays the shortest distance.
    """
    shortest = float(side.distances.min())
    if job.halted():
        return float(side.volumes.sum()) * shortest
    order = np.argsort(side.distances, axis=1)
    distances = np.take_along_axis(side.distances, order, axis=1)
    steps, room = np.diff(distances, axis=1), other.limit[order].cumsum(axis=1)[:, :-1]
    total = 0.0
    for truck, (flows, volume) in enumerate(zip(side.flows, side.volumes, strict=True)):
        if job.halted():
            return float(total + side.volumes[truck:].sum() * shortest)
        costs = volume * distances[:, 0]
        if volume:
            partners = np.flatnonzero(flows)
            partners = partners[np.argsort(other.volumes[partners] / flows[partners])]
            served = np.interp(
                room, np.append(0, other.volumes[partners].cumsum()), np.append(0, flows[partners].cumsum())
            )
            costs += (steps * np.maximum(0.0, volume * (1 - 1e-12) - served)).sum(axis=1)
        total += costs[side.limit >= volume].min(initial=costs.max())
    return float(total)
