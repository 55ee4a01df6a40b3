"""The kernel that takes a layer of sets over one station.

For each group of sets with the same origins, a depth-first search tries every load of origins that fits the station's
inbound door. What the new origins cost at least, with any destinations, is the same for the whole group. So most loads
are dropped at once, and the others mostly leave only the group's cheapest sets. For each of those, the search in
`destinations` tries the loads of the outbound door.
"""

from crossdock.arrays import Ints
from crossdock.exact.doors.line.destinations import add_destinations
from crossdock.exact.doors.line.rules import best_slope, spare_tilted_cut, strip_within_reach, weights_may_pass
from crossdock.exact.doors.line.state import INBOUND, Group, Groups, HalfStep, OpenSet, Scratch, Step, Trucks, bit
from crossdock.exact.sets import SetTable, is_full
from crossdock.machine.compiled import inner, kernel
from crossdock.relaxations.doors.cuts.enumeration import Int32s

_TAKEN = 2**30
"""The change of a destination that a set has already. It is more than any slope can take off."""


@kernel
def expand(
    trucks: Trucks,
    step: Step,
    cutoff: float,
    layer: Groups,
    first: int,
    stride: int,
    into: SetTable,
    scratch: Scratch,
    halt: Ints,
) -> int:
    """Offer to a table every set that one step leads to from a share of the layer, unless a rule drops the step.

    The invariant of the dynamic program is this. If the optimum is within the cutoff, each layer holds the set of one
    optimal plan, at no more than that plan's cost so far. It carries over to the next layer because that plan's step
    passes all the rules, and the table keeps the cheapest offer of each set.

    Args:
        trucks: Their flows, volumes and weights.
        step: The station that is filled.
        cutoff: The most that the cuts of a plan may cost.
        layer: The sets at the stations before it.
        first: The number of the first group to expand.
        stride: The distance from each such group to the next, which lets threads share the layer.
        into: The table that gathers the next layer.
        scratch: This thread's working arrays.
        halt: Shape (1,). The kernel returns soon after it becomes 1.

    Returns:
        The number of groups if the work is done. If the table is full or the kernel was halted, the group to go on
        from. That group is then expanded afresh, which is harmless, since a repeated offer changes nothing.
    """
    groups = len(layer.starts) - 1
    for number in range(first, groups, stride):
        _add_origins(trucks, step, cutoff, layer, number, into, scratch, halt)
        if is_full(into) or halt[0]:
            return number
    return groups


@inner
def _add_origins(
    trucks: Trucks, step: Step, cutoff: float, layer: Groups, number: int, into: SetTable, scratch: Scratch, halt: Ints
) -> None:
    """Visit each subset of the free origins that fits the door once, and hand the promising ones on.

    At the top of the loop, `mask`, `weight` and `volume`, which is scaled, describe the group's origins with those at
    the places `path[:depth]` added, and `place` is the next origin to try.
    """
    first, end = layer.starts[number], layer.starts[number + 1]
    mask = layer.sets.mask[first] & ((1 << len(trucks.flows)) - 1)
    weight, volume, free_origins = _begin_group(trucks, mask, scratch)
    heaviest = _heaviest(layer, first, end)
    group = Group(first, end, weight, is_halved=weight + heaviest <= step.half_up_to)
    least_cost, strip = layer.sets.cost[first], strip_within_reach(step, heaviest)

    free, path, loads, to_come = scratch.origins
    loads[0] = 0.0
    depth = place = 0
    slope = len(trucks.slopes) // 2
    is_new_subset = True
    while not (halt[0] or is_full(into)):
        if is_new_subset and step.low[INBOUND] <= weight <= step.high[INBOUND]:
            origins = OpenSet(mask, weight - step.low[INBOUND], 0, strip, volume, scratch.scaled_changes[depth])
            slope, may_pass = best_slope(trucks, step, cutoff, least_cost, group.is_halved, origins, slope)
            if may_pass:
                _finish_sets(trucks, step, cutoff, layer, group, origins, loads[depth], slope, into, scratch, halt)

        # Volumes ascend, so if the origin at this place does not fit, no later one does.
        can_reach_window = place < free_origins and weight + to_come[place] >= step.low[INBOUND]
        if can_reach_window and loads[depth] + trucks.volume[free[place]] <= step.limits[INBOUND]:
            origin = free[place]
            path[depth] = place
            loads[depth + 1] = loads[depth] + trucks.volume[origin]
            _lower_changes(
                scratch.scaled_changes[depth + 1], scratch.scaled_changes[depth], trucks.scaled_flows[origin]
            )
            depth += 1
            weight += trucks.weight[origin]
            volume += trucks.scaled_origins[origin]
            is_new_subset = True
        elif depth > 0:  # take the last origin out again, and go on with those after it
            depth -= 1
            place = path[depth]
            origin = free[place]
            weight -= trucks.weight[origin]
            volume -= trucks.scaled_origins[origin]
            is_new_subset = False
        else:
            return
        mask ^= 1 << origin
        place += 1


@inner
def _heaviest(layer: Groups, first: int, end: int) -> int:
    """The greatest b among the sets at these places."""
    heaviest = 0
    for weight in layer.destination_weight[first:end]:
        heaviest = max(heaviest, weight)
    return heaviest


@inner
def _begin_group(trucks: Trucks, mask: int, scratch: Scratch) -> tuple[int, int, int]:
    """List the origins outside a `mask`, and fill in row 0 of the destinations' scaled changes.

    Returns:
        The weight and the scaled volume of the origins in the mask, and the number of those outside.
    """
    free, to_come, changes = scratch.origins.trucks, scratch.origins.to_come, scratch.scaled_changes[0]
    for destination in range(len(changes)):
        changes[destination] = trucks.scaled_destinations[destination]
    weight = volume = free_origins = 0
    for origin in range(len(trucks.flows)):
        if bit(mask, origin):
            weight += trucks.weight[origin]
            volume += trucks.scaled_origins[origin]
            _lower_changes(changes, changes, trucks.scaled_flows[origin])
        else:
            free[free_origins] = origin
            free_origins += 1

    to_come[free_origins] = 0
    for place in range(free_origins - 1, -1, -1):
        to_come[place] = to_come[place + 1] + trucks.weight[free[place]]
    return weight, volume, free_origins


@inner
def _lower_changes(after: Int32s, before: Int32s, flows: Int32s) -> None:
    """An origin with these `flows` joins the set.

    A destination that joins adds its volume to the cut, less twice its flow with the set: that flow does not begin to
    cross, and it stops crossing.
    """
    for destination in range(len(after)):
        after[destination] = before[destination] - 2 * flows[destination]


@inner
def _finish_sets(
    trucks: Trucks,
    step: Step,
    cutoff: float,
    layer: Groups,
    group: Group,
    origins: OpenSet,
    load: float,
    slope: int,
    into: SetTable,
    scratch: Scratch,
    halt: Ints,
) -> None:
    """Give the new `origins`, which fill the door by this `load`, to each set of a group that can afford them."""
    # Having a destination lifts the tilted cut above its least by at least its tilted change. If even the cheapest set
    # cannot spare so much, no set that has this destination can pass.
    most_spare = spare_tilted_cut(trucks, step, cutoff, layer.sets.cost[group.first], group.is_halved, origins, slope)
    first_destination, destinations = trucks.flows.shape
    too_dear = 0
    for destination in range(destinations):
        tilted_change = origins.changes[destination] - trucks.tilts[slope, destination]
        too_dear |= (tilted_change > most_spare) << (first_destination + destination)

    for parent in range(group.first, group.end):
        mask, cost, weight = layer.sets.mask[parent], layer.sets.cost[parent], layer.destination_weight[parent]
        if mask & too_dear:
            continue
        if spare_tilted_cut(trucks, step, cutoff, cost, group.is_halved, origins, slope) < 0:
            return  # costs ascend, so no later set can afford the origins either
        is_halved = group.origin_weight + weight <= step.half_up_to
        if not weights_may_pass(step, cutoff, cost, is_halved, origins.row, weight):
            continue

        new_set = _with_destinations(trucks, step, origins, mask, weight, scratch.open_changes)
        own_slope, may_pass = best_slope(trucks, step, cutoff, cost, is_halved, new_set, slope)
        if may_pass:
            start = HalfStep(new_set, parent, cost, load, is_halved)
            add_destinations(trucks, step, cutoff, start, own_slope, into, scratch, halt)
            if is_full(into) or halt[0]:
                return


@inner
def _with_destinations(
    trucks: Trucks, step: Step, origins: OpenSet, mask: int, weight: int, changes: Int32s
) -> OpenSet:
    """The `origins` with the destinations in a `mask`, which have this `weight`. Its changes go into `changes`."""
    first_destination, destinations = trucks.flows.shape
    cut = origins.cut
    for destination in range(destinations):
        is_taken = bit(mask, first_destination + destination)
        cut += is_taken * origins.changes[destination]
        changes[destination] = _TAKEN if is_taken else origins.changes[destination]
    return OpenSet(origins.mask | mask, origins.row, weight, strip_within_reach(step, weight), cut, changes)
