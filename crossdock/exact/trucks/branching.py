"""Branch and bound over the docks of a fixed set of trucks, in a fixed order.

A node's bound has three parts: the transfers among the placed trucks; the least cost of those among the others alone,
known from an earlier search; and those between the two groups, which are linear. For the last part each truck's
"one dock" is priced, after which every dock picks its own best chain of trucks.
"""

import math
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.compiled import inner, kernel
from crossdock.exact.trucks.lineup import Lineup
from crossdock.heuristics.randomness import Stream, below

_ROUNDS = 8
DEPTH, NODES = range(2)
CEILING, MARGIN = range(2)
UNSTARTED, EXHAUSTED = -1, -2


class Tree(NamedTuple):
    first: int
    """The place of the root. Earlier trucks are left out."""
    linear: Floats
    """By place and dock: the transfers with the placed trucks, or infinity."""
    trail: Floats
    """By link, the row of `linear` that it changed."""
    blocked: Floats
    """By overlap, the entry of `linear` that it changed."""
    spent: Floats
    markups: Floats
    """By depth and place: the price of a truck's "one dock", above its cheapest dock."""
    cheapest: Floats
    chains: Floats
    """By turn in the timeline and dock, the most that the dock can earn from there on."""
    uses: Floats
    children: Floats
    """By depth and dock, a bound for the child; infinity once it is done."""
    docks: Ints
    best: Ints
    counters: Ints
    limits: Floats
    """A plan counts if it is below the ceiling by the margin. Then it is the ceiling."""


def new_tree(lineup: Lineup, first: int, ceiling: float, margin: float, own_price: Floats | float = 0.0) -> Tree:
    places, docks = len(lineup.trucks), lineup.prices.shape[1]
    return Tree(
        first,
        linear=np.zeros((places, docks)) + own_price,
        trail=np.zeros((len(lineup.later), docks)),
        blocked=np.zeros(len(lineup.rivals)),
        spent=np.zeros(places + 1),
        markups=np.zeros((places + 1, places)),
        cheapest=np.zeros(places),
        chains=np.zeros((places + 1, docks)),
        uses=np.zeros(places),
        children=np.zeros((places, docks)),
        docks=np.zeros(places, dtype=np.int64),
        best=np.zeros(places, dtype=np.int64),
        counters=np.array([UNSTARTED, 0]),
        limits=np.array([ceiling, margin], dtype=np.float64),
    )


@inner
def _place(lineup: Lineup, tree: Tree, depth: int, dock: int) -> None:
    tree.docks[depth] = dock
    tree.spent[depth + 1] = tree.spent[depth] + tree.linear[depth, dock]
    tree.counters[NODES] += 1
    for link in range(lineup.starts[depth], lineup.starts[depth + 1]):
        place, way, least, slack = lineup.later[link], lineup.way[link], lineup.least[link], lineup.slack[link]
        for other in range(tree.linear.shape[1]):
            before = tree.linear[place, other]
            tree.trail[link, other] = before
            in_time = lineup.times[way, dock, other] <= slack
            tree.linear[place, other] = before + (lineup.prices[way, dock, other] - least) if in_time else math.inf
    for overlap in range(lineup.rival_starts[depth], lineup.rival_starts[depth + 1]):
        tree.blocked[overlap] = tree.linear[lineup.rivals[overlap], dock]
        tree.linear[lineup.rivals[overlap], dock] = math.inf
    for place in range(depth + 1, len(tree.docks)):
        tree.markups[depth + 1, place] = tree.markups[depth, place]


@inner
def _lift(lineup: Lineup, tree: Tree, depth: int) -> None:
    for overlap in range(lineup.rival_starts[depth], lineup.rival_starts[depth + 1]):
        tree.linear[lineup.rivals[overlap], tree.docks[depth]] = tree.blocked[overlap]
    for link in range(lineup.starts[depth + 1] - 1, lineup.starts[depth] - 1, -1):
        for other in range(tree.linear.shape[1]):
            tree.linear[lineup.later[link], other] = tree.trail[link, other]


@inner
def _cheapest_docks(tree: Tree, depth: int) -> float:
    total = 0.0
    for place in range(depth, len(tree.docks)):
        least = math.inf
        for dock in range(tree.linear.shape[1]):
            least = min(least, tree.linear[place, dock])
        tree.cheapest[place] = least
        total += least
    return total


@inner
def _priced_bound(lineup: Lineup, tree: Tree, depth: int) -> float:
    """The Lagrangian bound of the linear part, at this depth's markups. Timelines run from `depth` to the end."""
    docks, total = tree.linear.shape[1], 0.0
    for turn in range(len(tree.docks) - 1, depth - 1, -1):
        place, free = lineup.timelines[depth, turn], lineup.next_free[depth, turn]
        price = tree.cheapest[place] + tree.markups[depth, place]
        total += price
        for dock in range(docks):
            earned = price - tree.linear[place, dock] + tree.chains[free, dock]
            tree.chains[turn, dock] = max(earned, tree.chains[turn + 1, dock])
    for dock in range(docks):
        total -= tree.chains[depth, dock]
    return total


@inner
def _reprice(lineup: Lineup, tree: Tree, depth: int, shortfall: float) -> bool:
    """A subgradient step. False if every truck is at exactly one dock."""
    trucks, norm = len(tree.docks), 0.0
    for turn in range(depth, trucks):
        tree.uses[turn] = -1.0
    for dock in range(tree.linear.shape[1]):
        turn = depth
        while turn < trucks and tree.chains[turn, dock] > 0:
            is_in_chain = tree.chains[turn, dock] > tree.chains[turn + 1, dock]
            tree.uses[turn] += is_in_chain
            turn = lineup.next_free[depth, turn] if is_in_chain else turn + 1
    for turn in range(depth, trucks):
        norm += tree.uses[turn] ** 2
    step = min(shortfall / max(norm, 1.0), lineup.longest_step)
    for turn in range(depth, trucks):
        tree.markups[depth, lineup.timelines[depth, turn]] -= step * tree.uses[turn]
    return norm > 0


@inner
def _expand(lineup: Lineup, tree: Tree, depth: int) -> bool:
    """Bound the node and its children. False if no plan below it would count."""
    known, limit = tree.spent[depth] + lineup.tails[depth], tree.limits[CEILING] - tree.limits[MARGIN]
    simple = known + _cheapest_docks(tree, depth)
    if simple > limit:
        return False
    for attempt in range(_ROUNDS):
        bound = known + _priced_bound(lineup, tree, depth)
        if bound > limit:
            return False
        if attempt == _ROUNDS - 1 or not _reprice(lineup, tree, depth, tree.limits[CEILING] - bound):
            break
    for dock in range(tree.linear.shape[1]):
        # Held at this dock, the truck earns nothing at the others, and at this one whatever it earns.
        above = tree.linear[depth, dock] - tree.cheapest[depth]
        tree.children[depth, dock] = max(simple + above, bound + above - tree.markups[depth, depth])
    return True


@kernel
def branch(lineup: Lineup, tree: Tree, nodes: int, halt: Ints) -> None:
    """Go on until the tree is exhausted or has so many nodes."""
    trucks, depth = len(tree.docks), tree.counters[DEPTH]
    if depth == UNSTARTED:
        depth = tree.first if _expand(lineup, tree, tree.first) else EXHAUSTED
    while depth != EXHAUSTED and tree.counters[NODES] < nodes and not halt[0]:
        dock, limit = 0, tree.limits[CEILING] - tree.limits[MARGIN]
        for other in range(1, tree.linear.shape[1]):
            dock = other if tree.children[depth, other] < tree.children[depth, dock] else dock
        if tree.children[depth, dock] <= limit:
            tree.children[depth, dock] = math.inf
            _place(lineup, tree, depth, dock)
            if depth + 1 < trucks and _expand(lineup, tree, depth + 1):
                depth += 1
                continue
            if depth + 1 == trucks and tree.spent[trucks] <= limit:
                tree.limits[CEILING] = tree.spent[trucks]
                for place in range(tree.first, trucks):
                    tree.best[place] = tree.docks[place]
        else:
            depth = EXHAUSTED if depth == tree.first else depth - 1
        if depth != EXHAUSTED:
            _lift(lineup, tree, depth)
    tree.counters[DEPTH] = depth


@kernel
def estimate(lineup: Lineup, tree: Tree, probes: int, stream: Stream, halt: Ints) -> float:
    """The size of an unstarted tree, by Knuth's random probes."""
    docks, limit, total = tree.linear.shape[1], tree.limits[CEILING] - tree.limits[MARGIN], 0.0
    for _ in range(probes):
        depth, weight = tree.first, 1.0
        while depth < len(tree.docks) and not halt[0] and _expand(lineup, tree, depth):
            chosen = open_children = 0
            for dock in range(docks):
                if tree.children[depth, dock] <= limit:
                    open_children += 1
                    chosen = dock if below(stream, open_children) == 0 else chosen
            if not open_children:
                break
            weight *= open_children
            total += weight
            _place(lineup, tree, depth, chosen)
            depth += 1
        for placed in range(depth - 1, tree.first - 1, -1):
            _lift(lineup, tree, placed)
    return total / probes
