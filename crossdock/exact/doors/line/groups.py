"""Sorting a layer into groups of sets that have the same origins, which share most of the work of a step."""

import numpy as np

from crossdock.arrays import Ints
from crossdock.exact.doors.line.state import Groups, Trucks, bit
from crossdock.exact.sets import Sets
from crossdock.machine.compiled import kernel

_SECONDS_A_SET = 5e-7
"""A rough figure, by which a merge is refused if it would overrun the time limit."""


def merge_seconds(parts: list[Sets]) -> float:
    """Roughly how long `merged` takes for these `parts`."""
    return _SECONDS_A_SET * sum(len(part.mask) for part in parts)


def merged(parts: list[Sets], trucks: Trucks) -> Groups:
    """One layer from the `parts` that the threads found, with the cheapest entry of each set of these `trucks`."""
    mask, cost, parent = (np.concatenate(column) for column in zip(*parts, strict=True))
    order = np.argsort(cost)
    if len(parts) > 1:
        _, firsts = np.unique(mask[order], return_index=True)
        order = order[np.sort(firsts)]
    origins = mask & ((1 << len(trucks.flows)) - 1)
    order = order[np.argsort(origins[order], kind="stable")]

    starts = np.flatnonzero(np.diff(origins[order], prepend=-1, append=-2))
    groups = Groups(Sets(mask[order], cost[order], parent[order]), starts, np.zeros(len(order), dtype=np.int64))
    _weigh_destinations(trucks, groups.sets.mask, groups.destination_weight)
    return groups


@kernel
def _weigh_destinations(trucks: Trucks, masks: Ints, weights: Ints) -> None:
    for place, mask in enumerate(masks):
        for truck in range(len(trucks.flows), len(trucks.weight)):
            weights[place] += trucks.weight[truck] * bit(mask, truck)
