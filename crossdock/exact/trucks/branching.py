"""The kernels of the branch and bound over the docks of a fixed set of trucks, in a fixed order."""

import math

from crossdock.arrays import Ints
from crossdock.exact.trucks.bounding import open_node
from crossdock.exact.trucks.lineup import Lineup
from crossdock.exact.trucks.tree import (
    CEILING,
    DEPTH,
    EXHAUSTED,
    NODES,
    UNSTARTED,
    Tree,
    cutoff_of,
    lift_truck,
    place_truck,
)
from crossdock.heuristics.randomness import Stream, below
from crossdock.machine.compiled import inner, kernel


@kernel
def branch(lineup: Lineup, tree: Tree, nodes: int, halt: Ints) -> None:
    """Search on for the cheapest docks, depth first and with the most promising child first.

    At the top of the loop, the trucks before `depth` are placed. Every plan that would still count lies below a child
    with a finite entry in `tree.children`, at this depth or one above it. So once the tree is exhausted, no plan is
    below the ceiling by the margin.

    Args:
        lineup: The trucks in their order of branching.
        tree: The search. Each better plan lowers its ceiling and goes into `tree.best`.
        nodes: The kernel returns once the tree has so many nodes in all. It can then be called again.
        halt: Shape (1,). The kernel returns soon after it becomes 1.
    """
    trucks = len(tree.docks)
    depth = tree.counters[DEPTH]
    if depth == UNSTARTED:
        is_open = open_node(lineup, tree, tree.first)
        depth = tree.first if is_open else EXHAUSTED

    while depth != EXHAUSTED and tree.counters[NODES] < nodes and not halt[0]:
        cutoff = cutoff_of(tree)
        dock = _most_promising_dock(tree, depth)
        if tree.children[depth, dock] <= cutoff:
            tree.children[depth, dock] = math.inf
            place_truck(lineup, tree, depth, dock)
            if depth + 1 < trucks:
                is_open = open_node(lineup, tree, depth + 1)
                if is_open:
                    depth += 1
                    continue
            elif tree.spent[trucks] <= cutoff:
                _keep_the_plan(tree)
        elif depth == tree.first:
            depth = EXHAUSTED
            break
        else:
            depth -= 1
        lift_truck(lineup, tree, depth)
    tree.counters[DEPTH] = depth


@kernel
def estimate(lineup: Lineup, tree: Tree, probes: int, stream: Stream, halt: Ints) -> float:
    """Estimate how many nodes `branch` would need if it found no better plan, by Knuth's random probes.

    A probe walks down from the root through random open children. The product of the numbers of choices on its way is
    an unbiased estimate of the nodes at that depth. Nothing that is proved depends on the result.

    Args:
        lineup: The trucks in their order of branching.
        tree: A search that has not begun. Each probe lifts its trucks again.
        probes: How many probes to take the mean of.
        stream: The source of random numbers.
        halt: Shape (1,). The kernel returns soon after it becomes 1.
    """
    cutoff = cutoff_of(tree)
    total = 0.0
    for _ in range(probes):
        depth = tree.first
        nodes_at_depth = 1.0
        while depth < len(tree.docks) and not halt[0]:
            is_open = open_node(lineup, tree, depth)
            if not is_open:
                break
            dock, open_children = _random_open_dock(tree, depth, cutoff, stream)
            if open_children == 0:
                break
            nodes_at_depth *= open_children
            total += nodes_at_depth
            place_truck(lineup, tree, depth, dock)
            depth += 1
        for placed in range(depth - 1, tree.first - 1, -1):
            lift_truck(lineup, tree, placed)
    return total / probes


@inner
def _most_promising_dock(tree: Tree, depth: int) -> int:
    best = 0
    for dock in range(1, tree.linear.shape[1]):
        if tree.children[depth, dock] < tree.children[depth, best]:
            best = dock
    return best


@inner
def _keep_the_plan(tree: Tree) -> None:
    trucks = len(tree.docks)
    tree.limits[CEILING] = tree.spent[trucks]
    for place in range(tree.first, trucks):
        tree.best[place] = tree.docks[place]


@inner
def _random_open_dock(tree: Tree, depth: int, cutoff: float, stream: Stream) -> tuple[int, int]:
    """One of the children within the cutoff, each as likely as the others, and how many there are."""
    chosen = open_children = 0
    for dock in range(tree.linear.shape[1]):
        if tree.children[depth, dock] <= cutoff:
            open_children += 1
            draw = below(stream, open_children)
            if draw == 0:
                chosen = dock
    return chosen, open_children
