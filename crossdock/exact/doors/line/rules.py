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
from crossdock.exact.doors.line.state import INBOUND, OUTBOUND, STRIP, HalfStep, OpenSet, Outlook, Step, Trucks, bit
from crossdock.machine.compiled import inner
from crossdock.relaxations.doors.cuts.enumeration import tilted_gains

_ANY_TILTED_CUT = 2**40
"""This is more than two tilted cuts can differ by."""
_LEAST_GAIN = 1e-9
"""A gain below this share of a truck's volume may be mere rounding, so rule 3 ignores it."""


@inner
def strip_within_reach(step: Step, destination_weight: int) -> int:
    """The highest strip that B can be in after a `step` from a set with this `destination_weight`."""
    heaviest = min(destination_weight + step.destination_step, step.high[OUTBOUND])
    return (heaviest - step.low[OUTBOUND]) // STRIP


@inner
def best_slope(
    trucks: Trucks, step: Step, cutoff: float, cost: float, is_halved: bool, new_set: OpenSet, slope: int
) -> tuple[int, bool]:
    """Rule 2 if it holds, and else rule 1, for a set with whichever destinations are added.

    Each slope bounds what is still to come. That bound is about concave in the slope, so a climb finds a good one.

    Args:
        trucks: They have the slopes.
        step: The station.
        cutoff: The most that the cuts of a plan may cost.
        cost: The cost of reaching the set from which the step starts.
        is_halved: Whether rule 2 holds.
        new_set: The set so far.
        slope: The place in `trucks.slopes` at which the climb begins.

    Returns:
        The place at which the climb ended, and whether the set may pass the rule.
    """
    outlook = step.half if is_halved else step.whole
    budget = (cutoff / 2 if is_halved else cutoff) - cost
    best = _least_to_come(trucks, step, outlook, new_set, slope)
    for direction in (1, -1):
        began_at = slope
        while best <= budget and 0 <= slope + direction < len(trucks.slopes):
            bound = _least_to_come(trucks, step, outlook, new_set, slope + direction)
            if bound <= best:
                break
            slope, best = slope + direction, bound
        if slope != began_at:
            break
    return slope, bool(best <= budget)


@inner
def spare_tilted_cut(
    trucks: Trucks, step: Step, cutoff: float, cost: float, is_halved: bool, new_set: OpenSet, slope: int
) -> int:
    """By how much a set's tilted cut may pass the least that it can have, under rules 1 and 2. Negative if it fails.

    Args:
        trucks: They have the slopes.
        step: The station.
        cutoff: The most that the cuts of a plan may cost.
        cost: The cost of reaching the set from which the step starts.
        is_halved: Whether rule 2 holds.
        new_set: The set so far.
        slope: The place in `trucks.slopes` of the slope that tilts the cut.
    """
    left = cutoff - cost - _least_to_come(trucks, step, step.whole, new_set, slope)
    spare = _affordable(left, step.whole.price[new_set.row])
    if is_halved:
        left = cutoff / 2 - cost - _least_to_come(trucks, step, step.half, new_set, slope)
        spare = min(spare, _affordable(left, step.half.price[new_set.row]))
    return spare


@inner
def _least_to_come(trucks: Trucks, step: Step, outlook: Outlook, new_set: OpenSet, slope: int) -> float:
    """A lower bound on what a set's cut and those after it cost, whichever destinations are added."""
    tilted_cut = new_set.cut - trucks.slopes[slope] * new_set.destination_weight
    tilted_cut += tilted_gains(new_set.changes, trucks.tilts[slope])
    rest = step.unit * outlook.tilted[new_set.row, new_set.strip, slope]
    return float(outlook.price[new_set.row] * tilted_cut + rest)


@inner
def _affordable(left: float, price: float) -> int:
    """How many units at this `price` the cost that is `left` pays for, rounded up. It is -1 if that is negative."""
    if left < 0:
        return -1
    if left >= price * _ANY_TILTED_CUT:  # as it is where the cut costs nothing
        return _ANY_TILTED_CUT
    return math.ceil(left / price)


@inner
def weights_may_pass(
    step: Step, cutoff: float, cost: float, is_halved: bool, row: int, destination_weight: int
) -> bool:
    """Rules 1 and 2 by the weights alone, before the destinations are chosen: False if no choice of them can pass.

    Args:
        step: The station.
        cutoff: The most that the cuts of a plan may cost.
        cost: The cost of reaching the set from which the step starts.
        is_halved: Whether rule 2 holds for steps from that set.
        row: A, less the low end of its window.
        destination_weight: b.
    """
    column = destination_weight - step.low_before
    if cost + step.unit * step.whole.through[row, column] <= cutoff:
        return not (is_halved and cost + step.unit * step.half.through[row, column] > cutoff / 2)
    return False


@inner
def is_within_cutoff(step: Step, cutoff: float, start: HalfStep, destination_weight: int, cut: float) -> bool:
    """Rules 1 and 2 for a finished step from `start`, whose new set has this `destination_weight` and this `cut`."""
    row = start.new_set.row
    column = destination_weight - step.low[OUTBOUND]
    if start.is_halved:
        own_cut = step.half.share[step.low[INBOUND] + row + destination_weight] * step.gap * cut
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
        if trucks.volume[origin] > step.limits[INBOUND] - start.load:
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
    stays_empty = start.load == 0 and destinations_added == 0
    has_all_trucks = start.new_set.mask == (1 << len(trucks.volume)) - 1
    return stays_empty and not has_all_trucks and not step.may_stay_empty
