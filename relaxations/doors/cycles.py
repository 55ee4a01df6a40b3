"""The 4-cycle inequalities of the Boolean quadric polytope, on sets of doors. docs/cuts.md proves them valid."""

from collections.abc import Iterator
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats
from crossdock.errors import require_whole
from crossdock.formulations.doors.blocks import DoorModel
from crossdock.formulations.doors.values import LpPoint, require_all_paths
from crossdock.problems.doors.problem import DoorProblem
from crossdock.solvers.matrix import PyomoPart

_LEAST_EXCESS = 1e-3
"""A cycle whose sum passes 2 by less is not worth its place."""
_ALL_SETS_UP_TO = 6
"""A side with more doors has too many sets. It gets its single doors, and its first or last few."""


class _Event(NamedTuple):
    """That a truck is at one of some doors."""

    truck: int
    doors: tuple[int, ...]


def cycles(model: DoorModel, problem: DoorProblem, lp: LpPoint, most: int = 300) -> Iterator[PyomoPart]:
    """Two origins and two destinations cannot agree on three of their four pairs and disagree on the fourth.

    A truck has the sign 1 if it is at one of some chosen doors, and else -1. For the signs a and a' of two origins and
    b and b' of two destinations, ab + ab' + a'b - a'b' <= 2, which is linear in the variables of `model`. Four trucks
    of `problem` get one row at a time, the one that `lp` breaks most, and there are `most` rows at most.

    Raises:
        NotApplicableError: `model` does not have z for every pair of trucks.
    """
    require_all_paths(model, "cycles")
    require_whole("most", most, least=1)
    inbound, outbound = (_events(side.trucks, side.doors) for side in problem.sides)
    agreement = _agreement(lp, inbound, outbound)
    trucks_seen: set[tuple[frozenset[int], frozenset[int]]] = set()
    for first, second, alike, unlike in _broken_cycles(agreement, inbound):
        origins, destinations = (inbound[first], inbound[second]), (outbound[alike], outbound[unlike])
        trucks = (frozenset(event.truck for event in origins), frozenset(event.truck for event in destinations))
        if len(trucks_seen) >= most:
            return
        if trucks not in trucks_seen:
            trucks_seen.add(trucks)
            # Taking the other doors for a destination turns its sign round.
            sum_sign = 1 if agreement[first, alike] + agreement[second, alike] > 0 else -1
            difference_sign = 1 if agreement[first, unlike] > agreement[second, unlike] else -1
            yield _row(model, origins, destinations, [[sum_sign, difference_sign], [sum_sign, -difference_sign]])


def _events(trucks: int, doors: int) -> list[_Event]:
    """Each truck with each set of doors. Of a set and the other doors only the smaller is needed."""
    sizes = range(1, doors // 2 + 1)
    if doors <= _ALL_SETS_UP_TO:
        sets = [own for size in sizes for own in combinations(range(doors), size)]
    else:
        sets = [(door,) for door in range(doors)]
        sets += [tuple(range(start, start + size)) for size in sizes[1:] for start in (0, doors - size)]
    sets = [own for own in sets if 2 * len(own) < doors or 0 in own]
    return [_Event(truck, own) for truck in range(trucks) for own in sets]


def _agreement(lp: LpPoint, inbound: list[_Event], outbound: list[_Event]) -> Floats:
    """By an `inbound` and an `outbound` event, the value that `lp` gives to the product of their signs."""
    of_x, of_y = _as_rows(inbound, lp.x), _as_rows(outbound, lp.y)
    both = of_x @ lp.z.reshape(lp.x.size, lp.y.size) @ of_y.T
    agreement: Floats = 4 * both - 2 * (of_x @ lp.x.ravel())[:, None] - 2 * (of_y @ lp.y.ravel()) + 1
    return agreement


def _as_rows(events: list[_Event], variables: Floats) -> Floats:
    """By event, 1 for each of a side's `variables` that belongs to it."""
    rows = np.zeros((len(events), *variables.shape))
    for row, event in zip(rows, events, strict=True):
        row[event.truck, list(event.doors)] = 1
    return rows.reshape(len(events), variables.size)


def _broken_cycles(agreement: Floats, inbound: list[_Event]) -> list[tuple[int, int, int, int]]:
    """The events a, a', b and b' of broken cycles, the most broken first. Each a and a' have their best b and b'."""
    if not agreement.size:
        return []
    trucks = np.array([event.truck for event in inbound])
    found = []
    for first, own in enumerate(agreement):
        seconds = np.flatnonzero(trucks > trucks[first])
        sums, differences = np.abs(own + agreement[seconds]), np.abs(own - agreement[seconds])
        totals = sums.max(axis=1) + differences.max(axis=1)
        for k in np.flatnonzero(totals > 2 + _LEAST_EXCESS).tolist():
            found.append((-totals[k], (first, int(seconds[k]), int(sums[k].argmax()), int(differences[k].argmax()))))
    return [cycle for _, cycle in sorted(found)]


def _row(
    model: DoorModel, origins: tuple[_Event, _Event], destinations: tuple[_Event, _Event], signs: list[list[int]]
) -> PyomoPart:
    """The sum of `signs` times the products of the trucks' signs is at most 2, here divided by 4."""
    terms = []
    for (a, origin), (b, destination) in product(enumerate(origins), enumerate(destinations)):
        paths = product(origin.doors, destination.doors)
        terms += [signs[a][b] * model.z[origin.truck, i, destination.truck, j] for i, j in paths]
    by_origin, by_destination = np.sum(signs, axis=1) // 2, np.sum(signs, axis=0) // 2
    for variables, events, weights in ((model.x, origins, by_origin), (model.y, destinations, by_destination)):
        for event, weight in zip(events, weights.tolist(), strict=True):
            terms += [-weight * variables[event.truck, door] for door in event.doors if weight]
    return sum(terms) <= (2 - int(np.sum(signs))) // 4
