"""What the paper's operators work with, and the best insertion with which all of them complete a plan."""

import math
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Ints
from crossdock.heuristics.randomness import Stream, below, stream_from
from crossdock.heuristics.routing.decoder import INBOUND, OUTBOUND, Decoder, cost_with, decoder_of, read_tour
from crossdock.heuristics.routing.tours import END, append, ends_route, width
from crossdock.machine.compiled import inner, outlined
from crossdock.problems.routing.problem import RoutingProblem


class Bench(NamedTuple):
    """The instance, with scratch space and random numbers."""

    decoder: Decoder
    """It prices plans."""
    trial: Ints
    """Scratch for one tour."""
    loose: Ints
    """The stops that wait for a place, those of the outbound side as negative numbers. Like a tour, it starts with its
    end. It is empty between operators."""
    marks: Ints
    """Scratch for one mark a token. The trucks' negative tokens count from the end of the array."""
    stream: Stream
    """The random numbers."""


def bench_for(problem: RoutingProblem, seed: int) -> Bench:
    """A bench for the `problem`, whose random numbers come from the `seed`."""
    entries = width(problem)
    loose = np.zeros(2 * entries, dtype=np.int64)
    loose[END] = 1
    return Bench(
        decoder=decoder_of(problem),
        trial=np.zeros(entries, dtype=np.int64),
        loose=loose,
        marks=np.zeros(entries, dtype=np.int64),
        stream=stream_from(np.random.default_rng(seed)),
    )


@inner
def repeats_an_idle_truck(tour: Ints, place: int) -> bool:
    """Whether the stop at this `place` of the `tour` is alone on a truck that follows an idle one.

    The plan is then the same as with the stop on that idle truck, and need not be priced twice.
    """
    is_alone = tour[place - 1] < 0 and ends_route(tour, place)
    return bool(is_alone and place > 2 and tour[place - 2] < 0)


@inner
def set_loose(bench: Bench, side: int, stop: int) -> None:
    """Leave a `stop` of this `side` on the `bench`, for `insert_loose` to place."""
    append(bench.loose, stop if side == INBOUND else -stop)


@outlined
def insert_loose(bench: Bench, tours: Ints, halt: Ints) -> None:
    """Complete a plan: each loose stop, in random order, goes to the place where the plan so far costs least.

    Args:
        bench: It has the loose stops, and none afterwards.
        tours: The plan without those stops, which is changed.
        halt: Once it is set, the remaining stops go last, so that the plan is still complete.
    """
    loose = bench.loose
    while loose[END] > 1:
        last = loose[END] - 1
        drawn = 1 + below(bench.stream, last)
        stop = loose[drawn]
        loose[drawn] = loose[last]
        loose[END] = last

        side = INBOUND if stop > 0 else OUTBOUND
        append(tours[side], abs(stop))
        if not halt[0]:
            read_tour(bench.decoder, 1 - side, tours[1 - side])
            _move_last_to_best_place(bench.decoder, side, tours[side], halt)


@inner
def _move_last_to_best_place(decoder: Decoder, side: int, tour: Ints, halt: Ints) -> None:
    """Walk the last stop to the front, pricing it at each place, and then back to the earliest of the cheapest."""
    best, least = 2, math.inf
    for place in range(tour[END] - 1, 1, -1):
        cost = math.inf
        if not (halt[0] or repeats_an_idle_truck(tour, place)):
            cost = cost_with(decoder, side, tour)
        if cost <= least:
            best, least = place, cost
        if place > 2:
            tour[place - 1], tour[place] = tour[place], tour[place - 1]
    for place in range(2, best):
        tour[place], tour[place + 1] = tour[place + 1], tour[place]
