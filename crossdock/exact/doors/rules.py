"""The four rules by which the dynamic program drops a step.

If the optimum's cuts cost at most the cutoff, then one optimal plan passes all the rules at every step:

1. The cost so far, plus a lower bound on the rest, must be within the cutoff. That holds for every such plan.
2. On a symmetric dock, count each cut by a share that falls from 1 to 0 as its set grows, so that the shares of a set
   and of its complement add up to 1. Counted so, a plan and its mirror image together cost as much as the plan does in
   full. So one of the two is within half the cutoff, and only that one is kept. The rule is applied while all shares so
   far are 1, where the cost so far needs no recounting.
3. No truck may stay outside that has most of its flow inside the set and still fits the station. Moving it here would
   lower this cut and raise no later one, so no optimal plan leaves it out.
4. Where all stations and gaps are alike, none stays empty while trucks remain, since closing up raises no cost.

In every function, `cutoff` is the most that the cuts of a plan may cost. `state` explains the other arguments.
"""

import math

from crossdock.arrays import Floats
from crossdock.compiled import inner
from crossdock.exact.doors.state import INBOUND, OUTBOUND, HalfStep, Scratch, Step, Trucks, bit

_LEAST_GAIN = 1e-9
"""A gain below this share of a truck's volume may be mere rounding, so rule 3 ignores it."""


@inner
def origins_may_pass(step: Step, cutoff: float, cost: float, is_halved: bool, origin_weight: int, column: int) -> bool:
    """Rules 1 and 2 before the destinations are chosen: False if no choice of them can pass.

    Args:
        step: The station.
        cutoff: The most that the cuts of a plan may cost.
        cost: The cost of reaching the set from which the step starts.
        is_halved: Whether rule 2 holds for steps from that set.
        origin_weight: The weight of its origins and the added ones.
        column: The weight of its destinations, less `step.low_before`.
    """
    if not step.low[INBOUND] <= origin_weight <= step.high[INBOUND]:
        return False
    row = origin_weight - step.low[INBOUND]
    if cost + step.unit * step.whole.through[row, column] <= cutoff:
        return not (is_halved and cost + step.unit * step.half.through[row, column] > cutoff / 2)
    return False


@inner
def largest_cut(step: Step, cutoff: float, start: HalfStep) -> float:
    """A limit on the new set's cut: whichever destinations join `start`, a larger cut fails rule 1 or 2."""
    if step.gap == 0:
        return math.inf
    row = start.origin_weight - step.low[INBOUND]
    column = start.destination_weight - step.low_before
    largest = (cutoff - start.cost - step.unit * step.whole.reach[row, column]) / step.gap

    # Shares fall with the weight, so the heaviest set within reach gives the limit that holds for all.
    heaviest = start.origin_weight + min(start.destination_weight + step.destination_step, step.high[OUTBOUND])
    share = step.half.share[heaviest]
    if start.is_halved and share > 0:
        spare = cutoff / 2 - start.cost - step.unit * step.half.reach[row, column]
        largest = min(largest, spare / step.gap / share)
    return float(largest)


@inner
def is_within_cutoff(step: Step, cutoff: float, start: HalfStep, destination_weight: int, cut: float) -> bool:
    """Rules 1 and 2 for a finished step from `start`, whose new set has this `destination_weight` and this `cut`."""
    if not step.low[OUTBOUND] <= destination_weight <= step.high[OUTBOUND]:
        return False
    row = start.origin_weight - step.low[INBOUND]
    column = destination_weight - step.low[OUTBOUND]
    if start.is_halved:
        own_cut = step.half.share[start.origin_weight + destination_weight] * step.gap * cut
        if start.cost + own_cut + step.unit * step.half.ahead[row, column] > cutoff / 2:
            return False
    return bool(start.cost + step.gap * cut + step.unit * step.whole.ahead[row, column] <= cutoff)


@inner
def leaves_a_gain(
    trucks: Trucks, step: Step, start: HalfStep, mask: int, load: float, change: Floats, scratch: Scratch
) -> bool:
    """Rule 3: whether a truck outside the new set has most of its flow inside it, and would still fit the station.

    Args:
        trucks: Their flows and volumes.
        step: The station.
        start: The step with only its origins added.
        mask: The new set.
        load: The volume of the destinations that were added.
        change: By place in `scratch.free`, what adding a destination does to the cut.
        scratch: It lists the trucks that were outside before the step.
    """
    if step.gap <= 0:  # the cut costs nothing, so an optimal plan may well leave such a truck out
        return False
    origins, destinations = trucks.flows.shape

    room = step.limits[INBOUND] - start.load
    for place in range(start.free_origins):
        origin = scratch.free[place]
        if not bit(mask, origin) and trucks.volume[origin] <= room:
            effect = trucks.volume[origin]
            for destination in range(destinations):
                effect -= 2 * trucks.flows[origin, destination] * bit(mask, origins + destination)
            if effect < -_LEAST_GAIN * trucks.volume[origin]:
                return True

    room = step.limits[OUTBOUND] - load
    for place in range(start.free_origins, start.free_trucks):
        truck = scratch.free[place]
        volume = trucks.volume[truck]
        if not bit(mask, truck) and volume <= room and change[place] < -_LEAST_GAIN * volume:
            return True
    return False


@inner
def wastes_the_station(step: Step, start: HalfStep, destinations_added: int) -> bool:
    """Rule 4: whether `start`, with so many `destinations_added`, leaves a station empty that must not be."""
    stays_empty = start.load == 0 and destinations_added == 0
    return stays_empty and start.free_trucks > 0 and not step.may_stay_empty
