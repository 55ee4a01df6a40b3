"""The doors, and the distances between them."""

import math
from dataclasses import dataclass, field

import numpy as np

from crossdock.arrays import Floats
from crossdock.io.doors.vocabulary import DISTANCES, DOORS, SIDES
from crossdock.io.tables.header import word
from crossdock.io.tables.matrix import matrix_unless_list
from crossdock.io.tables.numbers import Numbers
from crossdock.io.tables.sheet import Sheet
from crossdock.io.tables.source import Dialect
from crossdock.io.tables.words import keyword, no_such
from crossdock.problems.doors.floor import Point
from crossdock.problems.doors.problem import MAX_DOORS

_NO_LIMIT = {"inf", "infinite", "unlimited", "nolimit", "none"}

Pairs = dict[tuple[str, str], float]


@dataclass
class Doors:
    """One side's. A list stays empty where the table has no such column."""

    names: list[str] = field(default_factory=list)
    capacity: list[float] = field(default_factory=list)
    max_trucks: list[float] = field(default_factory=list)
    positions: list[Point] = field(default_factory=list)


def read_doors(sheet: Sheet, dialect: Dialect, need_positions: bool) -> tuple[Doors, Doors]:
    header = dialect.columns_for(DOORS).require(sheet, ["door", "side", *(["x", "y"] if need_positions else [])])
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
            raise sheet.error(f"there are more than {MAX_DOORS:,} {side} doors, which is the limit", row)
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
    return sides["inbound"], sides["outbound"]


def read_pairs(sheet: Sheet, dialect: Dialect) -> Pairs:
    """Distances by the names of two doors, from a list or a matrix."""
    columns = dialect.columns_for(DISTANCES)
    if (header := columns.find(sheet, list(DISTANCES))) is None:
        matrix = matrix_unless_list(sheet, columns, dialect.decimal, 2 * MAX_DOORS)
        cells = np.argwhere(~np.isnan(matrix.values)).tolist()
        return {(matrix.rows[row], matrix.columns[column]): float(matrix.values[row, column]) for row, column in cells}
    first, second, values = (header.columns[name] for name in DISTANCES)
    body = header.body(sheet)
    numbers = Numbers(sheet, ((row, values) for row in body), dialect.decimal)
    pairs: Pairs = {}
    for row in body:
        pair, distance = (sheet.text(row, first), sheet.text(row, second)), numbers.get(row, values)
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
