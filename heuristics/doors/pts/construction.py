"""Algorithm 1: the first plan, which may overflow."""

from collections.abc import Callable

import numpy as np

from crossdock.arrays import Ints
from crossdock.heuristics.doors.layout import door_costs
from crossdock.problems.checkpoints import Checkpoint, carry_on
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.side import Side


def construct(problem: DoorProblem, rng: np.random.Generator, checkpoint: Checkpoint = carry_on) -> DoorPlan:
    """Origins go to random doors, and then destinations to their cheapest."""
    inbound = fill(problem.inbound, lambda _, doors: int(rng.choice(doors)))
    return DoorPlan(inbound, cheapest_doors(problem.outbound, inbound, checkpoint))


def cheapest_doors(side: Side, other_doors: Ints, checkpoint: Checkpoint = carry_on) -> Ints:
    costs = door_costs(side, other_doors, checkpoint)
    return fill(side, lambda truck, doors: int(doors[costs[truck, doors].argmin()]))


def fill(side: Side, choose: Callable[[int, Ints], int]) -> Ints:
    """Largest truck first, among the doors with room. Trucks left over go where they overflow least."""
    doors = np.full(side.trucks, -1, dtype=np.int64)
    room = side.limit.copy()
    order = np.argsort(-side.volumes, kind="stable").tolist()
    for truck in order:
        if len(open_doors := np.flatnonzero(room >= side.volumes[truck])):
            doors[truck] = choose(truck, open_doors)
            room[doors[truck]] -= side.volumes[truck]
    for truck in order:
        if doors[truck] < 0:
            doors[truck] = room.argmax()
            room[doors[truck]] -= side.volumes[truck]
    return doors
