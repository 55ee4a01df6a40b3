"""How much of a side can stand at the near doors of a cut."""

import numpy as np

from crossdock.arrays import Bools, Floats
from crossdock.problems.doors.side import Side
from crossdock.relaxations.doors.assignment.costs import most_flow
from crossdock.relaxations.doors.measures import Measure, by_volume

_ROUNDING = 1e-9
"""A window of flow is widened by this share of all flow."""


def weight_windows(measure: Measure, near: Bools) -> tuple[Floats, Floats]:
    """By cut, the least and the greatest share of a `measure` at the `near` doors, which are by cut and door.

    The least is what the far doors have no room for. If it passes the greatest, the instance has no plan.
    """
    return np.maximum(0.0, 1 - ~near @ measure.room), np.minimum(1.0, near @ measure.room)


def flow_windows(side: Side, measures: list[Measure], near: Bools) -> tuple[Floats, Floats]:
    """By cut, the least and the greatest share of a `side`'s flow that its `measures` allow at the `near` doors."""
    shares = side.freight / side.freight.sum()
    most_near, most_far = np.ones((2, len(near)))
    for measure in measures:
        most_near = np.minimum(most_near, most_flow(shares, measure.weights, near @ measure.room))
        most_far = np.minimum(most_far, most_flow(shares, measure.weights, ~near @ measure.room))
    return 1 - most_far - _ROUNDING, most_near + _ROUNDING


def by_flow(side: Side) -> Measure:
    """The measure of flow, which is that of volume unless the trucks of `side` have volumes of their own."""
    volume = by_volume(side)
    if side.own_volumes is None:
        return volume
    shares = side.freight / side.freight.sum()
    return Measure("flow", shares, most_flow(shares, volume.weights, volume.room) + _ROUNDING)
