"""A generated freight terminal as its own spreadsheets would have it: two months of shipments, doors and a plan."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta

import numpy as np

from crossdock.generating import generate
from crossdock.problems.doors.problem import DoorProblem

_TERMINAL = "terminalI_60x45"
_FIRST_DAY = date(2026, 3, 1)
_DAYS = 61
"""March and April."""
_PALLETS_A_SHIPMENT = 5
"""On average."""


def terminal_tables() -> dict[str, list[Sequence[object]]]:
    """By name, the rows of the tables `flows`, `doors` and `today`. They are the same on every call."""
    dock = generate(_TERMINAL)
    assert isinstance(dock, DoorProblem) and dock.floor is not None
    origins = [f"Trailer {101 + truck}" for truck in range(dock.inbound.trucks)]
    destinations = [f"Depot {1 + truck:02}" for truck in range(dock.outbound.trucks)]
    places = sorted(dock.floor.inbound + dock.floor.outbound)

    doors, today = [], []
    for side, kind, own_places, trucks in zip(
        dock.sides, ("Strip", "Stack"), (dock.floor.inbound, dock.floor.outbound), (origins, destinations), strict=True
    ):
        numbers = sorted(1 + places.index(place) for place in own_places)
        trucks_a_door = int(side.places[0])
        doors += [(number, kind, *map(round, places[number - 1]), trucks_a_door) for number in numbers]
        today += [(side.name, name, numbers[truck // trucks_a_door]) for truck, name in enumerate(trucks)]
    return {
        "flows": [
            ("Ship Date", "Inbound Trailer", "Dest Terminal", "Pallets"),
            *sorted(_shipments(dock, origins, destinations)),
        ],
        "doors": [("Door #", "Type", "X (ft)", "Y (ft)", "Max trailers"), *sorted(doors)],
        "today": [("side", "truck", "door"), *today],
    }


def _shipments(dock: DoorProblem, origins: list[str], destinations: list[str]) -> Iterator[tuple[str, str, str, int]]:
    """Each flow of the `dock`, in shipments on random days."""
    rng = np.random.default_rng(0)
    for origin, destination in np.argwhere(dock.flows).tolist():
        pallets = int(dock.flows[origin, destination])
        count = 1 + pallets // _PALLETS_A_SHIPMENT
        sizes = rng.multinomial(pallets, np.full(count, 1 / count))
        for size in sizes[sizes > 0].tolist():
            day = _FIRST_DAY + timedelta(days=int(rng.integers(_DAYS)))
            yield day.isoformat(), origins[origin], destinations[destination], size
