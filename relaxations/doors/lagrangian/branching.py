"""Branch and bound for the subproblem: minimise the sum of pair[m, x(m), y(n), n] and own[y(n), n].

Once every origin has its door each destination picks its own alone, so only origins are branched on.
"""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.compiled import inner, kernel


class Tree(NamedTuple):
    pair: Floats
    """By origin and inbound door, then outbound door and destination as one flat axis. Never negative."""
    sums: Floats
    """By depth, each destination's cost at each door given the origins before, flat."""
    bounds: Floats
    """By depth and child. Infinite once the child has been visited."""
    path: Ints
    best_path: Ints
    destinations: int


@kernel
def tighten(pair: Floats, own: Floats, marginals: Floats, sweeps: int) -> None:
    """Move costs between the terms, keeping every plan's total, so that the root's bound rises.

    Each destination is bounded alone. An origin's step evens out what the destinations think of its doors.
    On return `pair` is not negative, and `own` holds the rest.
    """
    origins, doors, other_doors, destinations = pair.shape
    for origin in range(origins):
        _move_least_to_own(pair[origin], own)
    for _ in range(sweeps):
        for origin in range(origins):
            for door in range(doors):
                mean = 0.0
                for destination in range(destinations):
                    least = np.inf
                    for other in range(other_doors):
                        least = min(least, pair[origin, door, other, destination] + own[other, destination])
                    marginals[destination] = least
                    mean += least / destinations
                for other in range(other_doors):
                    for destination in range(destinations):
                        pair[origin, door, other, destination] += mean - marginals[destination]
            _move_least_to_own(pair[origin], own)


@inner
def _move_least_to_own(costs: Floats, own: Floats) -> None:
    doors, other_doors, destinations = costs.shape
    for other in range(other_doors):
        for destination in range(destinations):
            least = np.inf
            for door in range(doors):
                least = min(least, costs[door, other, destination])
            for door in range(doors):
                costs[door, other, destination] -= least
            own[other, destination] += least


@kernel
def branch(tree: Tree, depth: int, cutoff: float, nodes: int) -> tuple[int, float]:
    """Go on from `depth`, or begin at -1, for at most `nodes` nodes, looking for values below `cutoff`.

    Returns the depth to go on from, or -1 when the tree is done, and the cutoff as lowered by better paths.
    """
    origins = len(tree.path)
    if depth < 0:
        depth = 0
        _open(tree, 0)
    while depth >= 0 and nodes > 0:
        bounds, door = tree.bounds[depth], 0
        for child in range(1, len(bounds)):
            door = child if bounds[child] < bounds[door] else door
        bound, bounds[door], tree.path[depth] = bounds[door], np.inf, door
        if bound >= cutoff:
            depth -= 1
        elif depth == origins - 1:
            cutoff = bound
            for origin in range(origins):
                tree.best_path[origin] = tree.path[origin]
        else:
            parent, pair, sums = tree.sums[depth], tree.pair[depth, door], tree.sums[depth + 1]
            for cell in range(len(sums)):
                sums[cell] = parent[cell] + pair[cell]
            depth, nodes = depth + 1, nodes - 1
            _open(tree, depth)
    return depth, cutoff


@inner
def _open(tree: Tree, depth: int) -> None:
    """Bound each door of the next origin. The origins after it can only add to the cost."""
    sums = tree.sums[depth]
    for door in range(tree.pair.shape[1]):
        pair, bound = tree.pair[depth, door], 0.0
        for destination in range(tree.destinations):
            least, cell = np.inf, np.uint64(destination)
            while cell < np.uint64(len(sums)):
                least, cell = min(least, sums[cell] + pair[cell]), cell + np.uint64(tree.destinations)
            bound += least
        tree.bounds[depth, door] = bound
