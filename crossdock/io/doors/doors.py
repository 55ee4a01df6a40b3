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

DOOR_FIELDS = ("door", "side")
"""The columns that every table of doors has."""

Pairs = dict[tuple[str, str], float]


@dataclass
class Doors:
    """One side's. A list stays empty where the table has no such column."""

    names: list[str] = field(default_factory=list)
    capacity: list[float] = field(default_factory=list)
    max_trucks: list[float] = field(default_factory=list)
    positions: list[Point] = field(default_factory=list)


def read_doors(sheet: Sheet, dialect: Dialect, need_positions: bool) -> tuple[Doors, Doors]:
    header = dialect.columns_for(DOORS).require(sheet, [*DOOR_FIELDS, *(["x", "y"] if need_positions else [])])
    body, columns = header.filled(sheet), header.columns
    numeric = [columns.get(name) for name in ("capacity", "max_trucks", "x", "y")]
    numbers = Numbers(sheet, ((row, column) for row in body for column in numeric), dialect.decimal)
    sides = {name: Doors() for name in SIDES}
    for row in body:
        side, name = keyword(sheet, row, columns["side"], SIDES), sheet.text(row, columns["door"])
        doors = sides[side]
        if not name or name in doors.names:
            raise sheet.error(
                f"the {side} door {name!r} appears twice" if name else "the name is missing", row, columns["door"]
            )
        if len(doors.names) == MAX_DOORS:
            raise sheet.too_many(MAX_DOORS, f"{side} doors")
        doors.names.append(name)
        for key, limits in (("capacity", doors.capacity), ("max_trucks", doors.max_trucks)):
            if key in columns:
                value = None if word(sheet.text(row, columns[key])) in _NO_LIMIT else numbers.get(row, columns[key])
                if key == "max_trucks" and value is not None and not value.is_integer():
                    raise sheet.error(f"{value:g} is no whole number of trucks", row, columns[key])
                limits.append(math.inf if value is None else value)
        x, y = (numbers.get(row, columns.get(axis), signed=True) for axis in "xy")
        if x is not None and y is not None:
            doors.positions.append((x, y))
        elif need_positions:
            raise sheet.error(
                "without a table of distances, every door needs x and y", row, columns["x" if x is None else "y"]
            )
    for side, doors in sides.items():
        if not doors.names:
            raise sheet.error(f"there is no {side} door")
    header.note_unread(sheet)
    counts = " and ".join(counted(len(doors.names), f"{side} door") for side, doors in sides.items())
    sheet.reading = f"{counts} ({header.describe(sheet)})"
    return sides["inbound"], sides["outbound"]


def distance_table(with_doors: bool) -> PairTable:
    """`with_doors` says that a table of doors tells the sides apart, so that each edge may have the doors of both."""
    if with_doors:
        return PairTable("distances", DISTANCES, 2 * MAX_DOORS, "doors")
    return PairTable("distances", DISTANCES, MAX_DOORS, "doors a side")


def read_pairs(sheet: Sheet, dialect: Dialect, doors: Collection[str]) -> Pairs:
    """Distances by the names of two doors, from a list or a matrix. `doors` has those of the table of doors, if any."""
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
        pair, distance = (sheet.text(row, first), sheet.text(row, second)), numbers.get(row, values)
        if is_figure(pair[0]) and (labels_figure(pair) or all(map(says_total, pair))):
            sheet.note("holds a figure such as an average, and was left out", row)
            continue
        if distance is not None and not all(pair):
            raise sheet.error("a door is missing", row, second if pair[0] else first)
        if distance is not None and pairs.setdefault(pair, distance) != distance:
            raise sheet.error(f"an earlier row gives {pairs[pair]:g} for these doors", row, values)
    return pairs


def distances_between(sheet: Sheet, pairs: Pairs, inbound: list[str], outbound: list[str]) -> Floats:
    """A pair may be given in either order, unless a name is on both sides: then inbound comes first."""
    known = {*inbound, *outbound}
    for name in dict.fromkeys(name for pair in pairs for name in pair):
        if name not in known:
            raise sheet.error(no_such(name, "door", inbound + outbound))
    if len(known) == len(inbound) + len(outbound):
        pairs = {(second, first): distance for (first, second), distance in pairs.items()} | pairs
    try:
        return np.array([[pairs[first, second] for second in outbound] for first in inbound])
    except KeyError as error:
        raise sheet.error("there is no distance from door {!r} to door {!r}".format(*error.args[0])) from None
