"""The bounds `assignment` and `nearest` as methods."""

from collections.abc import Iterator
from contextlib import suppress

from crossdock.errors import OutOfTimeError
from crossdock.job import Job, Outcome, Parameters
from crossdock.methods.method import Method
from crossdock.methods.set_up import begin_set_up
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors.assignment.costs import least_costs
from crossdock.relaxations.doors.assignment.moves import bound_near_today
from crossdock.relaxations.doors.assignment.transport import Transport
from crossdock.relaxations.doors.measures import measures_by_side

_ROUNDING = 1e-15
"""The trivial bound is lowered by this share, so that rounding cannot lift it above a plan's cost."""
_MEASURES_SHARE = 0.2
"""The most of the time that the search for a side's packing weights may take."""
_MOVES_SHARE = 0.7
"""The most of the time for the bound that knows of a limit on moves."""
_SECONDS_A_PAIR = 2e-8
"""Roughly the work on a side that cannot be interrupted, for each pair of a truck and a door."""


def trivial_bound(problem: DoorProblem) -> float:
    """The total flow of `problem` times its shortest distance, which no flow can go below."""
    return problem.total_flow * float(problem.distances.min()) * (1 - _ROUNDING)


def assignment_bound(problem: DoorProblem, job: Job, parameters: Parameters) -> Outcome:
    """Bound the cost by the transportation problem of each side, and take the better one.

    Args:
        problem: The instance. Its capacities, most-trucks counts, door rules and any limit on moves all count.
        job: It has the time limit. If the time runs out, the bound is weaker, but still proved.
        parameters: There are none.
    """
    bound = trivial_bound(problem)
    if problem.move_limit:
        step = job.step(_MOVES_SHARE * job.seconds_left)
        with suppress(OutOfTimeError):
            measures = measures_by_side(problem, step, _MEASURES_SHARE)
            bound = max(bound, bound_near_today(problem, problem.move_limit, measures, step))
    for sides_left, transport in zip((2, 1), _transports(problem, job), strict=False):
        bound = max(bound, transport.bound(job.step(job.seconds_left / sides_left)))
        job.monitor.report(bound=bound)
    return Outcome(job.ending(), bound=bound)


def nearest_bound(problem: DoorProblem, job: Job, parameters: Parameters) -> Outcome:
    """Bound the cost as `assignment_bound` does, but let each truck take its best door without regard to the others.

    Args:
        problem: The instance.
        job: It has the time limit. If the time runs out, the bound is weaker, but still proved.
        parameters: There are none.
    """
    bounds = [transport.bound_without_prices() for transport in _transports(problem, job)]
    return Outcome(job.ending(), bound=max([trivial_bound(problem), *bounds]))


def _transports(problem: DoorProblem, job: Job) -> Iterator[Transport]:
    """The transportation problem of each side, as far as there is time to set them up."""
    measures = measures_by_side(problem, job, _MEASURES_SHARE)
    with suppress(OutOfTimeError):
        for own, side in enumerate(problem.sides):
            checkpoint = begin_set_up(job, "costing the doors", _SECONDS_A_PAIR * side.trucks * side.doors)
            costs = least_costs(side, problem.sides[1 - own], side.distances, measures[1 - own], checkpoint)
            yield Transport.of(costs, side.allowed, measures[own])


ASSIGNMENT = Method(assignment_bound, "Gilmore and Lawler's bound; any dock, any size")
NEAREST = Method(nearest_bound, "each truck's partners at the nearest doors that hold them; any dock")
