"""`auto` for doors: search, then the best bound that fits, then a proof where one is in reach."""

import math
from functools import partial

from crossdock.auto.steps import Steps
from crossdock.exact.doors.method import MemoryParameters
from crossdock.exact.doors.proof import expected_seconds, prove
from crossdock.formulations.doors.mip import MipParameters, solve_mip
from crossdock.heuristics.doors.search.method import brief, search
from crossdock.job import Job, Outcome, Parameters
from crossdock.memory import GB
from crossdock.problems.doors.line import find_line
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors import lp
from crossdock.relaxations.doors.lagrangian.bound import lagrangian_bound
from crossdock.relaxations.doors.lagrangian.parameters import LagrangianParameters
from crossdock.relaxations.doors.nearest import nearest_bound
from crossdock.relaxations.doors.spectral import spectral_bound

_MOST_PATHS_FOR_A_MIP = 6_000
"""Up to 12x6. Beyond it, the solvers' bounds stay below the others for minutes."""


def auto(problem: DoorProblem, job: Job, parameters: MemoryParameters) -> Outcome:
    shortest = problem.total_flow * float(problem.distances.min()) * (1 - 1e-15)
    steps = Steps(problem, job, lambda step: search(problem, step, Parameters()), shortest)
    job, line = steps.job, find_line(problem)
    provable = line is not None and expected_seconds(problem) < job.seconds_left and not job.inequalities
    small = math.prod(problem.shape) <= _MOST_PATHS_FOR_A_MIP or bool(job.inequalities)

    # A short search is enough before a proof. Otherwise it only puts a first plan on the screen.
    steps.first_search(0.25 if provable or small else 0.05, brief)

    if line is not None and provable:
        steps.run("exact", 0.9, lambda step: prove(problem, line, step.start, step, parameters.memory * GB))
    else:
        bound = nearest_bound if line is None else spectral_bound
        steps.run("nearest" if line is None else "spectral", 0.2, lambda step: bound(problem, step, Parameters()))
        if small:
            name = "M20" if job.inequalities else "M20s" if line is None else "Mline"
            steps.run(name, 1.0, lambda step: solve_mip(name, problem, step, MipParameters()))
        elif line is None and lp.expected_seconds(problem, "M21") < job.seconds_left / 4:
            settings = LagrangianParameters(upper=steps.cost if steps.plan else "pts1")
            steps.run("lagrangian", 0.6, partial(lagrangian_bound, problem, parameters=settings))
    return steps.finish()
