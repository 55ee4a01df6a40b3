"""Making and remaking plans by best insertion: the paper's first plan (§4.1.1), crossover and mutation."""

import math
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Ints
from crossdock.compiled import inner, outlined
from crossdock.heuristics.randomness import Stream, below, stream_from
from crossdock.heuristics.routing.decoder import Decoder, cost_with, decoder_of, read_tour
from crossdock.heuristics.routing.tours import append, copy_tour, exchange, route_end, route_start, width
from crossdock.problems.routing.problem import RoutingProblem


class Bench(NamedTuple):
    """What the paper's operators work with."""

    decoder: Decoder
    trial: Ints
    loose: Ints
    """Stops that wait for a place. Those of the outbound side are negative. Like a tour, it starts with its end."""
    marks: Ints
    """By token."""
    stream: Stream


def bench_for(problem: RoutingProblem, seed: int) -> Bench:
    trial, loose, marks = (np.zeros(times * width(problem), dtype=np.int64) for times in (1, 2, 1))
    return Bench(decoder_of(problem), trial, loose, marks, stream_from(np.random.default_rng(seed)))


@inner
def repeats_an_idle_truck(tour: Ints, place: int) -> bool:
    """Whether the stop here is alone on its truck, and would be the same on the idle one before it."""
    alone = tour[place - 1] < 0 and (place + 1 == tour[0] or tour[place + 1] < 0)
    return bool(alone and place > 2 and tour[place - 2] < 0)


@outlined
def _insert_loose(bench: Bench, tours: Ints, halt: Ints) -> None:
    """Each stop in random order goes to its best place. Once halted, it goes last."""
    loose = bench.loose
    while loose[0] > 1:
        loose[0] -= 1
        drawn = 1 + below(bench.stream, loose[0])
        stop, loose[drawn] = loose[drawn], loose[loose[0]]
        side = int(stop < 0)
        tour = tours[side]
        append(tour, abs(stop))
        if halt[0]:
            continue
        read_tour(bench.decoder, 1 - side, tours[1 - side])
        best, least = 2, math.inf
        for place in range(tour[0] - 1, 1, -1):
            cost = math.inf
            if not (halt[0] or repeats_an_idle_truck(tour, place)):
                cost = cost_with(bench.decoder, side, tour)
            if cost <= least:
                best, least = place, cost
            if place > 2:
                tour[place - 1], tour[place] = tour[place], tour[place - 1]
        for place in range(2, best):
            tour[place], tour[place + 1] = tour[place + 1], tour[place]


@outlined
def construct(bench: Bench, tours: Ints, halt: Ints) -> None:
    bench.loose[0] = 1
    for side in range(2):
        tours[side, 0], first = 1, 1 + below(bench.stream, bench.decoder.stops[side])
        append(tours[side], -1)
        append(tours[side], first)
        for truck in range(1, bench.decoder.fleet[side]):
            append(tours[side], -1 - truck)
        for stop in range(1, bench.decoder.stops[side] + 1):
            if stop != first:
                append(bench.loose, -stop if side else stop)
    _insert_loose(bench, tours, halt)


@inner
def scramble(bench: Bench, tours: Ints) -> None:
    for side in range(2):
        tour, trucks = tours[side], bench.decoder.fleet[side]
        tour[0], leader = 1, below(bench.stream, trucks)
        append(tour, -1 - leader)
        for token in range(-trucks, bench.decoder.stops[side] + 1):
            if token != 0 and token != -1 - leader:
                append(tour, token)
                place = 2 + below(bench.stream, tour[0] - 2)
                tour[place], tour[tour[0] - 1] = token, tour[place]


@outlined
def cross(bench: Bench, first: Ints, second: Ints, child: Ints, halt: Ints) -> None:
    """§4.1.2: a block of the second parent's rows goes into the first, whose own rows give way."""
    fleet, stream, marks = bench.decoder.fleet, bench.stream, bench.marks
    rows = fleet[0] + fleet[1]
    one, two, into = below(stream, rows), below(stream, rows), min(below(stream, rows), below(stream, rows))
    bench.loose[0] = 1
    for side in range(2):
        own, given, tour, above = first[side], second[side], child[side], side * fleet[0]
        start, end = route_start(given, min(one, two) - above), route_start(given, max(one, two) + 1 - above)
        for place in range(1, given[0]):
            marks[given[place]] = start <= place < end
        tour[0], joint, truck = 1, route_start(own, into - above), 0
        for place in range(1, own[0] + 1):
            for taken in range(start, end if place == joint else start):
                append(tour, given[taken])
            if place == own[0]:
                break
            token = own[place]
            truck = token if token < 0 else truck
            if not marks[token] and marks[truck]:
                append(bench.loose, -token if side else token)
            elif not marks[token]:
                append(tour, token)
    _insert_loose(bench, child, halt)


@outlined
def mutate(bench: Bench, tours: Ints, halt: Ints) -> None:
    """§4.1.3: a row of each side moves, and then the stops of a random part of one route are inserted anew."""
    stream = bench.stream
    for side in range(2):
        tour, trucks = tours[side], bench.decoder.fleet[side]
        row, target = route_start(tour, below(stream, trucks)), route_start(tour, below(stream, trucks))
        copy_tour(tour, bench.trial)
        if row < target:
            exchange(bench.trial, tour, row, route_end(tour, row), route_end(tour, row), route_end(tour, target))
        else:
            exchange(bench.trial, tour, target, row, row, route_end(tour, row))
    side, start = below(stream, 2), 1
    tour = tours[side]
    while tour[start] < 0:
        start = 1 + below(stream, tour[0] - 1)
    count = 1 + below(stream, route_end(tour, start) - start)
    bench.loose[0] = 1
    for place in range(start, tour[0]):
        if place < start + count:
            append(bench.loose, -tour[place] if side else tour[place])
        else:
            tour[place - count] = tour[place]
    tour[0] -= count
    _insert_loose(bench, tours, halt)
