"""PTS1 and PTS2 as methods."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
from pydantic import Field

from crossdock.errors import OutOfTimeError
from crossdock.heuristics.doors.layout import lay_out_seconds
from crossdock.heuristics.doors.pts.construction import construct
from crossdock.heuristics.doors.pts.search import BEST, begin, iterate
from crossdock.heuristics.slices import Slice, run_in_slices
from crossdock.job import Job, Outcome, Parameters
from crossdock.methods.method import HEURISTIC, Method
from crossdock.methods.set_up import begin_set_up
from crossdock.methods.threads import run_haltable
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem

MOST_FOR_SHORT_ITERATIONS = 300
"""Trucks, doors or samples. With more, an iteration may have to be halted before its end."""

_ITEMS_A_TABU_PLAN = 16
"""The paper's tabu list has one plan for every so many trucks and doors."""

_MANY_DOORS = 20
"""On both sides together. From here on, the paper's number of candidates is too low for a dock with few trucks."""
_MORE_CANDIDATES = 1.5
"""Such a dock gets so many times the paper's number. Twice the number gave worse plans on generated 20x10 docks."""
_ENOUGH_CANDIDATES = 30
"""The paper's number is never raised beyond this."""


class PtsParameters(Parameters):
    """The parameters of `pts2`, which `pts1` has too."""

    best_of: int = Field(default=3, ge=1, le=1_000)
    """Where the search picks a good move at random, it picks among this many of the best. The paper calls it b."""
    tabu_size: int | None = Field(default=None, ge=0, le=100_000)
    """How many of the latest plans the search may not return to. By default it is a sixteenth of the number of trucks
    and doors on both sides, and at least 1."""


class Pts1Parameters(PtsParameters):
    """The parameters of `pts1`."""

    candidates: int | None = Field(default=None, ge=2, le=1_000_000)
    """How many moves each iteration samples before it makes the best, half of them shifts and half swaps. By default it
    is the paper's mu, which is half the number of trucks on both sides. With 20 or more doors in all, a mu below 30 is
    raised by half, to 30 at most."""


def paper_iterations(problem: DoorProblem) -> int:
    """The iterations that the paper gives a `problem` of this size."""
    most_trucks = max(side.trucks for side in problem.sides)
    return 100_000 if most_trucks <= 20 else 200_000


def default_candidates(problem: DoorProblem) -> int:
    """How many moves PTS1 samples in an iteration on this `problem`, unless it is told otherwise.

    That is the paper's number, except with many doors for few trucks. There a truck seldom fits another door, so many
    sampled shifts give no move, and the paper's number of swaps reaches few of the pairs of doors.
    """
    of_paper = sum(side.trucks for side in problem.sides) // 2
    doors = sum(side.doors for side in problem.sides)
    if doors < _MANY_DOORS or of_paper >= _ENOUGH_CANDIDATES:
        return of_paper
    return min(int(_MORE_CANDIDATES * of_paper), _ENOUGH_CANDIDATES)


def pts(variant: int, problem: DoorProblem, job: Job, parameters: PtsParameters) -> Outcome:
    """Run the probabilistic tabu search, from the job's start or else from the paper's first plan.

    Args:
        variant: 1 for PTS1, or 2 for PTS2.
        problem: The instance.
        job: The paper's number of iterations holds, also under a time limit, unless the job counts iterations itself.
        parameters: Those that are None follow from the instance's size.

    Returns:
        The best plan that fits, if any was found. Without time to set up, that is the job's start.
    """
    if job.stop.iterations is None and job.stop.no_improvement is None:
        job = replace(job, stop=replace(job.stop, iterations=paper_iterations(problem)))
    rng = np.random.default_rng(job.seed)
    try:
        checkpoint = begin_set_up(job, f"setting up pts{variant}", lay_out_seconds(problem))
        first = job.start or construct(problem, rng, checkpoint)
        search = begin(problem, first, rng, _tabu_size(problem, parameters), parameters.best_of, checkpoint)
    except OutOfTimeError as error:
        return Outcome(job.halted() or "time", job.start, notes=(str(error),), details={"iterations": 0})
    samples = _samples(problem, parameters)
    long_iterations = max(*problem.shape, samples) > MOST_FOR_SHORT_ITERATIONS

    def advance(iterations: int) -> Slice:
        done = run_haltable(job, partial(iterate, search, variant, samples, iterations), watch=long_iterations)
        return Slice(done, search.costs[BEST])

    stop, iterations = run_in_slices(advance, job)
    plan = DoorPlan(*search.best_doors) if math.isfinite(search.costs[BEST]) else None
    return Outcome(stop, plan, details={"iterations": iterations})


def _tabu_size(problem: DoorProblem, parameters: PtsParameters) -> int:
    if parameters.tabu_size is not None:
        return parameters.tabu_size
    return max(1, sum(problem.shape) // _ITEMS_A_TABU_PLAN)


def _samples(problem: DoorProblem, parameters: PtsParameters) -> int:
    """How many of PTS1's candidates are shifts. As many are swaps."""
    candidates = default_candidates(problem)
    if isinstance(parameters, Pts1Parameters) and parameters.candidates is not None:
        candidates = parameters.candidates
    return max(1, candidates // 2)


PTS1 = Method(
    partial(pts, 1), "probabilistic tabu search, sampled moves", Pts1Parameters, HEURISTIC, honours=frozenset()
)
PTS2 = Method(partial(pts, 2), "probabilistic tabu search, all moves", PtsParameters, HEURISTIC, honours=frozenset())
