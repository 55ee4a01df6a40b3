"""Random instances with the ranges that the published files show."""

import re

import numpy as np

from crossdock.arrays import Ints
from crossdock.errors import InputError
from crossdock.problems.trucks.problem import MAX_DOCKS, MAX_TRUCKS, TruckProblem

SIZE = re.compile(r"(\d{1,9})x(\d{1,9})", re.IGNORECASE | re.ASCII)

_OPENING = 8 * 60
"""The first trucks come just after this minute."""
_MINUTES_A_TRUCK = 70
"""The arrivals are spread over so many minutes for each truck that a dock has to serve."""
_MINUTES_ACROSS = 3
"""The docks stand in two rows, a minute apart within a row. A transfer to the other row takes this much longer."""
_STORAGE_SHARES = (0.6, 0.9)
"""The storage holds a share of all pallets that lies in this range."""

# Each of these ranges includes its first number and not its second.
_STAY_MINUTES = (45, 75)
_FLOWS_A_TRUCK = (2, 10)
_PALLETS_A_FLOW = (6, 60)
_PENALTY_A_PALLET = (8, 12)
_COST_A_MINUTE = (1, 4)


def generate(size: re.Match[str], rng: np.random.Generator, suffix: str) -> TruckProblem:
    """An instance like the published ones.

    Args:
        size: A match of `SIZE`. `50x10` means 50 trucks and 10 docks.
        rng: It draws the windows, the flows, the costs and the capacity.
        suffix: Goes at the end of the instance's name.

    Raises:
        InputError: The size is beyond the limits.
    """
    trucks, docks = map(int, size.groups())
    if not (1 <= trucks <= MAX_TRUCKS and 1 <= docks <= MAX_DOCKS):
        raise InputError(f"{size[0]}: there must be 1 to {MAX_TRUCKS} trucks and 1 to {MAX_DOCKS} docks")
    shift_minutes = max(1, trucks * _MINUTES_A_TRUCK // docks)
    arrivals = _OPENING + rng.integers(1, shift_minutes + 1, trucks)
    departures = arrivals + rng.integers(*_STAY_MINUTES, trucks)
    flows = _draw_flows(arrivals, departures, rng)
    costs_one_way = np.triu(rng.integers(*_COST_A_MINUTE, (docks, docks)), 1)
    all_pallets = flows[:, 2].sum()
    return TruckProblem(
        windows=np.column_stack([arrivals, departures]),
        flows=flows,
        transfer_times=_transfer_times(docks),
        transfer_costs=costs_one_way + costs_one_way.T,
        capacity=int(rng.uniform(*_STORAGE_SHARES) * all_pallets),
        name=f"Gen_{trucks}x{docks}{suffix}",
    )


def _draw_flows(arrivals: Ints, departures: Ints, rng: np.random.Generator) -> Ints:
    """Rows (from, to, pallets, penalty). Each truck sends to a few of those that have not left when it comes."""
    trucks = np.arange(len(arrivals))
    flows = []
    for source in trucks:
        candidates = np.flatnonzero((departures > arrivals[source]) & (trucks != source))
        count = min(len(candidates), int(rng.integers(*_FLOWS_A_TRUCK)))
        for target in rng.choice(candidates, count, replace=False):
            flows.append((source, target, rng.integers(*_PALLETS_A_FLOW), rng.integers(*_PENALTY_A_PALLET)))
    return np.array(flows, dtype=np.int64).reshape(-1, 4)


def _transfer_times(docks: int) -> Ints:
    docks_a_row = (docks + 1) // 2
    row, place = np.divmod(np.arange(docks), docks_a_row)
    along: Ints = np.abs(place[:, None] - place)
    across: Ints = np.where(row[:, None] != row, _MINUTES_ACROSS, 0)
    return along + across
