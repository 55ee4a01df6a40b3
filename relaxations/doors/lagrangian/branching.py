"""Branch and bound for the subproblem: minimise the sum of pair[m, x(m), y(n), n] over m and n, and own[y(n), n].

Once every origin has its door, each destination picks its own alone, so only origins are branched on. The bound lets
each destination choose the free origins' doors for itself, at prices that add up to zero for each origin and door.
Revising an origin sets its prices so that all destinations value its doors alike, which is the best that its prices
can do. It also bounds each of the origin's doors, and those that cannot beat the cutoff are closed.

Destinations are padded to a multiple of LANES, and a "table" is flat, by outbound door and then destination.
"""

import math
from typing import NamedTuple

from crossdock.arrays import Floats, Ints
from crossdock.compiled import inner, kernel, outlined
from crossdock.relaxations.doors.lagrangian.lanes import LANES, lower_to_sum

UNSTARTED = -2
FINISHED = -1


class Tree(NamedTuple):
    """The subproblem and the state of its search. Depth d has d origins at fixed doors."""

    pair: Floats
    """By origin, and then flat: a table for each inbound door."""
    weights: Floats
    """By padded destination, its share of an origin's cost: 1 / N, or 0 for padding."""
    totals: Floats
    """By depth, a table: what each destination pays at each door, to the fixed and the free origins."""
    charges: Floats
    """By depth and free origin, a table: that origin's part of the totals."""
    bounds: Floats
    """By depth, free origin and inbound door: a bound on the plans below with that choice. Infinite once closed."""
    order: Ints
    """The origins. The first d are fixed at depth d, and the next is the one that is branched on."""
    path: Ints
    """By origin, its door."""
    best_path: Ints
    prices: Floats
    """Scratch, by padded destination."""


@kernel
def tighten_root(tree: Tree, sweeps: int) -> None:
    """Revise every origin at depth 0 so many times, with no door closed."""
    for _ in range(sweeps):
        _sweep(tree, 0, math.inf)


@kernel
def branch(tree: Tree, depth: int, cutoff: float, most_nodes: int) -> tuple[int, float, int]:
    """Search on from `depth`, or from UNSTARTED, for plans below `cutoff`. Each better plan goes into `best_path`.

    Returns the depth to go on from or FINISHED, the cutoff as lowered by better plans, and the nodes that were opened.
    """
    origins = len(tree.order)
    nodes = 0
    if depth == UNSTARTED:
        depth = 0
        _sweep(tree, 0, cutoff)
    while depth != FINISHED and nodes < most_nodes:
        origin = tree.order[depth]
        door = _cheapest_door(tree.bounds[depth, origin])
        if tree.bounds[depth, origin, door] >= cutoff:
            depth -= 1
            continue
        tree.bounds[depth, origin, door] = math.inf
        _fix(tree, depth, door)
        if depth + 1 < origins:
            depth += 1
            nodes += 1
            _sweep(tree, depth, cutoff)
            continue
        value = _sum_of_least(tree, tree.totals[origins])
        if value < cutoff:
            cutoff = value
            for each in range(origins):
                tree.best_path[each] = tree.path[each]
    return depth, cutoff, nodes


@inner
def _cheapest_door(bounds: Floats) -> int:
    cheapest = 0
    for door in range(1, len(bounds)):
        if bounds[door] < bounds[cheapest]:
            cheapest = door
    return cheapest


@inner
def _fix(tree: Tree, depth: int, door: int) -> None:
    """Put the origin that is branched on at this door, and copy the state to the next depth."""
    origin = tree.order[depth]
    tree.path[origin] = door
    totals, new_totals, charges = tree.totals[depth], tree.totals[depth + 1], tree.charges[depth, origin]
    table = tree.pair[origin, door * len(totals) :]
    for cell in range(len(totals)):
        new_totals[cell] = totals[cell] - charges[cell] + table[cell]
    for place in range(depth + 1, len(tree.order)):
        free = tree.order[place]
        _copy(tree.charges[depth, free], tree.charges[depth + 1, free])
        _copy(tree.bounds[depth, free], tree.bounds[depth + 1, free])


@outlined
def _sweep(tree: Tree, depth: int, cutoff: float) -> None:
    """Revise each free origin, and put first the one to branch on.

    That origin is the one with the least room under the cutoff, summed over its open doors. An origin with no open
    door ends the sweep, and the node with it.
    """
    chosen, least_room = depth, math.inf
    place = depth
    while place < len(tree.order) and least_room > 0:
        room = _revise(tree, depth, tree.order[place], cutoff)
        if room < least_room:
            chosen, least_room = place, room
        place += 1
    tree.order[depth], tree.order[chosen] = tree.order[chosen], tree.order[depth]


@inner
def _revise(tree: Tree, depth: int, origin: int, cutoff: float) -> float:
    """Set one origin's prices, bounds and charges anew. Returns by how much its open doors' bounds miss the cutoff."""
    totals, charges, bounds = tree.totals[depth], tree.charges[depth, origin], tree.bounds[depth, origin]
    pair, prices = tree.pair[origin], tree.prices
    width, cells = len(tree.weights), len(totals)
    for cell in range(cells):
        totals[cell] -= charges[cell]
        charges[cell] = math.inf
    room = 0.0
    for door in range(len(bounds)):
        if bounds[door] >= cutoff:
            continue
        bound = least_by_destination(tree, origin, door, totals)
        bounds[door] = bound
        if bound >= cutoff:
            continue
        room += cutoff - bound
        for destination in range(width):
            prices[destination] = bound * tree.weights[destination] - prices[destination]
        for row in range(0, cells, width):
            for lane in range(0, width, LANES):
                lower_to_sum(charges, row + lane, pair, door * cells + row + lane, prices, lane)
    if room > 0:
        for cell in range(cells):
            totals[cell] += charges[cell]
    return room


@inner
def least_by_destination(tree: Tree, origin: int, door: int, totals: Floats) -> float:
    """Put into `prices` what each destination pays at its best door, with this origin's door added to the totals.

    Returns the sum over the destinations.
    """
    pair, least = tree.pair[origin], tree.prices
    width, cells = len(least), len(totals)
    for destination in range(width):
        least[destination] = math.inf
    for row in range(0, cells, width):
        for lane in range(0, width, LANES):
            lower_to_sum(least, lane, pair, door * cells + row + lane, totals, row + lane)
    total = 0.0
    for destination in range(width):
        total += least[destination]
    return total


@inner
def _sum_of_least(tree: Tree, table: Floats) -> float:
    """What all destinations pay, each at its cheapest door."""
    width, total = len(tree.weights), 0.0
    for destination in range(width):
        least = math.inf
        for cell in range(destination, len(table), width):
            least = min(least, table[cell])
        total += least
    return total


@inner
def _copy(source: Floats, target: Floats) -> None:
    for place in range(len(source)):
        target[place] = source[place]
