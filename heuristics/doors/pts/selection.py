"""Algorithms 4 to 7: how PTS1 and PTS2 fill their lists of candidates, and choose from them.

Both skip a pair of doors if no exchange between them could enter the list. That changes no probability.
"""

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.heuristics.doors.pts.candidates import MULTIPLE_SWAP, Shortlist, clear, count_below, move_at, offer
from crossdock.heuristics.doors.pts.moves import BY_LOT, offer_multiple_swaps, offer_shifts, offer_swaps
from crossdock.heuristics.doors.pts.neighbourhood import Neighbourhood, least_change
from crossdock.heuristics.randomness import Stream, below, uniform
from crossdock.machine.compiled import inner

_BEST_BELOW, _AMONG_BEST_BELOW = 0.6, 0.8
"""The paper's chances for a sample of PTS1. A draw below the first takes the best move of the sampled neighbourhood,
one below the second takes one of the b best, and any other takes a random move."""


@inner
def sample_candidates(
    around: Neighbourhood, into: Shortlist, drawn: Shortlist, samples: int, repairing: bool, halt: Ints
) -> None:
    """Algorithms 4 and 5, for PTS1: sample shifts and multiple swaps, and keep only the best, which is the one made.

    Args:
        around: The side to move on. It has at least two doors.
        into: An empty list, whose first place receives the best sample.
        drawn: Scratch with b places, for the moves that one sample is drawn from.
        samples: How many shifts to sample, and also how many multiple swaps.
        repairing: Judge the moves by the overflow, and not by the cost.
        halt: Once it is set, the remaining samples are left out.
    """
    side, stream = around.layout, around.stream
    trucks, doors, best_of = len(side.door), len(side.room), len(drawn.rank)
    for _ in range(samples):
        truck = below(stream, trucks)
        keep = _draw_how_many(stream, best_of)
        clear(drawn)
        offer_shifts(around, truck, drawn, keep, repairing)
        _offer_any(drawn, into, stream)

    for _ in range(samples):
        if halt[0]:
            return
        first = below(stream, doors)
        second = below(stream, doors - 1)
        if second >= first:
            second += 1
        if repairing or least_change(side, first, second) + least_change(side, second, first) < into.rank[0]:
            keep = _draw_how_many(stream, best_of)
            clear(drawn)
            offer_multiple_swaps(around, first, second, drawn, keep, repairing, halt)
            _offer_any(drawn, into, stream)


@inner
def _draw_how_many(stream: Stream, best_of: int) -> int:
    """How many of a neighbourhood's best moves a sample is drawn from."""
    chance = uniform(stream)
    if chance < _BEST_BELOW:
        return 1
    if chance < _AMONG_BEST_BELOW:
        return best_of
    return BY_LOT


@inner
def _offer_any(drawn: Shortlist, into: Shortlist, stream: Stream) -> None:
    """Offer a random one of the drawn moves, if there are any, for the first place of the other list."""
    if drawn.rank[0] < np.inf:
        place = below(stream, count_below(drawn, np.inf))
        change = drawn.change[place]
        offer(into, 1, change, change, move_at(drawn, place))


@inner
def list_candidates(
    around: Neighbourhood, into: Shortlist, found: Shortlist, least: Floats, repairing: bool, halt: Ints
) -> None:
    """Algorithm 6, for PTS2: list shifts, then swaps, then multiple swaps, and stop after a kind that improves.

    Of the shifts only each truck's best is listed, and of the multiple swaps the best of each pair of doors.

    Args:
        around: The side to move on.
        into: An empty list with b places, which receives the b best moves. The others could never be chosen.
        found: Scratch for the best move of one truck, or of one pair of doors.
        least: Scratch, doors by doors, for their `least_change`.
        repairing: Judge the moves by the overflow, and not by the cost.
        halt: Once it is set, the remaining multiple swaps are left out.
    """
    side = around.layout
    doors, places = len(side.room), len(into.rank)
    last = places - 1
    # Each time, `found` starts at the rank to beat. If no move does, the list turns down the stale one that it holds.
    for truck in range(len(side.door)):
        found.rank[0] = into.rank[last]
        offer_shifts(around, truck, found, 1, repairing)
        offer(into, places, found.rank[0], found.change[0], move_at(found, 0))
    if into.rank[0] < 0:
        return

    for source in range(doors):
        for target in range(doors):
            least[source, target] = -np.inf if repairing else least_change(side, source, target)
    for first in range(doors):
        for second in range(first):
            if least[first, second] + least[second, first] < into.rank[last]:
                offer_swaps(around, first, second, into, repairing)
    if into.rank[0] < 0:
        return

    for first in range(doors):
        for second in range(first):
            if least[first, second] + least[second, first] < into.rank[last]:
                found.rank[0] = into.rank[last]
                offer_multiple_swaps(around, first, second, found, 1, repairing, halt)
                move = move_at(found, 0)
                kind, _, _, p, q = move
                if kind == MULTIPLE_SWAP and p + q > 2:  # one for one is on the list already
                    offer(into, places, found.rank[0], found.change[0], move)


@inner
def draw_candidate(candidates: Shortlist, stream: Stream) -> int:
    """Algorithm 7, for PTS2: the place of one of the `candidates`, drawn from the `stream`. Improving ones go first."""
    choices = count_below(candidates, 0.0)
    if not choices:
        choices = count_below(candidates, np.inf)
    return below(stream, choices)
