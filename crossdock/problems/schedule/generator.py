"""Random instances with the ranges that the published files show."""

import re

import numpy as np

from crossdock.arrays import Ints
from crossdock.errors import InputError
from crossdock.problems.schedule.arguments import ARRIVAL, DURATION, LATEST
from crossdock.problems.schedule.problem import ScheduleProblem

SIZE = re.compile(r"schedule_(\d{1,9})x(\d{1,9})([ABC])?", re.IGNORECASE | re.ASCII)

_MOST_TRUCKS, _MOST_DOORS = 1_000, 1_000
"""On each side. Sets B and C have a flow for every pair of trucks."""
_TRIP_LOAD = 20
_MINUTES_ACROSS = 3
"""A trip between facing doors. Each further door adds a minute."""
_SHARE_WITH_FLOW = {"A": 0.3, "B": 1.0, "C": 1.0}
"""By set, the share of the pairs of trucks that have freight."""
_MINUTES_A_TRUCK_AT_A_DOOR = 60
"""In sets A and B, the arrivals are spread over so many minutes for each truck that a door has to serve."""
_CROWDED_MINUTES_A_TRUCK = 2
"""In set C they are spread over so many for each truck, however many doors there are."""
_OUTBOUND_DELAY = 15
"""The outbound trucks come so many minutes later."""

# Each of these ranges includes its first number and not its second.
_MINUTES_UNTIL_EXPECTED = (25, 41)
_FURTHER_MINUTES_UNTIL_LATEST = (10, 16)
_DURATIONS = (5, 11)
_PALLETS_A_FLOW = (6, 61)
_PENALTY_A_PALLET = (15, 26)


def generate(size: re.Match[str], rng: np.random.Generator, suffix: str) -> ScheduleProblem:
    """An instance like the published ones.

    Args:
        size: A match of `SIZE`. `schedule_30x6C` means 30 trucks and 6 doors a side, as in set C. A is the default.
        rng: It draws the times and the flows.
        suffix: Goes at the end of the instance's name.

    Raises:
        InputError: The size is beyond the limits.
    """
    trucks, doors, letter = int(size[1]), int(size[2]), (size[3] or "A").upper()
    if not (1 <= trucks <= _MOST_TRUCKS and 1 <= doors <= _MOST_DOORS):
        raise InputError(f"{size[0]}: a side must have 1 to {_MOST_TRUCKS} trucks and 1 to {_MOST_DOORS} doors")
    span = _CROWDED_MINUTES_A_TRUCK * trucks if letter == "C" else _MINUTES_A_TRUCK_AT_A_DOOR * trucks // doors
    inbound = _draw_trucks(rng.integers(0, span + 1, trucks), rng)
    outbound = _draw_trucks(_OUTBOUND_DELAY + rng.integers(0, span + 1, trucks), rng)
    _make_room(outbound, doors)
    source, target = np.nonzero(rng.random((trucks, trucks)) < _SHARE_WITH_FLOW[letter])
    pallets, penalties = (rng.integers(*limits, len(source)) for limits in (_PALLETS_A_FLOW, _PENALTY_A_PALLET))
    flows = np.column_stack([source, trucks + target, pallets, penalties])
    distances = _MINUTES_ACROSS + np.abs(np.arange(doors)[:, None] - np.arange(doors))
    name = f"Gen_schedule_{trucks}x{doors}{letter}{suffix}"
    return ScheduleProblem(inbound, outbound, flows, distances, _TRIP_LOAD, name)


def _draw_trucks(arrivals: Ints, rng: np.random.Generator) -> Ints:
    expected = arrivals + rng.integers(*_MINUTES_UNTIL_EXPECTED, len(arrivals))
    latest = expected + rng.integers(*_FURTHER_MINUTES_UNTIL_LATEST, len(arrivals))
    return np.column_stack([arrivals, expected, latest, rng.integers(*_DURATIONS, len(arrivals))])


def _make_room(trucks: Ints, doors: int) -> None:
    """Put off the latest departure of any of the `trucks` that so many `doors` cannot serve in the order of arrival."""
    free_from = np.zeros(doors, dtype=np.int64)
    for truck in np.argsort(trucks[:, ARRIVAL], kind="stable"):
        door = free_from.argmin()
        free_from[door] = max(free_from[door], trucks[truck, ARRIVAL]) + trucks[truck, DURATION]
        trucks[truck, LATEST] = max(trucks[truck, LATEST], free_from[door])
