"""The pairs of trucks that pay for a transfer when both are docked."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from crossdock.arrays import Floats, Ints
from crossdock.errors import InputError
from crossdock.problems import checks

SLIVER = 1e-7
"""Minutes. Times from seconds are not exact, and that must not decide whether a transfer or a buffer just fits."""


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
    source, target, pallets, penalty = merged(flows, len(windows), with_all_pairs=objective == "miao")
    arrivals, departures = windows.T
    is_optional = objective == "gelareh"
    minutes = departures[target] - arrivals[source] + (-SLIVER if is_optional else SLIVER)
    slack = np.where(pallets > 0, minutes, np.inf)
    return Links(source, target, pallets, penalty, slack, penalty if is_optional else np.full(len(source), np.inf))


def merged(flows: Floats, trucks: int, with_all_pairs: bool = False) -> tuple[Ints, Ints, Floats, Floats]:
    """The source, target, pallets and whole penalty of each ordered pair of so many `trucks` that has `flows`.

    The pairs are sorted. `with_all_pairs`, those without any pallets are there too.
    """
    senders, receivers, amounts, rates = flows[flows[:, 2] > 0].T
    # A pair is coded as one number, so that NumPy can group the flows by it.
    codes = senders.astype(np.int64) * trucks + receivers.astype(np.int64)
    if with_all_pairs:
        pairs, pair_of_flow = np.arange(trucks**2), codes
    else:
        pairs, pair_of_flow = np.unique(codes, return_inverse=True)
    pallets = np.bincount(pair_of_flow, amounts, len(pairs)).astype(np.float64)
    penalty = np.bincount(pair_of_flow, amounts * rates, len(pairs)).astype(np.float64)
    source, target = np.divmod(pairs, trucks)
    return source, target, pallets, penalty


def checked_flows(flows: ArrayLike, trucks: int) -> Floats:
    """The `flows` as rows (from, to, pallets, penalty) among so many `trucks`. Else it raises an `InputError`."""
    rows = checks.numbers(flows, "flows")
    if rows.shape in ((0,), (0, 4)):
        return rows.reshape(0, 4)
    if rows.ndim != 2 or rows.shape[1] != 4:
        raise InputError("flows must be rows of four numbers: from, to, pallets and penalty a pallet")
    ends = rows[:, :2]
    unknown = np.argwhere((ends >= trucks) | (ends != np.floor(ends)))
    if len(unknown):
        row, end = unknown[0]
        raise InputError(f"flows[{row}]: there is no truck {ends[row, end]:g}; the trucks are 0 to {trucks - 1}")
    return rows
