"""`auto` for trucks: each part of the shift gets a search, and then a proof if it is small, or else a bound."""

import math
from dataclasses import replace

from crossdock.auto.steps import Steps
from crossdock.exact.trucks.proof import prove
from crossdock.formulations.mip import SolverParameters
from crossdock.formulations.trucks import compact
from crossdock.formulations.trucks.mip import solve_mip
from crossdock.heuristics.trucks.methods import fcfs
from crossdock.heuristics.trucks.search import brief, search
from crossdock.job import Job, Outcome, Parameters
from crossdock.problems.trucks.parts import independent_parts, joined, plan_of_part
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.problems.trucks.seating import barest_plan
from crossdock.problems.trucks.structure import storage_spans
from crossdock.relaxations.trucks.bound import cheapest_links, spreading_bound

_MOST_PLACES_FOR_A_PROOF = 500
"""Trucks times docks. Up to this size, the exact method gets all the time that the first search leaves."""
_MOST_PLACES_FOR_A_TRY = 2_000
"""Up to this size it still gets a try, as a shift with few flows or few clashes may be proved."""
_MOST_COLUMNS_FOR_A_MIP = 30_000
"""Of `compact`, which alone can prove which optional transfers get the room in a full storage."""

# Each step gets a share of the time that is left when it begins.
_FIRST_SEARCH_SHARE = 0.1
_FREE_TRANSFERS_SHARE = 0.8
"""For the exact method if all transfers are free, so that its first stage most likely decides."""
_TRY_SHARE = 0.3
_SPREADING_SHARE = 0.3
_MIP_SHARE = 0.8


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
    places = math.prod(problem.shape)
    has_free_transfers = not (len(problem.links.source) and problem.prices.any())
    if not has_free_transfers and places > _MOST_PLACES_FOR_A_PROOF and len(independent_parts(problem)) > 1:
        steps.run("parts", 1.0, lambda step: _part_by_part(problem, step, job.stop.iterations))
        return steps.finish()

    if has_free_transfers and job.stop.iterations is None:
        steps.run("fcfs", _FIRST_SEARCH_SHARE, lambda step: fcfs(problem, step, Parameters()))
    else:
        steps.first_search(_FIRST_SEARCH_SHARE, brief)
    if places <= _MOST_PLACES_FOR_A_PROOF:
        steps.run("exact", 1.0, lambda step: prove(problem, step.start, step))
    elif has_free_transfers:
        steps.run("exact", _FREE_TRANSFERS_SHARE, lambda step: prove(problem, step.start, step))
    else:
        steps.run("spreading", _SPREADING_SHARE, lambda step: spreading_bound(problem, step, Parameters()))
        if places <= _MOST_PLACES_FOR_A_TRY:
            steps.run("exact", _TRY_SHARE, lambda step: prove(problem, step.start, step))
    if _has_a_choice_of_transfers(problem) and compact.size(problem).columns <= _MOST_COLUMNS_FOR_A_MIP:
        steps.run("compact", _MIP_SHARE, lambda step: solve_mip("compact", problem, step, SolverParameters()))
    return steps.finish()


def _has_a_choice_of_transfers(problem: TruckProblem) -> bool:
    _, _, moments = storage_spans(problem)
    return problem.has_optional_transfers and moments > 0


def _part_by_part(problem: TruckProblem, job: Job, iterations: int | None) -> Outcome:
    """Solve the parts from the smallest on, each with its share of the trucks as its share of the time that is left."""
    parts = sorted(independent_parts(problem), key=len)
    trucks_left = len(problem.trucks)
    plans, bounds = [], []
    for trucks in parts:
        part = problem._part(trucks, problem.objective, problem.capacity)
        step = job.step(job.seconds_left * len(trucks) / trucks_left, iterations)
        trucks_left -= len(trucks)
        if job.halted():
            plans.append(plan_of_part(job.start, trucks) if job.start else fcfs(part, job, Parameters()).plan)
            continue
        with job.monitor.muted():  # a part's costs and bounds are not those of the shift
            outcome = auto(part, replace(step, start=job.start and plan_of_part(job.start, trucks)), Parameters())
        plans.append(outcome.plan or barest_plan(part))
        bounds.append(outcome.bound or 0.0)
    return Outcome(job.halted() or "solved", joined(parts, plans), math.fsum(bounds))
