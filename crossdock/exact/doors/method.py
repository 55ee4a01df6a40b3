"""`exact` as a method."""

from typing import Literal

from pydantic import Field

from crossdock.exact.doors.proof import prove, require_provable
from crossdock.heuristics.doors.search.method import quick_plan
from crossdock.job import Job, Outcome, Parameters
from crossdock.memory import GB
from crossdock.problems.doors.problem import DoorProblem


class MemoryParameters(Parameters):
    memory: float = Field(default=4.0, gt=0)
    """In GB, for the dynamic program's tables and sets."""


class ExactParameters(MemoryParameters):
    upper: Literal["search", "none"] = "search"
    """Where the first plan comes from, without a start."""


def exact(problem: DoorProblem, job: Job, parameters: ExactParameters) -> Outcome:
    line = require_provable(problem)
    plan = job.start
    if plan is None and parameters.upper == "search":
        plan = quick_plan(problem, job, job.seconds_left / 4)
    return prove(problem, line, plan, job, parameters.memory * GB)
