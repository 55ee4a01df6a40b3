"""Keeping the order of the trucks along the dock, and choosing anew where one position ends and the next begins.

The cheapest layouts leave some doors free, mostly at the two ends. Moving a free door from one end to the other shifts
a truck at every position, which annealing by single moves hardly ever does.
"""

import numpy as np

from crossdock.arrays import Floats, Ints


def order_of(between: Floats, position: Ints) -> Ints:
    """The trucks by their `position`. At one position, those whose flows in `between` pull them back come first."""
    pull_forwards = (between * np.sign(position - position[:, None])).sum(axis=1)
    return np.lexsort((pull_forwards, position))


def filled(order: Ints, rows: int, free_doors: int) -> Ints:
    """By truck, its position if all take so many `rows` in this `order`, after some `free_doors` at the front."""
    position = np.empty_like(order)
    position[order] = (np.arange(len(order)) + free_doors) // rows
    return position


def cheapest_grouping(between: Floats, order: Ints, rows: int) -> Ints:
    """By truck, its position in the cheapest layout with so many `rows` that keeps the `order`, by a shortest path.

    `between` has the flow of each pair of trucks.
    """
    ordered = between[np.ix_(order, order)]
    cut_after = np.cumsum(np.triu(ordered).sum(axis=1) - np.tril(ordered).sum(axis=1)).tolist()
    costs = [0.0]  # by number of trucks, the least cost of the cuts if a position ends after them
    begins = [0]  # and where that position then begins
    for end, cut in enumerate(cut_after, 1):
        begin = min(range(max(0, end - rows), end), key=costs.__getitem__)
        costs.append(costs[begin] + cut)
        begins.append(begin)

    is_first = np.zeros(len(order), dtype=np.int64)
    end = begins[-1]
    while end:
        is_first[end] = 1
        end = begins[end]
    position = np.empty_like(order)
    position[order] = is_first.cumsum()
    return position
