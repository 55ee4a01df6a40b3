"""Making and remaking plans: the paper's first plan, random plans, crossover and mutation.

A row of the paper's matrix is a truck with its route. The plans here have a row for every truck of the fleet.
"""

from crossdock.arrays import Ints
from crossdock.compiled import inner, outlined
from crossdock.heuristics.randomness import below
from crossdock.heuristics.routing.bench import Bench, insert_loose, set_loose
from crossdock.heuristics.routing.decoder import INBOUND, OUTBOUND
from crossdock.heuristics.routing.tours import END, append, copy_tour, exchange, route_end, route_start, truck_token


@outlined
def construct(bench: Bench, tours: Ints, halt: Ints) -> None:
    """§4.1.1: each side's first truck gets a random stop, and all other stops are inserted at their best places.

    Args:
        bench: The instance and the random numbers.
        tours: It receives the plan.
        halt: Once it is set, the plan is completed without regard to its cost.
    """
    for side in range(2):
        tour, stops = tours[side], bench.decoder.stops[side]
        first_stop = 1 + below(bench.stream, stops)
        tour[END] = 1
        append(tour, truck_token(0))
        append(tour, first_stop)
        for truck in range(1, bench.decoder.fleet[side]):
            append(tour, truck_token(truck))
        for stop in range(1, stops + 1):
            if stop != first_stop:
                set_loose(bench, side, stop)
    insert_loose(bench, tours, halt)


@inner
def scramble(bench: Bench, tours: Ints) -> None:
    """Write a plan into `tours` that has a truck first and all other tokens in random order, drawn on the `bench`."""
    for side in range(2):
        tour, trucks = tours[side], bench.decoder.fleet[side]
        leader = truck_token(below(bench.stream, trucks))
        tour[END] = 1
        append(tour, leader)
        for token in range(-trucks, bench.decoder.stops[side] + 1):
            if token != 0 and token != leader:
                # Fisher and Yates's shuffle: each new token swaps with a random one so far, or with itself.
                append(tour, token)
                last = tour[END] - 1
                place = 2 + below(bench.stream, last - 1)
                tour[last] = tour[place]
                tour[place] = token


@outlined
def cross(bench: Bench, first: Ints, second: Ints, child: Ints, halt: Ints) -> None:
    """§4.1.2: a block of the second parent's rows goes into the first parent.

    The first parent gives up the block's trucks and stops. The other stops of those trucks are inserted anew.

    Args:
        bench: The instance and the random numbers.
        first: The plan that receives the block.
        second: The plan that gives it.
        child: A third array, which receives the result.
        halt: Once it is set, the child is completed without regard to its cost.
    """
    fleet, stream = bench.decoder.fleet, bench.stream
    # Rows are numbered through both sides, inbound first, so a block may have rows of both.
    rows = fleet[INBOUND] + fleet[OUTBOUND]
    one, two = below(stream, rows), below(stream, rows)
    first_row, last_row = min(one, two), max(one, two)
    joint_row = min(below(stream, rows), below(stream, rows))

    for side in range(2):
        own, given, tour = first[side], second[side], child[side]
        rows_above = 0 if side == INBOUND else fleet[INBOUND]
        start = route_start(given, first_row - rows_above)
        end = route_start(given, last_row + 1 - rows_above)
        joint = route_start(own, joint_row - rows_above)
        for place in range(1, given[END]):
            bench.marks[given[place]] = start <= place < end

        tour[END] = 1
        _inherit(bench, side, own[1:joint], tour)
        for token in given[start:end]:
            append(tour, token)
        _inherit(bench, side, own[joint : own[END]], tour)
    insert_loose(bench, child, halt)


@inner
def _inherit(bench: Bench, side: int, rows: Ints, tour: Ints) -> None:
    """Append the unmarked tokens of these whole rows to the tour. The stops of a marked truck are set loose instead."""
    truck = 0
    for token in rows:
        if token < 0:
            truck = token
        if bench.marks[token]:
            continue
        if bench.marks[truck]:
            set_loose(bench, side, token)
        else:
            append(tour, token)


@outlined
def mutate(bench: Bench, tours: Ints, halt: Ints) -> None:
    """§4.1.3: a row of each side moves, and then the stops of a random part of one route are inserted anew.

    Args:
        bench: The instance and the random numbers.
        tours: The plan, which is changed.
        halt: Once it is set, the plan is completed without regard to its cost.
    """
    for side in range(2):
        _move_a_row(bench, side, tours[side])
    side = below(bench.stream, 2)
    _loosen_part_of_a_route(bench, side, tours[side])
    insert_loose(bench, tours, halt)


@inner
def _move_a_row(bench: Bench, side: int, tour: Ints) -> None:
    """Move a random row just past another."""
    trucks = bench.decoder.fleet[side]
    row = route_start(tour, below(bench.stream, trucks))
    target = route_start(tour, below(bench.stream, trucks))
    row_end = route_end(tour, row)
    copy_tour(tour, bench.trial)
    if row < target:
        exchange(bench.trial, tour, row, row_end, row_end, route_end(tour, target))
    else:
        exchange(bench.trial, tour, target, row, row, row_end)


@inner
def _loosen_part_of_a_route(bench: Bench, side: int, tour: Ints) -> None:
    """Take a random stop out of the tour, and a random number of those that follow it on its route."""
    start = 1
    while tour[start] < 0:
        start = 1 + below(bench.stream, tour[END] - 1)
    count = 1 + below(bench.stream, route_end(tour, start) - start)
    for place in range(start, start + count):
        set_loose(bench, side, tour[place])
    for place in range(start + count, tour[END]):
        tour[place - count] = tour[place]
    tour[END] -= count
