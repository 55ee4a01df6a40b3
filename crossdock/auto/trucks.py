"""`auto` for trucks: search, then the exact method, whose first stage is a bound even where no proof is in reach."""

from crossdock.auto.steps import Steps
from crossdock.exact.trucks.proof import cheapest_links, prove
from crossdock.heuristics.trucks.search import brief, search
from crossdock.job import Job, Outcome, Parameters
from crossdock.problems.trucks.problem import TruckProblem

_MOST_PLACES_FOR_A_PROOF = 500
"""Trucks times docks. Up to this size, the exact method gets all the time that the first search leaves."""
_BOUND_SHARE = 0.3
"""On larger instances it gets this share of that time, for its bound, and the search gets the rest."""
_FIRST_SEARCH_SHARE = 0.1
"""The most of the time that the first search may take."""


def auto(problem: TruckProblem, job: Job, parameters: Parameters) -> Outcome:
    """Find a plan and a bound, and prove the optimum if that is in reach.

    Args:
        problem: The instance.
        job: Any iterations in it are those of the search.
        parameters: The method has none.

    Returns:
        The best plan and the best bound. The detail `steps` names the methods that ran.
    """
    steps = Steps(problem, job, lambda step: search(problem, step, Parameters()), cheapest_links(problem))
    steps.first_search(_FIRST_SEARCH_SHARE, brief)
    trucks, docks = problem.shape
    share = 1.0 if trucks * docks <= _MOST_PLACES_FOR_A_PROOF else _BOUND_SHARE
    steps.run("exact", share, lambda step: prove(problem, step.start, step))
    return steps.finish()
