"""A layout costs the same when it is mirrored or moved along the dock."""

import numpy as np

from crossdock.arrays import Ints
from crossdock.problems.rows.plan import RowPlan
from crossdock.problems.rows.problem import LAST_POSITION


def nearest_image(positions: Ints, start: RowPlan | None) -> RowPlan:
    """The layout with these `positions`, placed so that it leaves the most trucks where a `start` has them.

    Without a start it begins at position 0.
    """
    forwards = positions - positions.min()
    if start is None:
        return RowPlan(forwards)
    best, most_staying = forwards, -1
    for image in (forwards, forwards.max() - forwards):
        shifts = np.clip(np.array(start.positions) - image, 0, LAST_POSITION - image.max())
        distinct, counts = np.unique(shifts, return_counts=True)
        shifted = image + distinct[counts.argmax()]
        staying = int(np.count_nonzero(shifted == start.positions))
        if staying > most_staying:
            best, most_staying = shifted, staying
    return RowPlan(best)
