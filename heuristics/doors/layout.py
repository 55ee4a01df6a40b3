"""One side of a plan as arrays that kernels can change, with the cost of every truck at every door."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from crossdock.arrays import Floats, Ints
from crossdock.compiled import inner
from crossdock.problems.doors.problem import DoorProblem, Side

Indices = NDArray[np.uint32]
"""Unsigned, which spares kernels a test for negative indices."""


class Layout(NamedTuple):
    volume: Floats
    limit: Floats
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
    cost: Floats
    """Equation (2) of Guemri et al.: truck by door, given the other side's doors."""


def lay_out(problem: DoorProblem, inbound: ArrayLike, outbound: ArrayLike) -> tuple[Layout, Layout]:
    first, second = np.array(inbound, dtype=np.uint32), np.array(outbound, dtype=np.uint32)
    return _lay_out(problem.inbound, first, second), _lay_out(problem.outbound, second, first)


def door_costs(side: Side, other_doors: ArrayLike) -> Floats:
    return np.ascontiguousarray(side.flows @ side.distances.T[np.asarray(other_doors)])


def _lay_out(side: Side, doors: Indices, other_doors: Indices) -> Layout:
    flows = sparse.csr_array(side.flows)
    members = np.zeros((side.doors, side.trucks), dtype=np.uint32)
    count = np.zeros(side.doors, dtype=np.int64)
    for truck, door in enumerate(doors):
        members[door, count[door]] = truck
        count[door] += 1
    return Layout(
        volume=side.volumes.copy(),
        limit=side.limit.copy(),
        distance=side.distances.copy(order="C"),
        flow_start=flows.indptr.astype(np.uint32),
        flow_partner=flows.indices.astype(np.uint32),
        flow_amount=flows.data.copy(),
        door=doors,
        room=side.limit - side.loads(doors.tolist()),
        members=members,
        taken=count,
        cost=door_costs(side, other_doors),
    )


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
    for place in range(side.taken[home]):
        if side.members[home, place] == truck:
            side.members[home, place] = side.members[home, side.taken[home] - 1]
    side.taken[home] -= 1
    side.members[door, side.taken[door]] = truck
    side.taken[door] += 1
    side.door[truck] = door
    _measure_room(side, home)
    _measure_room(side, door)


@inner
def update_costs(side: Layout, other: Layout, truck: int, home: int) -> None:
    """Equation (7), only where there is flow, for a truck that has left `home`."""
    before, after = side.distance[home], side.distance[side.door[truck]]
    for flow in range(side.flow_start[truck], side.flow_start[truck + 1]):
        costs, amount = other.cost[side.flow_partner[flow]], side.flow_amount[flow]
        for column in range(len(costs)):
            costs[column] += amount * (after[column] - before[column])


@inner
def _measure_room(side: Layout, door: int) -> None:
    """Added up afresh, so that fractional volumes cannot drift past a capacity."""
    load = 0.0
    for place in range(side.taken[door]):
        load += side.volume[side.members[door, place]]
    side.room[door] = side.limit[door] - load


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
