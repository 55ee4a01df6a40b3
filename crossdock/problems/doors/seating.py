"""Doors that keep the rules and the most-trucks counts, capacities aside. That is a bipartite matching."""

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.problems.checkpoints import Checkpoint, carry_on
from crossdock.problems.doors.side import Side

_NONE = -1
"""The door of a truck that has none yet, or the truck by which a door was reached, before it was."""


def seat(side: Side, wanted: Ints, apart: Floats | None = None, checkpoint: Checkpoint = carry_on) -> Ints | None:
    """Give every truck a door that the rules allow, and leave the trucks at their wanted doors where that works.

    Args:
        side: The trucks, their doors and their rules.
        wanted: A door for each truck.
        apart: Door by door. A truck that cannot keep its door goes to one that this calls near.
        checkpoint: Called before each truck that cannot.

    Returns:
        A door for each truck. None proves that the rules cannot all hold.
    """
    doors = np.full(side.trucks, _NONE, dtype=np.int64)
    free = side.places.copy()
    fewest_choices_first = np.argsort(side.allowed.sum(axis=1), kind="stable")
    for truck in fewest_choices_first:
        if side.allowed[truck, wanted[truck]] and free[wanted[truck]]:
            doors[truck] = wanted[truck]
            free[wanted[truck]] -= 1
    for truck in np.flatnonzero(doors == _NONE):
        checkpoint()
        order = _nearest_first(side, wanted[truck], apart)
        seated = _augment(side, int(truck), doors, free, order)
        if not seated:
            return None
    return doors


def evict(side: Side, doors: Ints, places: Ints, door: int, apart: Floats) -> Ints | None:
    """Seat the trucks of one door elsewhere.

    Args:
        side: The trucks, their doors and their rules.
        doors: A door for each truck, within the rules and the places.
        places: By door, the most trucks.
        door: The door to leave.
        apart: Door by door. The trucks go to doors that this calls near.

    Returns:
        The new door of each truck. None proves that they cannot do without that door.
    """
    leaving = np.flatnonzero(doors == door)
    free = places - np.bincount(doors, minlength=side.doors)
    free[door] = 0
    doors = np.where(doors == door, _NONE, doors)
    order = _nearest_first(side, door, apart)
    for truck in leaving.tolist():
        seated = _augment(side, truck, doors, free, order)
        if not seated:
            return None
    return doors


def _nearest_first(side: Side, door: int, apart: Floats | None) -> Ints:
    """All doors by their distance from `door`, or without distances by their numbers from it on."""
    if apart is None:
        return np.roll(np.arange(side.doors), -door)
    return np.argsort(apart[door])


def _augment(side: Side, truck: int, doors: Ints, free: Ints, order: Ints) -> bool:
    """Seat one truck, moving others on along the shortest chain that ends at a free place. False if there is none.

    This is a breadth-first search, which tries the doors in this `order`. It updates `doors` and `free`.
    """
    reached_by = np.full(side.doors, _NONE)
    queue = [truck]
    for mover in queue:
        reached = order[side.allowed[mover, order] & (reached_by[order] == _NONE)]
        reached_by[reached] = mover
        vacant = reached[free[reached] > 0]
        if len(vacant):
            free[vacant[0]] -= 1
            _shift_along_the_chain(vacant[0], reached_by, doors)
            return True
        if len(reached):
            queue += np.flatnonzero(np.isin(doors, reached)).tolist()
    return False


def _shift_along_the_chain(door: int, reached_by: Ints, doors: Ints) -> None:
    """Each truck takes the door that it reached and frees its own for the one before, back to the one that had none."""
    while door != _NONE:
        mover = reached_by[door]
        freed = doors[mover]
        doors[mover] = door
        door = freed
