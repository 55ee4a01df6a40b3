"""Algorithms 3 to 7: the iterations of PTS1 and PTS2."""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.compiled import inner, kernel
from crossdock.heuristics.doors.layout import Indices, copy_doors, lay_out, move_truck, overflow
from crossdock.heuristics.doors.pts.candidates import (
    MULTIPLE_SWAP,
    Shortlist,
    clear,
    count_below,
    move_at,
    offer,
    remember,
    shortlist,
)
from crossdock.heuristics.doors.pts.moves import (
    Neighbourhood,
    key_of,
    least_change,
    offer_multiple_swaps,
    offer_shifts,
    offer_swaps,
    prefixes,
    spell_out,
)
from crossdock.heuristics.randomness import Stream, below, stream_from, uniform
from crossdock.problems.checkpoints import Checkpoint, carry_on
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem

CURRENT, BEST = range(2)
_NOISE = 1e-10
"""With fractional data, smaller relative gains are rounding."""


class Search(NamedTuple):
    sides: tuple[Neighbourhood, Neighbourhood]
    best_doors: tuple[Indices, Indices]
    costs: Floats
    """CURRENT and BEST. The best is infinite until a plan keeps the capacities."""
    candidates: Shortlist
    scratch: Shortlist
    steps: Ints
    least: Floats


def begin(
    problem: DoorProblem,
    plan: DoorPlan,
    rng: np.random.Generator,
    tabu_size: int,
    best_of: int,
    checkpoint: Checkpoint = carry_on,
) -> Search:
    trucks, doors = max(problem.shape[:2]), max(problem.shape[2:])
    tabu, stream = np.zeros(tabu_size, dtype=np.uint64), stream_from(rng)
    inbound, outbound = (
        Neighbourhood(
            layout,
            rng.integers(0, 2**64, (len(layout.door), len(layout.room)), dtype=np.uint64),
            tabu,
            stream,
            prefixes(trucks),
            prefixes(trucks),
        )
        for layout in lay_out(problem, plan, checkpoint)
    )
    evaluation = problem.evaluate(plan)
    return Search(
        sides=(inbound, outbound),
        best_doors=(inbound.side.door.copy(), outbound.side.door.copy()),
        costs=np.array([evaluation.cost, evaluation.cost if evaluation.feasible else np.inf]),
        candidates=shortlist(best_of),
        scratch=shortlist(best_of),
        steps=np.zeros((trucks + 1, 2), dtype=np.int64),
        least=np.zeros((doors, doors)),
    )


@kernel
def iterate(search: Search, variant: int, samples: int, iterations: int, halt: Ints) -> int:
    """Algorithm 3, until the best plan improves. Returns the number of iterations done."""
    best, stream = search.costs[BEST], search.sides[0].stream
    repairing = best == np.inf
    for done in range(iterations):
        if halt[0]:
            return done
        which = below(stream, 2)
        if repairing and overflow(search.sides[which].side) == 0:
            which = 1 - which
        around = search.sides[which]
        clear(search.candidates)
        if len(around.side.room) > 1:
            if variant == 1:
                _sample_candidates(around, search.candidates, search.scratch, samples, repairing, halt)
            else:
                _list_candidates(around, search.candidates, search.scratch, search.least, repairing, halt)
        if search.candidates.rank[0] < np.inf:
            if not repairing and search.costs[CURRENT] + search.candidates.change[0] < best * (1 - _NOISE):
                _keep_best_candidate(search, which)
            _make_move(search, which, 0 if variant == 1 else _draw_place(search.candidates, stream))
        if repairing and overflow(search.sides[0].side) + overflow(search.sides[1].side) == 0:
            _keep_current(search)
        if search.costs[BEST] < best:
            return done + 1
    return iterations


@inner
def _sample_candidates(
    around: Neighbourhood, into: Shortlist, drawn: Shortlist, samples: int, repairing: bool, halt: Ints
) -> None:
    """Algorithms 4 and 5: of `samples` shifts and as many swaps, only the best matters."""
    side, stream = around.side, around.stream
    for _ in range(samples):
        clear(drawn)
        offer_shifts(around, below(stream, len(side.door)), drawn, _draw_places(stream, drawn), repairing)
        _take_any(drawn, into, stream)
    for _ in range(samples):
        if halt[0]:
            return
        first, second = below(stream, len(side.room)), below(stream, len(side.room) - 1)
        second += second >= first
        if repairing or least_change(side, first, second) + least_change(side, second, first) < into.rank[0]:
            clear(drawn)
            offer_multiple_swaps(around, first, second, drawn, _draw_places(stream, drawn), repairing, halt)
            _take_any(drawn, into, stream)


@inner
def _draw_places(stream: Stream, drawn: Shortlist) -> int:
    """The best move, one of the b best, or (as 0) any."""
    chance = uniform(stream)
    return 1 if chance < 0.6 else len(drawn.rank) if chance < 0.8 else 0


@inner
def _take_any(drawn: Shortlist, into: Shortlist, stream: Stream) -> None:
    if drawn.rank[0] < np.inf:
        place = below(stream, count_below(drawn, np.inf))
        offer(into, 1, drawn.change[place], drawn.change[place], move_at(drawn, place))


@inner
def _list_candidates(
    around: Neighbourhood, into: Shortlist, found: Shortlist, least: Floats, repairing: bool, halt: Ints
) -> None:
    """Algorithm 6: shifts, then swaps, then multiple swaps, until one improves. Only the b best matter."""
    side, doors, places = around.side, len(around.side.room), len(into.rank)
    for truck in range(len(side.door)):
        found.rank[0] = into.rank[places - 1]
        offer_shifts(around, truck, found, 1, repairing)
        offer(into, places, found.rank[0], found.change[0], move_at(found, 0))
    if into.rank[0] < 0:
        return
    for source in range(doors):
        for target in range(doors):
            least[source, target] = -np.inf if repairing else least_change(side, source, target)
    for first in range(doors):
        for second in range(first):
            if least[first, second] + least[second, first] < into.rank[places - 1]:
                offer_swaps(around, first, second, into, repairing)
    if into.rank[0] < 0:
        return
    for first in range(doors):
        for second in range(first):
            if least[first, second] + least[second, first] < into.rank[places - 1]:
                found.rank[0] = into.rank[places - 1]
                offer_multiple_swaps(around, first, second, found, 1, repairing, halt)
                kind, _, _, p, q = move = move_at(found, 0)
                if kind == MULTIPLE_SWAP and p + q > 2:  # one for one is on the list already
                    offer(into, places, found.rank[0], found.change[0], move)


@inner
def _draw_place(candidates: Shortlist, stream: Stream) -> int:
    """Algorithm 7: one of the b best, and an improving one if there is any."""
    improving = count_below(candidates, 0.0)
    return below(stream, improving if improving else count_below(candidates, np.inf))


@inner
def _make_move(search: Search, which: int, place: int) -> None:
    around, other = search.sides[which], search.sides[1 - which].side
    key = np.uint64(0)
    for step in range(spell_out(around, move_at(search.candidates, place), search.steps)):
        truck, door = search.steps[step, 0], search.steps[step, 1]
        key ^= key_of(around, truck, door)
        search.costs[CURRENT] += move_truck(around.side, other, truck, door)
    remember(around.tabu, key)


@inner
def _keep_current(search: Search) -> None:
    search.costs[BEST] = search.costs[CURRENT]
    for which in range(2):
        copy_doors(search.sides[which].side, search.best_doors[which])


@inner
def _keep_best_candidate(search: Search, which: int) -> None:
    """Lines 11 and 12 of Algorithm 3: the best candidate counts even if another is chosen."""
    _keep_current(search)
    search.costs[BEST] += search.candidates.change[0]
    for step in range(spell_out(search.sides[which], move_at(search.candidates, 0), search.steps)):
        search.best_doors[which][search.steps[step, 0]] = search.steps[step, 1]
