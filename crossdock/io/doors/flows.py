"""The flows: a list of shipments, or a matrix."""

import math
import unicodedata
from collections import defaultdict
from collections.abc import Container, Iterable

import numpy as np

from crossdock.io.doors.shipments import Pair, Shipment, read_shipments
from crossdock.io.doors.vocabulary import FLOWS, SHIPMENT_DATE
from crossdock.io.tables.dialect import Dialect
from crossdock.io.tables.header import Header, word
from crossdock.io.tables.layout import PairTable, list_or_matrix
from crossdock.io.tables.matrix import NamedMatrix
from crossdock.io.tables.period import Period
from crossdock.io.tables.sheet import Sheet
from crossdock.io.tables.units import quantity_unit
from crossdock.problems.doors.problem import MAX_TRUCKS

FLOW_TABLE = PairTable("flows", FLOWS, MAX_TRUCKS, "origins or destinations", is_countable=True)


def read_flows(sheet: Sheet, dialect: Dialect, period: Period | None) -> NamedMatrix:
    """The flows from each origin to each destination.

    Args:
        sheet: The table, which is a list or a matrix.
        dialect: The user's flags for reading it.
        period: If there is one, only its shipments count. A truck that has none in it stays, without flow.

    Raises:
        InputError: The table is wrong or could be read in two ways, or a period is given and it has no dates.
    """
    found: Header | NamedMatrix
    if dialect.columns.keys() & FLOWS.keys() and dialect.layouts.binding(FLOW_TABLE.name) is None:
        # Whoever names a column of the flows has a list.
        found = FLOW_TABLE.columns(dialect).require(sheet, list(FLOWS))
    else:
        found = list_or_matrix(sheet, FLOW_TABLE, dialect)
    if isinstance(found, Header):
        _check_headings(sheet, found, dialect)
        shipments = read_shipments(sheet, found, dialect.decimal)
        chosen = _rows_within(period, shipments, sheet, found, dialect) if period else range(len(sheet.rows))
        flows = _added_up(sheet, shipments, chosen)
        sheet.reading = f"was read as a list ({found.describe(sheet)})"
        sheet.unit = "shipment" if found.counts_rows else quantity_unit(found.heading(sheet, "quantity"))
    elif period:
        raise sheet.error("is a matrix, which has no dates: --since and --until need a list of shipments")
    else:
        flows = NamedMatrix(found.rows, found.columns, np.nan_to_num(found.values))
        sheet.reading = "was read as a matrix"
        sheet.unit = quantity_unit(found.caption)
    for names in (flows.rows, flows.columns):
        note_lookalikes(sheet, names)
    return flows


def _check_headings(sheet: Sheet, header: Header, dialect: Dialect) -> None:
    """Refuse a heading in `--columns` that is not there, and say so if a column was one of several candidates."""
    columns = FLOW_TABLE.columns(dialect)
    columns.require_given(sheet, header)
    rivals = columns.worded_in(sheet, header.row)
    has_other_columns = sum(cell != "" for cell in sheet.rows[header.row]) > len(FLOWS)
    for field, column in header.columns.items():
        heading = sheet.text(header.row, column)
        others = [sheet.text(header.row, other) for other in rivals.get(field, []) if other != column]
        if field in dialect.columns:
            continue
        if others:
            sheet.note(f"the {field} is the column {heading!r}; {columns.flag({field: others[0]})} takes another")
        elif field == "quantity" and word(heading) != field and has_other_columns:
            sheet.note(f"the quantity is the column {heading!r}; --columns quantity=NAME takes another")


def _rows_within(period: Period, shipments: list[Shipment], sheet: Sheet, header: Header, dialect: Dialect) -> set[int]:
    column = dialect.columns_for(SHIPMENT_DATE).column_in(sheet, header.row, "date", "--since and --until")
    rows = [shipment.row for shipment in shipments if shipment.quantity]
    if not rows:
        return set()
    chosen, summary = period.choose(sheet, rows, column, dialect.dates)
    sheet.note(f"{summary} in the column {sheet.text(header.row, column)!r}")
    return chosen


def _added_up(sheet: Sheet, shipments: list[Shipment], chosen: Container[int]) -> NamedMatrix:
    """The flows of the chosen rows, between the trucks of all rows."""
    by_pair: defaultdict[Pair, list[float]] = defaultdict(list)
    for row, pair, quantity in shipments:
        by_pair[pair].append(quantity if row in chosen else 0.0)
    origins = _numbered(origin for origin, _ in by_pair)
    destinations = _numbered(destination for _, destination in by_pair)
    if max(len(origins), len(destinations)) > MAX_TRUCKS:
        raise sheet.too_many(MAX_TRUCKS, FLOW_TABLE.what)
    values = np.zeros((len(origins), len(destinations)))
    for (origin, destination), quantities in by_pair.items():
        values[origins[origin], destinations[destination]] = math.fsum(quantities)
    return NamedMatrix(list(origins), list(destinations), values)


def _numbered(names: Iterable[str]) -> dict[str, int]:
    """The different names, numbered in the order in which they first appear."""
    return {name: number for number, name in enumerate(dict.fromkeys(names))}


def note_lookalikes(sheet: Sheet, names: list[str]) -> None:
    """Tell the user, in a note on the `sheet`, of `names` that differ only in letter case, spaces or punctuation."""
    first_by_letters: dict[str, str] = {}
    for name in names:
        letters = "".join(filter(str.isalnum, unicodedata.normalize("NFKC", name).casefold()))
        first = first_by_letters.setdefault(letters or name, name)
        if first != name:
            sheet.note(f"{first!r} and {name!r} count as two trucks")
