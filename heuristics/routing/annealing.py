"""Annealing with a fixed number of trucks, all of them paid for. Trucks move through a tour as stops do."""

import math
from typing import NamedTuple

from crossdock.arrays import Floats, Ints
from crossdock.compiled import inner, kernel
from crossdock.heuristics.randomness import Stream, below, uniform
from crossdock.heuristics.routing.decoder import Decoder, makespan, read_tour
from crossdock.heuristics.routing.tours import copy_tour, copy_tours, exchange, reverse, route_end

TRIALS = 100
"""In one iteration, all on one side."""
BEST, TEMPERATURE, COOLING, PULL, FADING = range(5)
"""The makespan does not see a detour off its critical path, so all driving counts a little: by the pull."""


class Annealer(NamedTuple):
    tours: Ints
    best: Ints
    """Of this run."""
    trial: Ints
    nearest: Ints
    """By side and stop, the stops that are the shortest drives away."""
    figures: Floats
    stream: Stream


@inner
def _partner(annealer: Annealer, side: int, place: int) -> int:
    """Mostly the place of a stop near the one before `place`, so that a move may join the two."""
    tour, stream = annealer.tours[side], annealer.stream
    draw = uniform(stream)
    if draw < 0.1:
        return int(min(max(2, place - 3 + below(stream, 7)), tour[0]))
    if draw < 0.4:
        return 2 + below(stream, tour[0] - 1)
    stop, other = annealer.nearest[side, max(0, tour[place - 1]), below(stream, annealer.nearest.shape[2])], 2
    while tour[other] != stop:
        other += 1
    return other


@inner
def _propose(annealer: Annealer, side: int) -> bool:
    tour, trial, stream = annealer.tours[side], annealer.trial, annealer.stream
    place = 2 + below(stream, tour[0] - 1)
    other = _partner(annealer, side, place)
    low, high, draw = min(place, other), max(place, other), uniform(stream)
    if low == high:
        return False
    if draw < 0.2:  # 2-opt
        copy_tour(tour, trial)
        reverse(trial, low, min(high + (place < other), tour[0]))
    elif draw < 0.55:  # a few tokens, or any number, go from the partner's place to this one
        room = tour[0] - other if place < other else place - other
        length = 1 + below(stream, min(room, 3) if draw < 0.47 else room)
        if not room:
            return False
        if place < other:
            exchange(tour, trial, place, other, other, other + length)
        else:
            exchange(tour, trial, other, other + length, other + length, place)
        if uniform(stream) < 0.25:
            start = place if place < other else place - length
            reverse(trial, start, start + length)
    elif draw < 0.9:  # swap a few tokens
        low_end, high_end = low + 1 + below(stream, 5) // 3, high + 1 + below(stream, 5) // 3
        exchange(tour, trial, low, min(low_end, high), high, min(high_end, tour[0]))
    else:  # swap the ends of two routes
        exchange(tour, trial, low, min(route_end(tour, low - 1), high), high, route_end(tour, high - 1))
    return True


@kernel
def anneal(decoder: Decoder, annealer: Annealer, iterations: int, halt: Ints) -> None:
    tours, figures, stream = annealer.tours, annealer.figures, annealer.stream
    for _ in range(iterations):
        side = int(below(stream, tours[0, 0] + tours[1, 0]) >= tours[0, 0])
        read_tour(decoder, 1 - side, tours[1 - side])
        copy_tour(tours[side], annealer.trial)
        now = math.inf
        for trial in range(TRIALS):
            if halt[0]:
                return
            if trial and not _propose(annealer, side):  # the first trial is the tour itself
                continue
            read_tour(decoder, side, annealer.trial)
            time = makespan(decoder)
            felt = time + figures[PULL] * decoder.driven[side]
            if felt <= now or felt <= now - figures[TEMPERATURE] * math.log(1.0 - uniform(stream)):
                now = felt
                copy_tour(annealer.trial, tours[side])
                cost = decoder.time_cost * time + decoder.truck_cost * (decoder.used[0] + decoder.used[1])
                if cost < figures[BEST]:
                    figures[BEST] = cost
                    copy_tours(tours, annealer.best)
        figures[TEMPERATURE] *= figures[COOLING]
        figures[PULL] *= figures[FADING]
