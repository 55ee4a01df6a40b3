"""Which inbound truck gives what to which outbound truck."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from crossdock.arrays import Ints
from crossdock.problems.routing.plan import Routes, Transfers
from crossdock.problems.routing.side import Side


def cargo(side: Side, routes: Routes) -> Ints:
    """By truck and product."""
    rows = [side.amounts[list(route)].sum(axis=0) for route in routes]
    return np.array(rows, dtype=np.int64).reshape(len(routes), side.amounts.shape[1])


def first_in_first_out(brought: Ints, wanted: Ints) -> Transfers:
    """No other transfers let any truck leave earlier: docs/routing.md has the reason."""
    if not (len(brought) and len(wanted)):
        return ()
    by_product = []
    for product, (given, taken) in enumerate(zip(brought.cumsum(axis=0).T, wanted.cumsum(axis=0).T, strict=True)):
        # With the units in a row, a transfer ends wherever a truck's share ends, on either side.
        ends = np.sort(np.concatenate([[0], given, taken]))
        ends = ends[ends <= min(given[-1], taken[-1])]
        starts = ends[:-1]
        givers, takers = given.searchsorted(starts, "right"), taken.searchsorted(starts, "right")
        by_product.append([givers, takers, np.full(len(starts), product), ends[1:] - starts])
    columns = np.concatenate(by_product, axis=1)
    columns = columns[:, columns[3] > 0]
    order = np.lexsort((columns[1], columns[0]))  # stable, so the products stay in order
    return tuple(zip(*columns[:, order].tolist(), strict=True))


def imbalances(transfers: Transfers, brought: Ints, wanted: Ints) -> Iterator[str]:
    """In words, each truck and product whose transfers do not add up to its cargo."""
    rows = np.fromiter(chain.from_iterable(transfers), dtype=np.int64).reshape(-1, 4)
    for end, (name, verb, held) in enumerate((("inbound", "hands on", brought), ("outbound", "receives", wanted))):
        cells = rows[:, end] * held.shape[1] + rows[:, 2]
        # Floats cannot wrap around, and are exact up to several times the largest cargo.
        moved = np.bincount(cells, rows[:, 3], held.size).reshape(held.shape)
        for truck, product in np.argwhere(moved != held):
            given, units = int(moved[truck, product]), held[truck, product]
            yield f"{name} truck {truck} {verb} {given} units of product {product}, and its route has {units}"
