"""PTS1 and PTS2 as methods."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
from pydantic import Field

from crossdock.errors import NotApplicableError, OutOfTimeError
from crossdock.heuristics.doors.layout import lay_out_seconds
from crossdock.heuristics.doors.pts.construction import construct
from crossdock.heuristics.doors.pts.search import BEST, begin, iterate
from crossdock.heuristics.slices import Slice, run_in_slices
from crossdock.job import Job, Outcome, Parameters
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.set_up import begin_set_up
from crossdock.threads import run_haltable

MOST_FOR_SHORT_ITERATIONS = 300
"""Trucks, doors or samples. With more, an iteration may have to be halted before its end."""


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
    try:
        checkpoint = begin_set_up(job, f"setting up pts{variant}", lay_out_seconds(problem))
        first = job.start or construct(problem, rng, checkpoint)
        search = begin(problem, first, rng, tabu_size, parameters.best_of, checkpoint)
    except OutOfTimeError as error:
        return Outcome(job.halted() or "time", job.start, notes=(str(error),), details={"iterations": 0})
    samples = max(1, candidates // 2)
    long_iterations = max(*problem.shape, samples) > MOST_FOR_SHORT_ITERATIONS

    def advance(iterations: int) -> Slice:
        done = run_haltable(job, partial(iterate, search, variant, samples, iterations), watch=long_iterations)
        return Slice(done, search.costs[BEST])

    stop, iterations = run_in_slices(advance, job)
    plan = DoorPlan(*search.best_doors) if math.isfinite(search.costs[BEST]) else None
    return Outcome(stop, plan, details={"iterations": iterations})
