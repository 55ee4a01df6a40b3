"""The makespan of two tours, quickly. Products go first in, first out, which is optimal for given routes.

`read_tour` sums up one side's routes, and `makespan` schedules the doors from the sums of both sides. So a search that
changes one side reads the other only once.
"""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.heuristics.routing.tours import END, ends_route
from crossdock.machine.compiled import inner, outlined
from crossdock.problems.routing.problem import RoutingProblem

INBOUND, OUTBOUND = range(2)
DOCK = 0
"""The cross-dock's node. The other nodes are the stops' tokens."""


class Decoder(NamedTuple):
    """An instance as kernels read it, padded to the larger side, and the sums of the tours that were read last.

    The sums, from `used` on, leave out idle trucks and number the others in their order at the door.
    """

    times: Floats
    """By side, node and node, the drive from one to the other."""
    amounts: Floats
    """By side, node and product, the units to fetch or to deliver."""
    loads: Floats
    """By side and node, the time to handle those units."""
    handling: Floats
    """By product, the time to handle one unit."""
    stops: Ints
    """By side, how many stops it has."""
    fleet: Ints
    """By side, how many trucks it could use."""
    truck_cost: float
    """The cost of each truck that is not idle."""
    time_cost: float
    """The cost of each unit of the makespan."""
    changeover: float
    """The time between two trucks at a door."""
    transfer_time: float
    """The time that products take from one door to the other."""
    used: Ints
    """By side, how many trucks are not idle."""
    driven: Floats
    """By side, the driving time of all its trucks."""
    drives: Floats
    """By side and truck, the driving time of its route."""
    cargo: Floats
    """By side and truck, the handling time of its products."""
    totals: Floats
    """By side, truck and product, the units on all the trucks before it. There is a row after the last truck too."""


def decoder_of(problem: RoutingProblem) -> Decoder:
    """A decoder for the `problem` that has read no tour yet."""
    stops = np.array([side.stops for side in problem.sides])
    fleet = np.array([side.fleet for side in problem.sides])
    nodes, rows, products = stops.max() + 1, fleet.max() + 1, len(problem.handling)
    times = np.zeros((2, nodes, nodes))
    amounts = np.zeros((2, nodes, products))
    loads = np.zeros((2, nodes))
    for index, side in enumerate(problem.sides):
        end = side.stops + 1
        times[index, :end, :end] = side.times
        amounts[index, 1:end] = side.amounts
        loads[index, 1:end] = side.loads
    return Decoder(
        times=times,
        amounts=amounts,
        loads=loads,
        handling=problem.handling.copy(),
        stops=stops,
        fleet=fleet,
        truck_cost=problem.truck_cost,
        time_cost=problem.time_cost,
        changeover=problem.changeover,
        transfer_time=problem.transfer_time,
        used=np.zeros(2, dtype=np.int64),
        driven=np.zeros(2),
        drives=np.zeros((2, rows)),
        cargo=np.zeros((2, rows)),
        totals=np.zeros((2, rows, products)),
    )


@inner
def read_tour(decoder: Decoder, side: int, tour: Ints) -> None:
    """Replace the sums that the `decoder` has for this `side` by those of the `tour`, which may lack some stops."""
    times, amounts, totals = decoder.times[side], decoder.amounts[side], decoder.totals[side]
    truck, here = 0, DOCK
    drive = cargo = driven = 0.0
    for place in range(2, tour[END]):
        stop = tour[place]
        if stop < 0:
            continue
        # A route's first stop adds to the total of the trucks before it, and each later one to its own truck's.
        so_far = truck + 1 if here != DOCK else truck
        for product in range(totals.shape[1]):
            totals[truck + 1, product] = totals[so_far, product] + amounts[stop, product]
        drive += times[here, stop]
        cargo += decoder.loads[side, stop]
        here = stop
        if ends_route(tour, place):
            decoder.drives[side, truck] = drive + times[here, DOCK]
            decoder.cargo[side, truck] = cargo
            driven += decoder.drives[side, truck]
            truck += 1
            here = DOCK
            drive = cargo = 0.0
    decoder.used[side], decoder.driven[side] = truck, driven


@inner
def makespan(decoder: Decoder) -> float:
    """When the last outbound truck is back, with the two tours that the `decoder` read last.

    For each outbound truck in turn, inbound trucks unload until all that it and the earlier ones take has come. Only
    the last of those givers can hold it up. In a partial plan, what is missing counts as coming with the last truck.
    """
    totals, cargo, drives = decoder.totals, decoder.cargo, decoder.drives
    givers, all_givers = 0, decoder.used[INBOUND]
    unloading_starts = 0.0  # of the last giver so far
    inbound_door_free = outbound_door_free = latest = 0.0
    for taker in range(decoder.used[OUTBOUND]):
        for product in range(totals.shape[2]):
            while givers < all_givers and totals[INBOUND, givers, product] < totals[OUTBOUND, taker + 1, product]:
                arrives = drives[INBOUND, givers] + cargo[INBOUND, givers]
                unloading_starts = max(inbound_door_free, arrives)
                inbound_door_free = unloading_starts + cargo[INBOUND, givers] + decoder.changeover
                givers += 1

        leaves = outbound_door_free + cargo[OUTBOUND, taker]
        if givers:
            # The handling of what the last giver hands over. That includes the shares of earlier takers, which have
            # held this one up by so much anyway.
            share = 0.0
            for product in range(totals.shape[2]):
                units = totals[OUTBOUND, taker + 1, product] - totals[INBOUND, givers - 1, product]
                share += max(0.0, units) * decoder.handling[product]
            leaves = max(leaves, unloading_starts + decoder.transfer_time + share)
        outbound_door_free = leaves + decoder.changeover
        is_back = leaves + cargo[OUTBOUND, taker] + drives[OUTBOUND, taker]
        latest = max(latest, is_back)
    return latest


@inner
def cost_at(decoder: Decoder, time: float) -> float:
    """The cost of the tours that the `decoder` read last, given their makespan `time`."""
    trucks = decoder.used[INBOUND] + decoder.used[OUTBOUND]
    return float(decoder.truck_cost * trucks + decoder.time_cost * time)


@inner
def cost_with(decoder: Decoder, side: int, tour: Ints) -> float:
    """The cost of this `tour` for one `side`, with the tour that the `decoder` read last for the other side."""
    read_tour(decoder, side, tour)
    return cost_at(decoder, makespan(decoder))


@outlined
def cost_of(decoder: Decoder, tours: Ints) -> float:
    """The cost of a plan, both of whose `tours` the `decoder` reads."""
    read_tour(decoder, INBOUND, tours[INBOUND])
    return cost_with(decoder, OUTBOUND, tours[OUTBOUND])
