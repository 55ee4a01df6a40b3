"""`auto` for routing: a cheap bound, search, and on small instances a proof by the MILP."""

from typing import Any

from crossdock.auto.steps import Steps
from crossdock.formulations.routing.mip import MilpParameters, solve_mip
from crossdock.heuristics.routing.search import brief, search
from crossdock.heuristics.routing.timing import TimedParameters
from crossdock.job import Job, Outcome, Parameters
from crossdock.problems.routing.problem import RoutingProblem
from crossdock.relaxations.routing import cost_bound, makespan_bounds

_MOST_STOPS_FOR_A_PROOF = 20
"""Both sides together."""


def auto(problem: RoutingProblem, job: Job, parameters: Parameters) -> Outcome:
    makespans = makespan_bounds(problem)
    steps = Steps(problem, job, lambda step: search(problem, step, TimedParameters()), cost_bound(problem, makespans))
    if sum(problem.shape[:2]) <= _MOST_STOPS_FOR_A_PROOF:
        steps.first_search(0.1, brief)
        steps.run("milp", 0.9, lambda step: _prove(problem, step, min(makespans.values())))
    elif job.stop.iterations is not None:
        steps.first_search(1.0, brief)
    return steps.finish()


def _prove(problem: RoutingProblem, job: Job, least_makespan: float) -> Outcome:
    """The model only gets the trucks that a plan as cheap as the start could pay for."""
    if problem.truck_cost:
        spare = problem.evaluate(job.start).cost - problem.time_cost * least_makespan
        most = max(1, int(min(spare / problem.truck_cost + 1e-6, 1e9)) - 1)
        fleets: dict[str, Any] = {
            f"{side.name}_trucks": max(min(side.trucks, most), sum(map(bool, routes)))
            for side, routes in zip(problem.sides, job.start.sides, strict=True)
        }
        problem = RoutingProblem(**problem.data | fleets)
    return solve_mip(problem, job, MilpParameters(symmetry=True, tighten=True))
