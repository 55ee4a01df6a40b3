"""The docks, and the minutes and costs of transfers between them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats
from crossdock.errors import InputError
from crossdock.io.doors.doors import unit_of_positions
from crossdock.io.tables.columns import Columns
from crossdock.io.tables.dialect import MATRIX, Dialect
from crossdock.io.tables.header import Header
from crossdock.io.tables.layout import list_or_matrix
from crossdock.io.tables.matrix import NamedMatrix
from crossdock.io.tables.names import is_number, without_unit, word
from crossdock.io.tables.numbers import Numbers
from crossdock.io.tables.sheet import Sheet, text_of
from crossdock.io.tables.table import Table
from crossdock.io.tables.units import length_unit, minutes_in_unit
from crossdock.io.tables.unread import UnreadColumns, amounts_in
from crossdock.io.tables.wording import terms
from crossdock.io.trucks.vocabulary import DOCKS, TRANSFERS, TYPE
from crossdock.problems.counts import counted
from crossdock.problems.trucks.problem import MAX_DOCKS

_OF_A_TRANSFER = ["from", "to", "minutes"]
DOCK_TABLE = Table(
    "docks",
    TRANSFERS | DOCKS,
    _OF_A_TRANSFER,
    MAX_DOCKS,
    "docks",
    has_pairs=True,
    shown_by=[_OF_A_TRANSFER, list(DOCKS)],
)
_TRANSFER_TABLE = replace(DOCK_TABLE, synonyms=TRANSFERS, shown_by=())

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
    unread: UnreadColumns | None = None
    """The other columns of such a table."""
    sides: list[str] | None = None
    """By dock, `inbound` or `outbound`, if the table has minutes only from the ones to the others."""


def read_docks(sheet: Sheet, dialect: Dialect, speed: float | None, has_flows: bool, may_have_sides: bool) -> Docks:
    """Read the docks from their positions, a column of names, a list of transfers, or a matrix of minutes.

    Args:
        sheet: The table.
        dialect: The user's flags.
        speed: The distance that freight moves in a minute, for docks that have positions.
        has_flows: Whether any freight is transferred. If not, it does not matter where the docks are.
        may_have_sides: Whether minutes are needed only from the inbound docks to the outbound ones.

    Raises:
        InputError: The table is none of these or lacks a value, or the speed is missing or does not go with it.
    """
    docks, layout = _in_any_layout(sheet, dialect, speed, has_flows, may_have_sides)
    sheet.reading = f"{layout} of {counted(len(docks.names), 'dock')}"
    return docks


def numbered_docks(count: int) -> Docks:
    """So many docks as `count`, which are named from 1, with transfers that take no time."""
    if not 1 <= count <= MAX_DOCKS:
        raise InputError(f"there must be 1 to {MAX_DOCKS:,} docks, not {count:,}")
    return Docks([str(number) for number in range(1, count + 1)], np.zeros((count, count)))


def _in_any_layout(
    sheet: Sheet, dialect: Dialect, speed: float | None, has_flows: bool, may_have_sides: bool
) -> tuple[Docks, str]:
    """The docks, and the words for the layout in which they were found."""
    own_type = {"type": dialect.columns["dock_type"]} if "dock_type" in dialect.columns else {}
    columns = Columns(DOCKS | TYPE, {**dialect.columns, **own_type})
    if dialect.layouts.binding(DOCK_TABLE.name) != MATRIX and (has_flows or speed is not None):
        header = columns.find(sheet, list(DOCKS))
        if header is not None:
            return _from_positions(sheet, header, columns, dialect, speed), f"positions ({header.describe(sheet)})"
    if speed is not None:
        raise InputError(f"--speed goes with docks that have x and y; {columns.missing(sheet, list(DOCKS))}")
    if all(len(row) == 1 for row in sheet.rows):
        columns.require(sheet, ["dock"])
    header = _one_row_a_dock(sheet, columns, dialect)
    if header is not None:
        return _from_names(sheet, header, columns, has_flows), f"the names ({header.describe(sheet)})"
    found = list_or_matrix(sheet, _TRANSFER_TABLE, dialect)
    if isinstance(found, NamedMatrix):
        transfers, order, layout = _from_matrix(sheet, found), found.rows + found.columns, found.layout
    else:
        transfers, order, layout = _from_list(sheet, found, dialect), None, f"a list ({found.describe(sheet)})"
    if may_have_sides and (docks := _with_sides(sheet, transfers)):
        return docks, layout
    if isinstance(found, NamedMatrix) and not set(found.rows) & set(found.columns):
        raise sheet.error("needs the columns dock, x, y; or from, to, minutes; or the docks' names on both edges")
    return _completed(sheet, transfers, order), layout


def _one_row_a_dock(sheet: Sheet, columns: Columns, dialect: Dialect) -> Header | None:
    """The header of a list of names. A matrix and a list of transfers name the docks a second time."""
    if dialect.layouts.binding(DOCK_TABLE.name) or _TRANSFER_TABLE.is_in(dialect, sheet):
        return None
    header = replace(columns, synonyms={"dock": DOCKS["dock"]} | TYPE).find(sheet, ["dock"])
    if header is None:
        return None
    rows = range(header.row + 1, len(sheet.rows))
    names = {text_of(sheet.cell(row, header.columns["dock"])) for row in rows} - {""}
    for column, heading in enumerate(sheet.rows[header.row]):
        texts = {text_of(sheet.cell(row, column)) for row in rows} - {""}
        holds_docks = column not in header.columns.values() and texts & names and not all(map(is_number, texts))
        if text_of(heading) in names or (holds_docks and all(sheet.cell(row, column) != "" for row in rows)):
            return None
    return header


def _from_names(sheet: Sheet, header: Header, columns: Columns, has_flows: bool) -> Docks:
    rows = header.filled(sheet)
    unread = UnreadColumns(sheet, header, rows, columns)
    # Positions take two columns of numbers, unless a heading says that it has one of them.
    with_numbers = unread.matching(lambda heading, texts: bool(amounts_in(heading, texts)))
    has_an_axis = any(columns.could_head(heading, axis) for heading in with_numbers for axis in "xy")
    if has_flows and unread.lacks("x") and (len(with_numbers) > 1 or has_an_axis):
        axes = dict(zip("xy", [*with_numbers, "NAME"], strict=False))
        raise unread.question(with_numbers, "the docks' positions", [axes], "x")
    names = _names(sheet, header, rows)
    # Without its brackets, the name "Dock (north)" passes for a heading.
    heading = sheet.text(header.row, header.columns["dock"])
    if heading != without_unit(heading) and word(heading) == word(names[0]):
        raise sheet.error("the heading is missing: add a first row that says dock", header.row)
    if has_flows:
        sheet.note("has neither places nor minutes, so transfers take no time and cost nothing")
    return Docks(names, np.zeros((len(names), len(names))), types=_types(sheet, header, rows), unread=unread)


def _types(sheet: Sheet, header: Header, rows: list[int]) -> list[str]:
    return [sheet.text(row, header.columns.get("type")) for row in rows]


def _from_matrix(sheet: Sheet, matrix: NamedMatrix) -> Transfers:
    minutes = matrix.values * _minutes_in(sheet, matrix.caption)
    cells = np.argwhere(~np.isnan(minutes))
    return {(matrix.rows[k], matrix.columns[l]): (float(minutes[k, l]), _USUAL_COST) for k, l in cells}


def _minutes_in(sheet: Sheet, heading: str) -> float:
    """The length in minutes of the unit of time that a `heading` names, and 1 if it names none."""
    if length_unit(heading) and not minutes_in_unit(heading):
        raise sheet.error(f"{heading!r} is about lengths, and transfers need times: convert them to minutes")
    return minutes_in_unit(heading) or 1.0


def _names(sheet: Sheet, header: Header, rows: list[int]) -> list[str]:
    return _within_limit(sheet, sheet.names([(row, header.columns["dock"]) for row in rows]))


def _within_limit(sheet: Sheet, names: list[str]) -> list[str]:
    if not 1 <= len(names) <= MAX_DOCKS:
        raise sheet.error(f"has {len(names):,} docks, and there must be 1 to {MAX_DOCKS:,}")
    return names


def _from_positions(sheet: Sheet, header: Header, columns: Columns, dialect: Dialect, speed: float | None) -> Docks:
    if speed is None:
        raise sheet.error("has positions: give --speed, the distance that freight moves in a minute")
    if not _SLOWEST < speed < _FASTEST:
        raise InputError(f"the speed must be a positive number, not {speed:g}")
    rows = header.filled(sheet)
    names = _names(sheet, header, rows)
    sheet.unit = unit_of_positions(sheet, header)
    places = [(row, header.columns[axis]) for row in rows for axis in "xy"]
    numbers = Numbers(sheet, places, dialect.decimal)
    values = [numbers.get(*place, signed=True, shared=True) for place in places]
    if None in values:
        raise sheet.error("every dock needs x and y", *places[values.index(None)])
    unread = UnreadColumns(sheet, header, rows, columns)
    points = np.array(values, dtype=np.float64).reshape(-1, 2)
    distances = np.abs(points[:, None] - points).sum(axis=2)  # at right angles
    return Docks(names, distances / speed, types=_types(sheet, header, rows), unread=unread)


def _from_list(sheet: Sheet, header: Header, dialect: Dialect) -> Transfers:
    from_column, to_column, time_column, cost_column = map(header.columns.get, TRANSFERS)
    rows = header.filled(sheet)
    numbers = Numbers(sheet, ((row, column) for row in rows for column in (time_column, cost_column)), dialect.decimal)
    columns = _TRANSFER_TABLE.columns(dialect)
    unread = UnreadColumns(sheet, header, rows, columns)
    unread.ask("cost", "the costs a minute", lambda heading, _: bool(terms(heading) & {"cost", "rate", "price"}))
    columns.require_known_unit(sheet, header, "minutes", "minutes")
    columns.require_known_unit(sheet, header, "cost", "the cost of a minute")
    # In minutes: what the times are counted in, and what the costs are paid for.
    duration, period = (_minutes_in(sheet, header.heading(sheet, field)) for field in ("minutes", "cost"))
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


def _with_sides(sheet: Sheet, transfers: Transfers) -> Docks | None:
    """The docks, if the transfers lead from each of some to each of the others. Each also holds the other way."""
    inbound, outbound = (list(dict.fromkeys(pair[end] for pair in transfers)) for end in range(2))
    if not transfers or set(inbound) & set(outbound) or len(transfers) != len(inbound) * len(outbound):
        return None
    names = _within_limit(sheet, inbound + outbound)
    across = np.array([[transfers[first, second] for second in outbound] for first in inbound])
    values = np.full((len(names), len(names), 2), (0.0, _USUAL_COST))
    values[: len(inbound), len(inbound) :], values[len(inbound) :, : len(inbound)] = across, across.swapaxes(0, 1)
    return Docks(names, values[..., 0], values[..., 1], sides=["inbound"] * len(inbound) + ["outbound"] * len(outbound))


def _completed(sheet: Sheet, transfers: Transfers, order: list[str] | None) -> Docks:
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
