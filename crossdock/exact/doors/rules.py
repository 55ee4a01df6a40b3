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
from crossdock.exact.doors.state import INBOUND, OUTBOUND, HalfStep, NewOrigins, Outlook, Step, Trucks, bit
from crossdock.relaxations.doors.cuts.enumeration import Int32s, tilted_gains

_ANY_TILTED_CUT = 2**40
"""This is more than two tilted cuts can differ by."""
_LEAST_GAIN = 1e-9
"""A gain below this share of a truck's volume may be mere rounding, so rule 3 ignores it."""


@inner
def best_slope(
    trucks: Trucks, outlook: Outlook, budget: float, row: int, volume: int, changes: Int32s, slope: int
) -> tuple[int, bool]:
    """Rule 1 or 2 for new origins with any destinations at all.

    Each slope bounds what is still to come. That bound is concave in the slope, so a climb finds the best.

    Args:
        trucks: They have the slopes.
        outlook: The rule's bounds.
        budget: The most that the new set's cut and those after it may cost.
        row: A, less the low end of its window.
        volume: The origins' scaled volume.
        changes: By destination, what adding it does to their cut, in scaled flow.
        slope: Where the climb begins.

    Returns:
        The slope at which the climb ended, and whether the origins may be within the budget.
    """
    price, tilted = outlook.price[row], outlook.tilted[row]
    best = price * (volume + tilted_gains(changes, trucks.tilts[slope])) + tilted[slope]
    for direction in (1, -1):
        began_at = slope
        while best <= budget and 0 <= slope + direction < len(tilted):
            beside = slope + direction
            bound = price * (volume + tilted_gains(changes, trucks.tilts[beside])) + tilted[beside]
            if bound <= best:
                break
            slope, best = beside, bound
        if slope != began_at:
            break
    return slope, bool(best <= budget)


@inner
def spare_tilted_cut(step: Step, cutoff: float, cost: float, is_halved: bool, origins: NewOrigins) -> int:
    """By how much the new set's tilted cut may pass the least that its origins allow. If negative, no step passes.

    Args:
        step: The station.
        cutoff: The most that the cuts of a plan may cost.
        cost: The cost of reaching the set from which the step starts.
        is_halved: Whether rule 2 holds as well as rule 1.
        origins: The new set's origins.
    """
    spare = _spare(step, step.whole, cutoff - cost, origins)
    if is_halved:
        spare = min(spare, _spare(step, step.half, cutoff / 2 - cost, origins))
    return spare


@inner
def _spare(step: Step, outlook: Outlook, budget: float, origins: NewOrigins) -> int:
    row = origins.weight - step.low[INBOUND]
    price = outlook.price[row]
    left = budget - outlook.tilted[row, origins.slope] - price * origins.least_tilted
    if left < 0:
        return -1
    if left >= price * _ANY_TILTED_CUT:  # as it is where the cut costs nothing
        return _ANY_TILTED_CUT
    return math.ceil(left / price)


@inner
def origins_may_pass(step: Step, cutoff: float, start: HalfStep) -> bool:
    """Rules 1 and 2 by the weights of `start` alone: False if no choice of destinations can pass."""
    row = start.origins.weight - step.low[INBOUND]
    column = start.destination_weight - step.low_before
    if start.cost + step.unit * step.whole.through[row, column] <= cutoff:
        return not (start.is_halved and start.cost + step.unit * step.half.through[row, column] > cutoff / 2)
    return False


@inner
def is_within_cutoff(step: Step, cutoff: float, start: HalfStep, destination_weight: int, cut: float) -> bool:
    """Rules 1 and 2 for a finished step from `start`, whose new set has this `destination_weight` and this `cut`."""
    row = start.origins.weight - step.low[INBOUND]
    column = destination_weight - step.low[OUTBOUND]
    if start.is_halved:
        own_cut = step.half.share[start.origins.weight + destination_weight] * step.gap * cut
        if start.cost + own_cut + step.unit * step.half.ahead[row, column] > cutoff / 2:
            return False
    return bool(start.cost + step.gap * cut + step.unit * step.whole.ahead[row, column] <= cutoff)


@inner
def leaves_a_gain(trucks: Trucks, step: Step, start: HalfStep, mask: int, load: float, changes: Floats) -> bool:
    """Rule 3: whether a truck outside the new set has most of its flow inside it, and would still fit the station.

    Args:
        trucks: Their flows and volumes.
        step: The station.
        start: The step with only its origins added.
        mask: The new set.
        load: The volume of the destinations that were added.
        changes: By destination, what adding it does to the cut.
    """
    if step.gap <= 0:  # the cut costs nothing, so an optimal plan may well leave such a truck out
        return False
    origins, destinations = trucks.flows.shape

    for destination in range(destinations):
        volume = trucks.volume[origins + destination]
        if volume > step.limits[OUTBOUND] - load:  # volumes ascend
            break
        if not bit(mask, origins + destination) and changes[destination] < -_LEAST_GAIN * volume:
            return True

    for origin in range(origins):
        if trucks.volume[origin] > step.limits[INBOUND] - start.origins.load:
            break
        if not bit(mask, origin):
            effect = trucks.volume[origin]
            for destination in range(destinations):
                effect -= 2 * trucks.flows[origin, destination] * bit(mask, origins + destination)
            if effect < -_LEAST_GAIN * trucks.volume[origin]:
                return True
    return False


@inner
def wastes_the_station(trucks: Trucks, step: Step, start: HalfStep, destinations_added: int) -> bool:
    """Rule 4: whether `start`, with so many `destinations_added`, leaves a station empty while `trucks` remain."""
    stays_empty = start.origins.load == 0 and destinations_added == 0
    has_all_trucks = start.mask == (1 << len(trucks.volume)) - 1
    return stays_empty and not has_all_trucks and not step.may_stay_empty
