"""The kernel that makes a layer of states from the one before. Costs are in units of the spacing."""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.exact.sets import Sets, SetTable, is_full, offer
from crossdock.machine.compiled import inner, kernel

MOST_TRUCKS = 56
"""A state's mask has a bit for each truck, and above so many bits the number of trucks at the open position."""
BITS_A_PART = 8
"""A set's flows are looked up in parts of so many trucks."""


class Trucks(NamedTuple):
    """The trucks as the kernel reads them."""

    volume: Floats
    """By truck, all its flow."""
    flow_from_part: Floats
    """By part, by the part's bits in a set and by truck, the flow between the truck and those members of the set."""
    largest_flows: Floats
    """By a count and by truck, the sum of so many of the truck's largest flows."""
    least_cuts: Floats
    """By size, a lower bound on the cut of a set."""
    rows: int
    """The most trucks at a position."""


class Scratch(NamedTuple):
    """The kernel's working arrays."""

    flow_from_set: Floats
    """By truck, its flow to the present set."""
    outside: Ints
    """The trucks that are not in that set, by ascending `growth`."""
    growth: Floats
    """For each of those, by how much it would raise the set's cut."""
    thinnest: Floats
    """By a count, the least values so far of `growth` less so many of the truck's largest flows, in ascending order."""
    may_stay_open: Ints
    """For each of the trucks outside, 1 if more trucks can follow it at its position within the limits."""


def scratch_for(trucks: int) -> Scratch:
    """New working arrays for so many `trucks`."""
    return Scratch(
        flow_from_set=np.zeros(trucks),
        outside=np.zeros(trucks, dtype=np.int64),
        growth=np.zeros(trucks),
        thinnest=np.zeros(trucks),
        may_stay_open=np.zeros(trucks, dtype=np.int64),
    )


@kernel
def expand(
    trucks: Trucks,
    size: int,
    limits: Floats,
    layer: Sets,
    first: int,
    table: SetTable,
    scratch: Scratch,
    halt: Ints,
) -> int:
    """Offer the table every state that follows from a layer, and can still be within the limits.

    Args:
        trucks: The instance.
        size: The number of trucks in each of the layer's sets.
        limits: By size, the most that the cuts may have cost when a position closes on a set of that size.
        layer: The states.
        first: The place of the first state to expand.
        table: The next layer so far.
        scratch: The working arrays.
        halt: Once it is set, the kernel returns.

    Returns:
        The place from which to go on, because the table is full or the work is halted, or one past the layer's end.
    """
    for place in range(first, len(layer.mask)):
        if halt[0] or is_full(table):
            return place
        members = layer.mask[place] & ((1 << MOST_TRUCKS) - 1)
        at_the_position = (layer.mask[place] >> MOST_TRUCKS) + 1  # with the truck that is added
        cost = layer.cost[place]
        cut = _list_outside(trucks, members, scratch)
        count = len(trucks.volume) - size

        scratch.may_stay_open[:count] = 0
        for followers in range(1, min(trucks.rows - at_the_position, count - 1) + 1):
            allowance = limits[size + 1 + followers] - cost
            if trucks.least_cuts[size + 1 + followers] <= allowance:
                _mark_leaders(trucks, count, followers, allowance - cut, scratch)

        for rank in range(count):
            larger = members | (1 << scratch.outside[rank])
            closed_cost = cost + cut + scratch.growth[rank]
            if closed_cost <= limits[size + 1]:
                offer(table, larger, closed_cost, place)
            if scratch.may_stay_open[rank]:
                offer(table, larger | (at_the_position << MOST_TRUCKS), cost, place)
    return len(layer.mask)


@inner
def _list_outside(trucks: Trucks, members: int, scratch: Scratch) -> float:
    """Fill `outside` and `growth` for the set of these `members`, and return its cut."""
    flow_from_set = scratch.flow_from_set
    flow_from_set[:] = 0.0
    for part in range(len(trucks.flow_from_part)):
        flows = trucks.flow_from_part[part, (members >> (part * BITS_A_PART)) & ((1 << BITS_A_PART) - 1)]
        for truck in range(len(flows)):
            flow_from_set[truck] += flows[truck]

    cut = 0.0
    count = 0
    for truck in range(len(flow_from_set)):
        if (members >> truck) & 1:
            continue
        cut += flow_from_set[truck]
        growth = trucks.volume[truck] - 2 * flow_from_set[truck]
        rank = count
        while rank > 0 and scratch.growth[rank - 1] > growth:
            scratch.growth[rank], scratch.outside[rank] = scratch.growth[rank - 1], scratch.outside[rank - 1]
            rank -= 1
        scratch.growth[rank], scratch.outside[rank] = growth, truck
        count += 1
    return cut


@inner
def _mark_leaders(trucks: Trucks, count: int, followers: int, most_growth: float, scratch: Scratch) -> None:
    """Mark each truck that, with so many `followers` from those after it in `outside`, may add at most `most_growth`.

    The trucks of a position can enter in any order, so only one order is tried: the next is always the first of them
    in `outside`. Together they raise the cut by the sum of their growths, less each one's flow to the others.
    """
    thinnest, largest_flows = scratch.thinnest, trucks.largest_flows[followers]
    thinnest[:followers] = np.inf
    for rank in range(count - 1, -1, -1):
        own = scratch.growth[rank] - largest_flows[scratch.outside[rank]]
        least_growth = own
        for follower in range(followers):
            least_growth += thinnest[follower]
            thinnest[follower], own = min(thinnest[follower], own), max(thinnest[follower], own)
        if least_growth <= most_growth:
            scratch.may_stay_open[rank] = 1
