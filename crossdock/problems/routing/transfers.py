"""Which inbound truck gives what to which outbound truck.

Here `brought` and `wanted` are the cargoes of the inbound and of the outbound trucks, by truck and product.
"""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from crossdock.arrays import Ints
from crossdock.problems.routing.plan import Routes, Transfers
from crossdock.problems.routing.side import Side


def cargo(side: Side, routes: Routes) -> Ints:
    """By truck and product, the units at the stops of a `side` that its `routes` visit."""
    rows = [side.amounts[list(route)].sum(axis=0) for route in routes]
    return np.array(rows, dtype=np.int64).reshape(len(routes), side.amounts.shape[1])


def first_in_first_out(brought: Ints, wanted: Ints) -> Transfers:
    """The transfers by which the first units `brought` go to the first truck by which they are `wanted`.

    No other transfers let any truck leave earlier: docs/bound-proofs.md has the reason. The rows are sorted.
    """
    if not (len(brought) and len(wanted)):
        return ()
    given_so_far, taken_so_far = brought.cumsum(axis=0), wanted.cumsum(axis=0)
    by_product = []
    for product, (given, taken) in enumerate(zip(given_so_far.T, taken_so_far.T, strict=True)):
        # With the units in a row, a transfer ends wherever a truck's share ends, on either side.
        ends = np.sort(np.concatenate([[0], given, taken]))
        ends = ends[ends <= min(given[-1], taken[-1])]
        starts = ends[:-1]
        givers, takers = given.searchsorted(starts, "right"), taken.searchsorted(starts, "right")
        by_product.append([givers, takers, np.full(len(starts), product), ends[1:] - starts])
    columns = np.concatenate(by_product, axis=1)
    units = columns[3]
    columns = columns[:, units > 0]
    givers, takers = columns[:2]
    order = np.lexsort((takers, givers))  # stable, so the products stay in order
    return tuple(zip(*columns[:, order].tolist(), strict=True))


def imbalances(transfers: Transfers, brought: Ints, wanted: Ints) -> Iterator[str]:
    """In words, each truck and product whose `transfers` do not add up to what it has `brought` or `wanted`."""
    rows = np.fromiter(chain.from_iterable(transfers), dtype=np.int64).reshape(-1, 4)
    givers, takers, products, units = rows.T
    sides = (("inbound", "hands on", givers, brought), ("outbound", "receives", takers, wanted))
    for name, verb, trucks, held in sides:
        cells = trucks * held.shape[1] + products
        # Floats cannot wrap around, and are exact up to several times the largest cargo.
        moved = np.bincount(cells, units, held.size).reshape(held.shape)
        for truck, product in np.argwhere(moved != held):
            yield (
                f"{name} truck {truck} {verb} {int(moved[truck, product])} units of product {product}, "
                f"and its route has {held[truck, product]}"
            )
