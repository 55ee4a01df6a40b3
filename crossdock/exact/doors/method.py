"""`exact` for doors as a method."""

from typing import Literal

from crossdock.exact.doors.proof import first_search_iterations, prove, require_provable
from crossdock.exact.passes import MemoryParameters
from crossdock.heuristics.doors.search.method import quick_plan
from crossdock.job import Job, Outcome
from crossdock.machine.memory import GB
from crossdock.methods.method import START, Method
from crossdock.problems.doors.problem import DoorProblem

_SEARCH_SHARE = 0.25
"""The most of the time that the search for a first plan may take."""


class ExactParameters(MemoryParameters):
    """The parameters of `exact` for doors."""

    upper: Literal["search", "none"] = "search"
    """Where the first plan comes from if no start is given: a short `search`, or `none` to begin without a plan."""


def exact(problem: DoorProblem, job: Job, parameters: ExactParameters) -> Outcome:
    """Find an optimal plan for a dock on a line, and prove it.

    Args:
        problem: The instance.
        job: Its start, if it has one, is the plan to beat.
        parameters: The limit on memory, and where a first plan comes from.

    Returns:
        The optimum, or a proof that no plan exists. If time or memory runs out, the first plan and a proved bound.

    Raises:
        NotApplicableError: The dock is not on a line, or has too many trucks.
    """
    line = require_provable(problem)
    plan = job.start
    if plan is None and parameters.upper == "search":
        plan = quick_plan(problem, job, _SEARCH_SHARE * job.seconds_left, first_search_iterations)
    return prove(problem, line, plan, job, parameters.memory * GB)


EXACT = Method(exact, "dynamic program over nested sets; docks on a line", ExactParameters, START, honours=frozenset())
