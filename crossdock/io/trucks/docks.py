"""The docks, and the minutes and costs of transfers between them."""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats
from crossdock.errors import InputError
from crossdock.io.tables.dialect import MATRIX, Dialect
from crossdock.io.tables.header import Header, word
from crossdock.io.tables.layout import PairTable, list_or_matrix, unless_a_list
from crossdock.io.tables.matrix import NamedMatrix
from crossdock.io.tables.names import is_number, without_unit
from crossdock.io.tables.numbers import Numbers
from crossdock.io.tables.sheet import Sheet, text_of
from crossdock.io.tables.totals import labels_figure, says_total
from crossdock.io.tables.units import time_unit
from crossdock.io.trucks.vocabulary import DOCKS, TRANSFERS, TYPE
from crossdock.problems.counts import counted
from crossdock.problems.trucks.problem import MAX_DOCKS

DOCK_TABLE = PairTable("docks", TRANSFERS, MAX_DOCKS, "docks")

Transfers = dict[tuple[str, str], tuple[float, float]]
"""By the names of two docks, the minutes of a transfer between them and its cost a minute."""

_USUAL_COST = 1.0
"""What a minute of transfer costs where no table says."""
_SLOWEST, _FASTEST = 1e-9, 1e15
"""A speed must lie between these."""


class Docks(NamedTuple):
    """What a table of docks says."""

    names: list[str]
    """In the order in which the table first has them."""
    minutes: Floats
    """Docks by docks, how long a transfer takes."""
    costs: Floats | float = _USUAL_COST
    """Docks by docks, what each of those minutes costs, or one number for all."""
    types: list[str] | None = None
    """By dock, if the table has a row for each. They are empty where it has none."""


def read_docks(sheet: Sheet, dialect: Dialect, speed: float | None) -> Docks:
    """Read the docks from their positions, a column of names, a list of transfers, or a matrix of minutes.

    Args:
        sheet: The table.
        dialect: The user's flags.
        speed: The distance that freight moves in a minute, for docks that have positions.

    Raises:
        InputError: The table is none of these or lacks a value, or the speed is missing or does not go with it.
    """
    docks, layout = _in_any_layout(sheet, dialect, speed)
    sheet.reading = f"{layout} of {counted(len(docks.names), 'dock')}"
    return docks


def numbered_docks(count: int) -> Docks:
    """So many docks as `count`, which are named from 1, with transfers that take no time."""
    if not 1 <= count <= MAX_DOCKS:
        raise InputError(f"there must be 1 to {MAX_DOCKS:,} docks, not {count:,}")
    return Docks([str(number) for number in range(1, count + 1)], np.zeros((count, count)))


def _in_any_layout(sheet: Sheet, dialect: Dialect, speed: float | None) -> tuple[Docks, str]:
    """The docks, and the words for the layout in which they were found."""
    columns = dialect.columns_for(DOCKS | TYPE)
    if dialect.layouts.binding(DOCK_TABLE.name) != MATRIX:
        header = columns.find(sheet, list(DOCKS))
        if header is not None:
            return _from_positions(sheet, header, dialect, speed), f"positions ({header.describe(sheet)})"
    if speed is not None:
        raise sheet.error("--speed goes with docks that have x and y")
    if all(len(row) == 1 for row in sheet.rows):
        return _from_names(sheet, columns.require(sheet, ["dock"])), "the names"
    header = _names_with_remarks(sheet, dialect)
    if header is not None:
        header.note_unread(sheet)
        return _from_names(sheet, header), f"the names ({header.describe(sheet)})"
    found = list_or_matrix(sheet, DOCK_TABLE, dialect)
    if isinstance(found, NamedMatrix):
        return _from_matrix(sheet, found, dialect), "a matrix"
    found.note_unread(sheet)
    transfers = _from_list(sheet, found, dialect)
    return _completed(sheet, transfers), f"a list ({found.describe(sheet)})"


def _names_with_remarks(sheet: Sheet, dialect: Dialect) -> Header | None:
    """The header of a list of names, if its other columns can hold neither positions nor transfers."""
    if dialect.layouts.binding(DOCK_TABLE.name):
        return None
    header = dialect.columns_for({"dock": DOCKS["dock"]} | TYPE).find(sheet, ["dock"])
    if header is None or dialect.columns_for(DOCKS | TRANSFERS | TYPE).fields_in(
        sheet, header.row
    ).keys() - TYPE.keys() != {"dock"}:
        return None
    dock_column = header.columns["dock"]
    rows = [sheet.rows[row] for row in range(header.row, len(sheet.rows))]
    names = {text_of(cells[dock_column]) for cells in rows[1:] if len(cells) > dock_column} - {""}
    others = [
        (column, text_of(cell))
        for cells in rows
        for column, cell in enumerate(cells)
        if column not in header.columns.values()
    ]
    with_numbers = {column for column, text in others if is_number(text)}
    # A matrix and a list of transfers name the docks a second time, and positions take two columns of numbers.
    names_again = any(text in names and not is_number(text) for _, text in others)
    if not names or names_again or len(with_numbers) > 1 or names & set(map(text_of, rows[0])):
        return None
    return header


def _from_names(sheet: Sheet, header: Header) -> Docks:
    names = _names(sheet, header)
    # Without its brackets, the name "Dock (north)" passes for a heading.
    heading = sheet.text(header.row, header.columns["dock"])
    if heading != without_unit(heading) and word(heading) == word(names[0]):
        raise sheet.error("the heading is missing: add a first row that says dock", header.row)
    sheet.note("has neither places nor minutes, so transfers take no time and cost nothing")
    return Docks(names, np.zeros((len(names), len(names))), types=_types(sheet, header))


def _types(sheet: Sheet, header: Header) -> list[str]:
    return [sheet.text(row, header.columns.get("type")) for row in header.filled(sheet)]


def _from_matrix(sheet: Sheet, matrix: NamedMatrix, dialect: Dialect) -> Docks:
    if not set(matrix.rows) & set(matrix.columns):
        error = sheet.error("needs the columns dock, x, y; or from, to, minutes; or the docks' names on both edges")
        raise unless_a_list(error, sheet, DOCK_TABLE, dialect)
    cells = np.argwhere(~np.isnan(matrix.values))
    transfers = {(matrix.rows[k], matrix.columns[l]): (float(matrix.values[k, l]), _USUAL_COST) for k, l in cells}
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
    if not _SLOWEST < speed < _FASTEST:
        raise InputError(f"the speed must be a positive number, not {speed:g}")
    names = _names(sheet, header)
    places = [(row, header.columns[axis]) for row in header.filled(sheet) for axis in "xy"]
    numbers = Numbers(sheet, places, dialect.decimal)
    values = [numbers.get(*place, signed=True, shared=True) for place in places]
    if None in values:
        raise sheet.error("every dock needs x and y", *places[values.index(None)])
    header.note_unread(sheet)
    points = np.array(values, dtype=np.float64).reshape(-1, 2)
    distances = np.abs(points[:, None] - points).sum(axis=2)  # at right angles
    return Docks(names, distances / speed, types=_types(sheet, header))


def _from_list(sheet: Sheet, header: Header, dialect: Dialect) -> Transfers:
    from_column, to_column, time_column, cost_column = map(header.columns.get, TRANSFERS)
    rows = header.filled(sheet)
    numbers = Numbers(sheet, ((row, column) for row in rows for column in (time_column, cost_column)), dialect.decimal)
    # In minutes: what the times are counted in, and what the costs are paid for.
    duration = time_unit(sheet, header.heading(sheet, "minutes"), otherwise="minutes")
    period = time_unit(sheet, header.heading(sheet, "cost"), otherwise="cost a minute")
    transfers: Transfers = {}
    for row in rows:
        first, second = sheet.text(row, from_column), sheet.text(row, to_column)
        time = numbers.get(row, time_column, shared=True)
        cost = _USUAL_COST if cost_column is None else numbers.get(row, cost_column, shared=True)
        if not first or not second:
            raise sheet.error("a value is missing", row, to_column if first else from_column)
        if time is None or cost is None:
            raise sheet.error("a value is missing", row, time_column if time is None else cost_column)
        values = time * duration, cost / period
        earlier = transfers.setdefault((first, second), values)
        if earlier != values:
            raise sheet.error("an earlier row gives other values for these docks", row)
    return transfers


def _completed(sheet: Sheet, transfers: Transfers, order: list[str] | None = None) -> Docks:
    """A pair that is given one way holds both ways, and staying at a dock takes no time unless a row says so.

    The docks are numbered as they first appear in `order`, or else in the transfers.
    """
    mentions = order or [name for pair in transfers for name in pair]
    names = _within_limit(sheet, list(dict.fromkeys(mentions)))
    staying = {(name, name): (0.0, _USUAL_COST) for name in names}
    turned_round = {(second, first): values for (first, second), values in transfers.items()}
    known = staying | turned_round | transfers
    try:
        values = np.array([[known[first, second] for second in names] for first in names])
    except KeyError as error:
        first, second = error.args[0]
        raise sheet.error(f"there is no transfer time from dock {first!r} to dock {second!r}") from None
    return Docks(names, minutes=values[..., 0], costs=values[..., 1])
