"""`auto` for schedules: a search, the Lagrangian bound, and a proof by `exact` or else by the MIP."""

from crossdock.auto.steps import Steps
from crossdock.exact.schedule.method import exact
from crossdock.heuristics.schedule.search import brief, search
from crossdock.job import Job, Outcome, Parameters
from crossdock.methods.method import AUTO_SUMMARY, STEPWISE, Method
from crossdock.monitor import loading
from crossdock.problems.schedule.grid import grids
from crossdock.problems.schedule.outlook import Outlook
from crossdock.problems.schedule.problem import EVERY_RULE, ScheduleProblem
from crossdock.relaxations.schedule.alone import each_alone
from crossdock.relaxations.schedule.lagrangian import LagrangianParameters, lagrangian_bound

_MOST_TRUCKS_FOR_THE_MIP = 60
_MOST_STEPS_A_TRUCK = 500
"""`exact` has a variable for each start on its grid, and the MIP has none. With more than these, the MIP goes first."""

# Each step gets a share of the time that is left when it begins.
_FIRST_SEARCH_SHARE = 0.1
_LAGRANGIAN_SHARE = 0.15
_MIP_SHARE = 0.3
_EXACT_SHARE = 0.6


def auto(problem: ScheduleProblem, job: Job, parameters: Parameters) -> Outcome:
    """Find a plan and a bound, and prove the optimum if that is in reach.

    Args:
        problem: The instance.
        job: Any iterations in it are those of the search.
        parameters: The method has none.

    Returns:
        The best plan and the best bound. The detail `steps` names the methods that ran.
    """
    steps = Steps(problem, job, lambda step: search(problem, step, Parameters()), each_alone(Outlook(problem)))
    steps.first_search(_FIRST_SEARCH_SHARE, brief)
    if steps.plan is not None:
        steps.run("lagrangian", _LAGRANGIAN_SHARE, lambda step: lagrangian_bound(problem, step, LagrangianParameters()))
    is_small = len(problem.trucks) <= _MOST_TRUCKS_FOR_THE_MIP
    if is_small and next(grids(Outlook(problem, steps.cost))).mean_steps > _MOST_STEPS_A_TRUCK:
        steps.run("milp", _MIP_SHARE, lambda step: _by_the_mip(problem, step))
    steps.run_strong_bound("exact", _EXACT_SHARE, lambda step: exact(problem, step, Parameters()))
    return steps.finish()


def _by_the_mip(problem: ScheduleProblem, job: Job) -> Outcome:
    with loading():
        from crossdock.formulations.mip import SolverParameters
        from crossdock.formulations.schedule.mip import solve_mip

    return solve_mip(problem, job, SolverParameters())


AUTO = Method(auto, AUTO_SUMMARY, takes=STEPWISE, honours=EVERY_RULE)
