"""`exact` as a method."""

from typing import Literal

from crossdock.exact.trucks.proof import prove
from crossdock.heuristics.trucks.search import brief, search
from crossdock.job import Job, Outcome, Parameters
from crossdock.problems.trucks.problem import TruckProblem


class ExactParameters(Parameters):
    upper: Literal["search", "none"] = "search"
    """Where the first plan comes from, without a start."""


def exact(problem: TruckProblem, job: Job, parameters: ExactParameters) -> Outcome:
    plan, seconds = job.start, job.seconds_left / 4
    if plan is None and parameters.upper == "search":
        plan = search(problem, job.step(seconds, brief(problem, seconds)), Parameters()).plan
    return prove(problem, plan, job)
