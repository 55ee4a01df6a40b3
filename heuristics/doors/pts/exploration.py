"""The paper's Table 1: one look at the multiple swaps of a first plan, by prefixes or exhaustively."""

from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Ints
from crossdock.errors import NotApplicableError, OutOfTimeError
from crossdock.heuristics.doors.layout import Layout, lay_out_seconds
from crossdock.heuristics.doors.pts.candidates import Shortlist, move_at, shortlist
from crossdock.heuristics.doors.pts.method import MOST_FOR_SHORT_ITERATIONS, PtsParameters, paper_iterations, pts
from crossdock.heuristics.doors.pts.moves import offer_multiple_swaps, spell_out
from crossdock.heuristics.doors.pts.neighbourhood import Neighbourhood, change_of
from crossdock.heuristics.doors.pts.search import Search, begin
from crossdock.job import Job, Outcome, Parameters
from crossdock.machine.compiled import inner, kernel
from crossdock.methods.method import START, Method
from crossdock.methods.set_up import begin_set_up
from crossdock.methods.threads import run_haltable
from crossdock.monitor import Monitor
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.stopping import Stop

_MOST_TRUCKS = 30
"""Two doors with more trucks between them have too many subsets to try."""
_MOST_TRUCKS_UNWATCHED = 22
"""All subsets of so many are tried in a few hundredths of a second."""


class SwapParameters(Parameters):
    """The parameters of `swaps`."""

    exhaustive: bool = False
    """Try every exchange of some trucks of one door for some of another. Otherwise only the trucks that gain most by
    the move are exchanged, as in the tabu searches, which is far quicker."""


class _Swap(NamedTuple):
    change: float
    """What it changes the cost by."""
    side: int
    """The side that it is made on."""
    steps: list[list[int]]
    """Its trucks, each with its new door."""


_NO_SWAP = _Swap(0.0, 0, [])


def explore_swaps(problem: DoorProblem, job: Job, parameters: SwapParameters) -> Outcome:
    """Make the best multiple swap in one plan, if any improves it.

    Args:
        problem: The instance.
        job: Its start is the plan to look at. Without one, that is the first feasible plan of PTS1.
        parameters: They say which swaps to try.

    Returns:
        The plan after the swap. The details say how many swaps fitted, and how long it took to try them.

    Raises:
        NotApplicableError: An exhaustive look meets two doors with too many trucks.
    """
    at_any_plan = Stop(job.stop.seconds, paper_iterations(problem), target=np.finfo(float).max)
    found = pts(1, problem, replace(job, stop=at_any_plan), PtsParameters())
    if found.plan is None:
        return Outcome(found.stop, notes=found.notes)
    rng = np.random.default_rng(job.seed)
    try:
        checkpoint = begin_set_up(job, "setting up the swaps", lay_out_seconds(problem))
        search = begin(problem, found.plan, rng, tabu_size=0, best_of=1, checkpoint=checkpoint)
    except OutOfTimeError as error:
        return Outcome(job.halted() or "time", found.plan, notes=(str(error),))

    explore = _exhaustively if parameters.exhaustive else _by_prefixes
    clock = Monitor()
    best, evaluated = explore(search, job)
    details = {"evaluated": evaluated, "exploration_seconds": clock.seconds}

    doors = [list(side) for side in found.plan.sides]
    for truck, door in best.steps:
        doors[best.side][truck] = door
    return Outcome(job.halted() or "solved", DoorPlan(*doors), details=details)


def _by_prefixes(search: Search, job: Job) -> tuple[_Swap, int]:
    """The best exchange of prefixes on either side, and how many fit."""
    best, evaluated = _NO_SWAP, 0
    for side, around in enumerate(search.sides):
        found = shortlist(1)
        many_trucks = len(around.layout.door) > MOST_FOR_SHORT_ITERATIONS
        evaluated += run_haltable(job, partial(_all_prefix_swaps, around, found), watch=many_trucks)
        if found.rank[0] < best.change:
            steps = _spell_out_best(around, found, search.steps)
            best = _Swap(found.rank[0], side, search.steps[:steps].tolist())
    return best, evaluated


@kernel
def _spell_out_best(around: Neighbourhood, moves: Shortlist, into: Ints) -> int:
    """`spell_out` for the first move. Uncompiled, it takes half a minute on doors with thousands of trucks."""
    return spell_out(around, move_at(moves, 0), into)


@kernel
def _all_prefix_swaps(around: Neighbourhood, into: Shortlist, halt: Ints) -> int:
    """Offer the exchanges of prefixes of every two doors to the list, and count those that fit. No truck moves."""
    evaluated = 0
    for first in range(len(around.layout.room)):
        for second in range(first):
            evaluated += offer_multiple_swaps(around, first, second, into, len(into.rank), False, halt)
    return evaluated


def _exhaustively(search: Search, job: Job) -> tuple[_Swap, int]:
    """The best exchange of any subsets of two doors on either side, and how many fit."""
    best, evaluated = _NO_SWAP, 0
    for side, around in enumerate(search.sides):
        layout = around.layout
        for first, second in combinations(range(len(layout.room)), 2):
            steps = _steps_between(layout, first, second) + _steps_between(layout, second, first)
            if len(steps) > _MOST_TRUCKS:
                raise NotApplicableError(f"two doors hold {len(steps)} trucks, too many to try all their subsets")
            if job.halted():
                return best, evaluated
            swaps = partial(_all_subset_swaps, layout, first, second)
            change, mask, allowed = run_haltable(job, swaps, watch=len(steps) > _MOST_TRUCKS_UNWATCHED)
            evaluated += allowed
            if change < best.change:
                chosen = [step for bit, step in enumerate(steps) if _has_bit(mask, bit)]
                best = _Swap(change, side, chosen)
    return best, evaluated


def _steps_between(layout: Layout, source: int, target: int) -> list[list[int]]:
    """Each truck of the source door, with the target as its new door."""
    return [[truck, target] for truck in layout.members[source, : layout.taken[source]].tolist()]


@inner
def _has_bit(mask: int, bit: int) -> bool:
    return (mask >> bit) & 1 == 1


@kernel
def _all_subset_swaps(side: Layout, first: int, second: int, halt: Ints) -> tuple[float, int, int]:
    """Try each exchange of one or more trucks of the first door for one or more of the second. No truck moves.

    A mask has one bit for each truck that would move, those of the first door lowest. The masks come in the order of a
    Gray code, so each differs from the last by one truck. `cost` and `volume` are always those of the present mask.

    Returns:
        The best change in cost, or infinity; its mask; and how many exchanges fit.
    """
    at_first = side.taken[first]
    bits_of_first = (1 << at_first) - 1
    best, best_mask, allowed = np.inf, 0, 0
    mask, cost, volume = 0, 0.0, 0.0
    for step in range(1, 1 << (at_first + side.taken[second])):
        if halt[0]:
            break
        bit = 0
        while not _has_bit(step, bit):
            bit += 1
        mask ^= 1 << bit

        # A truck goes towards the second door if it now leaves the first, or no longer leaves the second.
        is_from_first = bit < at_first
        truck = side.members[first, bit] if is_from_first else side.members[second, bit - at_first]
        towards_second = 1.0 if _has_bit(mask, bit) == is_from_first else -1.0
        cost += towards_second * (side.cost[truck, second] - side.cost[truck, first])
        volume += towards_second * side.volume[truck]

        change = change_of(side, first, second, volume, cost, False)
        leaving_first, leaving_second = mask & bits_of_first, mask >> at_first
        if change < np.inf and leaving_second and leaving_first:
            allowed += 1
            if change < best:
                best, best_mask = change, mask
    return best, best_mask, allowed


SWAPS = Method(explore_swaps, "the best multiple swap of a first plan", SwapParameters, START, honours=frozenset())
