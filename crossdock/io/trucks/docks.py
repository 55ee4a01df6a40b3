"""The docks, and the minutes and costs of transfers between them."""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats
from crossdock.errors import InputError
from crossdock.io.tables.dialect import MATRIX, Dialect
from crossdock.io.tables.header import Header, word
from crossdock.io.tables.layout import PairTable, list_or_matrix, unless_a_list
from crossdock.io.tables.matrix import NamedMatrix
from crossdock.io.tables.names import without_unit
from crossdock.io.tables.numbers import Numbers
from crossdock.io.tables.sheet import Sheet
from crossdock.io.tables.totals import labels_figure, says_total
from crossdock.io.tables.units import time_unit
from crossdock.io.tables.words import counted
from crossdock.io.trucks.vocabulary import DOCKS, TRANSFERS
from crossdock.problems.trucks.problem import MAX_DOCKS

DOCK_TABLE = PairTable("docks", TRANSFERS, MAX_DOCKS, "docks")

Transfers = dict[tuple[str, str], tuple[float, float]]


class Docks(NamedTuple):
    names: list[str]
    minutes: Floats
    costs: Floats | float = 1.0


def read_docks(sheet: Sheet, dialect: Dialect, speed: float | None) -> Docks:
    """From positions, a column of names, a list of transfers, or a matrix of minutes.

    Args:
        sheet: The table.
        dialect: The user's flags.
        speed: The distance that freight moves in a minute, for docks that have positions.
    """
    columns = dialect.columns_for(DOCKS)
    if dialect.layouts.binding(DOCK_TABLE.name) != MATRIX and (header := columns.find(sheet, list(DOCKS))):
        docks, layout = _from_positions(sheet, header, dialect, speed), f"positions ({header.describe(sheet)})"
    elif speed is not None:
        raise sheet.error("--speed goes with docks that have x and y")
    elif all(len(row) == 1 for row in sheet.rows):
        docks, layout = _from_names(sheet, columns.require(sheet, ["dock"])), "the names"
    elif isinstance(found := list_or_matrix(sheet, DOCK_TABLE, dialect), Header):
        found.note_unread(sheet)
        docks, layout = _completed(sheet, _from_list(sheet, found, dialect)), f"a list ({found.describe(sheet)})"
    else:
        docks, layout = _from_matrix(sheet, found, dialect), "a matrix"
    sheet.reading = f"{layout} of {counted(len(docks.names), 'dock')}"
    return docks


def _from_names(sheet: Sheet, header: Header) -> Docks:
    names = _names(sheet, header)
    # Without its brackets, the name "Dock (north)" passes for a heading.
    heading = sheet.text(header.row, header.columns["dock"])
    if heading != without_unit(heading) and word(heading) == word(names[0]):
        raise sheet.error("the heading is missing: add a first row that says dock", header.row)
    sheet.note("has only names, so transfers take no time and cost nothing")
    return Docks(names, np.zeros((len(names), len(names))))


def _from_matrix(sheet: Sheet, matrix: NamedMatrix, dialect: Dialect) -> Docks:
    if not set(matrix.rows) & set(matrix.columns):
        error = sheet.error("needs the columns dock, x, y; or from, to, minutes; or the docks' names on both edges")
        raise unless_a_list(error, sheet, DOCK_TABLE, dialect)
    cells = np.argwhere(~np.isnan(matrix.values))
    transfers = {(matrix.rows[k], matrix.columns[l]): (float(matrix.values[k, l]), 1.0) for k, l in cells}
    return _completed(sheet, transfers, matrix.rows + matrix.columns)


def _names(sheet: Sheet, header: Header) -> list[str]:
    places = [(row, header.columns["dock"]) for row in header.filled(sheet)]
    names = sheet.names(places)
    for name, place in zip(names, places, strict=True):
        if says_total(name) or labels_figure([name]):
            raise sheet.error(f"{name!r} would be read as a dock: remove the row, or rename the dock", *place)
    return _within_limit(sheet, names)


def _within_limit(sheet: Sheet, names: list[str]) -> list[str]:
    if not 1 <= len(names) <= MAX_DOCKS:
        raise sheet.error(f"has {len(names):,} docks, and there must be 1 to {MAX_DOCKS:,}")
    return names


def _from_positions(sheet: Sheet, header: Header, dialect: Dialect, speed: float | None) -> Docks:
    if speed is None:
        raise sheet.error("has positions: give --speed, the distance that freight moves in a minute")
    if not 1e-9 < speed < 1e15:
        raise InputError(f"the speed must be a positive number, not {speed:g}")
    names = _names(sheet, header)
    places = [(row, header.columns[axis]) for row in header.filled(sheet) for axis in "xy"]
    numbers = Numbers(sheet, places, dialect.decimal)
    values = [numbers.get(*place, signed=True) for place in places]
    if None in values:
        raise sheet.error("every dock needs x and y", *places[values.index(None)])
    header.note_unread(sheet)
    points = np.array(values, dtype=np.float64).reshape(-1, 2)
    return Docks(names, np.abs(points[:, None] - points).sum(axis=2) / speed)


def _from_list(sheet: Sheet, header: Header, dialect: Dialect) -> Transfers:
    first, second, time, rate = map(header.columns.get, TRANSFERS)
    rows = header.filled(sheet)
    numbers = Numbers(sheet, ((row, column) for row in rows for column in (time, rate)), dialect.decimal)
    duration, period = time_unit(sheet, header, "minutes", "minutes"), time_unit(sheet, header, "cost", "cost a minute")
    transfers: Transfers = {}
    for row in rows:
        pair, minutes = (sheet.text(row, first), sheet.text(row, second)), numbers.get(row, time)
        cost = 1.0 if rate is None else numbers.get(row, rate)
        if not all(pair) or minutes is None or cost is None:
            gaps = ((not pair[0], first), (not pair[1], second), (minutes is None, time), (True, rate))
            raise sheet.error("a value is missing", row, next(column for missing, column in gaps if missing))
        values = minutes * duration, cost / period
        if transfers.setdefault(pair, values) != values:
            raise sheet.error("an earlier row gives other values for these docks", row)
    return transfers


def _completed(sheet: Sheet, transfers: Transfers, order: list[str] | None = None) -> Docks:
    """A pair that is given one way holds both ways, and staying at a dock takes no time unless a row says so."""
    names = _within_limit(sheet, list(dict.fromkeys(order or (name for pair in transfers for name in pair))))
    back = {(second, first): values for (first, second), values in transfers.items()}
    known = {(name, name): (0.0, 1.0) for name in names} | back | transfers
    try:
        values = np.array([[known[first, second] for second in names] for first in names])
    except KeyError as error:
        raise sheet.error("there is no transfer time from dock {!r} to dock {!r}".format(*error.args[0])) from None
    return Docks(names, values[..., 0], values[..., 1])
