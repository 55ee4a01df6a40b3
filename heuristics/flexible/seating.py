"""Doors that keep the rules, the most-trucks counts and one direction a door, capacities aside.

Each side is seated on its own. Then every door that both sides use is closed to one of them, whose trucks there are
seated again. The choice can lead to a dead end, so a failure proves nothing.
"""

from collections.abc import Sequence

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.heuristics.doors.search.dock import Pair
from crossdock.problems.checkpoints import Checkpoint
from crossdock.problems.doors.seating import evict, seat
from crossdock.problems.doors.side import Side


class _SeatedSide:
    """One side's trucks at their doors, while doors are closed to it."""

    def __init__(self, side: Side, doors: Ints, apart: Floats) -> None:
        self.doors = doors
        self._side, self._apart = side, apart
        self._places = side.places.copy()

    def can_spare(self, door: int) -> bool:
        """Whether the other open doors still hold the side's volume."""
        return bool(self._side.limit[self._places > 0].sum() - self._side.limit[door] >= self._side.volumes.sum())

    def close(self, door: int) -> bool:
        """Move the trucks away from a door for good, and return whether that can be done."""
        moved = evict(self._side, self.doors, self._places, door, self._apart)
        if moved is not None:
            self.doors, self._places[door] = moved, 0
        return moved is not None


def seat_both(
    sides: Sequence[Side],
    wanted: Pair,
    either: Ints,
    apart: Sequence[Floats],
    rng: np.random.Generator,
    checkpoint: Checkpoint,
) -> Pair | None:
    """A door for each truck of both sides, near to the one that it wants, or None if none was found.

    Args:
        sides: The inbound and the outbound side.
        wanted: By side and truck, a door.
        either: For each door with both directions, its number on each side.
        apart: By side, door and door. A truck that cannot keep its door goes to one that this calls near.
        rng: It orders the doors, and breaks ties.
        checkpoint: Called before each door is closed.
    """
    seated = []
    for side, doors, own_apart in zip(sides, wanted, apart, strict=True):
        found = seat(side, doors, own_apart, checkpoint) if side.ruled else doors
        if found is None:
            return None
        seated.append(_SeatedSide(side, found, own_apart))

    either = rng.permutation(either)
    while True:
        # By side and by door in `either`, its number of trucks.
        counts = np.array([np.bincount(seated[s].doors, minlength=sides[s].doors)[either[:, s]] for s in (0, 1)])
        if not counts.all(axis=0).any():
            return seated[0].doors, seated[1].doors
        checkpoint()
        contested = counts.all(axis=0).argmax()
        doors = either[contested]
        claims = counts[:, contested] * rng.random(2)
        leaving_first = sorted((0, 1), key=lambda s: (not seated[s].can_spare(doors[s]), claims[s]))
        for own in leaving_first:
            has_left = seated[own].close(doors[own])
            if has_left:
                break
        else:
            return None
