"""`auto` for flexible docks: a short search, the MIP on a small dock, the bounds, and more search."""

from dataclasses import replace

from crossdock.auto import doors
from crossdock.auto.steps import Steps
from crossdock.exact.passes import MemoryParameters
from crossdock.formulations.flexible.mip import solve_mip
from crossdock.formulations.flexible.model import NAME, paths
from crossdock.formulations.mip import SolverParameters
from crossdock.heuristics.flexible.method import brief, search
from crossdock.job import Job, Outcome, Parameters
from crossdock.methods.method import (
    AUTO_SUMMARY,
    STEPWISE,
    Method,
)
from crossdock.problems.doors.any_dock import RULES_OF_FILES
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.flexible.problem import FlexibleProblem
from crossdock.relaxations.flexible.assignment import assignment_bound, trivial_bound
from crossdock.relaxations.flexible.decomposition import decomposition_bound

_MOST_PATHS_FOR_A_MIP = 4_000
"""On a larger dock the solvers' bounds stay below the others for minutes."""

# Each step gets a share of the time that is left when it begins.
_FIRST_SEARCH_SHARE = 0.1
_ASSIGNMENT_SHARE = 0.3
_PROOF_SHARE = 0.8
_DECOMPOSITION_SHARE = 0.6


def auto(problem: FlexibleProblem, job: Job, parameters: MemoryParameters) -> Outcome:
    """Find a plan and a bound, and prove the optimum if the dock is small.

    Args:
        problem: The instance. If its freedoms change nothing, it is solved as a plain dock.
        job: Any iterations in it are those of the search.
        parameters: The memory that the exact method for a plain dock may use.

    Returns:
        The best plan and the best bound. The detail `steps` names the methods that ran.
    """
    if not problem.either and problem.plain_sides == problem.dock.sides:
        return _as_a_plain_dock(problem, job, parameters)
    steps = Steps(problem, job, lambda step: search(problem, step, Parameters()), trivial_bound(problem))
    steps.first_search(_FIRST_SEARCH_SHARE, brief)
    steps.run("assignment", _ASSIGNMENT_SHARE, lambda step: assignment_bound(problem, step, Parameters()))
    if paths(problem) <= _MOST_PATHS_FOR_A_MIP:
        steps.run(NAME, _PROOF_SHARE, lambda step: solve_mip(problem, step, SolverParameters()))
    steps.run_strong_bound(
        "decomposition", _DECOMPOSITION_SHARE, lambda step: decomposition_bound(problem, step, Parameters())
    )
    return doors.with_a_note_on_a_wide_gap(steps.finish(), steps.cost)


def _as_a_plain_dock(problem: FlexibleProblem, job: Job, parameters: MemoryParameters) -> Outcome:
    start = job.start and DoorPlan(job.start.inbound, [door for (door,) in job.start.outbound])
    outcome = doors.auto(problem.dock, replace(job, start=start), parameters)
    return replace(outcome, plan=outcome.plan and problem.plan(outcome.plan))


AUTO = Method(auto, AUTO_SUMMARY, MemoryParameters, STEPWISE, honours=RULES_OF_FILES)
