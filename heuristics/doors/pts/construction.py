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
    """A plan in which the origins go to random doors, and then the destinations to their cheapest.

    Args:
        problem: The instance. Any door rules are ignored.
        rng: It chooses the origins' doors.
        checkpoint: Called between blocks of trucks.
    """
    inbound = fill(problem.inbound, lambda _, doors: int(rng.choice(doors)))
    return DoorPlan(inbound, cheapest_doors(problem.outbound, inbound, checkpoint))


def cheapest_doors(side: Side, other_doors: Ints, checkpoint: Checkpoint = carry_on) -> Ints:
    """The door of each truck, if each in turn takes the cheapest that still has room.

    Args:
        side: The side whose trucks choose.
        other_doors: The door of each truck of the other side.
        checkpoint: Called between blocks of trucks.
    """
    costs = door_costs(side, other_doors, checkpoint)

    def cheapest(truck: int, doors: Ints) -> int:
        return int(doors[costs[truck, doors].argmin()])

    return fill(side, cheapest)


def fill(side: Side, choose: Callable[[int, Ints], int]) -> Ints:
    """The door of each truck, if the largest chooses first. Those that find no room go where they overflow least.

    Args:
        side: The trucks and their doors.
        choose: It is given a truck and the doors that have room for it, and returns one of those.
    """
    doors = np.zeros(side.trucks, dtype=np.int64)
    room = side.limit.copy()
    left_over = []
    for truck in np.argsort(-side.volumes, kind="stable").tolist():
        open_doors = np.flatnonzero(room >= side.volumes[truck])
        if len(open_doors):
            doors[truck] = choose(truck, open_doors)
            room[doors[truck]] -= side.volumes[truck]
        else:
            left_over.append(truck)
    for truck in left_over:
        doors[truck] = room.argmax()
        room[doors[truck]] -= side.volumes[truck]
    return doors
