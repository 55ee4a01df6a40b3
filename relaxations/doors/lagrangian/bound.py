"""The Lagrangian bound as a method."""

import math
from dataclasses import replace
from typing import Literal

import numpy as np
from pydantic import Field, NonNegativeFloat

from crossdock.arrays import Floats
from crossdock.errors import NotApplicableError, OutOfTimeError
from crossdock.formulations.doors.factory import build
from crossdock.heuristics.doors.greedy import greedy_plan
from crossdock.heuristics.doors.pts.method import Pts1Parameters, pts
from crossdock.heuristics.doors.search.method import quick_plan
from crossdock.job import Job, Outcome, Parameters
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors.lagrangian.lifted import ThesisRelaxation
from crossdock.relaxations.doors.lagrangian.nassief import NassiefRelaxation
from crossdock.relaxations.subgradient import ThesisUpdate, Update, VolumeUpdate, ascend
from crossdock.solvers.run import run_solver
from crossdock.stopping import Stop

ITERATIONS = 2_000
DEFAULT_SECONDS = 120.0
_MOST_PATHS = 2_000_000


class LagrangianParameters(Parameters):
    relaxation: Literal["thesis", "nassief"] = "thesis"
    update: Literal["volume", "thesis"] = "volume"
    multipliers: Literal["duals", "zero"] = "duals"
    """Where they start."""
    upper: Literal["pts1", "greedy"] | NonNegativeFloat = "pts1"
    """The cost that steps aim at, or the heuristic that finds it."""
    patience: int = Field(default=50, ge=1)
    """N_max of the thesis's update."""
    nodes: int = Field(default=100_000, ge=1, lt=2**62)
    """After so many a subproblem is cut short."""


def lagrangian_bound(problem: DoorProblem, job: Job, parameters: LagrangianParameters) -> Outcome:
    if (paths := math.prod(problem.shape)) > _MOST_PATHS:
        raise NotApplicableError(f"the Lagrangian subproblem has {paths:,} paths, and the limit is {_MOST_PATHS:,}")
    defaults = Stop(
        seconds=DEFAULT_SECONDS if job.stop.seconds is None else None,
        iterations=ITERATIONS if job.stop.iterations is None else None,
    )
    job = replace(job, stop=job.stop | defaults)
    kind = ThesisRelaxation if parameters.relaxation == "thesis" else NassiefRelaxation
    relaxation = kind(problem, parameters.nodes)
    plan, upper = _upper_bound(problem, job, parameters.upper)
    start, bound = np.zeros(len(relaxation.nonnegative)), problem.total_flow * float(problem.distances.min())
    if parameters.multipliers == "duals":
        start, bound = _from_lp(problem, job, relaxation.MODEL, relaxation.ROWS, start, bound)
    job.monitor.report(bound=bound)
    update: Update = VolumeUpdate(upper, relaxation.nonnegative)
    if parameters.update == "thesis":
        update = ThesisUpdate(upper, np.random.default_rng(job.seed), parameters.patience)
    ascent = ascend(relaxation, update, start, upper, job)
    details = {"iterations": ascent.iterations, "cut_short": ascent.cut_short, "upper": upper}
    return Outcome(ascent.stop, plan, max(bound, ascent.bound), details=details)


def _upper_bound(problem: DoorProblem, job: Job, source: str | float) -> tuple[DoorPlan | None, float]:
    if not isinstance(source, str):
        return None, source
    plan = greedy_plan(problem) if source == "greedy" else None
    seconds = job.seconds_left / 10
    if plan is None and problem.ruled:  # which the tabu search cannot honour
        plan = quick_plan(problem, job, seconds)
    elif plan is None:
        plan = pts(1, problem, job.step(seconds), Pts1Parameters()).plan
    # No plan costs more than this, and steps need some cost to aim at.
    return plan, problem.evaluate(plan).cost if plan else problem.total_flow * float(problem.distances.max())


def _from_lp(
    problem: DoorProblem, job: Job, name: str, rows: tuple[str, ...], start: Floats, bound: float
) -> tuple[Floats, float]:
    """The LP's duals and value, or `start` and `bound` if it gives none in time."""
    try:
        with job.monitor.building():
            model = build(problem, name, relax=True, job=job)
    except OutOfTimeError:
        return start, bound
    run = run_solver(model, job, loosen=True)
    if run.duals is not None and run.stop == "solved":
        start = -np.array([run.duals[row] for block in rows for row in model.component(block).values()])
    return start, max(bound, run.bound or 0.0)
