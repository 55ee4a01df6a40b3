"""Annealing with a fixed number of trucks. Trucks move through a tour as stops do, so one set of moves serves for both.

It minimises the makespan, as if all its trucks were paid for anyway. The makespan does not see a detour off its
critical path, so all driving counts a little too, with a weight that we call the pull.
"""

import math
from typing import NamedTuple

from crossdock.arrays import Floats, Ints
from crossdock.heuristics.randomness import Stream, below, uniform
from crossdock.heuristics.routing.decoder import DOCK, INBOUND, OUTBOUND, Decoder, cost_at, makespan, read_tour
from crossdock.heuristics.routing.tours import END, copy_tour, copy_tours, exchange, place_of, reverse, route_end
from crossdock.machine.compiled import inner, kernel

TRIALS = 100
"""The trials of one iteration, which are all on one side and have the same temperature."""

# The entries of `Annealer.figures`.
BEST = 0
"""The least true cost of a plan in this run. Idle trucks cost nothing there."""
TEMPERATURE = 1
"""In units of time."""
COOLING = 2
"""The factor by which the temperature falls after each iteration."""
PULL = 3
"""The weight of a side's total driving time, where the makespan has the weight 1."""
FADING = 4
"""The factor by which the pull falls after each iteration."""
FIGURES = 5
"""How many entries there are."""

# A move works on a random place and a partner place. A number from 0 to 1 chooses the partner.
_CLOSE_BY_BELOW = 0.1
"""Below this, the partner is close by in the tour."""
_ANYWHERE_BELOW = 0.4
"""From there up to this, it is anywhere. Above it, it is a stop that is a short drive away."""
_CLOSE_BY = 3
"""Close by means within so many places."""

# Another such number chooses the move.
_REVERSE_BELOW = 0.2
"""Below this, the tokens between the two places are reversed, which is 2-opt."""
_SHORT_BLOCK_BELOW = 0.47
"""From there up to this, a short block of tokens goes from the partner's place to the other."""
_ANY_BLOCK_BELOW = 0.55
"""From there up to this, a block of any length does."""
_SWAP_BELOW = 0.9
"""From there up to this, one or two tokens at each place are swapped. Above it, the ends of the two routes are."""
_SHORT_BLOCK = 3
"""The most tokens in a short block."""
_REVERSED_BLOCKS = 0.25
"""The chance that a block is reversed as it moves."""
_SINGLES, _OUT_OF = 3, 5
"""Each half of a swap is a single token in so many cases out of so many, and else a pair."""


class Annealer(NamedTuple):
    """The state of a run."""

    tours: Ints
    """The present plan, by side and place."""
    best: Ints
    """The plan that costs `figures[BEST]`, by side and place."""
    trial: Ints
    """Scratch for the one tour that is being tried."""
    nearest: Ints
    """By side, node and rank, the tokens of the stops that are the shortest drives from that node."""
    figures: Floats
    """The numbers `BEST` to `FADING`."""
    stream: Stream
    """The random numbers."""


@kernel
def anneal(decoder: Decoder, annealer: Annealer, iterations: int, halt: Ints) -> None:
    """Try random moves on one side an iteration, keep those that Metropolis's rule accepts, and then cool.

    Each tour always has all its stops and all its trucks once, with a truck first. So every plan is feasible.

    Args:
        decoder: The instance. Its sums are overwritten.
        annealer: The state, which is changed.
        iterations: How many to do, each of `TRIALS` trials.
        halt: Once it is set, no other trial begins.
    """
    tours, figures, stream = annealer.tours, annealer.figures, annealer.stream
    for _ in range(iterations):
        # Each side gets iterations in proportion to the length of its tour.
        drawn = below(stream, tours[INBOUND, END] + tours[OUTBOUND, END])
        side = INBOUND if drawn < tours[INBOUND, END] else OUTBOUND
        read_tour(decoder, 1 - side, tours[1 - side])

        # The first trial is the tour itself. It is always accepted, and so gives the value to compare with.
        copy_tour(tours[side], annealer.trial)
        present = math.inf
        for trial in range(TRIALS):
            if halt[0]:
                return
            if trial > 0:
                has_moved = _propose(annealer, side)
                if not has_moved:
                    continue
            read_tour(decoder, side, annealer.trial)
            time = makespan(decoder)
            value = time + figures[PULL] * decoder.driven[side]
            if value > present:
                tolerated = -figures[TEMPERATURE] * math.log(1.0 - uniform(stream))
                if value > present + tolerated:
                    continue

            present = value
            copy_tour(annealer.trial, tours[side])
            cost = cost_at(decoder, time)
            if cost < figures[BEST]:
                figures[BEST] = cost
                copy_tours(tours, annealer.best)
        figures[TEMPERATURE] *= figures[COOLING]
        figures[PULL] *= figures[FADING]


@inner
def _propose(annealer: Annealer, side: int) -> bool:
    """Write a random neighbour of this side's tour into `annealer.trial`. False if the draws give no move.

    Both places of a move run from 2, which leaves the first truck where it is, up to and including the tour's end.
    """
    tour, trial, stream = annealer.tours[side], annealer.trial, annealer.stream
    place = _any_place(tour, stream)
    partner = _partner(annealer, side, place)
    draw = uniform(stream)
    if place == partner:
        return False

    low, high = min(place, partner), max(place, partner)
    if draw < _REVERSE_BELOW:
        # A later partner is reversed too, which brings it to `place`.
        end = min(partner + 1, tour[END]) if place < partner else place
        copy_tour(tour, trial)
        reverse(trial, low, end)
    elif draw < _ANY_BLOCK_BELOW:
        return _move_block(tour, trial, place, partner, draw < _SHORT_BLOCK_BELOW, stream)
    elif draw < _SWAP_BELOW:
        low_end = min(low + _one_or_two(stream), high)
        high_end = min(high + _one_or_two(stream), tour[END])
        exchange(tour, trial, low, low_end, high, high_end)
    else:
        low_end = min(route_end(tour, low - 1), high)
        exchange(tour, trial, low, low_end, high, route_end(tour, high - 1))
    return True


@inner
def _any_place(tour: Ints, stream: Stream) -> int:
    return 2 + below(stream, tour[END] - 1)


@inner
def _partner(annealer: Annealer, side: int, place: int) -> int:
    """Mostly the place of a stop near the one before `place`, so that a move may join the two."""
    tour, stream = annealer.tours[side], annealer.stream
    draw = uniform(stream)
    if draw < _CLOSE_BY_BELOW:
        close_by = place - _CLOSE_BY + below(stream, 2 * _CLOSE_BY + 1)
        return int(min(max(2, close_by), tour[END]))
    if draw < _ANYWHERE_BELOW:
        return _any_place(tour, stream)
    node = max(DOCK, tour[place - 1])  # a truck's token stands for the dock, where its route begins
    rank = below(stream, annealer.nearest.shape[2])
    return place_of(tour, annealer.nearest[side, node, rank], 2)


@inner
def _move_block(tour: Ints, trial: Ints, place: int, partner: int, is_short: bool, stream: Stream) -> bool:
    """Move a block that begins at `partner` to just before the token at `place`. False if there is no token to move."""
    available = tour[END] - partner if place < partner else place - partner
    longest = min(available, _SHORT_BLOCK) if is_short else available
    length = 1 + below(stream, longest)
    if available == 0:
        return False
    if place < partner:
        exchange(tour, trial, place, partner, partner, partner + length)
        new_start = place
    else:
        exchange(tour, trial, partner, partner + length, partner + length, place)
        new_start = place - length
    if uniform(stream) < _REVERSED_BLOCKS:
        reverse(trial, new_start, new_start + length)
    return True


@inner
def _one_or_two(stream: Stream) -> int:
    return 1 if below(stream, _OUT_OF) < _SINGLES else 2
