"""The kernel that takes a layer of sets over one station: every load of origins, then of destinations."""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.compiled import inner, kernel
from crossdock.exact.doors.sets import Sets, SetTable, is_full, offer
from crossdock.relaxations.doors.cuts.least import Float32s


class Trucks(NamedTuple):
    """Those with flow. Origins come first, smallest first."""

    flows: Floats
    volume: Floats
    weight: Ints


class Outlook(NamedTuple):
    """A chain's lower bounds on the cost to come. Rows are the next level's origin weights."""

    ahead: Float32s
    through: Float32s
    reach: Float32s
    """As `through`, but without the next level's own cut."""
    share: Floats
    """How much a cut counts, by its set's weight."""


class Step(NamedTuple):
    limits: tuple[float, float]
    gap: float
    low: tuple[int, int]
    high: tuple[int, int]
    """The next level's window."""
    low_before: int
    """This level's least destination weight."""
    destination_step: int
    unit: float
    whole: Outlook
    half: Outlook
    half_up_to: int
    """Rule 2 holds for steps from sets up to this weight."""
    may_stay_empty: bool


class Scratch(NamedTuple):
    free: Ints
    """The trucks outside the set: origins, and from their count on destinations."""
    change: Floats
    """By place in `free`: what adding the truck does to the cut. A row for each depth of the origins' search."""
    path: Ints
    cuts: Floats
    loads: Floats
    """The searches' stacks: one for each side."""
    to_come: Ints
    """For each side's search, the weight of the trucks from each place on."""
    order: Ints
    gains: Floats


class Origin(NamedTuple):
    """A set of the layer, with the next door's origins added."""

    mask: int
    parent: int
    cost: float
    cut: float
    load: float
    weights: tuple[int, int]
    halved: bool


def scratch_for(trucks: int) -> Scratch:
    size = trucks + 2
    free, order = np.zeros((2, size), dtype=np.int64)
    path, to_come = np.zeros((2, 2, size), dtype=np.int64)
    cuts, loads = np.zeros((2, 2, size))
    return Scratch(free, np.zeros((size, size)), path, cuts, loads, to_come, order, np.zeros(size))


@kernel
def expand(
    trucks: Trucks,
    step: Step,
    cutoff: float,
    layer: Sets,
    first: int,
    stride: int,
    into: SetTable,
    scratch: Scratch,
    halt: Ints,
) -> int:
    """Offer the successors of every `stride`-th set. Returns the set to go on from once the table has grown."""
    for parent in range(first, len(layer.mask), stride):
        _add_origins(trucks, step, cutoff, layer, parent, into, scratch, halt)
        if is_full(into) or halt[0]:
            return parent
    return len(layer.mask)


@inner
def _measure(trucks: Trucks, mask: int, scratch: Scratch) -> tuple[float, int, int, int, int]:
    """The set's cut and two weights, and where the free origins and the free destinations end."""
    origins, destinations = trucks.flows.shape
    cut, weight, other_weight, count = 0.0, 0, 0, 0
    for origin in range(origins):
        inside = 0.0
        for destination in range(destinations):
            inside += trucks.flows[origin, destination] * (mask >> (origins + destination) & 1)
        if mask >> origin & 1:
            cut, weight = cut + trucks.volume[origin] - 2 * inside, weight + trucks.weight[origin]
        else:
            scratch.free[count], scratch.change[0, count] = origin, trucks.volume[origin] - 2 * inside
            count += 1
    split = count
    for truck in range(origins, origins + destinations):
        if mask >> truck & 1:
            cut, other_weight = cut + trucks.volume[truck], other_weight + trucks.weight[truck]
        else:
            inside = 0.0
            for origin in range(origins):
                inside += trucks.flows[origin, truck - origins] * (mask >> origin & 1)
            scratch.free[count], scratch.change[0, count] = truck, trucks.volume[truck] - 2 * inside
            count += 1
    return cut, weight, other_weight, split, count


@inner
def _add_origins(
    trucks: Trucks, step: Step, cutoff: float, layer: Sets, parent: int, into: SetTable, scratch: Scratch, halt: Ints
) -> None:
    mask, cost, origins = layer.mask[parent], layer.cost[parent], len(trucks.flows)
    path, cuts, loads = scratch.path[0], scratch.cuts[0], scratch.loads[0]
    cuts[0], weight, other_weight, split, end = _measure(trucks, mask, scratch)
    halved, column = weight + other_weight <= step.half_up_to, other_weight - step.low_before
    depth, place, known, arrived = 0, 0, 0, True
    loads[0], to_come = 0.0, scratch.to_come[0]
    to_come[split] = 0
    for later in range(split - 1, -1, -1):
        to_come[later] = to_come[later + 1] + trucks.weight[scratch.free[later]]
    while not (halt[0] or is_full(into)):
        if arrived and step.low[0] <= weight <= step.high[0]:
            row = weight - step.low[0]
            if cost + step.unit * step.whole.through[row, column] <= cutoff and not (
                halved and cost + step.unit * step.half.through[row, column] > cutoff / 2
            ):
                while known < depth:  # the destinations' changes are only worked out where they are needed
                    flows = trucks.flows[scratch.free[path[known]]]
                    for other in range(split, end):
                        flow = flows[scratch.free[other] - origins]
                        scratch.change[known + 1, other] = scratch.change[known, other] - 2 * flow
                    known += 1
                start = Origin(mask, parent, cost, cuts[depth], loads[depth], (weight, other_weight), halved)
                _add_destinations(trucks, step, cutoff, start, scratch.change[depth], split, end, into, scratch, halt)
        arrived = place < split and weight + to_come[place] >= step.low[0]
        arrived = arrived and loads[depth] + trucks.volume[scratch.free[place]] <= step.limits[0]
        if arrived:
            truck, path[depth] = scratch.free[place], place
            cuts[depth + 1], loads[depth + 1] = (
                cuts[depth] + scratch.change[0, place],
                loads[depth] + trucks.volume[truck],
            )
            depth, weight = depth + 1, weight + trucks.weight[truck]
        elif depth:
            depth -= 1
            place, known = path[depth], min(known, depth)
            truck = scratch.free[place]
            weight -= trucks.weight[truck]
        else:
            return
        mask ^= 1 << truck
        place += 1


@inner
def _largest_cut(step: Step, cutoff: float, start: Origin) -> float:
    """No choice of destinations with a larger cut passes rules 1 and 2."""
    weight, other_weight = start.weights
    row, column = weight - step.low[0], other_weight - step.low_before
    if step.gap == 0:
        return np.inf
    largest = (cutoff - start.cost - step.unit * step.whole.reach[row, column]) / step.gap
    share = step.half.share[weight + min(other_weight + step.destination_step, step.high[1])]
    if start.halved and share > 0:
        largest = min(largest, (cutoff / 2 - start.cost - step.unit * step.half.reach[row, column]) / step.gap / share)
    return float(largest)


@inner
def _sort_destinations(trucks: Trucks, change: Floats, split: int, end: int, spare: float, scratch: Scratch) -> int:
    """Those that can be afforded, by ascending change, and in `gains` the sum of the gains from each place on."""
    order, count = scratch.order, 0
    for other in range(split, end):
        if change[other] <= spare:
            place = count
            while place and change[order[place - 1]] > change[other]:
                order[place], place = order[place - 1], place - 1
            order[place], count = other, count + 1
    scratch.gains[count], scratch.to_come[1, count] = 0.0, 0
    for place in range(count - 1, -1, -1):
        scratch.gains[place] = scratch.gains[place + 1] + min(0.0, change[order[place]])
        scratch.to_come[1, place] = scratch.to_come[1, place + 1] + trucks.weight[scratch.free[order[place]]]
    return count


@inner
def _add_destinations(
    trucks: Trucks,
    step: Step,
    cutoff: float,
    start: Origin,
    change: Floats,
    split: int,
    end: int,
    into: SetTable,
    scratch: Scratch,
    halt: Ints,
) -> None:
    largest, least = _largest_cut(step, cutoff, start), start.cut
    for other in range(split, end):
        least += min(0.0, change[other])
    if least > largest:
        return
    count = _sort_destinations(trucks, change, split, end, largest - least, scratch)
    path, cuts, loads = scratch.path[1], scratch.cuts[1], scratch.loads[1]
    mask, weight, depth, place, arrived = start.mask, start.weights[1], 0, 0, True
    cuts[0], loads[0] = start.cut, 0.0
    while not halt[0]:
        if arrived and cuts[depth] <= largest and _within_bounds(step, cutoff, start, weight, cuts[depth]):
            idle = start.load == 0 and depth == 0 and end > 0 and not step.may_stay_empty
            if not idle and not _leaves_a_gain(trucks, step, start, mask, loads[depth], change, split, end, scratch):
                offer(into, mask, start.cost + step.gap * cuts[depth], start.parent)
                if is_full(into):
                    return
        other, arrived = scratch.order[min(place, count)], False
        fills = place < count and weight + scratch.to_come[1, place] >= step.low[1]
        if fills and cuts[depth] + change[other] + scratch.gains[place + 1] <= largest:
            truck = scratch.free[other]
            if loads[depth] + trucks.volume[truck] <= step.limits[1]:
                cuts[depth + 1], loads[depth + 1] = cuts[depth] + change[other], loads[depth] + trucks.volume[truck]
                path[depth], arrived = place, True
                depth, weight, mask = depth + 1, weight + trucks.weight[truck], mask ^ 1 << truck
        elif depth:
            depth -= 1
            place = path[depth]
            truck = scratch.free[scratch.order[place]]
            weight, mask = weight - trucks.weight[truck], mask ^ 1 << truck
        else:
            return
        place += 1


@inner
def _within_bounds(step: Step, cutoff: float, start: Origin, other_weight: int, cut: float) -> bool:
    """Rules 1 and 2."""
    if not step.low[1] <= other_weight <= step.high[1]:
        return False
    row, column = start.weights[0] - step.low[0], other_weight - step.low[1]
    if start.halved:
        own = step.half.share[start.weights[0] + other_weight] * step.gap * cut
        if start.cost + own + step.unit * step.half.ahead[row, column] > cutoff / 2:
            return False
    return bool(start.cost + step.gap * cut + step.unit * step.whole.ahead[row, column] <= cutoff)


@inner
def _leaves_a_gain(
    trucks: Trucks,
    step: Step,
    start: Origin,
    mask: int,
    load: float,
    change: Floats,
    split: int,
    end: int,
    scratch: Scratch,
) -> bool:
    """Rule 3: a truck with most of its flow inside the set would still fit this station."""
    origins, destinations = trucks.flows.shape
    for place in range(end if step.gap > 0 else 0):
        truck = scratch.free[place]
        room = step.limits[0] - start.load if place < split else step.limits[1] - load
        if not mask >> truck & 1 and trucks.volume[truck] <= room:
            effect = change[place] if place >= split else trucks.volume[truck]
            for destination in range(destinations if place < split else 0):
                effect -= 2 * trucks.flows[truck, destination] * (mask >> (origins + destination) & 1)
            if effect < -1e-9 * trucks.volume[truck]:
                return True
    return False
