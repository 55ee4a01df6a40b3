"""Measures: ways to weigh a side's trucks such that every door has a known room.

Volume is one, and the number of trucks is another. The bounds for any dock read a side's capacities only through its
measures, so they use whichever limits bind.
"""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats
from crossdock.job import Job
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.side import Side
from crossdock.relaxations.doors.packing_weights import packing_weights, rooms_for

_ROUNDING = 1e-12
"""Rooms are raised by this share, so that what fits a door still fits it after the weights are rounded."""
_LEAST_GAIN = 0.01
"""Packing weights are only kept if they lower the doors' spare room by this share of all weight."""


class Measure(NamedTuple):
    """In every plan, the weights of the trucks at a door add up to at most its room."""

    name: str
    """`flow`; or `volume` where that is something else; or `count` or `packing`."""
    weights: Floats
    """By truck, its share of all weight. The shares add up to 1."""
    room: Floats
    """By door, the share that it takes. It is at most 1, but for a margin against rounding."""

    @property
    def spare(self) -> float:
        """The share of all weight for which the doors have room to spare. The less, the more the measure says."""
        return float(self.room.sum()) - 1


Measures = tuple[list[Measure], list[Measure]]
"""By side, the limits on its doors, the tightest first."""


def measures_by_side(problem: DoorProblem, job: Job, share: float) -> Measures:
    """The measures of both sides of a `problem`. Each may take this `share` of the time that the `job` has left."""
    inbound, outbound = (measures_of(side, job.step(share * job.seconds_left)) for side in problem.sides)
    return inbound, outbound


def measures_of(side: Side, job: Job) -> list[Measure]:
    """The measures that limit a side's doors, the tightest first. The list is empty if one door takes all trucks.

    Args:
        side: Its door rules are not looked at.
        job: Once it is halted, the search for packing weights ends with those that it has.
    """
    measures = []
    if (side.limit < side.volumes.sum()).any():
        measures.append(by_volume(side))
    if (side.places < side.trucks).any():
        measures.append(_in_shares("count", np.ones(side.trucks), side.places.astype(np.float64)))

    weights = packing_weights(side, job)
    if weights is not None:
        packing = _in_shares("packing", weights.astype(np.float64), rooms_for(weights, side).astype(np.float64))
        if all(packing.spare < other.spare - _LEAST_GAIN for other in measures):
            measures.append(packing)
    return sorted(measures, key=lambda measure: measure.spare)


def by_volume(side: Side) -> Measure:
    """The measure of volume, also where it limits no door. The `side` must have some flow."""
    return _in_shares("flow" if side.own_volumes is None else "volume", side.volumes, side.limit)


def _in_shares(name: str, weights: Floats, room: Floats) -> Measure:
    total = weights.sum()
    return Measure(name, weights / total, np.minimum(1.0, room / total) * (1 + _ROUNDING))
