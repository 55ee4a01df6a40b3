"""The inner search of the kernel in `expansion`: the loads of a station's outbound door, given its origins."""

from crossdock.arrays import Floats, Ints
from crossdock.compiled import inner
from crossdock.exact.doors.rules import is_within_cutoff, largest_cut, leaves_a_gain, wastes_the_station
from crossdock.exact.doors.sets import SetTable, is_full, offer
from crossdock.exact.doors.state import OUTBOUND, HalfStep, Scratch, Step, Trucks


@inner
def add_destinations(
    trucks: Trucks,
    step: Step,
    cutoff: float,
    start: HalfStep,
    change: Floats,
    into: SetTable,
    scratch: Scratch,
    halt: Ints,
) -> None:
    """Finish a step with each subset of the free destinations that fits the door and passes the rules.

    With the origins fixed, the cut is linear in the destinations. So a subset's cut, plus all the negative changes that
    are still to come, is a lower bound for the subsets below it, and the search turns back once that is too large.

    At the top of the loop, `mask` and `weight` describe `start` with the destinations at the places `path[:depth]` of
    `scratch.order` added, and `place` is the next one to try.

    Args:
        trucks: Their flows, volumes and weights.
        step: The station that is filled.
        cutoff: The most that the cuts of a plan may cost.
        start: The step with only its origins added.
        change: By place in `scratch.free`, what adding a destination does to the cut of `start`.
        into: The table to which each new set is offered. The search ends early if it is full.
        scratch: This thread's working arrays.
        halt: Shape (1,). The search ends soon after it becomes 1.
    """
    largest = largest_cut(step, cutoff, start)
    least = start.cut
    for free_place in range(start.free_origins, start.free_trucks):
        least += min(0.0, change[free_place])
    if least > largest:
        return
    candidates = _list_candidates(trucks, start, change, largest - least, scratch)

    path, cuts, loads, to_come = scratch.destinations
    cuts[0] = start.cut
    loads[0] = 0.0
    mask, weight = start.mask, start.destination_weight
    depth = place = 0
    is_new_subset = True
    while not halt[0]:
        if (
            is_new_subset
            and cuts[depth] <= largest
            and is_within_cutoff(step, cutoff, start, weight, cuts[depth])
            and not wastes_the_station(step, start, depth)
            and not leaves_a_gain(trucks, step, start, mask, loads[depth], change, scratch)
        ):
            offer(into, mask, start.cost + step.gap * cuts[depth], start.parent)
            if is_full(into):
                return

        # Changes ascend, so if the cut grows too large with the destination at this place, it does with any later one.
        is_new_subset = False
        can_reach_window = place < candidates and weight + to_come[place] >= step.low[OUTBOUND]
        if can_reach_window and cuts[depth] + change[scratch.order[place]] + scratch.gains[place + 1] <= largest:
            free_place = scratch.order[place]
            truck = scratch.free[free_place]
            if loads[depth] + trucks.volume[truck] <= step.limits[OUTBOUND]:  # if not, a later one may still fit
                path[depth] = place
                cuts[depth + 1] = cuts[depth] + change[free_place]
                loads[depth + 1] = loads[depth] + trucks.volume[truck]
                depth += 1
                weight += trucks.weight[truck]
                mask ^= 1 << truck
                is_new_subset = True
        elif depth > 0:  # take the last destination out again, and go on with those after it
            depth -= 1
            place = path[depth]
            truck = scratch.free[scratch.order[place]]
            weight -= trucks.weight[truck]
            mask ^= 1 << truck
        else:
            return
        place += 1


@inner
def _list_candidates(trucks: Trucks, start: HalfStep, change: Floats, spare: float, scratch: Scratch) -> int:
    """Sort the destinations that raise the cut by at most `spare` into `scratch.order`, and return their number.

    This also fills in the gains and the weight that are still to come at each place of that order.
    """
    order, gains, to_come = scratch.order, scratch.gains, scratch.destinations.to_come
    candidates = 0
    for free_place in range(start.free_origins, start.free_trucks):
        if change[free_place] <= spare:
            place = candidates  # an insertion sort, since the list is short
            while place > 0 and change[order[place - 1]] > change[free_place]:
                order[place] = order[place - 1]
                place -= 1
            order[place] = free_place
            candidates += 1

    gains[candidates] = 0.0
    to_come[candidates] = 0
    for place in range(candidates - 1, -1, -1):
        gains[place] = gains[place + 1] + min(0.0, change[order[place]])
        to_come[place] = to_come[place + 1] + trucks.weight[scratch.free[order[place]]]
    return candidates
