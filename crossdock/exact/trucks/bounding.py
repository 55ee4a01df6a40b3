"""The lower bound at a node of the branch and bound over docks.

Each transfer is in exactly one of three groups, so bounds on the groups add up:

1. Those among the placed trucks cost `tree.spent`.
2. Those among the other trucks cost at least `lineup.tails`, which an earlier search of those trucks alone has found.
3. Those between a placed truck and another are linear in the other truck's dock, and are held in `tree.linear`.

The simple bound for the third group gives each truck its cheapest dock. The Lagrangian one also keeps overlapping
trucks apart. It drops the rule that each truck has exactly one dock, and charges a price for each truck instead. A dock
earns that price, less the truck's cost there, for each truck that it takes, and picks the chain of trucks without
overlaps that earns most. A plan gives each dock one such chain, so for any prices it costs at least their sum less the
docks' best earnings.

A timeline lists the unplaced trucks by arrival, and a turn is an index into it. At depth d, the turns start at d.
"""

import math

from crossdock.exact.trucks.lineup import Lineup
from crossdock.exact.trucks.tree import CEILING, Tree, cutoff_of
from crossdock.machine.compiled import inner

_ROUNDS = 8
"""The most sets of prices that are tried at one node."""


@inner
def open_node(lineup: Lineup, tree: Tree, depth: int) -> bool:
    """Bound the node of `tree` at which the trucks of `lineup` before `depth` are placed.

    Returns:
        False if no plan below the node would count. Otherwise `tree.children[depth]` now bounds each of its children.
    """
    known = tree.spent[depth] + lineup.tails[depth]
    cutoff = cutoff_of(tree)
    simple = known + _cheapest_docks(tree, depth)
    if simple > cutoff:
        return False

    for attempt in range(_ROUNDS):
        priced = known + _priced_bound(lineup, tree, depth)
        if priced > cutoff:
            return False
        if attempt == _ROUNDS - 1:  # the children's bounds need the very prices that gave this one
            break
        norm = _find_subgradient(lineup, tree, depth)
        if norm == 0:  # every truck is at exactly one dock, so no prices do better
            break
        _reprice(lineup, tree, depth, (tree.limits[CEILING] - priced) / norm)

    for dock in range(tree.linear.shape[1]):
        # Held at this dock, the truck pays its cost there in place of its price, and no dock earns more without it.
        above = tree.linear[depth, dock] - tree.cheapest[depth]
        tree.children[depth, dock] = max(simple + above, priced + above - tree.markups[depth, depth])
    return True


@inner
def _cheapest_docks(tree: Tree, depth: int) -> float:
    """Fill in `tree.cheapest` for the unplaced trucks, and return its sum."""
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
    """The Lagrangian bound at this depth's prices. It fills in `tree.chains`, from the last arrival backwards."""
    docks = tree.linear.shape[1]
    total = 0.0
    for turn in range(len(tree.docks) - 1, depth - 1, -1):
        place = lineup.timelines[depth, turn]
        next_free = lineup.next_free[depth, turn]
        price = tree.cheapest[place] + tree.markups[depth, place]
        total += price
        for dock in range(docks):
            with_truck = price - tree.linear[place, dock] + tree.chains[next_free, dock]
            tree.chains[turn, dock] = max(with_truck, tree.chains[turn + 1, dock])
    for dock in range(docks):
        total -= tree.chains[depth, dock]
    return total


@inner
def _find_subgradient(lineup: Lineup, tree: Tree, depth: int) -> float:
    """Follow each dock's best chain to fill in `tree.uses`, and return the sum of its squares."""
    trucks = len(tree.docks)
    for turn in range(depth, trucks):
        tree.uses[turn] = -1.0
    for dock in range(tree.linear.shape[1]):
        turn = depth
        while turn < trucks and tree.chains[turn, dock] > 0:
            is_in_chain = tree.chains[turn, dock] > tree.chains[turn + 1, dock]
            tree.uses[turn] += 1.0 if is_in_chain else 0.0
            turn = lineup.next_free[depth, turn] if is_in_chain else turn + 1

    norm = 0.0
    for turn in range(depth, trucks):
        norm += tree.uses[turn] ** 2
    return norm


@inner
def _reprice(lineup: Lineup, tree: Tree, depth: int, polyak_step: float) -> None:
    """Lower the price of each truck that several docks want, and raise that of each truck that none wants."""
    step = min(polyak_step, lineup.longest_step)
    for turn in range(depth, len(tree.docks)):
        tree.markups[depth, lineup.timelines[depth, turn]] -= step * tree.uses[turn]
