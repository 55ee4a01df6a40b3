"""The search: depth first, on the truck that has least choice for its weight, and its cheapest door first."""

import math

from crossdock.arrays import Floats, Ints
from crossdock.exact.doors.anywhere.bounding import bound_node, copy, copy_state, least_cost, open_costs
from crossdock.exact.doors.anywhere.filling import gain_of_filling
from crossdock.exact.doors.anywhere.state import FREE, NO_TWIN, Dock, Nodes
from crossdock.machine.compiled import inner, kernel
from crossdock.machine.lanes import LANES, if_below, load, maximum, place_of_least, spread, store, total

_WEIGHT_OF_PLACED_FLOW = 0.3
"""In the choice of the truck to branch on, its flows to placed trucks count by this share beside its others."""


@kernel
def search(dock: Dock, nodes: Nodes, first: Ints, cutoff: Floats, most_nodes: int, halt: Ints) -> int:
    """Look for the cheapest plan within a cutoff, among those that have some trucks at given doors.

    Every such plan that has not been seen lies under a branch that is still to be taken, at the present depth or above.
    Each depth has its own copy of the state, so going back up needs no undoing.

    Args:
        dock: The instance.
        nodes: Their root must be fresh. Each better plan goes into their `best`.
        first: The given trucks and doors, as rows (truck, door).
        cutoff: Its one number is the most that a plan may cost. Each better plan lowers it, for all threads.
        most_nodes: After so many, the search returns unfinished.
        halt: Once it is set, it does so too.

    Returns:
        The number of nodes.
    """
    trucks = len(nodes.order)
    depth, count, is_new = 0, 0, True
    while depth >= 0 and count < most_nodes and not halt[0]:
        most = cutoff[0] + dock.rounding
        if is_new:
            count += 1
            bound = bound_node(dock, nodes, depth, most, halt)
            if bound <= most and bound + gain_of_filling(dock, nodes, depth, most - bound) > most:
                bound = math.inf
            _set_branches(dock, nodes, depth, bound, most, first)

        truck, branches = nodes.order[depth], nodes.branches[depth]
        nodes.door[truck] = FREE
        door = place_of_least(branches)
        is_new = False
        if branches[door] > most:
            depth -= 1
            continue
        branches[door] = math.inf
        if _has_an_empty_twin(dock, nodes, depth, door):
            continue
        cost = _cost_with(dock, nodes, depth, door)
        if cost > cutoff[0]:
            continue

        nodes.door[truck] = door
        if depth + 1 < trucks:
            _make_child(dock, nodes, depth, cost)
            depth, is_new = depth + 1, True
        elif cost < nodes.best_cost[0] and _keeps_the_capacities(dock, nodes):
            # Two threads may lower the cutoff at once, and the higher value win. That costs time, and no plan.
            nodes.best_cost[0] = cost
            for placed in range(trucks):
                nodes.best[placed] = nodes.door[placed]
            cutoff[0] = min(cutoff[0], dock.cheaper_share * cost - dock.cheaper_by)
    return count


@inner
def _set_branches(dock: Dock, nodes: Nodes, depth: int, bound: float, most: float, first: Ints) -> None:
    """Put the truck to branch on next in the order, and bound its doors. A node above the `most` gets no branch."""
    branches, order = nodes.branches[depth], nodes.order
    width = len(branches)
    for lane in range(0, width, LANES):
        store(branches, lane, spread(math.inf))
    if bound > most:
        return
    chosen = depth
    if depth < len(first):
        while order[chosen] != first[depth, 0]:
            chosen += 1
    else:
        chosen = _place_of_the_hardest(dock, nodes, depth, most - bound)
    order[depth], order[chosen] = order[chosen], order[depth]

    truck = order[depth]
    without_it = bound - least_cost(nodes, depth, truck)
    for door in range(width):
        if depth >= len(first) or door == first[depth, 1]:
            branches[door] = without_it + nodes.costs[depth, truck, door] + nodes.closed[depth, truck, door]


@inner
def _place_of_the_hardest(dock: Dock, nodes: Nodes, depth: int, gap: float) -> int:
    """The place in the order of a free truck with one open door, or else of that with the least choice for its flow.

    Its choice is the part of the `gap` that its doors leave, in sum. That is divided by the cube of its flow.
    """
    pairs, weight = nodes.pairs[depth], nodes.free_flow
    width = nodes.costs.shape[2]
    for truck in nodes.order[depth:]:
        weight[truck] = _WEIGHT_OF_PLACED_FLOW * dock.freight[truck]
    for pair in range(nodes.pair_count[depth]):
        flow = (1 - _WEIGHT_OF_PLACED_FLOW) * dock.flows[pairs[pair, 0], pairs[pair, 1]]
        weight[pairs[pair, 0]] += flow
        weight[pairs[pair, 1]] += flow

    chosen, lowest_score = depth, math.inf
    for place in range(depth, len(nodes.order)):
        truck = nodes.order[place]
        dearest = least_cost(nodes, depth, truck) + gap
        choice = doors = spread(0.0)
        for lane in range(0, width, LANES):
            costs = open_costs(nodes, depth, truck * width + lane)
            choice += maximum(dearest - costs, 0.0)
            doors += if_below(costs, math.inf, 1.0, 0.0)
        if total(doors) == 1:
            return place
        score = total(choice) / weight[truck] ** 3
        if score < lowest_score:
            chosen, lowest_score = place, score
    return chosen


@inner
def _has_an_empty_twin(dock: Dock, nodes: Nodes, depth: int, door: int) -> bool:
    """Doors that are alike are begun in their order. Any plan can be renumbered so."""
    is_outbound = nodes.order[depth] >= dock.origins
    twin = dock.twins[int(is_outbound), door]
    if twin == NO_TWIN:
        return False
    for placed in nodes.order[:depth]:
        if (placed >= dock.origins) == is_outbound and nodes.door[placed] == twin:
            return False
    return True


@inner
def _cost_with(dock: Dock, nodes: Nodes, depth: int, door: int) -> float:
    """The cost among the placed trucks once the next is at this `door`. Two trucks of one side have no flow."""
    truck = nodes.order[depth]
    distances = dock.distances[int(truck >= dock.origins), door]
    cost: float = nodes.placed_cost[depth] + dock.door_costs[truck, door]
    for placed in nodes.order[:depth]:
        cost += dock.flows[truck, placed] * distances[nodes.door[placed]]
    return cost


@inner
def _make_child(dock: Dock, nodes: Nodes, depth: int, placed_cost: float) -> None:
    """Fill in the next depth, now that the truck of this one has its door."""
    truck = nodes.order[depth]
    door, side = nodes.door[truck], int(truck >= dock.origins)
    child = depth + 1
    nodes.placed_cost[child] = placed_cost
    copy_state(nodes, depth, child, 0)
    copy(nodes.closed[depth], nodes.closed[child])
    copy(nodes.rooms[depth], nodes.rooms[child])
    for limit in range(len(dock.weights)):
        rooms, weight = nodes.rooms[child, limit], dock.weights[limit, truck, door]
        if dock.is_pooled[limit]:
            for start in range(0, rooms.size, LANES):
                store(rooms, start, load(rooms, start) - weight)
        else:
            rooms[side, door] -= weight

    pairs, kept = nodes.pairs[depth], 0
    for pair in range(nodes.pair_count[depth]):
        if pairs[pair, side] != truck:
            nodes.pairs[child, kept, 0], nodes.pairs[child, kept, 1] = pairs[pair, 0], pairs[pair, 1]
            copy(nodes.shares[depth, pair], nodes.shares[child, kept])
            kept += 1
            continue
        # The partner now pays for the whole flow, in place of its share.
        partner = pairs[pair, 1 - side]
        costs, share = nodes.costs[child, partner], nodes.shares[depth, pair, 1 - side]
        for lane in range(0, len(costs), LANES):
            whole = dock.flows[truck, partner] * load(dock.distances[side, door], lane)
            store(costs, lane, load(costs, lane) - load(share, lane) + whole)
    nodes.pair_count[child] = kept


@inner
def _keeps_the_capacities(dock: Dock, nodes: Nodes) -> bool:
    """Whether the whole plan fits, with its loads added up in the order in which the evaluator does that."""
    loads = nodes.scratch
    for start in range(0, loads.size, LANES):
        store(loads, start, spread(0.0))
    for truck in range(len(nodes.door)):
        side, door = int(truck >= dock.origins), nodes.door[truck]
        loads[side, door] += dock.volumes[truck]
        if loads[side, door] > dock.capacities[side, door]:
            return False
    return True
