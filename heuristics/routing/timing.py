"""The paper's time rule."""

from dataclasses import replace

from pydantic import Field

from crossdock.job import Job, Parameters
from crossdock.problems.routing.problem import RoutingProblem
from crossdock.stopping import Stop


class TimedParameters(Parameters):
    """The parameter that all heuristics for routing have."""

    time_scale: float | None = Field(default=None, gt=0)
    """Stop after this multiple of the time that Yazdani et al. give an instance. Their time in seconds is 0.2 times the
    products, times the sum of suppliers times customers and inbound times outbound trucks."""


def paper_seconds(problem: RoutingProblem) -> float:
    """The time that the paper gives a `problem` of this size."""
    suppliers, customers, products, inbound_trucks, outbound_trucks = problem.shape
    return 0.2 * (suppliers * customers + inbound_trucks * outbound_trucks) * products


def scaled(problem: RoutingProblem, job: Job, parameters: TimedParameters) -> Job:
    """The `job`, with the time limit for the `problem` that the `parameters` ask for, unless its own is shorter."""
    if parameters.time_scale is None:
        return job
    return replace(job, stop=job.stop | Stop(parameters.time_scale * paper_seconds(problem)))
