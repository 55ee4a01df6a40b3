"""One side of a plan as arrays that kernels can change, with the cost of every truck at every door.

Equation numbers are those of Guemri et al. (2019).
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from crossdock.arrays import Floats, Ints
from crossdock.machine.compiled import inner, kernel
from crossdock.machine.vectors import LANES, add_four
from crossdock.problems.checkpoints import Checkpoint, carry_on, row_blocks
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.side import Side

Indices = NDArray[np.uint32]
"""Unsigned, which spares kernels a test for negative indices."""

FORBIDDEN = 1e200
"""The cost of a door that a truck may not use. Finite, so that zero times it is zero."""
NOISE = 1e-10
"""A plan is only better if it gains more than this share of the cost. With fractional data, less may be rounding."""

_SECONDS_A_PAIR = 4e-8
"""The time to list the flow of one origin and one destination."""
_SECONDS_A_PAIR_AND_DOOR = 6e-11
"""The time to add such a flow to the cost of one door."""


class Layout(NamedTuple):
    """Where one side's trucks are, and what each would cost elsewhere.

    `door`, `room`, `members`, `taken` and `place` always describe the same plan. `cost` depends only on the other
    side's doors, so a move on this side changes the other side's `cost`, and not its own.
    """

    volume: Floats
    """By truck, the sum of its flows."""
    limit: Floats
    """By door, the greatest load that it may have."""
    places: Ints
    """By door, the most trucks that it may have."""
    distance: Floats
    """By door of this side and door of the other. The columns are padded to a multiple of four."""
    flow_start: Indices
    """Truck t's flows are the entries from `flow_start[t]` to before `flow_start[t + 1]` of the next two arrays."""
    flow_partner: Indices
    """By flow, the other side's truck."""
    flow_amount: Floats
    """By flow, its size, which is never zero."""
    door: Indices
    """By truck, where it is now."""
    room: Floats
    """By door, what it can still take. Negative where it overflows."""
    members: Indices
    """Doors by trucks. The trucks at door d are the first `taken[d]` of row d, and the rest of the row is stale."""
    taken: Ints
    """By door, how many trucks it has."""
    place: Indices
    """By truck, its place in its door's row of `members`."""
    cost: Floats
    """By truck and door, what the truck's flows would cost there: equation (2). It is padded like `distance`."""


def lay_out_seconds(problem: DoorProblem) -> float:
    """Roughly how long it takes to lay out both sides of the whole `problem`."""
    M, N, I, J = problem.shape
    return M * N * (_SECONDS_A_PAIR + _SECONDS_A_PAIR_AND_DOOR * (I + J))


def lay_out(problem: DoorProblem, plan: DoorPlan, checkpoint: Checkpoint = carry_on) -> tuple[Layout, Layout]:
    """The inbound and the outbound layout of the whole dock.

    Args:
        problem: The instance.
        plan: The doors of all trucks. They may overflow.
        checkpoint: Called between blocks of trucks.
    """
    trucks = [np.arange(side.trucks) for side in problem.sides]
    doors = [np.arange(side.doors) for side in problem.sides]
    assigned = [np.array(side) for side in plan.sides]
    inbound, outbound = (lay_out_part(problem, assigned, which, trucks, doors, checkpoint) for which in (0, 1))
    return inbound, outbound


def door_costs(side: Side, other_doors: ArrayLike, checkpoint: Checkpoint = carry_on) -> Floats:
    """By truck and door, what the truck's flows would cost there.

    Args:
        side: The side whose trucks and doors are meant.
        other_doors: The door of each truck of the other side.
        checkpoint: Called between blocks of trucks.
    """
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

    The costs include the flows to trucks outside the part. Those trucks stay put, so only the flows within are listed.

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
        all_flows = np.ascontiguousarray(side.flows[own_trucks[block]])
        cost[block] = all_flows @ to_partners
        most_flows = np.count_nonzero(all_flows)
        block_partners, block_amounts = np.empty(most_flows, dtype=np.uint32), np.empty(most_flows)
        count = _list_flows(all_flows, trucks[1 - which], flow_start[block.start :], block_partners, block_amounts)
        partners.append(block_partners[:count])
        amounts.append(block_amounts[:count])
    if side.rules:
        cost[~side.allowed[np.ix_(own_trucks, own_doors)]] = FORBIDDEN

    number_in_part = np.zeros(side.doors, dtype=np.uint32)
    number_in_part[own_doors] = np.arange(len(own_doors))
    door = number_in_part[plan[which][own_trucks]]
    volume, limit = side.volumes[own_trucks], side.limit[own_doors]
    members, taken, place = _members(door, len(own_doors))
    return Layout(
        volume=volume,
        limit=limit,
        places=side.places[own_doors],
        distance=_padded(all_distances.take(doors[1 - which], axis=1)),
        flow_start=flow_start,
        flow_partner=np.concatenate(partners),
        flow_amount=np.concatenate(amounts),
        door=door,
        room=limit - np.bincount(door, volume, len(own_doors)),
        members=members,
        taken=taken,
        place=place,
        cost=_padded(cost),
    )


@kernel
def _list_flows(flows: Floats, others: Ints, flow_start: Indices, partners: Indices, amounts: Floats) -> int:
    """List the `flows` of some trucks with the `others`, and return their number. A search does this very often.

    `flow_start` begins at the first of those trucks, and is continued from its first entry.
    """
    count = 0
    for truck in range(len(flows)):
        for place, other in enumerate(others):
            if flows[truck, other]:
                partners[count], amounts[count] = place, flows[truck, other]
                count += 1
        flow_start[truck + 1] = flow_start[0] + count
    return count


def _members(door_of: Indices, doors: int) -> tuple[Indices, Ints, Indices]:
    """A layout's `members`, `taken` and `place`, from the door of each truck."""
    members = np.zeros((doors, max(1, len(door_of))), dtype=np.uint32)
    taken = np.zeros(doors, dtype=np.int64)
    place = np.zeros(len(door_of), dtype=np.uint32)
    _fill_members(door_of, members, taken, place)
    return members, taken, place


@kernel
def _fill_members(door_of: Indices, members: Indices, taken: Ints, place: Indices) -> None:
    for truck, door in enumerate(door_of):
        members[door, taken[door]] = truck
        place[truck] = taken[door]
        taken[door] += 1


def _padded(matrix: Floats) -> Floats:
    """With copies of the last column up to a multiple of four, for `add_four`."""
    rows, columns = matrix.shape
    padded = np.empty((rows, LANES * math.ceil(columns / LANES)))
    padded[:, :columns] = matrix
    padded[:, columns:] = matrix[:, -1:]
    return padded


@inner
def move_truck(side: Layout, other: Layout, truck: int, door: int) -> float:
    """Move a `truck` of this `side` to a `door`, update the `other` side's costs, and return the change in cost."""
    home = side.door[truck]
    relocate(side, truck, door)
    update_costs(side, other, truck, home, 0.0)
    return float(side.cost[truck, door] - side.cost[truck, home])


@inner
def relocate(side: Layout, truck: int, door: int) -> None:
    """Move a `truck` of this `side` to a `door`. The other side's costs are stale until `update_costs` is called."""
    home = side.door[truck]

    # The last truck of the old door fills the gap.
    side.taken[home] -= 1
    last, gap = side.members[home, side.taken[home]], side.place[truck]
    side.members[home, gap] = last
    side.place[last] = gap

    end = side.taken[door]
    side.members[door, end] = truck
    side.place[truck] = end
    side.taken[door] += 1
    side.door[truck] = door

    # Fractional volumes drift by rounding, but by far less than the evaluator's tolerance, which `room` includes.
    # An empty door is set exactly, as one that is closed has no tolerance.
    if side.taken[home]:
        side.room[home] += side.volume[truck]
    else:
        side.room[home] = side.limit[home]
    side.room[door] -= side.volume[truck]


@inner
def update_costs(side: Layout, other: Layout, truck: int, home: int, left_out: float) -> None:
    """Update the costs of a moved truck's partners at all their doors: equation (7), only where there is flow.

    Args:
        side: The truck's side, which already has it at its new door.
        other: The side whose `cost` is updated.
        truck: The truck that has moved.
        home: The door at which the other side's costs still have it.
        left_out: It is taken off the change of every distance. Unless it is zero, the costs are afterwards only right
            up to a constant for each truck.
    """
    old, new = side.distance[home], side.distance[side.door[truck]]
    flows = slice(side.flow_start[truck], side.flow_start[truck + 1])
    partners, amounts = side.flow_partner[flows], side.flow_amount[flows]
    for j in range(0, len(old), LANES):
        changes = (
            new[j] - old[j] - left_out,
            new[j + 1] - old[j + 1] - left_out,
            new[j + 2] - old[j + 2] - left_out,
            new[j + 3] - old[j + 3] - left_out,
        )
        if abs(changes[0]) + abs(changes[1]) + abs(changes[2]) + abs(changes[3]) == 0:
            continue
        for flow in range(len(partners)):
            add_four(other.cost[partners[flow]], j, amounts[flow], changes)


@inner
def overflow(side: Layout) -> float:
    """The volume by which the doors of this `side` are too full: its part of the paper's infeasibility measure g."""
    total = 0.0
    for room in side.room:
        total += max(0.0, -room)
    return total


@inner
def copy_doors(side: Layout, into: Indices) -> None:
    """Write the door of each truck of this `side` into the array `into`."""
    for truck in range(len(into)):
        into[truck] = side.door[truck]
