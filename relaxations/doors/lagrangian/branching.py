"""Branch and bound for the subproblem that `tree` states.

Once every origin has its door, each destination picks its own alone, so only origins are branched on.

The bound lets each destination also choose the free origins' doors for itself. It pays a price for each such choice,
and for any one origin and door the prices add up to zero over the destinations. In a true solution all destinations
agree, so the prices cancel, and the bound holds whatever they are. The prices are not stored. What is kept is each free
origin's charges: what a destination at each outbound door pays for the best choice of that origin's door.

Revising an origin sets its prices so that all destinations value its doors alike, which is the best that its prices
can do. It also bounds each of the origin's doors, and those that cannot beat the cutoff are closed.
"""

import math

from crossdock.arrays import Floats
from crossdock.machine.compiled import inner, kernel, outlined
from crossdock.machine.lanes import LANES, load, minimum, place_of_least, spread, store
from crossdock.relaxations.doors.lagrangian.tree import Tree, least_by_destination

UNSTARTED = -2
"""The depth of a search that has not begun."""
FINISHED = -1
"""The depth of a search that has gone back up from its root."""


@kernel
def tighten_root(tree: Tree, sweeps: int) -> None:
    """Revise every origin at the root of `tree`, `sweeps` times over. With no cutoff, no door is closed."""
    for _ in range(sweeps):
        _sweep(tree, 0, math.inf)


@kernel
def branch(tree: Tree, depth: int, cutoff: float, most_nodes: int) -> tuple[int, float, int]:
    """Search on for solutions below a cutoff, depth first and with the door of the least bound first.

    At the top of the loop, `tree.order[:depth]` are fixed at their doors in `tree.path`. Every solution that is still
    below the cutoff lies under an open door of the origin that is branched on, at this depth or one above it. So once
    the search is finished, the cutoff is a lower bound. Each depth has its own copy of the state, so going back up
    needs no undoing.

    Args:
        tree: The subproblem. Each better solution goes into its `best_path`.
        depth: What the last call returned, or `UNSTARTED` if only the root's charges, totals and bounds are set.
        cutoff: Only solutions below this count. It must not rise from call to call.
        most_nodes: The kernel returns once it has opened so many.

    Returns:
        The depth to go on from or `FINISHED`, the cutoff as lowered by better solutions, and the nodes opened.
    """
    origins = len(tree.order)
    nodes = 0
    if depth == UNSTARTED:
        depth = 0
        _sweep(tree, 0, cutoff)
    while depth != FINISHED and nodes < most_nodes:
        origin = tree.order[depth]
        door = place_of_least(tree.bounds[depth, origin])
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
            for fixed in range(origins):
                tree.best_path[fixed] = tree.path[fixed]
    return depth, cutoff, nodes


@inner
def _fix(tree: Tree, depth: int, door: int) -> None:
    """Put the origin that is branched on at this door, and copy the state to the next depth."""
    origin = tree.order[depth]
    tree.path[origin] = door
    totals, new_totals = tree.totals[depth], tree.totals[depth + 1]
    charges = tree.charges[depth, origin]
    table = tree.pair[origin, door * len(totals) :]
    for cell in range(0, len(totals), LANES):
        store(new_totals, cell, load(totals, cell) - load(charges, cell) + load(table, cell))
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
    """Set one origin's prices, bounds and charges anew.

    Returns:
        How far its open doors' bounds are below the cutoff, in sum. If that is zero, the node is closed, and its totals
        are left without this origin.
    """
    totals = tree.totals[depth]
    charges, bounds = tree.charges[depth, origin], tree.bounds[depth, origin]
    pair, prices = tree.pair[origin], tree.prices
    width, cells = len(tree.weights), len(totals)
    for cell in range(0, cells, LANES):
        store(totals, cell, load(totals, cell) - load(charges, cell))
        store(charges, cell, spread(math.inf))

    room = 0.0
    for door in range(len(bounds)):
        if bounds[door] >= cutoff:
            continue
        bound = least_by_destination(tree, origin, door, totals)
        bounds[door] = bound
        if bound >= cutoff:
            continue
        room += cutoff - bound
        # `prices` holds what each destination pays. Its price is what brings that to an equal share of the bound.
        for lane in range(0, width, LANES):
            price = bound * load(tree.weights, lane) - load(prices, lane)
            for cell in range(lane, cells, width):
                store(charges, cell, minimum(load(pair, door * cells + cell) + price, load(charges, cell)))

    if room > 0:
        for cell in range(0, cells, LANES):
            store(totals, cell, load(totals, cell) + load(charges, cell))
    return room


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
