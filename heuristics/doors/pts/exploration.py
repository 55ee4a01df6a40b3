"""The paper's Table 1: one look at the multiple swaps of a first plan, by prefixes or exhaustively."""

from dataclasses import replace
from functools import partial
from itertools import combinations

import numpy as np

from crossdock.arrays import Ints
from crossdock.compiled import kernel
from crossdock.errors import NotApplicableError, OutOfTimeError
from crossdock.heuristics.doors.layout import Layout, lay_out_seconds
from crossdock.heuristics.doors.pts.candidates import Shortlist, move_at, shortlist
from crossdock.heuristics.doors.pts.method import MOST_FOR_SHORT_ITERATIONS, PtsParameters, paper_iterations, pts
from crossdock.heuristics.doors.pts.moves import Neighbourhood, change_of, offer_multiple_swaps, spell_out
from crossdock.heuristics.doors.pts.search import Search, begin
from crossdock.job import Job, Outcome, Parameters
from crossdock.monitor import Monitor
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.set_up import begin_set_up
from crossdock.stopping import Stop
from crossdock.threads import run_haltable

_MOST_TRUCKS = 30
_MOST_TRUCKS_UNWATCHED = 22
"""All subsets of so many are tried in a few hundredths of a second."""

Best = tuple[float, int, list[list[int]]]
"""The best swap's change in cost, its side, and its trucks with their new doors."""


class SwapParameters(Parameters):
    exhaustive: bool = False


def explore_swaps(problem: DoorProblem, job: Job, parameters: SwapParameters) -> Outcome:
    """The best of the first feasible plan, or the start, and its neighbours."""
    if problem.ruled:
        raise NotApplicableError("swaps does not honour door rules or most-trucks counts; search and auto do")
    first_plan = Stop(job.stop.seconds, paper_iterations(problem), target=np.finfo(float).max)
    found = pts(1, problem, replace(job, stop=first_plan), PtsParameters())
    if found.plan is None:
        return Outcome(found.stop, notes=found.notes)
    rng = np.random.default_rng(job.seed)
    try:
        checkpoint = begin_set_up(job, "setting up the swaps", lay_out_seconds(problem))
        search = begin(problem, found.plan, rng, tabu_size=0, best_of=1, checkpoint=checkpoint)
    except OutOfTimeError as error:
        return Outcome(job.halted() or "time", found.plan, notes=(str(error),))
    clock = Monitor()
    (_, side, steps), evaluated = _exhaustively(search, job) if parameters.exhaustive else _by_prefixes(search, job)
    details = {"evaluated": evaluated, "exploration_seconds": clock.seconds}
    doors = [list(doors) for doors in found.plan.sides]
    for truck, door in steps:
        doors[side][truck] = door
    return Outcome(job.halted() or "solved", DoorPlan(*doors), details=details)


def _by_prefixes(search: Search, job: Job) -> tuple[Best, int]:
    best: Best = 0.0, 0, []
    evaluated = 0
    for side, around in enumerate(search.sides):
        found = shortlist(1)
        many_trucks = len(around.side.door) > MOST_FOR_SHORT_ITERATIONS
        evaluated += run_haltable(job, partial(_all_prefix_swaps, around, found), watch=many_trucks)
        if found.rank[0] < best[0]:
            best = found.rank[0], side, search.steps[: _spell_out_best(around, found, search.steps)].tolist()
    return best, evaluated


@kernel
def _spell_out_best(around: Neighbourhood, moves: Shortlist, into: Ints) -> int:
    """`spell_out` for the first move. Uncompiled, it takes half a minute on doors with thousands of trucks."""
    return spell_out(around, move_at(moves, 0), into)


@kernel
def _all_prefix_swaps(around: Neighbourhood, into: Shortlist, halt: Ints) -> int:
    evaluated = 0
    for first in range(len(around.side.room)):
        for second in range(first):
            evaluated += offer_multiple_swaps(around, first, second, into, len(into.rank), False, halt)
    return evaluated


def _exhaustively(search: Search, job: Job) -> tuple[Best, int]:
    best: Best = 0.0, 0, []
    evaluated = 0
    for side, layout in enumerate(around.side for around in search.sides):
        for first, second in combinations(range(len(layout.room)), 2):
            steps = [
                [truck, target]
                for source, target in ((first, second), (second, first))
                for truck in layout.members[source, : layout.taken[source]].tolist()
            ]
            if len(steps) > _MOST_TRUCKS:
                raise NotApplicableError(f"two doors hold {len(steps)} trucks, too many to try all their subsets")
            if job.halted():
                return best, evaluated
            swaps = partial(_all_subset_swaps, layout, first, second)
            change, chosen, allowed = run_haltable(job, swaps, watch=len(steps) > _MOST_TRUCKS_UNWATCHED)
            evaluated += allowed
            if change < best[0]:
                best = change, side, [step for place, step in enumerate(steps) if chosen >> place & 1]
    return best, evaluated


@kernel
def _all_subset_swaps(side: Layout, first: int, second: int, halt: Ints) -> tuple[float, int, int]:
    """The best change, its trucks as a bit mask, and how many swaps fit. A Gray code flips one truck a step."""
    split = side.taken[first]
    best, best_mask, allowed, mask, cost, volume = np.inf, 0, 0, 0, 0.0, 0.0
    for step in range(1, 1 << (split + side.taken[second])):
        if halt[0]:
            break
        place = 0
        while not step >> place & 1:
            place += 1
        mask ^= 1 << place
        truck = side.members[first, place] if place < split else side.members[second, place - split]
        towards_second = 1.0 if (mask >> place & 1) == (place < split) else -1.0
        cost += towards_second * (side.cost[truck, second] - side.cost[truck, first])
        volume += towards_second * side.volume[truck]
        change = change_of(side, first, second, volume, cost, False)
        if change < np.inf and mask >> split and mask & ((1 << split) - 1):
            allowed += 1
            if change < best:
                best, best_mask = change, mask
    return best, best_mask, allowed
