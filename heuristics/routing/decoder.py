"""The makespan of two tours, quickly. Products go first in, first out, which is optimal for given routes."""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.compiled import inner, outlined
from crossdock.problems.routing.problem import RoutingProblem


class Decoder(NamedTuple):
    """Arrays go by side first. The last five describe the tours that were read last, without their idle trucks."""

    times: Floats
    amounts: Floats
    loads: Floats
    handling: Floats
    stops: Ints
    fleet: Ints
    truck_cost: float
    time_cost: float
    changeover: float
    transfer_time: float
    used: Ints
    driven: Floats
    """The driving time of all the side's trucks."""
    drives: Floats
    cargo: Floats
    """By truck, the handling time of its products."""
    totals: Floats
    """By truck and product, the units on the trucks before it."""


def decoder_of(problem: RoutingProblem) -> Decoder:
    stops, fleet = np.array([[side.stops, side.fleet] for side in problem.sides]).T.copy()
    nodes, trucks, products = stops.max() + 1, fleet.max() + 1, len(problem.handling)
    times, amounts, loads = np.zeros((2, nodes, nodes)), np.zeros((2, nodes, products)), np.zeros((2, nodes))
    for index, side in enumerate(problem.sides):
        end = side.stops + 1
        times[index, :end, :end], amounts[index, 1:end], loads[index, 1:end] = side.times, side.amounts, side.loads
    constants = (problem.truck_cost, problem.time_cost, problem.changeover, problem.transfer_time)
    scratch = (np.zeros(2), np.zeros((2, trucks)), np.zeros((2, trucks)), np.zeros((2, trucks, products)))
    return Decoder(times, amounts, loads, problem.handling.copy(), stops, fleet, *constants, 0 * stops, *scratch)


@inner
def read_tour(decoder: Decoder, side: int, tour: Ints) -> None:
    times, amounts, totals = decoder.times[side], decoder.amounts[side], decoder.totals[side]
    truck = here = 0
    drive = cargo = driven = 0.0
    for place in range(2, tour[0]):
        stop = tour[place]
        if stop < 0:
            continue
        before = truck + 1 if here else truck
        for product in range(totals.shape[1]):
            totals[truck + 1, product] = totals[before, product] + amounts[stop, product]
        drive, cargo, here = drive + times[here, stop], cargo + decoder.loads[side, stop], stop
        if place + 1 == tour[0] or tour[place + 1] < 0:
            decoder.drives[side, truck], decoder.cargo[side, truck] = drive + times[here, 0], cargo
            driven += decoder.drives[side, truck]
            truck, here, drive, cargo = truck + 1, 0, 0.0, 0.0
    decoder.used[side], decoder.driven[side] = truck, driven


@inner
def makespan(decoder: Decoder) -> float:
    """Only the last truck that gives can hold an outbound truck up. In a partial plan, what is missing comes last."""
    totals, cargo, drives = decoder.totals, decoder.cargo, decoder.drives
    givers = 0
    start = inbound_free = outbound_free = latest = 0.0
    for taker in range(decoder.used[1]):
        for product in range(totals.shape[2]):
            while givers < decoder.used[0] and totals[0, givers, product] < totals[1, taker + 1, product]:
                start = max(inbound_free, drives[0, givers] + cargo[0, givers])
                inbound_free = start + cargo[0, givers] + decoder.changeover
                givers += 1
        leaves = outbound_free + cargo[1, taker]
        if givers:
            # With the shares of earlier takers, which have held this one up by that much anyway.
            share = 0.0
            for product in range(totals.shape[2]):
                units = totals[1, taker + 1, product] - totals[0, givers - 1, product]
                share += max(0.0, units) * decoder.handling[product]
            leaves = max(leaves, start + decoder.transfer_time + share)
        outbound_free = leaves + decoder.changeover
        latest = max(latest, leaves + cargo[1, taker] + drives[1, taker])
    return latest


@inner
def cost_with(decoder: Decoder, side: int, tour: Ints) -> float:
    """Of this tour, with the one that was read last for the other side."""
    read_tour(decoder, side, tour)
    return float(decoder.truck_cost * (decoder.used[0] + decoder.used[1]) + decoder.time_cost * makespan(decoder))


@outlined
def cost_of(decoder: Decoder, tours: Ints) -> float:
    read_tour(decoder, 0, tours[0])
    return cost_with(decoder, 1, tours[1])
