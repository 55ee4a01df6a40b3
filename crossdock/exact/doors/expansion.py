"""The kernel that takes a layer of sets over one station.

For each set, a depth-first search tries every load of origins that fits the station's inbound door. For each of those
that the bounds leave open, the search in `destinations` tries the loads of the outbound door.
"""

from crossdock.arrays import Ints
from crossdock.compiled import inner, kernel
from crossdock.exact.doors.destinations import add_destinations
from crossdock.exact.doors.rules import origins_may_pass
from crossdock.exact.doors.sets import Sets, SetTable, is_full
from crossdock.exact.doors.state import INBOUND, HalfStep, Scratch, Step, Trucks, bit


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
    """Offer to a table every set that one step leads to from a share of the layer, unless a rule drops the step.

    The invariant of the dynamic program is this. If the optimum is within the cutoff, each layer holds the set of one
    optimal plan, at no more than that plan's cost so far. It carries over to the next layer because that plan's step
    passes all the rules, and the table keeps the cheapest offer of each set.

    Args:
        trucks: Their flows, volumes and weights.
        step: The station that is filled.
        cutoff: The most that the cuts of a plan may cost.
        layer: The sets at the stations before it.
        first: The place in the layer of the first set to expand.
        stride: The distance from each such set to the next, which lets threads share the layer.
        into: The table that gathers the next layer.
        scratch: This thread's working arrays.
        halt: Shape (1,). The kernel returns soon after it becomes 1.

    Returns:
        The length of the layer if the work is done. If the table is full or the kernel was halted, the place of the
        set to go on from. That set is then expanded afresh, which is harmless, since a repeated offer changes nothing.
    """
    for parent in range(first, len(layer.mask), stride):
        _add_origins(trucks, step, cutoff, layer, parent, into, scratch, halt)
        if is_full(into) or halt[0]:
            return parent
    return len(layer.mask)


@inner
def _add_origins(
    trucks: Trucks, step: Step, cutoff: float, layer: Sets, parent: int, into: SetTable, scratch: Scratch, halt: Ints
) -> None:
    """Visit each subset of the free origins that fits the door once, and hand the promising ones on.

    At the top of the loop, `mask` and `weight` describe the parent with the origins at the places `path[:depth]` added,
    and `place` is the next origin to try.
    """
    mask, cost = layer.mask[parent], layer.cost[parent]
    cut, weight, destination_weight, free_origins, free_trucks = _measure(trucks, mask, scratch)
    is_halved = weight + destination_weight <= step.half_up_to
    column = destination_weight - step.low_before

    path, cuts, loads, to_come = scratch.origins
    cuts[0] = cut
    loads[0] = 0.0
    to_come[free_origins] = 0
    for later in range(free_origins - 1, -1, -1):
        to_come[later] = to_come[later + 1] + trucks.weight[scratch.free[later]]

    depth = place = 0
    known_depth = 0  # the rows of `scratch.change` are up to date down to here
    is_new_subset = True
    while not (halt[0] or is_full(into)):
        if is_new_subset and origins_may_pass(step, cutoff, cost, is_halved, weight, column):
            while known_depth < depth:  # most subsets fail the test above, so the rows are only filled now
                _fill_next_changes(trucks, scratch, known_depth, free_origins, free_trucks)
                known_depth += 1
            start = HalfStep(
                mask=mask,
                parent=parent,
                cost=cost,
                cut=cuts[depth],
                load=loads[depth],
                origin_weight=weight,
                destination_weight=destination_weight,
                is_halved=is_halved,
                free_origins=free_origins,
                free_trucks=free_trucks,
            )
            add_destinations(trucks, step, cutoff, start, scratch.change[depth], into, scratch, halt)

        # Volumes ascend, so if the origin at this place does not fit, no later one does.
        can_reach_window = place < free_origins and weight + to_come[place] >= step.low[INBOUND]
        if can_reach_window and loads[depth] + trucks.volume[scratch.free[place]] <= step.limits[INBOUND]:
            origin = scratch.free[place]
            path[depth] = place
            cuts[depth + 1] = cuts[depth] + scratch.change[0, place]
            loads[depth + 1] = loads[depth] + trucks.volume[origin]
            depth += 1
            weight += trucks.weight[origin]
            is_new_subset = True
        elif depth > 0:  # take the last origin out again, and go on with those after it
            depth -= 1
            known_depth = min(known_depth, depth)
            place = path[depth]
            origin = scratch.free[place]
            weight -= trucks.weight[origin]
            is_new_subset = False
        else:
            return
        mask ^= 1 << origin
        place += 1


@inner
def _measure(trucks: Trucks, mask: int, scratch: Scratch) -> tuple[float, int, int, int, int]:
    """List the trucks outside a set in `scratch.free`, and their changes to its cut in row 0 of `scratch.change`.

    A truck that joins a set adds its volume to the cut, less twice its flow with the set: that flow does not begin to
    cross, and it stops crossing.

    Returns:
        The set's cut, the weights of its origins and of its destinations, the number of free origins, and the number of
        all free trucks.
    """
    origins, destinations = trucks.flows.shape
    cut = 0.0
    origin_weight = destination_weight = free_trucks = 0

    for origin in range(origins):
        inside = 0.0
        for destination in range(destinations):
            inside += trucks.flows[origin, destination] * bit(mask, origins + destination)
        if bit(mask, origin):
            cut = cut + trucks.volume[origin] - 2 * inside
            origin_weight += trucks.weight[origin]
        else:
            scratch.free[free_trucks] = origin
            scratch.change[0, free_trucks] = trucks.volume[origin] - 2 * inside
            free_trucks += 1
    free_origins = free_trucks

    for truck in range(origins, origins + destinations):
        if bit(mask, truck):
            cut += trucks.volume[truck]  # its flow within the set was taken off with the origins
            destination_weight += trucks.weight[truck]
        else:
            inside = 0.0
            for origin in range(origins):
                inside += trucks.flows[origin, truck - origins] * bit(mask, origin)
            scratch.free[free_trucks] = truck
            scratch.change[0, free_trucks] = trucks.volume[truck] - 2 * inside
            free_trucks += 1
    return cut, origin_weight, destination_weight, free_origins, free_trucks


@inner
def _fill_next_changes(trucks: Trucks, scratch: Scratch, depth: int, free_origins: int, free_trucks: int) -> None:
    """Work out the free destinations' changes at `depth` + 1, from those at `depth` and the origin added there."""
    origins = len(trucks.flows)
    flows = trucks.flows[scratch.free[scratch.origins.path[depth]]]
    for place in range(free_origins, free_trucks):
        flow = flows[scratch.free[place] - origins]
        scratch.change[depth + 1, place] = scratch.change[depth, place] - 2 * flow
