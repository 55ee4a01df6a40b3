"""Algorithm 3: the iterations of PTS1 and PTS2."""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.heuristics.doors.layout import NOISE, Indices, Layout, copy_doors, lay_out, move_truck, overflow
from crossdock.heuristics.doors.pts.candidates import Shortlist, clear, move_at, shortlist
from crossdock.heuristics.doors.pts.moves import spell_out
from crossdock.heuristics.doors.pts.neighbourhood import Neighbourhood, key_of, prefixes
from crossdock.heuristics.doors.pts.selection import draw_candidate, list_candidates, sample_candidates
from crossdock.heuristics.doors.pts.tabu import remember
from crossdock.heuristics.randomness import below, stream_from
from crossdock.machine.compiled import inner, kernel
from crossdock.problems.checkpoints import Checkpoint, carry_on
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem

# The entries of `Search.costs`.
CURRENT = 0
"""The cost of the present plan."""
BEST = 1
"""The cost of the best plan. It is infinite until a plan keeps the capacities."""


class Search(NamedTuple):
    """All that a tabu search carries from one iteration to the next."""

    sides: tuple[Neighbourhood, Neighbourhood]
    """The inbound and the outbound side of the present plan."""
    best_doors: tuple[Indices, Indices]
    """By side and truck, its door in the best plan."""
    costs: Floats
    """The two numbers `CURRENT` and `BEST`."""
    candidates: Shortlist
    """The moves that an iteration chooses from. It has the paper's b places."""
    scratch: Shortlist
    """As long a list, for the moves of one truck or of one pair of doors."""
    steps: Ints
    """Scratch for the rows (truck, new door) of one move."""
    least: Floats
    """Scratch for PTS2, doors by doors."""


def begin(
    problem: DoorProblem,
    plan: DoorPlan,
    rng: np.random.Generator,
    tabu_size: int,
    best_of: int,
    checkpoint: Checkpoint = carry_on,
) -> Search:
    """A search before its first iteration.

    Args:
        problem: The instance, which has no door rules.
        plan: The plan to begin from. It may overflow.
        rng: It seeds the search, and makes the keys for hashing plans.
        tabu_size: How many of the latest plans are tabu.
        best_of: The paper's b: how many of the best moves a random choice is made among.
        checkpoint: Called between blocks of trucks.
    """
    most_trucks = max(side.trucks for side in problem.sides)
    most_doors = max(side.doors for side in problem.sides)
    tabu = np.zeros(tabu_size, dtype=np.uint64)
    stream = stream_from(rng)

    def neighbourhood(layout: Layout) -> Neighbourhood:
        keys = rng.integers(0, 2**64, (len(layout.door), len(layout.room)), dtype=np.uint64)
        return Neighbourhood(layout, keys, tabu, stream, prefixes(most_trucks), prefixes(most_trucks))

    inbound, outbound = lay_out(problem, plan, checkpoint)
    evaluation = problem.evaluate(plan)
    best_cost = evaluation.cost if evaluation.feasible else np.inf
    return Search(
        sides=(neighbourhood(inbound), neighbourhood(outbound)),
        best_doors=(inbound.door.copy(), outbound.door.copy()),
        costs=np.array([evaluation.cost, best_cost]),
        candidates=shortlist(best_of),
        scratch=shortlist(best_of),
        steps=np.zeros((most_trucks + 1, 2), dtype=np.int64),
        least=np.zeros((most_doors, most_doors)),
    )


@kernel
def iterate(search: Search, variant: int, samples: int, iterations: int, halt: Ints) -> int:
    """Make one move an iteration, on a random side, until the best plan improves.

    Until a plan has fitted, the moves repair: they are judged by the overflow. From then on every plan fits. After each
    iteration both sides' tables of costs are exact, and `costs[CURRENT]` is the present plan's cost.

    Args:
        search: The state, which is changed.
        variant: 1 for PTS1, which samples its candidates, or 2 for PTS2, which lists them all.
        samples: How many shifts PTS1 samples in an iteration, and also how many multiple swaps.
        iterations: The most to do.
        halt: Once it is set, the present iteration is cut short and no other follows.

    Returns:
        The number of iterations done.
    """
    inbound, outbound = search.sides[0].layout, search.sides[1].layout
    candidates, stream = search.candidates, search.sides[0].stream
    best = search.costs[BEST]
    repairing = best == np.inf
    for done in range(iterations):
        if halt[0]:
            return done
        which = below(stream, 2)
        if repairing and overflow(search.sides[which].layout) == 0:
            which = 1 - which
        around = search.sides[which]

        clear(candidates)
        if len(around.layout.room) > 1:  # a side with one door has no moves
            if variant == 1:
                sample_candidates(around, candidates, search.scratch, samples, repairing, halt)
            else:
                list_candidates(around, candidates, search.scratch, search.least, repairing, halt)

        if candidates.rank[0] < np.inf:
            if not repairing and search.costs[CURRENT] + candidates.change[0] < best * (1 - NOISE):
                _keep_best_candidate(search, which)
            chosen = 0 if variant == 1 else draw_candidate(candidates, stream)
            _make_move(search, which, chosen)
        if repairing and overflow(inbound) + overflow(outbound) == 0:
            _keep_current(search)
        if search.costs[BEST] < best:
            return done + 1
    return iterations


@inner
def _make_move(search: Search, which: int, place: int) -> None:
    """Make the candidate at this place, on side `which`, and put the plan that it leaves on the tabu list."""
    around, other = search.sides[which], search.sides[1 - which].layout
    steps = spell_out(around, move_at(search.candidates, place), search.steps)
    key = np.uint64(0)
    for step in range(steps):
        truck, door = search.steps[step, 0], search.steps[step, 1]
        key ^= key_of(around, truck, door)
        search.costs[CURRENT] += move_truck(around.layout, other, truck, door)
    remember(around.tabu, key)


@inner
def _keep_current(search: Search) -> None:
    search.costs[BEST] = search.costs[CURRENT]
    for which in range(2):
        copy_doors(search.sides[which].layout, search.best_doors[which])


@inner
def _keep_best_candidate(search: Search, which: int) -> None:
    """Lines 11 and 12 of Algorithm 3: the best candidate counts even if another is chosen."""
    _keep_current(search)
    search.costs[BEST] += search.candidates.change[0]
    steps = spell_out(search.sides[which], move_at(search.candidates, 0), search.steps)
    for step in range(steps):
        truck, door = search.steps[step, 0], search.steps[step, 1]
        search.best_doors[which][truck] = door
