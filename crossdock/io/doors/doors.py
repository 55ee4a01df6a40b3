"""The doors, and the distances between them."""

import difflib
import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

import numpy as np

from crossdock.arrays import Floats
from crossdock.io.doors.vocabulary import DISTANCES, DOOR_SIDES, DOORS, EITHER, SIDES
from crossdock.io.tables.dialect import Dialect
from crossdock.io.tables.header import Header
from crossdock.io.tables.layout import list_or_matrix
from crossdock.io.tables.matrix import NamedMatrix
from crossdock.io.tables.names import word
from crossdock.io.tables.numbers import Numbers
from crossdock.io.tables.sheet import Sheet
from crossdock.io.tables.table import Table
from crossdock.io.tables.units import distance_unit, quantity_unit
from crossdock.io.tables.unread import NO_LIMIT, UnreadColumns
from crossdock.io.tables.words import keyword, no_such, some
from crossdock.problems.counts import counted
from crossdock.problems.doors.floor import Point
from crossdock.problems.doors.problem import MAX_DOORS

Pairs = dict[tuple[str, str], float]
"""Distances by the names of two doors."""


@dataclass
class Doors:
    """The doors of one side. A list stays empty where the table has no such column."""

    names: list[str] = field(default_factory=list)
    """In the order of the table."""
    capacity: list[float] = field(default_factory=list)
    """By door, the most flow, which may be infinite."""
    capacity_unit: str = ""
    """What the table counts the capacities in, if it says so."""
    max_trucks: list[float] = field(default_factory=list)
    """By door, the most trucks, which may be infinite."""
    positions: list[Point] = field(default_factory=list)
    """The x and y of the doors that have both. They are of use only if all do."""
    either: list[int] = field(default_factory=list)
    """The doors that the other side has too. Both sides list them in the same order."""


def door_table(all_either: bool) -> Table:
    """What a table of doors is like. It needs no sides if `all_either`: every door serves either direction."""
    needed = ["door"] if all_either else ["door", "side"]
    shown_by = [[*needed, *further] for further in (["x", "y"], ["capacity"], ["max_trucks"])]
    return Table("doors", DOORS, needed, 2 * MAX_DOORS, "doors", shown_by=shown_by)


def read_doors(
    sheet: Sheet, dialect: Dialect, need_positions: bool, all_either: bool
) -> tuple[Doors, Doors, UnreadColumns]:
    """Read the table of doors.

    Args:
        sheet: The table.
        dialect: The user's flags.
        need_positions: Whether every door must have x and y, because there is no table of distances.
        all_either: Whether every door serves either direction, so that no column of sides is read.

    Returns:
        The inbound and the outbound doors, and the table's other columns. A door for either direction is on both sides.

    Raises:
        InputError: A column or a value is missing or wrong, or a side has no doors or too many.
    """
    required = list(door_table(all_either).needed)
    if need_positions:
        required += ["x", "y"]
    header = dialect.columns_for(DOORS).require(sheet, required)
    body, columns = header.filled(sheet), header.columns
    numeric = [columns.get(name) for name in ("capacity", "max_trucks", "x", "y")]
    numbers = Numbers(sheet, ((row, column) for row in body for column in numeric), dialect.decimal)
    sides = {name: Doors(capacity_unit=quantity_unit(header.heading(sheet, "capacity"))) for name in SIDES}
    counts = dict.fromkeys(DOOR_SIDES, 0)
    for row in body:
        side = EITHER if all_either else keyword(sheet, row, columns["side"], DOOR_SIDES)
        counts[side] += 1
        for own in SIDES if side == EITHER else [side]:
            doors = sides[own]
            if side == EITHER:
                doors.either.append(len(doors.names))
            doors.names.append(_new_name(sheet, row, columns["door"], doors, own))
            _add_limits(doors, sheet, numbers, row, columns)
            _add_position(doors, sheet, numbers, row, columns, need_positions)
    for side, doors in sides.items():
        if not doors.names:
            raise sheet.error(f"there is no {side} door")
    if need_positions:
        sheet.unit = unit_of_positions(sheet, header)
    kinds = [doors_in_words(count, side) for side, count in counts.items() if count]
    sheet.reading = f"{' and '.join(kinds)} ({header.describe(sheet)})"
    return sides["inbound"], sides["outbound"], UnreadColumns(sheet, header, body, dialect.columns_for(DOORS))


def doors_in_words(count: int, side: str) -> str:
    """So many doors of a `side`, as in "2 inbound doors". The `count` may also be that of the side `either`."""
    if side == EITHER:
        return f"{counted(count, 'door')} for either direction"
    return counted(count, f"{side} door")


def unit_of_positions(sheet: Sheet, header: Header) -> str:
    """That of x and y in a `sheet` with this `header`, if it names one. Raises an `InputError` if it names two."""
    units = {distance_unit(header.heading(sheet, axis)) for axis in "xy"} - {""}
    if len(units) > 1:
        raise sheet.error("x and y must have the same unit", header.row)
    return units.pop() if units else ""


def _add_limits(doors: Doors, sheet: Sheet, numbers: Numbers, row: int, columns: Mapping[str, int]) -> None:
    if "capacity" in columns:
        doors.capacity.append(_limit(sheet, numbers, row, columns["capacity"]))
    if "max_trucks" in columns:
        most = _limit(sheet, numbers, row, columns["max_trucks"])
        if math.isfinite(most) and not most.is_integer():
            raise sheet.error(f"{most:g} is no whole number of trucks", row, columns["max_trucks"])
        doors.max_trucks.append(most)


def _add_position(
    doors: Doors, sheet: Sheet, numbers: Numbers, row: int, columns: Mapping[str, int], is_needed: bool
) -> None:
    x = numbers.get(row, columns.get("x"), signed=True, shared=True)
    y = numbers.get(row, columns.get("y"), signed=True, shared=True)
    if x is not None and y is not None:
        doors.positions.append((x, y))
    elif is_needed:
        empty = columns["x"] if x is None else columns["y"]
        raise sheet.error("without a table of distances, every door needs x and y", row, empty)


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
    if word(sheet.text(row, column)) in NO_LIMIT:
        return math.inf
    value = numbers.get(row, column)
    return math.inf if value is None else value


def distance_table(with_doors: bool) -> Table:
    """What a table of distances is like.

    If it comes `with_doors`, a table that tells the sides apart, then each of its edges may have the doors of both.
    """
    most, what = (2 * MAX_DOORS, "doors") if with_doors else (MAX_DOORS, "doors a side")
    return Table("distances", DISTANCES, list(DISTANCES), most, what, has_pairs=True)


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
        sheet.reading = f"{found.layout} of {len(found.rows):,} by {len(found.columns):,} doors"
        sheet.unit = distance_unit(found.caption)
        cells = np.argwhere(~np.isnan(found.values)).tolist()
        return {(found.rows[row], found.columns[column]): float(found.values[row, column]) for row, column in cells}
    pairs = _listed_pairs(sheet, found, dialect, doors)
    sheet.reading = f"a list ({found.describe(sheet)}) of {counted(len(pairs), 'distance')}"
    sheet.unit = distance_unit(found.heading(sheet, "distance"))
    return pairs


def _listed_pairs(sheet: Sheet, header: Header, dialect: Dialect, doors: Collection[str]) -> Pairs:
    first, second, values = (header.columns[name] for name in DISTANCES)
    body = header.filled(sheet, doors)
    numbers = Numbers(sheet, ((row, values) for row in body), dialect.decimal)
    pairs: Pairs = {}
    for row in body:
        pair = sheet.text(row, first), sheet.text(row, second)
        distance = numbers.get(row, values, shared=True)
        if distance is None:
            continue
        if not all(pair):
            raise sheet.error("a door is missing", row, second if pair[0] else first)
        earlier = pairs.setdefault(pair, distance)
        if earlier != distance:
            raise sheet.error(f"an earlier row gives {earlier:g} for these doors", row, values)
    return pairs


def distances_between(sheet: Sheet, pairs: Pairs, inbound: Doors, outbound: Doors) -> Floats:
    """The matrix of distances, inbound doors by outbound doors.

    Args:
        sheet: The table of distances, which errors name.
        pairs: What it holds. A pair may be given in either order, unless an inbound door has the name of another
            outbound door: then the inbound door comes first. No door needs a distance to itself.
        inbound: The inbound doors.
        outbound: The outbound doors.

    Raises:
        InputError: The table lacks a distance.
    """
    known = {*inbound.names, *outbound.names}
    unused = [name for name in dict.fromkeys(name for pair in pairs for name in pair) if name not in known]
    if unused:
        sheet.note(f"these doors are not in the table of doors, so their distances were left out: {some(unused)}")
    either = {inbound.names[door] for door in inbound.either}
    if set(inbound.names) & set(outbound.names) == either:
        turned_round = {(second, first): distance for (first, second), distance in pairs.items()}
        pairs = turned_round | pairs
    pairs = pairs | {(name, name): 0.0 for name in either}
    try:
        return np.array([[pairs[first, second] for second in outbound.names] for first in inbound.names])
    except KeyError as error:
        first, second = error.args[0]
        cause = f"there is no distance from door {first!r} to door {second!r}"
        if either & {first, second}:
            cause += "; a door for either direction needs one to every other door"
        if unused:
            cause += f"; {no_such(_likeliest_slip(unused, first, second), 'door', inbound.names + outbound.names)}"
        raise sheet.error(cause) from None


def _likeliest_slip(unknown: list[str], *doors: str) -> str:
    """Of some `unknown` names, the one that is most like one of the `doors`."""
    return max(unknown, key=lambda name: max(difflib.SequenceMatcher(None, name, door).ratio() for door in doors))
