"""The pairs of trucks that pay for a transfer when both are docked."""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints

_SLIVER = 1e-7
"""Minutes. Times that come from seconds are not exact, and a transfer that just fits must still fit."""


class Links(NamedTuple):
    """One entry an ordered pair. Repeated flows are added up."""

    source: Ints
    target: Ints
    pallets: Floats
    penalty: Floats
    """For all its pallets."""
    slack: Floats
    """The longest transfer that is in time."""


def link(flows: Floats, windows: Floats, every_pair: bool) -> Links:
    """`every_pair` is Miao's objective, which also charges trucks with no flow between them."""
    trucks = len(windows)
    flows = flows[flows[:, 2] > 0]
    codes = flows[:, 0].astype(np.int64) * trucks + flows[:, 1].astype(np.int64)
    if every_pair:
        pairs, places = np.arange(trucks**2), codes
    else:
        pairs, places = np.unique(codes, return_inverse=True)
    pallets = np.bincount(places, flows[:, 2], len(pairs)).astype(np.float64)
    penalty = np.bincount(places, flows[:, 2] * flows[:, 3], len(pairs)).astype(np.float64)
    source, target = np.divmod(pairs, trucks)
    slack = np.where(pallets > 0, windows[target, 1] - windows[source, 0] + _SLIVER, np.inf)
    return Links(source, target, pallets, penalty, slack)
