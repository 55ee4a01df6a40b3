"""`search` for routing as a method."""

from dataclasses import replace
from functools import partial

import numpy as np

from crossdock.heuristics.islands import if_they_fit, run_islands
from crossdock.heuristics.routing.island import Fleets, RoutingIsland
from crossdock.heuristics.routing.roads import likely_fleet
from crossdock.heuristics.routing.timing import TimedParameters, scaled
from crossdock.heuristics.routing.tours import decode
from crossdock.job import Job, Outcome
from crossdock.methods.method import HEURISTIC, Method
from crossdock.methods.set_up import GRACE_SECONDS
from crossdock.problems.routing.plan import Routes
from crossdock.problems.routing.problem import RoutingProblem
from crossdock.stopping import Stop

_FEWEST_ITERATIONS, _MOST_ITERATIONS = 1_000, 100_000
"""The range of a search without limits."""
_ITERATIONS_A_PAIR = 20
"""Such a search has the fewest iterations, plus so many times the square of the number of stops."""
_WORK_A_STOP = 5
"""Reading a stop of a tour is so many units of work, and one more for each product."""
_WORK_AN_ITERATION = 1_000
"""Each time that a plan holds so much work, an iteration takes longer by the time that `if_they_fit` assumes."""
_SECONDS_A_TRANSFER = 2e-6
"""The time to list a transfer of the last plan, and to check it."""
_SHARE_FOR_TRANSFERS = 0.15
"""The most of the time limit that the transfers of the first plans should take."""


def default_iterations(problem: RoutingProblem) -> int:
    """The iterations for a `problem` if the job sets no limit."""
    return min(_MOST_ITERATIONS, _FEWEST_ITERATIONS + _ITERATIONS_A_PAIR * _stops(problem) ** 2)


def brief(problem: RoutingProblem, seconds: float) -> int | None:
    """The iterations of a search of the `problem` as one step of a method, or None if they may not fit `seconds`."""
    work = _stops(problem) * (_WORK_A_STOP + len(problem.handling))
    slowness = 1 + work / _WORK_AN_ITERATION
    return if_they_fit(default_iterations(problem), seconds / slowness)


def search(problem: RoutingProblem, job: Job, parameters: TimedParameters) -> Outcome:
    """Anneal with several numbers of trucks until a stop rule holds, and return the best plan. There always is one.

    Args:
        problem: The instance.
        job: The search scales itself to the job's iterations, or else to its time. It never loses the job's start.
        parameters: They may set a time limit by the paper's rule.
    """
    job = scaled(problem, job, parameters).or_else(default_iterations(problem))
    fleets = _first_fleets(problem, job)
    job = _leaving_time_for_transfers(problem, job, fleets)
    islands, stop, iterations = run_islands(job, partial(RoutingIsland, problem, job, fleets))
    best = min((island.final_plan() for island in islands), key=lambda found: found.cost)
    return Outcome(stop, decode(problem, best.tours), details={"iterations": iterations})


def trucks_used(routes: Routes) -> int:
    """How many of one side's `routes` have any stops."""
    return sum(1 for route in routes if route)


def _stops(problem: RoutingProblem) -> int:
    return sum(side.stops for side in problem.sides)


def _first_fleets(problem: RoutingProblem, job: Job) -> Fleets:
    """The start's numbers of trucks, or else likely ones, but no more than there is time to list the transfers of."""
    if job.start is not None:
        return tuple(trucks_used(routes) for routes in job.start.sides)
    seconds = max(GRACE_SECONDS, _SHARE_FOR_TRANSFERS * job.seconds_left / job.threads)
    fleets = tuple(likely_fleet(problem, side) for side in problem.sides)
    if _transfer_seconds(problem, fleets) <= seconds:
        return fleets
    most_a_side = int(seconds / (2 * _SECONDS_A_TRANSFER * len(problem.handling)))
    return tuple(min(trucks, most_a_side) for trucks in fleets)


def _transfer_seconds(problem: RoutingProblem, fleets: Fleets) -> float:
    """First in, first out makes at most one transfer for each truck and each product that it carries."""
    by_trucks = sum(fleets) * len(problem.handling)
    by_stops = sum(int(np.count_nonzero(side.amounts)) for side in problem.sides)
    return _SECONDS_A_TRANSFER * min(by_trucks, by_stops)


def _leaving_time_for_transfers(problem: RoutingProblem, job: Job, fleets: Fleets) -> Job:
    """The job, ending so much earlier that the last plan's transfers can be listed within its time limit."""
    seconds = _transfer_seconds(problem, fleets)
    if job.stop.seconds is None or seconds < GRACE_SECONDS:
        return job
    return replace(job, stop=job.stop | Stop(max(0.0, job.stop.seconds - seconds)))


SEARCH = Method(search, "annealing over numbers of trucks; our best heuristic", TimedParameters, HEURISTIC, brief)
