"""The doors, and the distances between them."""

import math
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from crossdock.arrays import Floats
from crossdock.io.doors.vocabulary import DISTANCES, DOORS, SIDES
from crossdock.io.tables.dialect import Dialect
from crossdock.io.tables.header import Header, word
from crossdock.io.tables.layout import PairTable, list_or_matrix
from crossdock.io.tables.matrix import NamedMatrix
from crossdock.io.tables.numbers import Numbers
from crossdock.io.tables.sheet import Sheet
from crossdock.io.tables.totals import labels_figure, says_figure, says_total
from crossdock.io.tables.words import counted, keyword, no_such
from crossdock.problems.doors.floor import Point
from crossdock.problems.doors.problem import MAX_DOORS

_NO_LIMIT = {"inf", "infinite", "unlimited", "nolimit", "none"}
"""What a cell may say in place of a limit."""

DOOR_FIELDS = ("door", "side")
"""The columns that every table of doors has."""

Pairs = dict[tuple[str, str], float]
"""Distances by the names of two doors."""


@dataclass
class Doors:
    """The doors of one side. A list stays empty where the table has no such column."""

    names: list[str] = field(default_factory=list)
    """In the order of the table."""
    capacity: list[float] = field(default_factory=list)
    """By door, the most flow, which may be infinite."""
    max_trucks: list[float] = field(default_factory=list)
    """By door, the most trucks, which may be infinite."""
    positions: list[Point] = field(default_factory=list)
    """The x and y of the doors that have both. They are of use only if all do."""


def read_doors(sheet: Sheet, dialect: Dialect, need_positions: bool) -> tuple[Doors, Doors]:
    """Read the table of doors.

    Args:
        sheet: The table.
        dialect: The user's flags.
        need_positions: Whether every door must have x and y, because there is no table of distances.

    Returns:
        The inbound and the outbound doors.

    Raises:
        InputError: A column or a value is missing or wrong, or a side has no doors or too many.
    """
    required = [*DOOR_FIELDS, "x", "y"] if need_positions else DOOR_FIELDS
    header = dialect.columns_for(DOORS).require(sheet, required)
    body, columns = header.filled(sheet), header.columns
    numeric = [columns.get(name) for name in ("capacity", "max_trucks", "x", "y")]
    numbers = Numbers(sheet, ((row, column) for row in body for column in numeric), dialect.decimal)
    sides = {name: Doors() for name in SIDES}
    for row in body:
        side = keyword(sheet, row, columns["side"], SIDES)
        doors = sides[side]
        doors.names.append(_new_name(sheet, row, columns["door"], doors, side))
        if "capacity" in columns:
            doors.capacity.append(_limit(sheet, numbers, row, columns["capacity"]))
        if "max_trucks" in columns:
            most = _limit(sheet, numbers, row, columns["max_trucks"])
            if math.isfinite(most) and not most.is_integer():
                raise sheet.error(f"{most:g} is no whole number of trucks", row, columns["max_trucks"])
            doors.max_trucks.append(most)
        x = numbers.get(row, columns.get("x"), signed=True)
        y = numbers.get(row, columns.get("y"), signed=True)
        if x is not None and y is not None:
            doors.positions.append((x, y))
        elif need_positions:
            empty = columns["x"] if x is None else columns["y"]
            raise sheet.error("without a table of distances, every door needs x and y", row, empty)
    for side, doors in sides.items():
        if not doors.names:
            raise sheet.error(f"there is no {side} door")
    header.note_unread(sheet)
    counts = " and ".join(counted(len(doors.names), f"{side} door") for side, doors in sides.items())
    sheet.reading = f"{counts} ({header.describe(sheet)})"
    return sides["inbound"], sides["outbound"]


def _new_name(sheet: Sheet, row: int, column: int, doors: Doors, side: str) -> str:
    """The name in this cell, if the side can take one more door of that name."""
    name = sheet.text(row, column)
    if not name:
        raise sheet.error("the name is missing", row, column)
    if name in doors.names:
        raise sheet.error(f"the {side} door {name!r} appears twice", row, column)
    if len(doors.names) == MAX_DOORS:
        raise sheet.too_many(MAX_DOORS, f"{side} doors")
    return name


def _limit(sheet: Sheet, numbers: Numbers, row: int, column: int) -> float:
    """The number in this cell, and infinity if it is empty or says that there is no limit."""
    if word(sheet.text(row, column)) in _NO_LIMIT:
        return math.inf
    value = numbers.get(row, column)
    return math.inf if value is None else value


def distance_table(with_doors: bool) -> PairTable:
    """What a table of distances is like.

    If it comes `with_doors`, a table that tells the sides apart, then each of its edges may have the doors of both.
    """
    if with_doors:
        return PairTable("distances", DISTANCES, 2 * MAX_DOORS, "doors")
    return PairTable("distances", DISTANCES, MAX_DOORS, "doors a side")


def read_pairs(sheet: Sheet, dialect: Dialect, doors: Collection[str]) -> Pairs:
    """Read the table of distances, which is a list or a matrix.

    Args:
        sheet: The table.
        dialect: The user's flags.
        doors: The names in the table of doors, if there is one.

    Raises:
        InputError: A value is missing or wrong, or a pair has two different distances.
    """
    found = list_or_matrix(sheet, distance_table(bool(doors)), dialect, doors)
    if isinstance(found, NamedMatrix):
        sheet.reading = f"a matrix of {len(found.rows):,} by {len(found.columns):,} doors"
        cells = np.argwhere(~np.isnan(found.values)).tolist()
        return {(found.rows[row], found.columns[column]): float(found.values[row, column]) for row, column in cells}
    pairs = _listed_pairs(sheet, found, dialect)
    sheet.reading = f"a list ({found.describe(sheet)}) of {counted(len(pairs), 'distance')}"
    return pairs


def _listed_pairs(sheet: Sheet, header: Header, dialect: Dialect) -> Pairs:
    first, second, values = (header.columns[name] for name in DISTANCES)
    body = header.body(sheet)
    numbers = Numbers(sheet, ((row, values) for row in body), dialect.decimal)
    is_figure = cache(says_figure)
    pairs: Pairs = {}
    for row in body:
        pair = sheet.text(row, first), sheet.text(row, second)
        distance = numbers.get(row, values)
        if is_figure(pair[0]) and (labels_figure(pair) or all(map(says_total, pair))):
            sheet.note("holds a figure such as an average, and was left out", row)
            continue
        if distance is None:
            continue
        if not all(pair):
            raise sheet.error("a door is missing", row, second if pair[0] else first)
        earlier = pairs.setdefault(pair, distance)
        if earlier != distance:
            raise sheet.error(f"an earlier row gives {earlier:g} for these doors", row, values)
    return pairs


def distances_between(sheet: Sheet, pairs: Pairs, inbound: list[str], outbound: list[str]) -> Floats:
    """The matrix of distances, inbound doors by outbound doors.

    Args:
        sheet: The table of distances, which errors name.
        pairs: What it holds. A pair may be given in either order, unless some name is on both sides: then the inbound
            door comes first.
        inbound: The names of the inbound doors.
        outbound: The names of the outbound doors.

    Raises:
        InputError: The table has an unknown door, or lacks a distance.
    """
    known = {*inbound, *outbound}
    for name in dict.fromkeys(name for pair in pairs for name in pair):
        if name not in known:
            raise sheet.error(no_such(name, "door", inbound + outbound))
    if len(known) == len(inbound) + len(outbound):
        turned_round = {(second, first): distance for (first, second), distance in pairs.items()}
        pairs = turned_round | pairs
    try:
        return np.array([[pairs[first, second] for second in outbound] for first in inbound])
    except KeyError as error:
        first, second = error.args[0]
        raise sheet.error(f"there is no distance from door {first!r} to door {second!r}") from None
