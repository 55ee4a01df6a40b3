"""`exact` for trucks as a method."""

from typing import Literal

from crossdock.exact.trucks.proof import prove
from crossdock.heuristics.trucks.search import brief, search
from crossdock.job import Job, Outcome, Parameters
from crossdock.methods.method import START, Method
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.problems.trucks.rules import EVERY_RULE

_SEARCH_SHARE = 0.25
"""The most of the time that the search for a first plan may take."""


class ExactParameters(Parameters):
    """The parameters of `exact` for trucks."""

    upper: Literal["search", "none"] = "search"
    """Where the first plan comes from if no start is given: a short `search`, or `none` to begin with empty docks."""


def exact(problem: TruckProblem, job: Job, parameters: ExactParameters) -> Outcome:
    """Find an optimal plan for trucks with time windows, and prove it.

    Args:
        problem: The instance.
        job: Its start, if it has one, is the plan to beat, and its solver chooses the sets of trucks.
        parameters: They say where a first plan comes from.

    Returns:
        The optimum or, if the time runs out, the best plan so far and a proved bound.
    """
    plan = job.start
    seconds = _SEARCH_SHARE * job.seconds_left
    if plan is None and parameters.upper == "search":
        searching = job.step(seconds, iterations=brief(problem, seconds))
        plan = search(problem, searching, Parameters()).plan
    return prove(problem, plan, job)


EXACT = Method(
    exact,
    "a MIP for who is docked, branch and bound for where",
    ExactParameters,
    START | {"solver"},
    honours=EVERY_RULE,
)
