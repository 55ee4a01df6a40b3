"""A plan that fits, whatever it costs, for a search that has no time to find a better one."""

import numpy as np

from crossdock.arrays import Ints
from crossdock.errors import OutOfTimeError
from crossdock.job import Job
from crossdock.methods.set_up import begin_set_up
from crossdock.problems.checkpoints import Checkpoint
from crossdock.problems.doors.packing import balanced, repack
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.seating import seat
from crossdock.problems.doors.side import Side

_MOVES_A_TRUCK = 3
"""The packing of a side is given up after so many moves for each of its trucks."""


def packed_plan(problem: DoorProblem, job: Job) -> DoorPlan | None:
    """A feasible plan, if a short search finds one. Only the volumes count, so it is quick at any size.

    Args:
        problem: The instance, which may have rules. With a limit on moves, today's plan is mended.
        job: It gives the seed, and cuts a hard packing short.
    """
    rng, limit = np.random.default_rng(job.seed), problem.move_limit
    checkpoint = begin_set_up(job, "packing the doors")
    try:
        starts = map(np.array, limit.today.sides) if limit else map(balanced, problem.sides)
        inbound, outbound = (
            _packed_side(side, start, rng, checkpoint) for side, start in zip(problem.sides, starts, strict=True)
        )
    except OutOfTimeError:
        return None
    if inbound is None or outbound is None:
        return None
    plan = DoorPlan(inbound, outbound)
    return None if limit and limit.violations(plan) else plan


def _packed_side(side: Side, doors: Ints, rng: np.random.Generator, checkpoint: Checkpoint) -> Ints | None:
    if side.ruled:
        seated = seat(side, doors, checkpoint=checkpoint)
        if seated is None:
            return None
        doors = seated
    return repack(side, rng, _MOVES_A_TRUCK * side.trucks, doors, checkpoint)
