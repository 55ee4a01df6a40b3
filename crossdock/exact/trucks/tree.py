"""The state of the branch and bound over docks, and the two steps that change it.

Trucks are placed in the order of a `Lineup`, and go by their place in it. At depth d, the trucks from the place
`first` up to but without d have docks, and the truck at place d is branched on.
"""

import math
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.exact.trucks.lineup import Lineup
from crossdock.machine.compiled import inner

DEPTH, NODES = range(2)
"""The entries of `Tree.counters`."""
CEILING, MARGIN = range(2)
"""The entries of `Tree.limits`."""
UNSTARTED = -1
"""The depth of a tree whose root has no bound yet."""
EXHAUSTED = -2
"""The depth of a tree that has been searched to its end."""


class Tree(NamedTuple):
    """A search that can be paused. In the shapes, `places` is the number of trucks in the lineup."""

    first: int
    """The place of the root. Earlier trucks are left out."""
    linear: Floats
    """Shape (places, docks): what an unplaced truck would pay at each dock for its transfers with the placed ones.

    It is infinite where the dock is barred, a placed truck blocks it, or a transfer that must be made would be late.
    """
    trail: Floats
    """Shape (links, docks): by link of a placed truck, the row of `linear` as it was before the link changed it."""
    blocked: Floats
    """Shape (overlaps,): by overlap of a placed truck, the entry of `linear` as it was before it was blocked."""
    spent: Floats
    """Shape (places + 1,): by depth, what the transfers among the placed trucks cost."""
    markups: Floats
    """Shape (places + 1, places): by depth, what each truck's price is above its `cheapest` dock."""
    cheapest: Floats
    """Shape (places,): the least entry in each row of `linear`, at the node that was bounded last."""
    chains: Floats
    """Shape (places + 1, docks): by turn in the timeline, the most that each dock can earn from there on."""
    uses: Floats
    """Shape (places,): by turn in the timeline, how many docks want the truck, less one. It is a subgradient."""
    children: Floats
    """Shape (places, docks): by depth, a lower bound for each dock of the next truck, or infinity once it is tried."""
    docks: Ints
    """Shape (places,): the docks of the placed trucks."""
    best: Ints
    """Shape (places,): the docks of the best plan so far, if the ceiling has fallen."""
    counters: Ints
    """Shape (2,): the `DEPTH` to go on from, and the `NODES` so far."""
    limits: Floats
    """Shape (2,): a plan counts if it is below the `CEILING` by the `MARGIN`. Its cost then becomes the ceiling."""


def new_tree(lineup: Lineup, first: int, ceiling: float, margin: float, own_cost: Floats | float = 0.0) -> Tree:
    """A search that has not begun.

    Args:
        lineup: The trucks in their order of branching.
        first: The place from which trucks take part.
        ceiling: The cost to beat.
        margin: By how much a plan must beat it.
        own_cost: By place and dock, what the truck pays just for being there.
    """
    places = len(lineup.trucks)
    docks = lineup.prices.shape[1]
    return Tree(
        first,
        linear=np.where(lineup.is_barred, np.inf, own_cost),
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
def cutoff_of(tree: Tree) -> float:
    """The highest cost at which a plan still counts in `tree`."""
    return float(tree.limits[CEILING] - tree.limits[MARGIN])


@inner
def place_truck(lineup: Lineup, tree: Tree, depth: int, dock: int) -> None:
    """Put the truck at place `depth` of `lineup` at `dock`, and charge the later trucks in `tree` accordingly."""
    tree.docks[depth] = dock
    tree.spent[depth + 1] = tree.spent[depth] + tree.linear[depth, dock]
    tree.counters[NODES] += 1

    for link in range(lineup.starts[depth], lineup.starts[depth + 1]):
        partner, way = lineup.later[link], lineup.way[link]
        least, slack, opt_out = lineup.least[link], lineup.slack[link], lineup.opt_out[link]
        for other_dock in range(tree.linear.shape[1]):
            before = tree.linear[partner, other_dock]
            tree.trail[link, other_dock] = before
            is_in_time = lineup.times[way, dock, other_dock] <= slack
            price = min(lineup.prices[way, dock, other_dock], opt_out) if is_in_time else opt_out
            tree.linear[partner, other_dock] = before + (price - least)

    for overlap in range(lineup.rival_starts[depth], lineup.rival_starts[depth + 1]):
        rival = lineup.rivals[overlap]
        tree.blocked[overlap] = tree.linear[rival, dock]
        tree.linear[rival, dock] = math.inf

    for place in range(depth + 1, len(tree.docks)):  # the child starts from its parent's prices
        tree.markups[depth + 1, place] = tree.markups[depth, place]


@inner
def lift_truck(lineup: Lineup, tree: Tree, depth: int) -> None:
    """Undo `place_truck` for the same `lineup`, `tree` and `depth`.

    The saved values are put back in reverse order, so nothing is subtracted and no rounding builds up.
    """
    for overlap in range(lineup.rival_starts[depth], lineup.rival_starts[depth + 1]):
        tree.linear[lineup.rivals[overlap], tree.docks[depth]] = tree.blocked[overlap]
    for link in range(lineup.starts[depth + 1] - 1, lineup.starts[depth] - 1, -1):
        for other_dock in range(tree.linear.shape[1]):
            tree.linear[lineup.later[link], other_dock] = tree.trail[link, other_dock]
