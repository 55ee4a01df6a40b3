"""A plan that fits, whatever it costs, for a search that has no time to find a better one."""

import numpy as np

from crossdock.arrays import Ints
from crossdock.errors import OutOfTimeError
from crossdock.job import Job
from crossdock.problems.checkpoints import Checkpoint
from crossdock.problems.doors.packing import balanced, repack
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.replanning import Replanning
from crossdock.problems.doors.seating import seat
from crossdock.problems.doors.side import Side
from crossdock.set_up import begin_set_up

_MOVES_A_TRUCK = 3
"""The packing of a side is given up after so many moves for each of its trucks."""


def packed_plan(problem: DoorProblem, job: Job) -> DoorPlan | None:
    """A feasible plan, if a short search finds one. Only the volumes count, so it is quick at any size.

    Args:
        problem: The instance, which may have rules. With a limit on moves, today's plan is mended.
        job: It gives the seed, and cuts a hard packing short.
    """
    rng = np.random.default_rng(job.seed)
    checkpoint = begin_set_up(job, "packing the doors")
    try:
        starts = map(np.array, problem.today.sides) if isinstance(problem, Replanning) else map(balanced, problem.sides)
        inbound, outbound = (
            _packed_side(side, start, rng, checkpoint) for side, start in zip(problem.sides, starts, strict=True)
        )
    except OutOfTimeError:
        return None
    if inbound is None or outbound is None:
        return None
    plan = DoorPlan(inbound, outbound)
    has_too_many_moves = isinstance(problem, Replanning) and problem.moves(plan) > problem.max_moves
    return None if has_too_many_moves else plan


def _packed_side(side: Side, doors: Ints, rng: np.random.Generator, checkpoint: Checkpoint) -> Ints | None:
    if side.ruled:
        seated = seat(side, doors, checkpoint=checkpoint)
        if seated is None:
            return None
        doors = seated
    return repack(side, rng, _MOVES_A_TRUCK * side.trucks, doors, checkpoint)
