"""The pairs of trucks that pay for a transfer when both are docked."""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints

_SLIVER = 1e-7
"""Minutes. Times that come from seconds are not exact, and that must not decide whether a transfer just fits."""


class Links(NamedTuple):
    """Arrays with one entry for each ordered pair of trucks, sorted by the pair. Repeated flows are added up."""

    source: Ints
    """The truck that brings the pallets."""
    target: Ints
    """The truck that takes them away."""
    pallets: Floats
    """How many go from the one to the other."""
    penalty: Floats
    """What all those pallets cost if either truck is turned away."""
    slack: Floats
    """The minutes of the longest transfer that is in time. It is infinite for a pair without pallets."""
    opt_out: Floats
    """What it costs to leave the transfer out with both trucks docked: its penalty, or infinity if that is barred."""


def link(flows: Floats, windows: Floats, objective: str) -> Links:
    """The links of an instance.

    Args:
        flows: Rows (from, to, pallets, penalty a pallet).
        windows: A row (arrival, departure) for each truck.
        objective: `miao` also links trucks with no flow between them. `gelareh` makes transfers optional, and one that
            ends just as its target leaves is then late.
    """
    trucks = len(windows)
    senders, receivers, amounts, rates = flows[flows[:, 2] > 0].T
    # A pair is coded as one number, so that NumPy can group the flows by it.
    codes = senders.astype(np.int64) * trucks + receivers.astype(np.int64)
    if objective == "miao":
        pairs, link_of_flow = np.arange(trucks**2), codes
    else:
        pairs, link_of_flow = np.unique(codes, return_inverse=True)
    pallets = np.bincount(link_of_flow, amounts, len(pairs)).astype(np.float64)
    penalty = np.bincount(link_of_flow, amounts * rates, len(pairs)).astype(np.float64)
    source, target = np.divmod(pairs, trucks)
    arrivals, departures = windows.T
    is_optional = objective == "gelareh"
    minutes = departures[target] - arrivals[source] + (-_SLIVER if is_optional else _SLIVER)
    slack = np.where(pallets > 0, minutes, np.inf)
    return Links(source, target, pallets, penalty, slack, penalty if is_optional else np.full(len(pairs), np.inf))
