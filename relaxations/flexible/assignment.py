"""Gilmore and Lawler's bound for a flexible dock."""

from contextlib import suppress

import numpy as np

from crossdock.errors import OutOfTimeError
from crossdock.job import Job, Outcome, Parameters
from crossdock.methods.method import Method
from crossdock.methods.set_up import begin_set_up
from crossdock.problems.flexible.problem import FlexibleProblem
from crossdock.relaxations.flexible.joint import JointDock

_ORIGINS_SHARES = (0.5, 1.0, 0.0)
"""The origins pay each of these shares of a flow in turn, and its destination the rest."""
_ROUNDING = 1e-15
"""The trivial bound is lowered by this share, so that rounding cannot lift it above a plan's cost."""
_SECONDS_A_PAIR = 4e-8
"""Roughly the work that cannot be interrupted, for each pair of a truck and a door."""


def trivial_bound(problem: FlexibleProblem) -> float:
    """The total flow of `problem` times the shortest distance between two different doors."""
    is_a_way = problem.twins[0][:, None] != np.arange(problem.outbound.doors)
    shortest = problem.distances.min(where=is_a_way, initial=problem.distances.max())
    return problem.total_flow * float(shortest) * (1 - _ROUNDING)


def joint_dock(problem: FlexibleProblem, job: Job) -> JointDock:
    """The nodes and doors of `problem`. Raises `OutOfTimeError` if the `job` has no time to cost their pairs."""
    M, N, I, J = problem.shape
    begin_set_up(job, "costing the doors", _SECONDS_A_PAIR * (M + N) * (I + J))
    return JointDock(problem, job)


def assignment_bound(problem: FlexibleProblem, job: Job, parameters: Parameters) -> Outcome:
    """Bound the cost by one transportation problem, in which the two sides compete for the doors that they share.

    A destination that can split pays nothing, and its origins pay as if all their flow to it could take one door.

    Args:
        problem: The instance. Its capacities, most-trucks counts and door rules all count.
        job: It has the time limit. If the time runs out, the bound is weaker, but still proved.
        parameters: There are none.
    """
    bound = trivial_bound(problem)
    with suppress(OutOfTimeError):
        dock = joint_dock(problem, job)
        checkpoint = begin_set_up(job, "costing the doors")
        for done, share in enumerate(_ORIGINS_SHARES):
            checkpoint()
            transport = dock.with_costs(
                dock.origins_pay(share * dock.whole_flows + dock.split_flows, problem.distances, checkpoint),
                dock.destinations_pay((1 - share) * dock.whole_flows, problem.distances, checkpoint),
            )
            bound = max(bound, transport.bound(job.step(job.seconds_left / (len(_ORIGINS_SHARES) - done))))
            job.monitor.report(bound=bound)
    return Outcome(job.ending(), bound=bound)


ASSIGNMENT = Method(assignment_bound, "Gilmore and Lawler's bound; any dock, any size")
