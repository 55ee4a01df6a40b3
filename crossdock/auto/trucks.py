"""`auto` for trucks: search, then the exact method, whose first stage is a bound even where no proof is in reach."""

from crossdock.auto.steps import Steps
from crossdock.exact.trucks.proof import cheapest_links, prove
from crossdock.heuristics.trucks.search import brief, search
from crossdock.job import Job, Outcome, Parameters
from crossdock.problems.trucks.problem import TruckProblem

_MOST_PLACES_FOR_A_PROOF = 500
"""Trucks times docks."""


def auto(problem: TruckProblem, job: Job, parameters: Parameters) -> Outcome:
    steps = Steps(problem, job, lambda step: search(problem, step, Parameters()), cheapest_links(problem))
    trucks, docks = problem.shape
    steps.first_search(0.1, brief)
    share = 1.0 if trucks * docks <= _MOST_PLACES_FOR_A_PROOF else 0.3
    steps.run("exact", share, lambda step: prove(problem, step.start, step))
    return steps.finish()
