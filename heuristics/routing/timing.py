"""The paper's time rule."""

from dataclasses import replace

from pydantic import Field

from crossdock.job import Job, Parameters
from crossdock.problems.routing.problem import RoutingProblem
from crossdock.stopping import Stop


class TimedParameters(Parameters):
    time_scale: float | None = Field(default=None, gt=0)
    """Stop after this multiple of the paper's time."""


def paper_seconds(problem: RoutingProblem) -> float:
    p, d, m, v1, v2 = problem.shape
    return 0.2 * (p * d + v1 * v2) * m


def scaled(problem: RoutingProblem, job: Job, parameters: TimedParameters) -> Job:
    if parameters.time_scale is None:
        return job
    return replace(job, stop=job.stop | Stop(parameters.time_scale * paper_seconds(problem)))
