"""The bound of a node, raised from its parent's shares and prices.

The bound is the cost among the placed trucks, plus each free truck's cheapest open door, less the price of all room
that is left. A round first gives each pair the best shares for the present costs of its two trucks, and then takes one
subgradient step with the prices.
"""

import math

from crossdock.arrays import Floats, Ints
from crossdock.exact.doors.anywhere.state import Dock, Nodes
from crossdock.machine.compiled import inner
from crossdock.machine.lanes import LANES, Lanes, if_below, least, load, maximum, minimum, spread, store, total

_ROUNDS, _ROOT_ROUNDS = 7, 100
"""So many rounds bound a node, unless it is closed earlier."""
_STEP = 0.8
"""The multiple of Polyak's step, which aims at the cutoff."""
_OVERSHOT = 1.3
"""A step has gone too far if the gap is now so many times the least that the node has had."""
_SHORTENING = 0.4
"""It is then taken back, and the node's later steps are cut to this share."""
_DAMPING = 0.1
"""It is added to the subgradient's squared length, so that the step stays short where all trucks nearly fit."""
_NEAR = 0.04
"""For the subgradient, a truck is partly at each door that is above its best by less than this share of the gap."""
_TINY = 1e-300
"""It keeps a gap above zero."""


@inner
def bound_node(dock: Dock, nodes: Nodes, depth: int, cutoff: float, halt: Ints) -> float:
    """Bound the plans under a node, and close each door of a free truck with which none is within the cutoff.

    Args:
        dock: The instance.
        nodes: The node is at this `depth` in them.
        depth: It has free trucks.
        cutoff: The most that a bound may be, with the rounding allowed for.
        halt: Once it is set, the rounds end early.

    Returns:
        The bound. If it is above the cutoff, the node is left unfinished.
    """
    if not _close_full_doors(dock, nodes, depth):
        return math.inf
    rounds = _ROUNDS if depth else _ROOT_ROUNDS
    scale, highest = _STEP, -math.inf
    while True:
        _share_flows(dock, nodes, depth)
        bound = _bound(dock, nodes, depth)
        rounds -= 1
        is_last = rounds == 0 or halt[0] == 1
        # The best state waits at the next depth. Children must not inherit a worse one, or the bound would drift down.
        if bound > highest:
            highest = bound
            if bound <= cutoff and not is_last:
                copy_state(nodes, depth, depth + 1, nodes.pair_count[depth])
        elif is_last or cutoff - bound > _OVERSHOT * (cutoff - highest):
            copy_state(nodes, depth + 1, depth, nodes.pair_count[depth])
            bound = _bound(dock, nodes, depth)
            scale *= _SHORTENING
        if bound > cutoff:
            return bound
        gap = cutoff - bound + _TINY
        _close_dear_doors(dock, nodes, depth, gap)
        if is_last:
            return bound
        _step_prices(dock, nodes, depth, scale * gap, cutoff)


@inner
def copy_state(nodes: Nodes, source: int, target: int, pairs: int) -> None:
    """Copy the costs, the prices and the shares of so many `pairs` from one depth of `nodes` to another.

    `source` and `target` are those depths.
    """
    copy(nodes.costs[source], nodes.costs[target])
    copy(nodes.prices[source], nodes.prices[target])
    copy(nodes.shares[source, :pairs], nodes.shares[target])


@inner
def copy(source: Floats, target: Floats) -> None:
    """Write the rows of a `source` to the beginning of a `target`."""
    for start in range(0, source.size, LANES):
        store(target, start, load(source, start))


@inner
def open_costs(nodes: Nodes, depth: int, start: int) -> Lanes:
    """Eight costs of the node at a `depth` of these `nodes`, from the place `start`, with infinity at closed doors."""
    place = depth * nodes.costs[0].size + start
    return load(nodes.costs, place) + load(nodes.closed, place)


@inner
def least_cost(nodes: Nodes, depth: int, truck: int) -> float:
    """What a `truck` pays at its cheapest open door, in the node at a `depth` of these `nodes`."""
    width = nodes.costs.shape[2]
    lowest = open_costs(nodes, depth, truck * width)
    for lane in range(LANES, width, LANES):
        lowest = minimum(lowest, open_costs(nodes, depth, truck * width + lane))
    cost: float = least(lowest)
    return cost


@inner
def _close_full_doors(dock: Dock, nodes: Nodes, depth: int) -> bool:
    """Close the doors that have no room for a truck. Returns whether each still has one."""
    closed, rooms = nodes.closed[depth], nodes.rooms[depth]
    limits, trucks, width = dock.weights.shape
    for truck in nodes.order[depth:]:
        side = truck >= dock.origins
        for lane in range(0, width, LANES):
            own = load(closed, truck * width + lane)
            for limit in range(limits):
                room = load(rooms, (2 * limit + side) * width + lane)
                own = if_below(room, load(dock.weights, (limit * trucks + truck) * width + lane), math.inf, own)
            store(closed, truck * width + lane, own)
        if least_cost(nodes, depth, truck) == math.inf:
            return False
    return True


@inner
def _share_flows(dock: Dock, nodes: Nodes, depth: int) -> None:
    """Revise each pair's shares.

    Without them, let the origin's doors cost a and the destination's b. The origin's new costs are half of the least
    that the pair can cost in all with it at each door. The destination's share is then the most that is left.
    """
    costs, closed, shares, pairs = nodes.costs[depth], nodes.closed[depth], nodes.shares[depth], nodes.pairs[depth]
    others, from_origin = nodes.scratch[0], nodes.scratch[1]
    width = len(others)
    for pair in range(nodes.pair_count[depth]):
        flow = dock.flows[pairs[pair, 0], pairs[pair, 1]]
        origin, destination = pairs[pair, 0] * width, pairs[pair, 1] * width
        first, second = 2 * pair * width, (2 * pair + 1) * width
        for lane in range(0, width, LANES):
            b = load(costs, destination + lane) - load(shares, second + lane)
            store(costs, destination + lane, b)
            store(others, lane, b + load(closed, destination + lane))
        for lane in range(0, width, LANES):
            a = load(costs, origin + lane) - load(shares, first + lane)
            share = 0.5 * (_cheapest(dock, 1, flow, others, lane) - a)
            store(shares, first + lane, share)
            store(costs, origin + lane, a + share)
            store(from_origin, lane, load(closed, origin + lane) - share)
        for lane in range(0, width, LANES):
            share = _cheapest(dock, 0, flow, from_origin, lane)
            store(shares, second + lane, share)
            store(costs, destination + lane, load(costs, destination + lane) + share)


@inner
def _cheapest(dock: Dock, side: int, flow: float, costs: Floats, lane: int) -> Lanes:
    """For eight doors of the other side, the least over the doors of `side` of their `costs` and that of the `flow`."""
    width = len(costs)
    lowest = spread(math.inf)
    for door in range(dock.doors[side]):
        lowest = minimum(flow * load(dock.distances, (side * width + door) * width + lane) + costs[door], lowest)
    return lowest


@inner
def _bound(dock: Dock, nodes: Nodes, depth: int) -> float:
    rooms, prices = nodes.rooms[depth], nodes.prices[depth]
    bound: float = nodes.placed_cost[depth]
    for limit in range(len(rooms)):
        if dock.is_pooled[limit]:
            bound -= prices[limit, 0, 0] * rooms[limit, 0, 0]
        else:
            bound -= _dot(prices[limit], rooms[limit])
    for truck in nodes.order[depth:]:
        bound += least_cost(nodes, depth, truck)
    return bound


@inner
def _dot(first: Floats, second: Floats) -> float:
    sums = spread(0.0)
    for start in range(0, first.size, LANES):
        sums += load(first, start) * load(second, start)
    product: float = total(sums)
    return product


@inner
def _close_dear_doors(dock: Dock, nodes: Nodes, depth: int, gap: float) -> None:
    """Close the doors that would raise the bound by more than the `gap`, and put the doors' loads into `changes`."""
    closed, loads = nodes.closed[depth], nodes.changes
    nearness = nodes.scratch[0]
    limits, trucks, width = dock.weights.shape
    steepness = 1 / (_NEAR * gap)
    for start in range(0, loads.size, LANES):
        store(loads, start, spread(0.0))
    for truck in nodes.order[depth:]:
        lowest = least_cost(nodes, depth, truck)
        sums = spread(0.0)
        for lane in range(0, width, LANES):
            extra = open_costs(nodes, depth, truck * width + lane) - lowest
            store(closed, truck * width + lane, if_below(spread(gap), extra, math.inf, 0.0))
            near = maximum(1.0 - extra * steepness, 0.0)
            store(nearness, lane, near)
            sums += near
        part, side = 1 / total(sums), truck >= dock.origins
        for limit in range(limits):
            for lane in range(0, width, LANES):
                place = (2 * limit + side) * width + lane
                weight = load(dock.weights, (limit * trucks + truck) * width + lane)
                store(loads, place, load(loads, place) + part * load(nearness, lane) * weight)


@inner
def _step_prices(dock: Dock, nodes: Nodes, depth: int, aim: float, highest: float) -> None:
    """Move the prices by the loads, so as to gain `aim`. None passes the `highest`, which keeps the rounding small."""
    costs, rooms, prices, changes = nodes.costs[depth], nodes.rooms[depth], nodes.prices[depth], nodes.changes
    limits, trucks, width = dock.weights.shape
    squared_length = _DAMPING
    for limit in range(limits):
        own = range(2 * limit * width, (2 * limit + 2) * width, LANES)
        pooled_load = spread(0.0)
        for start in own:
            pooled_load += load(changes, start)
        for start in own:
            loads = spread(total(pooled_load)) if dock.is_pooled[limit] else load(changes, start)
            excess = loads - load(rooms, start)
            store(changes, start, if_below(spread(0.0), load(prices, start), excess, maximum(excess, 0.0)))
        squared_length += changes[limit, 0, 0] ** 2 if dock.is_pooled[limit] else _dot(changes[limit], changes[limit])

    step = aim / squared_length
    for start in range(0, prices.size, LANES):
        price = minimum(maximum(load(prices, start) + step * load(changes, start), 0.0), highest)
        store(changes, start, price - load(prices, start))
        store(prices, start, price)
    for truck in nodes.order[depth:]:
        side = truck >= dock.origins
        for lane in range(0, width, LANES):
            cost = load(costs, truck * width + lane)
            for limit in range(limits):
                weight = load(dock.weights, (limit * trucks + truck) * width + lane)
                cost += weight * load(changes, (2 * limit + side) * width + lane)
            store(costs, truck * width + lane, cost)
