"""The trucks of today's plan that have no freight. Each keeps a door, wherever it could be in another's way."""

from collections.abc import Iterable

import numpy as np

from crossdock.errors import InputError
from crossdock.io.doors.entries import Entry
from crossdock.io.doors.plans import Directory
from crossdock.io.tables.names import word
from crossdock.io.tables.totals import says_total
from crossdock.io.tables.words import some
from crossdock.problems.comparison import Assignment
from crossdock.problems.doors.any_dock import AnyDock
from crossdock.problems.doors.side import Side
from crossdock.problems.flexible.splitting import SplitSide

_NO_TRUCK = ("", "empty", "free", "na", "none", "spare", "unused", "vacant")
"""What planners write at a door that has no truck."""


def place_of_a_stranger(problem: AnyDock, entry: Entry, directory: Directory) -> list[Assignment]:
    """The place, if any, of the truck of an `entry` that the `directory` of the `problem` does not know.

    Raises:
        InputError: Its side is not clear, and would matter.
    """
    if says_total(entry.truck) or word(entry.truck) in _NO_TRUCK:
        return []
    doors = directory.doors_named(entry.side, entry.door)
    if len({side.name for side, _ in doors}) > 1 and any(_is_contested(problem, side) for side, _ in doors):
        raise InputError(
            f"{entry.truck!r} has no freight, and its door {entry.door!r} is on both sides: add a column side"
        )
    return [Assignment(side.name, entry.truck, side.door_names[door]) for side, door in doors[:1]]


def holding_places(problem: AnyDock, without_freight: Iterable[Assignment]) -> tuple[Assignment, ...]:
    """Those of the trucks `without_freight` that hold a place. They lose it only if the others need every place.

    Raises:
        InputError: The `problem` has room for some of them, but not for all.
    """
    without_freight = list(dict.fromkeys(without_freight))
    idle = []
    for side in problem.sides:
        own = [each for each in without_freight if each.side == side.name]
        names = list(dict.fromkeys(each.truck for each in own))
        spare = side.max_trucks.sum() - (side.fewest.sum() if isinstance(side, SplitSide) else side.trucks)
        if not _is_contested(problem, side) or spare <= 0:
            continue
        if spare < len(names):
            raise InputError(
                f"the {side.truck}s {some(names)} have no freight, and the {side.name} doors have room for only "
                f"{spare:.0f} of them: take those that may lose their doors out of the plan"
            )
        idle += own
    return tuple(idle)


def _is_contested(problem: AnyDock, side: Side) -> bool:
    """Whether a truck without freight can keep another from a door of this `side`."""
    return bool(problem.either) or bool(np.isfinite(side.max_trucks).any())
