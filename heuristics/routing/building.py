"""Making and remaking plans: the paper's first plan, random plans, crossover and mutation.

A row of the paper's matrix is a truck with its route. The plans here have a row for every truck of the fleet.
"""

from crossdock.arrays import Ints
from crossdock.heuristics.randomness import below
from crossdock.heuristics.routing.bench import Bench, insert_loose, set_loose
from crossdock.heuristics.routing.decoder import INBOUND, OUTBOUND, cost_of
from crossdock.heuristics.routing.tours import (
    END,
    append,
    copy_tour,
    copy_tours,
    exchange,
    route_end,
    route_start,
    truck_token,
)
from crossdock.machine.compiled import inner, outlined


@outlined
def construct(bench: Bench, tours: Ints, trucks: int, halt: Ints) -> None:
    """§4.1.1: each side's first trucks get a random stop each, and all other stops are inserted at their best places.

    Args:
        bench: The instance and the random numbers.
        tours: It receives the plan.
        trucks: How many trucks of each side get a random stop, if it has so many trucks and stops.
        halt: Once it is set, the plan is completed without regard to its cost.
    """
    for side in range(2):
        _open_routes(bench, side, tours[side], trucks)
    insert_loose(bench, tours, halt)


@inner
def _open_routes(bench: Bench, side: int, tour: Ints, trucks: int) -> None:
    """Write a tour whose first `trucks` have one random stop each, and set all other stops loose."""
    stops, is_placed = bench.decoder.stops[side], bench.marks
    for stop in range(1, stops + 1):
        is_placed[stop] = False
    tour[END] = 1
    for truck in range(bench.decoder.fleet[side]):
        append(tour, truck_token(truck))
        if truck < min(trucks, stops):
            first_stop = 1 + below(bench.stream, stops)
            while is_placed[first_stop]:
                first_stop = 1 + below(bench.stream, stops)
            is_placed[first_stop] = True
            append(tour, first_stop)
    for stop in range(1, stops + 1):
        if not is_placed[stop]:
            set_loose(bench, side, stop)


@outlined
def construct_with_enough_trucks(bench: Bench, tours: Ints, spare: Ints, halt: Ints) -> None:
    """Construct a plan from one truck a side, then from two, and so on, for as long as the plans get cheaper.

    A truck that takes a single stop seldom saves its own cost. So neither the insertions nor a later move bring in the
    further trucks that a good plan has, and they must be there from the beginning.

    Args:
        bench: The instance and the random numbers.
        tours: It receives the cheapest of the plans.
        spare: Scratch for another plan.
        halt: Once it is set, the present plan is completed without regard to its cost, and no other follows.
    """
    decoder = bench.decoder
    most_inbound = min(decoder.fleet[INBOUND], decoder.stops[INBOUND])
    most_outbound = min(decoder.fleet[OUTBOUND], decoder.stops[OUTBOUND])
    construct(bench, tours, 1, halt)
    least = cost_of(decoder, tours)
    for trucks in range(2, max(most_inbound, most_outbound) + 1):
        if halt[0]:
            return
        construct(bench, spare, trucks, halt)
        cost = cost_of(decoder, spare)
        if cost >= least:
            return
        least = cost
        copy_tours(spare, tours)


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
