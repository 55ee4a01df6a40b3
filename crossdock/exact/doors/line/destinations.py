"""The inner search of the kernel in `expansion`: the loads of a station's outbound door, given its origins."""

from crossdock.arrays import Ints
from crossdock.exact.doors.line.rules import is_within_cutoff, leaves_a_gain, spare_tilted_cut, wastes_the_station
from crossdock.exact.doors.line.state import OUTBOUND, HalfStep, OpenSet, Scratch, Step, Trucks, bit
from crossdock.exact.sets import SetTable, is_full, offer
from crossdock.machine.compiled import inner


@inner
def add_destinations(
    trucks: Trucks, step: Step, cutoff: float, start: HalfStep, slope: int, into: SetTable, scratch: Scratch, halt: Ints
) -> None:
    """Finish a step with each subset of the free destinations that fits the door and passes the rules.

    With the origins fixed, the tilted cut is linear in the destinations. So a subset's tilted cut, plus all the
    negative changes that are still to come, is a lower bound for the subsets below it, and the search turns back once
    that is too large.

    At the top of the loop, `mask`, `weight` and `spare` describe `start` with the destinations at the places
    `path[:depth]` added, and `place` is the next one to try.

    Args:
        trucks: Their flows, volumes and weights.
        step: The station that is filled.
        cutoff: The most that the cuts of a plan may cost.
        start: The step with only its origins added.
        slope: The place in `trucks.slopes` of the slope that tilts the cut.
        into: The table to which each new set is offered. The search ends early if it is full.
        scratch: This thread's working arrays.
        halt: Shape (1,). The search ends soon after it becomes 1.
    """
    spare = spare_tilted_cut(trucks, step, cutoff, start.cost, start.is_halved, start.new_set, slope)
    if spare < 0:
        return
    candidates = _list_candidates(trucks, start.new_set, slope, spare, scratch)
    order, path, loads, to_come = scratch.destinations
    spare += scratch.gains[0]  # from here on it counts from the set as it is
    loads[0] = 0.0
    mask, weight = start.new_set.mask, start.new_set.destination_weight
    depth = place = 0
    is_new_subset = True
    while not halt[0]:
        if is_new_subset and spare >= 0 and step.low[OUTBOUND] <= weight <= step.high[OUTBOUND]:
            cut = _true_cut(trucks, mask, scratch)
            if (
                is_within_cutoff(step, cutoff, start, weight, cut)
                and not wastes_the_station(trucks, step, start, depth)
                and not leaves_a_gain(trucks, step, start, mask, loads[depth], scratch.changes)
            ):
                offer(into, mask, start.cost + step.gap * cut, start.parent)
                if is_full(into):
                    return

        # Tilted changes ascend, so if the destination at this place takes more than is spare, so does any later one.
        is_new_subset = False
        can_reach_window = place < candidates and weight + to_come[place] >= step.low[OUTBOUND]
        if can_reach_window and scratch.tilted[place] + scratch.gains[place + 1] <= spare:
            truck = order[place]
            if loads[depth] + trucks.volume[truck] <= step.limits[OUTBOUND]:  # if not, a later one may still fit
                path[depth] = place
                loads[depth + 1] = loads[depth] + trucks.volume[truck]
                depth += 1
                spare -= scratch.tilted[place]
                weight += trucks.weight[truck]
                mask ^= 1 << truck
                is_new_subset = True
        elif depth > 0:  # take the last destination out again, and go on with those after it
            depth -= 1
            place = path[depth]
            truck = order[place]
            spare += scratch.tilted[place]
            weight -= trucks.weight[truck]
            mask ^= 1 << truck
        else:
            return
        place += 1


@inner
def _true_cut(trucks: Trucks, mask: int, scratch: Scratch) -> float:
    """The cut of the set `mask`. This brings `scratch.changes` up to date."""
    origins, destinations = trucks.flows.shape
    changes = scratch.changes
    origins_mask = mask & ((1 << origins) - 1)
    if scratch.changes_are_for[0] != origins_mask:
        scratch.changes_are_for[0] = origins_mask
        changes[destinations] = 0.0
        for destination in range(destinations):
            changes[destination] = trucks.volume[origins + destination]
        for origin in range(origins):
            if bit(mask, origin):
                changes[destinations] += trucks.volume[origin]
                for destination in range(destinations):
                    changes[destination] -= 2 * trucks.flows[origin, destination]

    cut = changes[destinations]
    for destination in range(destinations):
        cut += changes[destination] * bit(mask, origins + destination)
    return float(cut)


@inner
def _list_candidates(trucks: Trucks, new_set: OpenSet, slope: int, spare: int, scratch: Scratch) -> int:
    """List the free destinations whose tilted change is at most `spare`, the least first, and return their number.

    This also fills in the gains and the weight that are still to come at each place of that list.
    """
    order, to_come = scratch.destinations.trucks, scratch.destinations.to_come
    tilted, gains, tilts = scratch.tilted, scratch.gains, trucks.tilts[slope]
    origins, destinations = trucks.flows.shape
    candidates = 0
    for destination in range(destinations):
        change = new_set.changes[destination] - tilts[destination]
        if change <= spare and not bit(new_set.mask, origins + destination):
            place = candidates  # an insertion sort, since the list is short
            while place > 0 and tilted[place - 1] > change:
                order[place], tilted[place] = order[place - 1], tilted[place - 1]
                place -= 1
            order[place], tilted[place] = origins + destination, change
            candidates += 1

    gains[candidates] = to_come[candidates] = 0
    for place in range(candidates - 1, -1, -1):
        gains[place] = gains[place + 1] + min(0, tilted[place])
        to_come[place] = to_come[place + 1] + trucks.weight[order[place]]
    return candidates
