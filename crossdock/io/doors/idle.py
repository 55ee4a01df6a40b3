"""Trucks without flow. Unless today's plan gives them a door, they must not take a place from one with freight."""

from collections.abc import Iterable

import numpy as np

from crossdock.io.tables.sheet import Sheet
from crossdock.io.tables.words import some
from crossdock.problems.doors.rules import DoorRule
from crossdock.problems.doors.side import Side


def needed_trucks(side: Side, rules: Iterable[DoorRule], sheet: Sheet) -> list[str]:
    """The names of the trucks of `side` that get a door. The others get a note on `sheet`, the table of flows.

    A truck without flow is in nobody's way unless the doors limit the number of trucks, so it stays where they do not.
    It also stays if one of the `rules` fixes it at a door, since that door is then taken.
    """
    if np.isinf(side.max_trucks).all():
        return list(side.truck_names)
    needed = side.volumes > 0
    for rule in rules:
        if rule.side == side.name and rule.kind == "fixed":
            needed[rule.truck] = True
    if not needed.any():
        raise sheet.error("has no flow, so no truck needs a door")
    if idle := [side.truck_names[truck] for truck in np.flatnonzero(~needed)]:
        sheet.note(f"these {side.truck}s have no flow, need no door and were left out: {some(idle)}")
    return [side.truck_names[truck] for truck in np.flatnonzero(needed)]
