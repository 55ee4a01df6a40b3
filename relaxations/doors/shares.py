"""The cheapest chain of shares: how nested sets of trucks can grow from none to all, paying for each cut on the way.

A set is known only by its share of all weight. The shares from 0 to 1 are divided into cells, and a cut is given as a
lower bound for each cell.
"""

import math
from collections.abc import Iterable

import numpy as np

from crossdock.arrays import Floats
from crossdock.job import Job
from crossdock.methods.set_up import begin_set_up

CELLS = 2**16
"""How many cells there are."""
EDGES = np.linspace(0, 1, CELLS + 1)
"""Cell c has the shares from `EDGES[c]` to `EDGES[c + 1]`, both included."""

_SECONDS_A_STATION = 5e-4
"""Roughly the time to take the chain over one station."""


def by_cell(at_edges: Floats) -> Floats:
    """The least value in each cell of a function that is concave there, from its values `at_edges`."""
    least: Floats = np.minimum(at_edges[..., :-1], at_edges[..., 1:])
    return least


def cheapest_chain(shares: Floats, cut_costs: Iterable[Floats], job: Job) -> float:
    """A lower bound on what the cuts between a row of stations cost together.

    Args:
        shares: By station, the most that it adds to the share of the set.
        cut_costs: For each station but the last, and by cell, the least cost of the cut after it.
        job: It has the time limit.

    Returns:
        The cost of the cheapest chain. It is zero if there is none, since any bound then holds.

    Raises:
        OutOfTimeError: The job has too little time.
    """
    checkpoint = begin_set_up(job, "chaining the stations", _SECONDS_A_STATION * len(shares))
    costs = np.full(CELLS, np.inf)  # by cell, the cheapest chain over the stations so far that ends in it
    costs[0] = 0.0
    for share, cut_cost in zip(shares[:-1], cut_costs, strict=True):
        checkpoint()
        costs = _least_within_reach(costs, share) + cut_cost
    cheapest = float(_least_within_reach(costs, shares[-1])[-1])
    return cheapest if math.isfinite(cheapest) else 0.0


def _least_within_reach(costs: Floats, share: float) -> Floats:
    """For each cell, the least of itself and the cells from which a step of at most `share` leads to it."""
    reach = min(int(share * CELLS) + 1, CELLS - 1)
    least, covered = costs.copy(), 1
    while covered <= reach:  # each pass doubles the cells that an entry covers
        step = min(covered, reach + 1 - covered)
        least[step:] = np.minimum(least[step:], least[:-step])
        covered += step
    return least
