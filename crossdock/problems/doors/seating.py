"""Doors that keep the rules and the most-trucks counts, capacities aside. That is a bipartite matching."""

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.problems.checkpoints import Checkpoint, carry_on
from crossdock.problems.doors.side import Side


def seat(side: Side, wanted: Ints, apart: Floats | None = None, checkpoint: Checkpoint = carry_on) -> Ints | None:
    """As many trucks as possible keep their wanted door. None proves that the rules cannot all hold.

    Args:
        side: The trucks, their doors and their rules.
        wanted: A door for each truck.
        apart: Door by door. A truck that cannot keep its door goes to one that this calls near.
        checkpoint: Called before each truck that cannot.
    """
    doors, free = np.full(side.trucks, -1, dtype=np.int64), side.places.copy()
    for truck in np.argsort(side.allowed.sum(axis=1), kind="stable"):
        if side.allowed[truck, wanted[truck]] and free[wanted[truck]]:
            doors[truck] = wanted[truck]
            free[wanted[truck]] -= 1
    for truck in np.flatnonzero(doors < 0):
        checkpoint()
        order = np.roll(np.arange(side.doors), -wanted[truck]) if apart is None else np.argsort(apart[wanted[truck]])
        if not _augment(side, int(truck), doors, free, order):
            return None
    return doors


def _augment(side: Side, truck: int, doors: Ints, free: Ints, order: Ints) -> bool:
    """Seat one truck, moving others on along the shortest chain that ends at a free place."""
    arrival = np.full(side.doors, -1)
    queue = [truck]
    for mover in queue:
        reached = order[side.allowed[mover, order] & (arrival[order] < 0)]
        arrival[reached] = mover
        if len(vacant := reached[free[reached] > 0]):
            door = vacant[0]
            free[door] -= 1
            while door >= 0:
                mover = arrival[door]
                doors[mover], door = door, doors[mover]
            return True
        if len(reached):
            queue += np.flatnonzero(np.isin(doors, reached)).tolist()
    return False
