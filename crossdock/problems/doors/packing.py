"""Whether one side's trucks fit its doors, whatever the cost."""

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.problems.checkpoints import Checkpoint, carry_on
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.side import Side

_ROUNDING = 1 + 1e-12


def why_infeasible(problem: DoorProblem) -> str | None:
    """A simple proof that no plan exists. None proves nothing."""
    return _why_unpackable(problem.inbound) or _why_unpackable(problem.outbound)


def _why_unpackable(side: Side) -> str | None:
    largest = int(side.volumes.argmax())
    if side.volumes[largest] > side.limit.max():
        volume, capacity = side.volumes[largest], side.capacity.max()
        return f"{side.truck_label(largest)} holds {volume:.12g} and the largest door {capacity:.12g}"
    if side.volumes.sum() > side.limit.sum() * _ROUNDING:
        room = min(side.capacity.sum(), side.limit.sum(), key=lambda total: total >= side.volumes.sum())
        return f"the {side.truck}s hold {side.volumes.sum():.12g} and all {side.name} doors {room:.12g}"
    ascending = np.sort(side.volumes)
    count = 2
    while count <= side.trucks:
        # A door takes the most of these trucks when it takes their smallest.
        places = int(np.searchsorted(ascending[-count:].cumsum(), side.limit * _ROUNDING, "right").sum())
        if places < count:
            return (
                f"{count} {side.truck}s hold {ascending[-count]:.12g} or more each, "
                f"and the {side.name} doors have room for only {places} of them"
            )
        # Adding smaller trucks never takes a place away, so every count up to this one has room too.
        count = places + 1
    return None


def pack(
    side: Side, rng: np.random.Generator, moves: int, start: Ints | None = None, costs: Floats | None = None
) -> Ints | None:
    """Doors that keep the capacities, if a short search finds them.

    Args:
        side: The trucks and their doors.
        rng: It chooses the truck to move, and among equal moves.
        moves: The most moves to make.
        start: The doors to begin from. A side with rules needs some that keep them, and the answer keeps them too.
        costs: By truck and door. They choose among equal moves.
    """
    if start is None:
        start = balanced(side)
    return repack(side, rng, moves, start, carry_on, costs)


def repack(
    side: Side, rng: np.random.Generator, moves: int, start: Ints, checkpoint: Checkpoint, costs: Floats | None = None
) -> Ints | None:
    """`pack` from a given start, with a checkpoint that is called before each move."""
    volumes, doors = side.volumes, start.copy()
    room = side.limit - side.loads(doors)
    for _ in range(moves):
        if room.min() >= 0:
            break
        checkpoint()
        truck = rng.choice(np.flatnonzero(room[doors] < 0))
        home = doors[truck]
        # A swap with each truck, then a move to each door.
        targets = np.concatenate([doors, np.arange(side.doors)])
        moved = volumes[truck] - np.concatenate([volumes, np.zeros(side.doors)])
        overflow = (
            np.maximum(0, moved - room[targets]) + np.maximum(0, -moved - room[home]) - np.maximum(0, -room[targets])
        )
        overflow[targets == home] = np.inf
        if side.ruled:
            has_place = np.bincount(doors, minlength=side.doors) < side.places
            overflow[~(side.allowed[truck, targets] & np.concatenate([side.allowed[:, home], has_place]))] = np.inf
        if overflow.min() == np.inf:
            continue
        ties = np.flatnonzero(overflow == overflow.min())
        choice = rng.choice(ties) if costs is None else ties[costs[truck, targets[ties]].argmin()]
        doors[truck] = targets[choice]
        if choice < side.trucks:
            doors[choice] = home
        room = side.limit - side.loads(doors)
    return doors if room.min() >= 0 else None


def balanced(side: Side) -> Ints:
    """Largest truck first, each to the door with the most room."""
    doors, room = np.zeros(side.trucks, dtype=np.int64), side.limit.copy()
    for truck in np.argsort(-side.volumes, kind="stable"):
        doors[truck] = room.argmax()
        room[doors[truck]] -= side.volumes[truck]
    return doors
