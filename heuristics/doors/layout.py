"""One side of a plan as arrays that kernels can change, with the cost of every truck at every door."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from crossdock.arrays import Floats, Ints
from crossdock.compiled import inner
from crossdock.heuristics.vectors import add_four
from crossdock.problems.checkpoints import Checkpoint, carry_on, row_blocks
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.side import Side

Indices = NDArray[np.uint32]
"""Unsigned, which spares kernels a test for negative indices."""

FORBIDDEN = 1e200
"""The cost of a door that a truck may not use. Finite, so that zero times it is zero."""

_SECONDS_A_PAIR = 4e-8
_SECONDS_A_PAIR_AND_DOOR = 6e-11
"""For each origin and destination: listing their flow, and adding it to the cost of each door."""


class Layout(NamedTuple):
    volume: Floats
    limit: Floats
    places: Ints
    distance: Floats
    flow_start: Indices
    """Truck t's flows are entries flow_start[t] to flow_start[t + 1] of the next two arrays."""
    flow_partner: Indices
    flow_amount: Floats
    door: Indices
    room: Floats
    """What each door can still take. Negative where it overflows."""
    members: Indices
    """The trucks at door d are the first taken[d] of row d."""
    taken: Ints
    place: Indices
    """By truck, its place in its door's row."""
    cost: Floats
    """Equation (2) of Guemri et al.: truck by door, given the other side's doors."""


def lay_out_seconds(problem: DoorProblem) -> float:
    """Roughly how long it takes to lay out both sides of the whole dock."""
    M, N, I, J = problem.shape
    return M * N * (_SECONDS_A_PAIR + _SECONDS_A_PAIR_AND_DOOR * (I + J))


def lay_out(problem: DoorProblem, plan: DoorPlan, checkpoint: Checkpoint = carry_on) -> tuple[Layout, Layout]:
    """Both sides' layouts of a plan for the whole dock. The checkpoint is called between blocks of trucks."""
    trucks = [np.arange(side.trucks) for side in problem.sides]
    doors = [np.arange(side.doors) for side in problem.sides]
    assigned = [np.array(side) for side in plan.sides]
    inbound, outbound = (lay_out_part(problem, assigned, which, trucks, doors, checkpoint) for which in (0, 1))
    return inbound, outbound


def door_costs(side: Side, other_doors: ArrayLike, checkpoint: Checkpoint = carry_on) -> Floats:
    """By truck and door, given the other side's doors. The checkpoint is called between blocks of trucks."""
    to_partners = side.distances.T[np.asarray(other_doors)]
    return np.concatenate([side.flows[block] @ to_partners for block in row_blocks(side.trucks, checkpoint)])


def lay_out_part(
    problem: DoorProblem,
    plan: Sequence[Ints],
    which: int,
    trucks: Sequence[Ints],
    doors: Sequence[Ints],
    checkpoint: Checkpoint,
) -> Layout:
    """One side's layout for some doors and all the trucks at them, both numbered by their place in the lists.

    Args:
        problem: The instance.
        plan: By side, the doors of all trucks.
        which: The side to lay out, 0 or 1.
        trucks: By side, the trucks that are at `doors`.
        doors: By side, the doors of the part.
        checkpoint: Called between blocks of trucks.
    """
    side, own_trucks, own_doors = problem.sides[which], trucks[which], doors[which]
    all_distances = side.distances[own_doors]
    to_partners = all_distances.T[plan[1 - which]]
    cost = np.empty((len(own_trucks), len(own_doors)))
    flow_start = np.zeros(len(own_trucks) + 1, dtype=np.uint32)
    partners, amounts = [], []
    for block in row_blocks(len(own_trucks), checkpoint):
        all_flows = side.flows[own_trucks[block]]
        cost[block] = all_flows @ to_partners
        flows = all_flows.take(trucks[1 - which], axis=1)
        senders, receivers = np.nonzero(flows)
        flow_start[1:][block] = np.bincount(senders, minlength=len(flows))
        partners.append(receivers.astype(np.uint32))
        amounts.append(flows[senders, receivers])
    numbers = np.zeros(side.doors, dtype=np.uint32)
    numbers[own_doors] = np.arange(len(own_doors))
    door = numbers[plan[which][own_trucks]]
    members = np.zeros((len(own_doors), max(1, len(own_trucks))), dtype=np.uint32)
    taken, place = np.zeros(len(own_doors), dtype=np.int64), np.zeros(len(own_trucks), dtype=np.uint32)
    for truck, at in enumerate(door.tolist()):
        members[at, taken[at]], place[truck] = truck, taken[at]
        taken[at] += 1
    if side.rules:
        cost[~side.allowed[np.ix_(own_trucks, own_doors)]] = FORBIDDEN
    return Layout(
        volume=side.volumes[own_trucks],
        limit=side.limit[own_doors],
        places=side.places[own_doors],
        distance=_padded(all_distances[:, doors[1 - which]]),
        flow_start=flow_start.cumsum(dtype=np.uint32),
        flow_partner=np.concatenate(partners),
        flow_amount=np.concatenate(amounts),
        door=door,
        room=side.limit[own_doors] - np.bincount(door, side.volumes[own_trucks], len(own_doors)),
        members=members,
        taken=taken,
        place=place,
        cost=_padded(cost),
    )


def _padded(matrix: Floats) -> Floats:
    """With zero columns up to a multiple of four, for `add_four`."""
    padded = np.zeros((len(matrix), -(-matrix.shape[1] // 4) * 4))
    padded[:, : matrix.shape[1]] = matrix
    return padded


@inner
def move_truck(side: Layout, other: Layout, truck: int, door: int) -> float:
    """Move one truck, bring the other side's costs up to date, and return the change in cost."""
    home = side.door[truck]
    relocate(side, truck, door)
    update_costs(side, other, truck, home)
    return float(side.cost[truck, door] - side.cost[truck, home])


@inner
def relocate(side: Layout, truck: int, door: int) -> None:
    home = side.door[truck]
    side.taken[home] -= 1
    last = side.members[home, side.taken[home]]
    side.members[home, side.place[truck]], side.place[last] = last, side.place[truck]
    side.members[door, side.taken[door]], side.place[truck] = truck, side.taken[door]
    side.taken[door] += 1
    side.door[truck] = door
    # Fractional volumes drift by rounding, but by far less than the evaluator's tolerance, which `room` includes.
    # An empty door is set exactly, as one that is closed has no tolerance.
    side.room[home] = side.room[home] + side.volume[truck] if side.taken[home] else side.limit[home]
    side.room[door] -= side.volume[truck]


@inner
def update_costs(side: Layout, other: Layout, truck: int, home: int) -> None:
    """Equation (7), only where there is flow, for a truck that has left `home`."""
    old, new = side.distance[home], side.distance[side.door[truck]]
    flows = slice(side.flow_start[truck], side.flow_start[truck + 1])
    partners, amounts = side.flow_partner[flows], side.flow_amount[flows]
    for j in range(0, len(old), 4):
        changes = new[j] - old[j], new[j + 1] - old[j + 1], new[j + 2] - old[j + 2], new[j + 3] - old[j + 3]
        for flow in range(len(partners)):
            add_four(other.cost[partners[flow]], j, amounts[flow], changes)


@inner
def overflow(side: Layout) -> float:
    """This side's part of the infeasibility measure g."""
    total = 0.0
    for room in side.room:
        total += max(0.0, -room)
    return total


@inner
def copy_doors(side: Layout, into: Indices) -> None:
    for truck in range(len(into)):
        into[truck] = side.door[truck]
