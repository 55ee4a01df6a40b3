"""`auto` for routing: a cheap bound, search, and on small instances a proof by the MILP."""

from crossdock.auto.steps import Steps
from crossdock.formulations.routing.mip import MilpParameters, solve_mip
from crossdock.heuristics.routing.search import brief, search, trucks_used
from crossdock.heuristics.routing.timing import TimedParameters
from crossdock.job import Job, Outcome, Parameters
from crossdock.methods.method import AUTO_SUMMARY, STEPWISE, Method
from crossdock.problems.routing.plan import RoutingPlan
from crossdock.problems.routing.problem import RoutingProblem
from crossdock.relaxations.routing import cost_bound, makespan_bounds

_MOST_STOPS_FOR_A_PROOF = 20
"""Both sides together."""
_FIRST_SEARCH_SHARE = 0.1
"""The most of the time that the search before a proof may take."""
_MILP_SHARE = 0.9
"""The MILP's share of the time that is then left. If it proves nothing, the rest goes to the search."""
_ROUNDING_MARGIN = 1e-6
"""Added to a number of trucks before it is rounded down, so that a rounding error cannot cost a truck."""
_COUNTLESS_TRUCKS = 1e9
"""More than any fleet. It keeps the number finite where trucks cost next to nothing."""


def auto(problem: RoutingProblem, job: Job, parameters: Parameters) -> Outcome:
    """Find a plan and a bound, and prove the optimum of a small instance.

    Args:
        problem: The instance.
        job: Any iterations in it are those of the search.
        parameters: The method has none.

    Returns:
        The best plan and the best bound. The detail `steps` names the methods that ran.
    """
    makespans = makespan_bounds(problem)
    steps = Steps(problem, job, lambda step: search(problem, step, TimedParameters()), cost_bound(problem, makespans))
    if sum(side.stops for side in problem.sides) <= _MOST_STOPS_FOR_A_PROOF:
        steps.first_search(_FIRST_SEARCH_SHARE, brief)
        steps.run("milp", _MILP_SHARE, lambda step: _prove(problem, step, min(makespans.values())))
    elif job.stop.iterations is not None:  # otherwise `finish` gives the search all the time
        steps.first_search(1.0, brief)
    return steps.finish()


def _prove(problem: RoutingProblem, job: Job, least_makespan: float) -> Outcome:
    if problem.truck_cost:
        problem = _with_affordable_fleets(problem, job.start, least_makespan)
    return solve_mip(problem, job, MilpParameters(symmetry=True, tighten=True))


def _with_affordable_fleets(problem: RoutingProblem, start: RoutingPlan, least_makespan: float) -> RoutingProblem:
    """The problem with only the trucks that a plan as cheap as the start could pay for. It has the same optimum."""
    left_for_trucks = problem.evaluate(start).cost - problem.time_cost * least_makespan
    on_both_sides = int(min(left_for_trucks / problem.truck_cost + _ROUNDING_MARGIN, _COUNTLESS_TRUCKS))
    on_one_side = max(1, on_both_sides - 1)  # the other side needs a truck too
    data = problem.data
    for side, routes in zip(problem.sides, start.sides, strict=True):
        data[f"{side.name}_trucks"] = max(min(side.trucks, on_one_side), trucks_used(routes))
    return RoutingProblem(**data)


AUTO = Method(auto, AUTO_SUMMARY, takes=STEPWISE)
