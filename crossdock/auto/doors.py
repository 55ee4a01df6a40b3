"""`auto` for doors: search, then the best bound that fits, then a proof where one is in reach."""

import math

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
from crossdock.relaxations.doors.assignment.bound import nearest_bound
from crossdock.relaxations.doors.lagrangian.bound import lagrangian_bound
from crossdock.relaxations.doors.lagrangian.parameters import LagrangianParameters
from crossdock.relaxations.doors.spectral import spectral_bound

_MOST_PATHS_FOR_A_MIP = 6_000
"""Up to 12x6. Beyond it, the solvers' bounds stay below the others for minutes."""
_ROUNDING_MARGIN = 1e-15
"""The first bound is lowered by this share, so that rounding cannot lift it above a plan's cost."""

# Each step gets a share of the time that is left when it begins.
_SEARCH_BEFORE_A_PROOF = 0.25
"""The most for the first search if a proof follows, which a good start shortens."""
_SEARCH_FOR_A_FIRST_PLAN = 0.05
"""The most for it otherwise. It then only puts a plan on the screen, and the last search does the work."""
_EXACT_SHARE = 0.9
"""For the exact method. If that fails, the rest goes to the search."""
_QUICK_BOUND_SHARE = 0.2
"""For the bound `spectral` or `nearest`."""
_LAGRANGIAN_SHARE = 0.6
"""For the Lagrangian bound."""
_MOST_LP_SHARE = 0.25
"""That bound starts from an LP, and is left out unless the LP should take less than this."""


def auto(problem: DoorProblem, job: Job, parameters: MemoryParameters) -> Outcome:
    """Find a plan and a bound with the methods that suit the dock's shape and size, and the time.

    Args:
        problem: The instance.
        job: Any inequalities in it send the instance to the MIP M20, whatever its size.
        parameters: The memory that the exact method may use.

    Returns:
        The best plan and the best bound. The detail `steps` names the methods that ran.
    """
    # No flow travels less than the shortest distance.
    first_bound = problem.total_flow * float(problem.distances.min()) * (1 - _ROUNDING_MARGIN)
    steps = Steps(problem, job, lambda step: search(problem, step, Parameters()), first_bound)
    job, line = steps.job, find_line(problem)

    if line is not None and expected_seconds(problem) < job.seconds_left and not job.inequalities:
        steps.first_search(_SEARCH_BEFORE_A_PROOF, brief)
        steps.run("exact", _EXACT_SHARE, lambda step: prove(problem, line, step.start, step, parameters.memory * GB))
    elif math.prod(problem.shape) <= _MOST_PATHS_FOR_A_MIP or job.inequalities:
        steps.first_search(_SEARCH_BEFORE_A_PROOF, brief)
        _run_quick_bound(problem, steps)
        model = _best_model(problem, job)
        steps.run(model, 1.0, lambda step: solve_mip(model, problem, step, MipParameters()))
    else:
        steps.first_search(_SEARCH_FOR_A_FIRST_PLAN, brief)
        _run_quick_bound(problem, steps)
        if line is None and lp.expected_seconds(problem, "M21") < _MOST_LP_SHARE * job.seconds_left:
            settings = LagrangianParameters(upper=steps.cost if steps.plan else "pts1")
            steps.run("lagrangian", _LAGRANGIAN_SHARE, lambda step: lagrangian_bound(problem, step, settings))
    return steps.finish()


def _run_quick_bound(problem: DoorProblem, steps: Steps[DoorProblem]) -> None:
    if find_line(problem) is None:
        steps.run("nearest", _QUICK_BOUND_SHARE, lambda step: nearest_bound(problem, step, Parameters()))
    else:
        steps.run("spectral", _QUICK_BOUND_SHARE, lambda step: spectral_bound(problem, step, Parameters()))


def _best_model(problem: DoorProblem, job: Job) -> str:
    """The smallest formulation for the dock. Inequalities may name any path, and so need one that has them all."""
    if job.inequalities:
        return "M20"
    return "M20s" if find_line(problem) is None else "Mline"
