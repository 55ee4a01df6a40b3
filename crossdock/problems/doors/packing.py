"""Whether one side's trucks fit its doors, whatever the cost."""

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.problems.checkpoints import Checkpoint, carry_on
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.side import Side

ROUNDING = 1 + 1e-12
"""A sum must pass a limit by this factor to prove anything, since the evaluator adds in another order."""


def why_overloaded(side: Side) -> str | None:
    """A simple proof in words that the trucks of a `side` do not fit its doors. None proves nothing."""
    return _one_truck_too_large(side) or too_much_in_all(side) or _too_many_large_trucks(side)


def why_infeasible(problem: DoorProblem) -> str | None:
    """A simple proof in words that `problem` has no plan. None proves nothing."""
    return why_overloaded(problem.inbound) or why_overloaded(problem.outbound)


def _one_truck_too_large(side: Side) -> str | None:
    largest = int(side.volumes.argmax())
    volume = side.volumes[largest]
    if volume <= side.limit.max():
        return None
    reason = f"{side.truck_label(largest)} holds {volume:.12g} and the largest door {side.capacity.max():.12g}"
    if side.name == "outbound":
        reason += "; with --split a destination gets as many doors as it needs"
    return reason


def too_much_in_all(side: Side) -> str | None:
    """In words, that all doors of a `side` hold less than its volume, or None if they do not."""
    volume = side.volumes.sum()
    if volume <= side.limit.sum() * ROUNDING:
        return None
    room = side.capacity.sum()
    if room >= volume:  # whole loads cannot use the capacities' fractions, so the message must not count them
        room = side.limit.sum()
    return f"the {side.truck}s hold {volume:.12g} and all {side.name} doors {room:.12g}"


def _too_many_large_trucks(side: Side) -> str | None:
    """Look for a count such that the doors have no room for so many of the largest trucks."""
    ascending = np.sort(side.volumes)
    count = 2
    while count <= side.trucks:
        # A door takes the most of these trucks when it takes their smallest.
        loads = ascending[-count:].cumsum()
        places = int(np.searchsorted(loads, side.limit * ROUNDING, "right").sum())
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
    """Search briefly for doors that keep one side's capacities.

    Each move takes a random truck from an overloaded door. It goes to another door, or swaps with another truck,
    whichever leaves the least overload.

    Args:
        side: The trucks and their doors: `problem.inbound` or `problem.outbound`.
        rng: It chooses the truck to move, and among equal moves.
        moves: The most moves to make.
        start: The doors to begin from. By default the largest truck goes first, each to the door with the most room. A
            side with rules needs a start that keeps them, and the answer then keeps them too.
        costs: By truck and door. If they are given, they choose among equal moves.

    Returns:
        A door for each truck, or None if the search found no packing. That does not prove that there is none.
    """
    if start is None:
        start = balanced(side)
    return repack(side, rng, moves, start, carry_on, costs)


def repack(
    side: Side, rng: np.random.Generator, moves: int, start: Ints, checkpoint: Checkpoint, costs: Floats | None = None
) -> Ints | None:
    """`pack` with the same arguments, from a given `start`, and with a `checkpoint` that is called before each move."""
    doors = start.copy()
    room = side.limit - side.loads(doors)
    for _ in range(moves):
        if room.min() >= 0:
            break
        checkpoint()
        truck = rng.choice(np.flatnonzero(room[doors] < 0))
        home = doors[truck]
        targets, overloads = _moves_of(side, truck, doors, room)
        least = overloads.min()
        if least == np.inf:
            continue
        ties = np.flatnonzero(overloads == least)
        choice = rng.choice(ties) if costs is None else ties[costs[truck, targets[ties]].argmin()]
        doors[truck] = targets[choice]
        if choice < side.trucks:  # a swap
            doors[choice] = home
        room = side.limit - side.loads(doors)
    return doors if room.min() >= 0 else None


def _moves_of(side: Side, truck: int, doors: Ints, room: Floats) -> tuple[Ints, Floats]:
    """The truck's moves: first a swap with each truck, and then a shift to each door.

    Returns the door that each leads to, and the side's overload after it, but for a constant. A move that changes
    nothing or breaks a rule has an infinite overload.
    """
    home = doors[truck]
    targets = np.concatenate([doors, np.arange(side.doors)])
    moved = side.volumes[truck] - np.concatenate([side.volumes, np.zeros(side.doors)])
    at_target = np.maximum(0, moved - room[targets])
    at_home = np.maximum(0, -moved - room[home])
    at_target_before = np.maximum(0, -room[targets])
    overloads = at_target + at_home - at_target_before
    overloads[targets == home] = np.inf
    if side.ruled:
        # A swap needs the other truck to be allowed at this one's door, and a shift needs a free place.
        has_place = np.bincount(doors, minlength=side.doors) < side.places
        is_possible = np.concatenate([side.allowed[:, home], has_place])
        overloads[~(side.allowed[truck, targets] & is_possible)] = np.inf
    return targets, overloads


def balanced(side: Side) -> Ints:
    """A door for each truck of `side`: the largest first, each to the door with the most room. It may overload some."""
    doors = np.zeros(side.trucks, dtype=np.int64)
    room = side.limit.copy()
    for truck in np.argsort(-side.volumes, kind="stable"):
        doors[truck] = room.argmax()
        room[doors[truck]] -= side.volumes[truck]
    return doors
