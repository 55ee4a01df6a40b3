"""Which inbound truck gives what to which outbound truck."""

from collections import Counter
from collections.abc import Iterator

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
    rows = []
    for product in range(brought.shape[1]):
        left, giver = brought[:, product].tolist(), 0
        for taker, need in enumerate(wanted[:, product].tolist()):
            while need and giver < len(left):
                if units := min(need, left[giver]):
                    rows.append((giver, taker, product, units))
                need, left[giver] = need - units, left[giver] - units
                giver += left[giver] == 0
    return tuple(sorted(rows))


def imbalances(transfers: Transfers, brought: Ints, wanted: Ints) -> Iterator[str]:
    for end, (name, verb, held) in enumerate((("inbound", "hands on", brought), ("outbound", "receives", wanted))):
        moved: Counter[tuple[int, int]] = Counter()
        for row in transfers:
            moved[row[end], row[2]] += row[3]
        for (truck, product), units in np.ndenumerate(held):
            if (given := moved[truck, product]) != units:
                yield f"{name} truck {truck} {verb} {given} units of product {product}, and its route has {units}"
