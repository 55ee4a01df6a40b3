"""Random instances with the ranges that the published files show."""

import re

import numpy as np

from crossdock.errors import InputError
from crossdock.problems.trucks.problem import MAX_DOCKS, MAX_TRUCKS, TruckProblem

SIZE = re.compile(r"(\d{1,9})x(\d{1,9})", re.IGNORECASE | re.ASCII)

_OPENING = 8 * 60
_MINUTES_A_TRUCK = 70
_ACROSS = 3


def generate(size: re.Match[str], rng: np.random.Generator, suffix: str) -> TruckProblem:
    """The size `50x10` means 50 trucks and 10 docks."""
    trucks, docks = map(int, size.groups())
    if not (1 <= trucks <= MAX_TRUCKS and 1 <= docks <= MAX_DOCKS):
        raise InputError(f"{size[0]}: there must be 1 to {MAX_TRUCKS} trucks and 1 to {MAX_DOCKS} docks")
    arrivals = _OPENING + rng.integers(1, max(1, trucks * _MINUTES_A_TRUCK // docks) + 1, trucks)
    departures = arrivals + rng.integers(45, 75, trucks)
    flows = []
    for source in range(trucks):
        later = np.flatnonzero((departures > arrivals[source]) & (np.arange(trucks) != source))
        for target in rng.choice(later, min(len(later), int(rng.integers(2, 10))), replace=False):
            flows.append((source, target, rng.integers(6, 60), rng.integers(8, 12)))
    row, place = np.divmod(np.arange(docks), (docks + 1) // 2)
    times = np.abs(place[:, None] - place) + _ACROSS * (row[:, None] != row)
    costs = np.triu(rng.integers(1, 4, (docks, docks)), 1)
    capacity = int(rng.uniform(0.6, 0.9) * sum(flow[2] for flow in flows))
    windows = np.column_stack([arrivals, departures])
    return TruckProblem(windows, np.array(flows), times, costs + costs.T, capacity, f"Gen_{trucks}x{docks}{suffix}")
