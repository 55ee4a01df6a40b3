"""Sharing each flow among its destination's doors at least cost: a transportation problem.

A piece is one destination at one of its doors, and each piece loads a bin, which is usually that door. All freight
begins at its nearest piece. Then the excess of each bin moves along shortest paths to bins with room, which keeps the
shares the cheapest for the loads that they make. An edge of such a path takes freight from one piece to another of the
same destination, and is the freight of the origin for which that adds the least distance.

A general LP solver would be slower by far, and would overload a door by its tolerance.
"""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.machine.compiled import inner, kernel

_NONE = -1
"""In place of an origin or an edge."""
_DUST = 1e-14
"""Loads, or lengths of paths, that differ by less than this share may be equal but for rounding."""
_ROUNDS = 2
"""A small bin that began with a huge load has lost digits, so the loads are added up again and corrected."""


class _Network(NamedTuple):
    """The pieces, with an edge for each ordered pair of pieces of one destination."""

    distance: Floats
    """By piece and origin."""
    amount: Floats
    """By piece and origin, the freight that goes there."""
    bin_of: Ints
    """By piece."""
    first_edge: Ints
    """By piece, its first edge. The edges from a piece end where those of the next begin."""
    source: Ints
    """By edge, the piece that it takes freight from."""
    target: Ints
    """By edge, the piece that it takes freight to."""
    origin: Ints
    """By edge, the origin whose freight is the cheapest to move, or `_NONE` if the source has none."""
    length: Floats
    """By edge, the distance that this adds. It may be negative."""
    room: Floats
    """By bin, what it can still take. It is negative for an excess."""
    dust: Floats
    """By bin, the room or excess that counts as none."""
    reach: Floats
    """By bin, the length of the shortest path to it."""
    reached_by: Ints
    """By bin, the last edge of that path."""


def cheapest_shares(flows: Floats, distances: Floats, destination_of: Ints, bin_of: Ints, room: Floats) -> Floats:
    """By origin and piece, the freight that goes there. Any excess for which no bin has room stays where it is.

    Args:
        flows: By origin and destination.
        distances: By origin and piece.
        destination_of: By piece, in ascending order. There is at least one piece.
        bin_of: By piece.
        room: By bin, what all its pieces may take together.
    """
    distance = np.ascontiguousarray(distances.T)
    amount = np.zeros_like(distance)
    pieces = np.arange(len(destination_of))
    for own in np.split(pieces, np.flatnonzero(np.diff(destination_of)) + 1):
        amount[own[distance[own].argmin(axis=0)], np.arange(len(flows))] = flows[:, destination_of[own[0]]]

    source, target = np.argwhere((destination_of[:, None] == destination_of) & (pieces[:, None] != pieces)).T.copy()
    network = _Network(
        distance=distance,
        amount=amount,
        bin_of=np.array(bin_of),
        first_edge=np.searchsorted(source, np.arange(len(pieces) + 1)),
        source=source,
        target=target,
        origin=np.zeros_like(source),
        length=np.zeros(len(source)),
        room=np.zeros(len(room)),
        dust=_DUST * np.abs(room),
        reach=np.zeros(len(room)),
        reached_by=np.zeros(len(room), dtype=np.int64),
    )
    for _ in range(_ROUNDS):
        network.room[:] = room - np.bincount(bin_of, amount.sum(axis=1), len(room))
        _relieve(network, _DUST * float(distance.max()))
    return amount.T


@kernel
def _relieve(network: _Network, least_gain: float) -> None:
    """Move excess until none is left that has a path to room. A path only counts as shorter by the `least_gain`."""
    for piece in range(len(network.bin_of)):
        _price_edges(network, piece)
    for start in range(len(network.room)):
        while network.room[start] < -network.dust[start]:
            end = _nearest_room(network, start, least_gain)
            if end == _NONE:
                break
            _push(network, start, end)


@inner
def _price_edges(network: _Network, piece: int) -> None:
    """Find the `origin` and the `length` of each edge from a piece."""
    first, end = network.first_edge[piece], network.first_edge[piece + 1]
    network.origin[first:end] = _NONE
    network.length[first:end] = np.inf
    for origin in range(network.amount.shape[1]):
        if network.amount[piece, origin] > 0:
            for edge in range(first, end):
                length = network.distance[network.target[edge], origin] - network.distance[piece, origin]
                if length < network.length[edge]:
                    network.origin[edge], network.length[edge] = origin, length


@inner
def _nearest_room(network: _Network, start: int, least_gain: float) -> int:
    """The bin with room that has the shortest path from `start`, by Bellman and Ford's method, or `_NONE`."""
    reach = network.reach
    reach[:] = np.inf
    reach[start] = 0.0
    has_changed = True
    while has_changed:
        has_changed = False
        for edge in range(len(network.source)):
            before, after = network.bin_of[network.source[edge]], network.bin_of[network.target[edge]]
            is_shorter = reach[before] + network.length[edge] < reach[after] - least_gain
            if is_shorter and not _is_on_the_path(network, start, after, before):
                reach[after], network.reached_by[after] = reach[before] + network.length[edge], edge
                has_changed = True

    nearest = _NONE
    for place in range(len(reach)):
        has_room = network.room[place] > network.dust[place] and reach[place] < np.inf
        if has_room and (nearest == _NONE or reach[place] < reach[nearest]):
            nearest = place
    return nearest


@inner
def _is_on_the_path(network: _Network, start: int, wanted: int, end: int) -> bool:
    """Whether the path from `start` to `end` has the `wanted` bin. Only rounding can make such a cycle look shorter."""
    while end != wanted and end != start:
        end = network.bin_of[network.source[network.reached_by[end]]]
    return end == wanted


@inner
def _push(network: _Network, start: int, end: int) -> None:
    """Move as much as the path from `start` to `end` allows."""
    moved = min(-network.room[start], network.room[end])
    place = end
    while place != start:
        edge = network.reached_by[place]
        moved = min(moved, network.amount[network.source[edge], network.origin[edge]])
        place = network.bin_of[network.source[edge]]
    network.room[start] += moved
    network.room[end] -= moved

    # From the end backwards, so that no edge is priced anew before its own freight has moved.
    place = end
    while place != start:
        edge = network.reached_by[place]
        source, target, origin = network.source[edge], network.target[edge], network.origin[edge]
        network.amount[source, origin] -= moved
        network.amount[target, origin] += moved
        _price_edges(network, source)
        _price_edges(network, target)
        place = network.bin_of[source]
