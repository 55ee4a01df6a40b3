"""`auto` for trucks: each part of the shift gets a search, and then a proof if it is small, or else a bound."""

import math
from dataclasses import replace

from crossdock.arrays import Ints
from crossdock.auto.steps import Steps
from crossdock.exact.trucks.proof import prove
from crossdock.formulations.mip import SolverParameters
from crossdock.formulations.trucks import compact
from crossdock.formulations.trucks.mip import solve_mip
from crossdock.heuristics.trucks.methods import fcfs
from crossdock.heuristics.trucks.search import brief, search
from crossdock.job import Job, Outcome, Parameters
from crossdock.methods.method import AUTO_SUMMARY, STEPWISE, Method
from crossdock.problems.trucks.parts import independent_parts, joined, plan_of_part
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.problems.trucks.rules import EVERY_RULE
from crossdock.problems.trucks.seating import barest_plan
from crossdock.problems.trucks.structure import must_choose_transfers
from crossdock.relaxations.trucks.bound import cheapest_links, spreading_bound
from crossdock.stopping import Stop

_MOST_PLACES_FOR_A_PROOF = 500
"""Trucks times docks. Up to this size, the exact method gets all the time that the first search leaves."""
_MOST_PLACES_FOR_A_TRY = 2_000
"""Up to this size it still gets a try, as a shift with few flows or few clashes may be proved."""
_FEWEST_TRUCKS_A_PART = 8
"""Smaller parts of a shift are solved together, since each part has a model of its own to build."""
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
    parts = independent_parts(problem, _FEWEST_TRUCKS_A_PART)
    goes_by_parts = len(parts) > 1 and places > _MOST_PLACES_FOR_A_PROOF and not has_free_transfers
    if goes_by_parts or (has_free_transfers and job.stop.iterations is None):
        steps.run("fcfs", _FIRST_SEARCH_SHARE, lambda step: fcfs(problem, step, Parameters()))
    else:
        steps.first_search(_FIRST_SEARCH_SHARE, brief)
    if goes_by_parts:
        steps.run("parts", 1.0, lambda step: _part_by_part(problem, parts, step, job.stop))
        return steps.finish()

    if places <= _MOST_PLACES_FOR_A_PROOF:
        steps.run("exact", 1.0, lambda step: prove(problem, step.start, step))
    elif has_free_transfers:
        steps.run("exact", _FREE_TRANSFERS_SHARE, lambda step: prove(problem, step.start, step))
    else:
        steps.run("spreading", _SPREADING_SHARE, lambda step: spreading_bound(problem, step, Parameters()))
        if places <= _MOST_PLACES_FOR_A_TRY:
            steps.run("exact", _TRY_SHARE, lambda step: prove(problem, step.start, step))
    if must_choose_transfers(problem) and compact.size(problem).columns <= _MOST_COLUMNS_FOR_A_MIP:
        steps.run("compact", _MIP_SHARE, lambda step: solve_mip("compact", problem, step, SolverParameters()))
    return steps.finish()


def _part_by_part(problem: TruckProblem, parts: list[Ints], job: Job, limits: Stop) -> Outcome:
    """Improve the job's start in one part after another, from the smallest on.

    Args:
        problem: The whole shift.
        parts: The trucks of each part. Each gets its share of the trucks as its share of the time that is left.
        job: It has the time limit, and a plan as its start.
        limits: The iterations for each part's search, and the target for the whole.
    """
    parts = sorted(parts, key=len)
    whole = job.start or barest_plan(problem)
    plans = [plan_of_part(whole, trucks) for trucks in parts]
    cost, bounds = problem.evaluate(whole).cost, []
    trucks_left = len(problem.trucks)
    for place, trucks in enumerate(parts):
        if job.halted() or (limits.target is not None and cost <= limits.target):
            break
        part, start = problem.part(trucks), plans[place]
        step = job.step(job.seconds_left * len(trucks) / trucks_left, limits.iterations)
        trucks_left -= len(trucks)
        with job.monitor.muted():  # a part's costs and bounds are not those of the shift
            outcome = auto(part, replace(step, start=start), Parameters())
        plans[place] = outcome.plan
        cost -= part.evaluate(start).cost - part.evaluate(outcome.plan).cost
        bounds.append(outcome.bound or 0.0)
        job.monitor.report(cost, math.fsum(bounds))
    return Outcome(job.halted() or "solved", joined(parts, plans), math.fsum(bounds))


AUTO = Method(auto, AUTO_SUMMARY, takes=STEPWISE, honours=EVERY_RULE)
