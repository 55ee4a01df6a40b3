"""All the sets of trucks that fit a door as a decision diagram, and the best of them for many gains at once.

A node asks whether one truck is taken, and each answer leads to another node. Two ways that leave room for the same
sets of the remaining trucks meet in one node. So the diagram is no larger than the list of all sets, which is short
when few trucks share a door, nor than the table of a dynamic program, which is small when many do.
"""

import math
from typing import NamedTuple, TypeVar

import numpy as np

from crossdock.arrays import Float32s, Floats, Ints, is_whole
from crossdock.machine.compiled import inner, kernel
from crossdock.machine.lanes import LANES, Lanes, load, maximum, minimum, padded, spread, store

Numbers = TypeVar("Numbers", Floats, Float32s)
"""Single precision is enough to steer, and a proof needs double."""

_LIFTS = (0.25, 0.35, 0.5, 1.0)
"""The share of its slack by which a truck is raised in each pass. At once, the first of a set would take it all."""
_DOWNWARDS = 1 - 1e-12
"""Volumes are made smaller by this factor before they are rounded down, so that no error can round one up."""


class Diagram(NamedTuple):
    """Node 0 is the end, and the last node is the beginning. Every answer leads to an earlier node."""

    truck: Ints
    """By node, the truck that it asks about."""
    if_taken: Ints
    """By node, the next one if that truck is taken."""
    if_left: Ints
    """By node, the next one if it is not."""


def diagram_of(volumes: Floats, limit: float, most_units: int) -> Diagram:
    """The diagram of the sets of trucks whose `volumes` add up to at most `limit`.

    Unless the volumes are whole and the limit is at most `most_units`, the door is divided into so many units, and the
    volumes are rounded down to those. The diagram then also has some sets that do not quite fit.
    """
    if limit == 0:
        sizes, room = np.sign(volumes).astype(np.int64), 0
    elif is_whole(volumes) and limit <= most_units:
        sizes, room = volumes.clip(max=limit + 1).astype(np.int64), int(limit)
    else:
        shares = (volumes / limit).clip(max=2)
        sizes, room = (shares * most_units * _DOWNWARDS).astype(np.int64), most_units
    order = [truck for truck in np.argsort(-sizes, kind="stable").tolist() if sizes[truck] <= room]

    # usable[k][r] is the most of the room r that the trucks from the k-th on can fill. Nothing else about r matters.
    usable = [np.zeros(room + 1, dtype=np.int64)]
    for size in sizes[order[::-1]]:
        filled = usable[0].copy()
        filled[size:] = np.maximum(filled[size:], size + usable[0][: room + 1 - size])
        usable.insert(0, filled)

    rooms = [usable[0][[room]]]
    for place, size in enumerate(sizes[order]):
        left = np.concatenate([rooms[place], rooms[place] - size])
        rooms.append(np.unique(usable[place + 1][left[left >= 0]]))

    parts = [np.zeros((3, 1), dtype=np.int64)]
    node_for = np.zeros(room + 1, dtype=np.int64)  # by room, the node that the trucks after this one begin with
    count = 1
    for place in reversed(range(len(order))):
        truck = order[place]
        fitting = rooms[place][rooms[place] >= sizes[truck]]
        parts.append(np.stack([np.full(len(fitting), truck), node_for[fitting - sizes[truck]], node_for[fitting]]))
        node_for[fitting] = count + np.arange(len(fitting))
        node_for = node_for[usable[place]]
        count += len(fitting)
    return Diagram(*np.concatenate(parts, axis=1))


def best_sets(diagram: Diagram, gains: Numbers, softness: float) -> tuple[Numbers, Numbers]:
    """The most that a set in the `diagram` gains, and which trucks it takes, for many knapsacks.

    Args:
        diagram: The sets that fit.
        gains: By truck, and then by knapsack along any further axes.
        softness: Above zero. A set that gains nearly as much, on this scale, has a part in the answer.

    Returns:
        By knapsack, a value that is smooth and convex in the gains, and never below the best set's. And its
        derivatives in the shape of the gains, which are the part of each truck that is taken.
    """
    flat = _in_lanes(gains)
    values, shares = np.empty_like(flat[0]), np.empty_like(flat)
    _best_sets(diagram, flat, softness, values, shares, np.empty((2, len(diagram.truck), LANES), dtype=gains.dtype))
    knapsacks = gains[0].size
    return values[:knapsacks].reshape(gains.shape[1:]), shares[:, :knapsacks].reshape(gains.shape)


def lifted(diagram: Diagram, gains: Floats) -> Floats:
    """The `gains` of `best_sets`, raised until each truck of the `diagram` is in a best set. The best gains no more."""
    flat = _in_lanes(gains)
    for share in _LIFTS:
        _lift(diagram, flat, share, np.empty((2, len(diagram.truck), LANES)))
    return flat[:, : gains[0].size].reshape(gains.shape)


def _in_lanes(gains: Numbers) -> Numbers:
    """A copy of the `gains` by truck and knapsack, with empty knapsacks up to a multiple of eight."""
    flat = np.zeros((len(gains), padded(gains[0].size)), dtype=gains.dtype)
    flat[:, : gains[0].size] = gains.reshape(len(gains), -1)
    return flat


@kernel
def _best_sets(
    diagram: Diagram,
    gains: Numbers,
    softness: float,
    values: Numbers,
    shares: Numbers,
    scratch: Numbers,
) -> None:
    """Do what `best_sets` does, eight knapsacks at a time, with `scratch` in the shape (2, nodes, 8).

    A node is worth the better of its two answers. Where they are within the `softness` of each other, it is worth a
    little more, on a parabola that joins the two, and both have a part in it.
    """
    trucks, knapsacks = gains.shape
    nodes = len(diagram.truck)
    worth, taken = scratch[0], scratch[1]
    zero = spread(gains.dtype.type(0))
    for first in range(0, knapsacks, LANES):
        store(worth, 0, zero)
        for node in range(1, nodes):
            without = load(worth, diagram.if_left[node] * LANES)
            with_it = load(worth, diagram.if_taken[node] * LANES) + load(gains, diagram.truck[node] * knapsacks + first)
            part = minimum(maximum((with_it - without) * (0.5 / softness) + 0.5, zero), 1.0)
            store(worth, node * LANES, maximum(with_it, without + softness * part * part))
            store(taken, node * LANES, part)
        store(values, first, load(worth, (nodes - 1) * LANES))

        # Backwards, the same array holds the part of the whole that passes each node.
        passing = worth
        for node in range(nodes):
            store(passing, node * LANES, zero)
        store(passing, (nodes - 1) * LANES, zero + 1.0)
        for truck in range(trucks):
            store(shares, truck * knapsacks + first, zero)
        for node in range(nodes - 1, 0, -1):
            whole = load(passing, node * LANES)
            part = whole * load(taken, node * LANES)
            _add(shares, diagram.truck[node] * knapsacks + first, part)
            _add(passing, diagram.if_taken[node] * LANES, part)
            _add(passing, diagram.if_left[node] * LANES, whole - part)


@kernel
def _lift(diagram: Diagram, gains: Floats, share: float, scratch: Floats) -> None:
    """Raise each truck's `gains` in turn by a `share` of what the best set with it lacks to the best of all."""
    knapsacks, nodes = gains.shape[1], len(diagram.truck)
    after, before = scratch[0], scratch[1]  # by node, the most gain from there to the end, and on the way to it
    for first in range(0, knapsacks, LANES):
        store(after, 0, spread(0.0))
        for node in range(1, nodes):
            with_it = load(after, diagram.if_taken[node] * LANES) + load(gains, diagram.truck[node] * knapsacks + first)
            store(after, node * LANES, maximum(with_it, load(after, diagram.if_left[node] * LANES)))
            store(before, node * LANES, spread(-math.inf))
        best = load(after, (nodes - 1) * LANES)
        store(before, (nodes - 1) * LANES, spread(0.0))

        last = nodes - 1
        while last > 0:  # the nodes of one truck stand together, and end with this one
            truck, node = diagram.truck[last], last
            of_the_others = spread(-math.inf)
            while node > 0 and diagram.truck[node] == truck:
                around = load(before, node * LANES) + load(after, diagram.if_taken[node] * LANES)
                of_the_others = maximum(of_the_others, around)
                node -= 1
            gain = load(gains, truck * knapsacks + first)
            gain += share * maximum(best - of_the_others - gain, 0.0)
            store(gains, truck * knapsacks + first, gain)
            for own in range(last, node, -1):
                _raise(before, diagram.if_taken[own] * LANES, load(before, own * LANES) + gain)
                _raise(before, diagram.if_left[own] * LANES, load(before, own * LANES))
            last = node


@inner
def _raise(array: Floats, start: int, lanes: Lanes) -> None:
    store(array, start, maximum(load(array, start), lanes))


@inner
def _add(array: Numbers, start: int, lanes: Lanes) -> None:
    store(array, start, load(array, start) + lanes)
