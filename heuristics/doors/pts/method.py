"""PTS1 and PTS2 as methods."""

import math
from dataclasses import replace

import numpy as np
from pydantic import Field

from crossdock.errors import NotApplicableError
from crossdock.heuristics.doors.pts.construction import construct
from crossdock.heuristics.doors.pts.search import BEST, begin, iterate
from crossdock.heuristics.slices import Slice, run_in_slices
from crossdock.job import Job, Outcome, Parameters
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem


class PtsParameters(Parameters):
    best_of: int = Field(default=3, ge=1, le=1_000)
    """The paper's b."""
    tabu_size: int | None = Field(default=None, ge=0, le=100_000)
    """By default (M + N + I + J) / 16, and at least 1."""


class Pts1Parameters(PtsParameters):
    candidates: int | None = Field(default=None, ge=2, le=1_000_000)
    """The paper's mu, half shifts and half swaps. By default (M + N) / 2."""


def paper_iterations(problem: DoorProblem) -> int:
    return 100_000 if max(problem.shape[:2]) <= 20 else 200_000


def pts(variant: int, problem: DoorProblem, job: Job, parameters: PtsParameters) -> Outcome:
    """The paper's number of iterations holds unless the job counts iterations itself."""
    if problem.ruled:
        raise NotApplicableError(f"pts{variant} does not honour door rules or most-trucks counts; search and auto do")
    if job.stop.iterations is None and job.stop.no_improvement is None:
        job = replace(job, stop=replace(job.stop, iterations=paper_iterations(problem)))
    rng = np.random.default_rng(job.seed)
    tabu_size = max(1, sum(problem.shape) // 16) if parameters.tabu_size is None else parameters.tabu_size
    candidates = getattr(parameters, "candidates", None) or sum(problem.shape[:2]) // 2
    search = begin(problem, job.start or construct(problem, rng), rng, tabu_size, parameters.best_of)

    def advance(iterations: int) -> Slice:
        return Slice(iterate(search, variant, max(1, candidates // 2), iterations), search.costs[BEST])

    stop, iterations = run_in_slices(advance, job)
    plan = DoorPlan(*search.best_doors) if math.isfinite(search.costs[BEST]) else None
    return Outcome(stop, plan, details={"iterations": iterations})
