"""The flows: a list of shipments, or a matrix."""

import math
import shlex
from collections import defaultdict
from collections.abc import Container, Iterator
from datetime import date

import numpy as np

from crossdock.arrays import Floats
from crossdock.io.doors.options import FlowOptions
from crossdock.io.doors.scenarios import Entry, Span, scenarios_of
from crossdock.io.doors.shipments import read_shipments
from crossdock.io.doors.spellings import numbered
from crossdock.io.doors.subtotals import Pair, Shipment
from crossdock.io.doors.vocabulary import FLOWS, SHIPMENT_DATE
from crossdock.io.tables.dialect import Dialect
from crossdock.io.tables.header import Header
from crossdock.io.tables.layout import list_or_matrix
from crossdock.io.tables.matrix import NamedMatrix
from crossdock.io.tables.names import word
from crossdock.io.tables.period import Period
from crossdock.io.tables.sheet import Sheet, text_of
from crossdock.io.tables.table import Table
from crossdock.io.tables.units import disagree, quantity_unit
from crossdock.io.tables.wording import terms
from crossdock.io.tables.words import some
from crossdock.problems.doors.problem import MAX_TRUCKS

FLOW_TABLE = Table(
    "flows", FLOWS, list(FLOWS), MAX_TRUCKS, "origins or destinations", has_pairs=True, is_countable=True
)
_UNIT_HEADINGS = {"unit", "uom", "unitofmeasure", "qtyunit", "quantityunit", "qtyuom", "quantityuom", "einheit"}
"""Those of a column that says what the quantity of each row counts, each as a `word`."""


def read_flows(
    sheet: Sheet, dialect: Dialect, options: FlowOptions, span: Span | None = None
) -> tuple[NamedMatrix, Floats | None]:
    """The flows from each origin to each destination, and any scenarios of them.

    Args:
        sheet: The table, which is a list or a matrix.
        dialect: The user's flags for reading it.
        options: If they give a period, only its shipments count. A truck that has none in it stays, without flow.
        span: If it is given, each day or week is a scenario, and the flows are their mean.

    Raises:
        InputError: The table is wrong or could be read in two ways, or it needs dates and has none.
    """
    period = Period.of(options.since, options.until, dialect.dates)
    scenarios = None
    found: Header | NamedMatrix
    if dialect.columns.keys() & FLOWS.keys() and dialect.layouts.binding(FLOW_TABLE.name) is None:
        # Whoever names a column of the flows has a list.
        found = FLOW_TABLE.columns(dialect).require(sheet, list(FLOWS))
    else:
        found = list_or_matrix(sheet, FLOW_TABLE, dialect)
    if isinstance(found, Header):
        _check_headings(sheet, found, dialect)
        shipments = read_shipments(sheet, found, dialect)
        days = _days_within(period, span, shipments, sheet, found, dialect) if period or span else {}
        chosen = days if period or span else range(len(sheet.rows))
        flows, entries = _added_up(sheet, shipments, chosen, options.names)
        if span:
            scenarios = scenarios_of(sheet, span, days, entries, (len(flows.rows), len(flows.columns)))
            flows = NamedMatrix(flows.rows, flows.columns, scenarios.mean(axis=0))
        sheet.reading = f"was read as a list ({found.describe(sheet)})"
        sheet.unit = "shipment" if found.counts_rows else _unit(sheet, found, shipments, chosen)
    elif period:
        raise sheet.error("is a matrix, which has no dates: --since and --until need a list of shipments")
    elif span:
        raise sheet.error("is a matrix, which has no dates: --scenarios needs a list of shipments")
    else:
        flows = NamedMatrix(found.rows, found.columns, np.nan_to_num(found.values))
        sheet.reading = f"was read as {found.layout}"
        sheet.unit = quantity_unit(found.caption)
    return flows, scenarios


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
        plain_words = {field, "pallet", "pallets"}
        if (plainer := [other for other in others if terms(other) & plain_words]) and not terms(heading) & plain_words:
            flags = " or ".join(columns.flag({field: own}) for own in (plainer[0], heading))
            raise sheet.error(
                f"{plainer[0]!r} and {heading!r} could each be the {field}: choose with {flags}", header.row
            )
        if others:
            sheet.note(f"the {field} is the column {heading!r}; {columns.flag({field: others[0]})} takes another")
        elif field == "quantity" and word(heading) != field and has_other_columns:
            sheet.note(f"the quantity is the column {heading!r}; --columns quantity=NAME takes another")


def _unit(sheet: Sheet, header: Header, shipments: list[Shipment], chosen: Container[int]) -> str:
    """What the quantities count, by their heading or by a column of units, in which the `chosen` rows must agree."""
    unit = quantity_unit(header.heading(sheet, "quantity"))
    headings = [text_of(cell) for cell in sheet.rows[header.row]]
    column = next((column for column, heading in enumerate(headings) if word(heading) in _UNIT_HEADINGS), None)
    if unit or column is None:
        return unit
    texts = sorted({sheet.text(row, column) for row, _, quantity in shipments if quantity and row in chosen})
    units = {text: own for text in texts if (own := quantity_unit(text))}
    if units and disagree(*(units.get(text, text.casefold()) for text in texts)):
        flag = shlex.quote(f"{headings[column]}={next(iter(units))}")
        cause = f"the quantities have the units {some(texts)}, which cannot be added up"
        raise sheet.error(f"{cause}: convert them, or choose one as in --where {flag}", header.row, column)
    return next(iter(units.values()), "")


def _days_within(
    period: Period | None, span: Span | None, shipments: list[Shipment], sheet: Sheet, header: Header, dialect: Dialect
) -> dict[int, date]:
    """The date of each row that has a quantity and lies in any `period`."""
    flags = "--since and --until" if period else "--scenarios"
    column = dialect.columns_for(SHIPMENT_DATE).column_in(sheet, header.row, "date", flags)
    rows = [shipment.row for shipment in shipments if shipment.quantity]
    if not rows:
        return {}
    chosen, summary = (period or Period()).choose(sheet, rows, column, dialect.dates, span.first_day if span else None)
    sheet.note(f"{summary} in the column {sheet.text(header.row, column)!r}")
    return chosen


def _added_up(
    sheet: Sheet, shipments: list[Shipment], chosen: Container[int], names: str | None
) -> tuple[NamedMatrix, Iterator[Entry]]:
    """The flows of the `chosen` rows, between the trucks of all rows, and all shipments with their trucks' numbers.

    `names` is the value of that flag.
    """
    by_pair: defaultdict[Pair, list[float]] = defaultdict(list)
    for row, pair, quantity in shipments:
        by_pair[pair].append(quantity if row in chosen else 0.0)
    origins, origin_of = numbered(sheet, (origin for origin, _ in by_pair), names)
    destinations, destination_of = numbered(sheet, (destination for _, destination in by_pair), names)
    if max(len(origins), len(destinations)) > MAX_TRUCKS:
        raise sheet.too_many(MAX_TRUCKS, FLOW_TABLE.what)
    values = np.zeros((len(origins), len(destinations)))
    for (origin, destination), quantities in by_pair.items():
        values[origin_of[origin], destination_of[destination]] += math.fsum(quantities)
    entries = ((row, origin_of[pair[0]], destination_of[pair[1]], quantity) for row, pair, quantity in shipments)
    return NamedMatrix(origins, destinations, values), entries
