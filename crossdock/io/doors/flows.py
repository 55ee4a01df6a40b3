"""The flows: a list of shipments, or a matrix."""

import math
import unicodedata
from collections import defaultdict
from functools import cache

import numpy as np

from crossdock.io.doors.vocabulary import FLOWS
from crossdock.io.tables.dialect import Dialect
from crossdock.io.tables.header import Header, word
from crossdock.io.tables.layout import PairTable, list_or_matrix
from crossdock.io.tables.matrix import NamedMatrix
from crossdock.io.tables.names import is_number
from crossdock.io.tables.numbers import Numbers
from crossdock.io.tables.sheet import Sheet
from crossdock.io.tables.totals import is_sum, labels_figure, says_figure, says_total
from crossdock.problems.doors.problem import MAX_TRUCKS

FLOW_TABLE = PairTable("flows", FLOWS, MAX_TRUCKS, "origins or destinations")

Pair = tuple[str, str]
Shipments = defaultdict[Pair, list[float]]


def read_flows(sheet: Sheet, dialect: Dialect) -> NamedMatrix:
    """The flows from each origin to each destination. `dialect` has the user's flags for reading `sheet`."""
    found: Header | NamedMatrix
    if dialect.columns.keys() & FLOWS.keys() and dialect.layouts.binding(FLOW_TABLE.name) is None:
        # Whoever names a column of the flows has a list.
        found = dialect.columns_for(FLOWS).require(sheet, list(FLOWS))
    else:
        found = list_or_matrix(sheet, FLOW_TABLE, dialect)
    if isinstance(found, Header):
        _check_headings(sheet, found, dialect)
        flows = _from_list(sheet, found, dialect.decimal)
        sheet.reading = f"was read as a list ({found.describe(sheet)})"
    else:
        flows = NamedMatrix(found.rows, found.columns, np.nan_to_num(found.values))
        sheet.reading = "was read as a matrix"
    for names in (flows.rows, flows.columns):
        _note_lookalikes(sheet, names)
    return flows


def _check_headings(sheet: Sheet, header: Header, dialect: Dialect) -> None:
    for field, column in header.columns.items():
        heading = sheet.text(header.row, column)
        if field in dialect.columns and word(heading) != word(dialect.columns[field]):
            raise sheet.error(f"there is no column {dialect.columns[field]!r}, which --columns names", header.row)
        has_rivals = sum(cell != "" for cell in sheet.rows[header.row]) > len(FLOWS)
        if field == "quantity" and field not in dialect.columns and word(heading) != field and has_rivals:
            sheet.note(f"the quantity is the column {heading!r}; --columns quantity=NAME takes another")


def _from_list(sheet: Sheet, header: Header, decimal: str | None) -> NamedMatrix:
    first, second, amounts = (header.columns[field] for field in FLOWS)
    body = header.body(sheet)
    numbers = Numbers(sheet, ((row, amounts) for row in body), decimal)
    shipments: Shipments = defaultdict(list)
    may_be_label = cache(_may_be_label)
    empty, totals = [], []
    for row in body:
        pair, quantity = (sheet.text(row, first), sheet.text(row, second)), numbers.get(row, amounts)
        if quantity is None:
            empty.append(row)
        if not (may_be_label(pair[0]) or may_be_label(pair[1])):  # nearly every row, so it is tested first
            shipments[pair].append(quantity or 0.0)
        elif labels_figure(pair):
            sheet.note("holds a figure such as an average, and was left out", row)
        elif says_total(pair[0]) or says_total(pair[1]) or not any(pair):
            totals += [(row, pair, quantity)] if quantity else []
        elif all(pair):
            shipments[pair].append(quantity or 0.0)
        elif quantity:
            raise sheet.error(
                f"the {'destination' if pair[0] else 'origin'} is missing", row, second if pair[0] else first
            )
    if empty:
        sheet.note("has no quantity and adds no flow" + f", like {len(empty) - 1} more" * (len(empty) > 1), empty[0])
    for pair, quantity in _not_totals(sheet, totals, shipments):
        shipments[pair].append(quantity)
    if not shipments:
        raise sheet.error("has a header and no shipments")
    origins, destinations = (
        {name: n for n, name in enumerate(dict.fromkeys(p[side] for p in shipments))} for side in (0, 1)
    )
    if max(len(origins), len(destinations)) > MAX_TRUCKS:
        raise sheet.too_many(MAX_TRUCKS, FLOW_TABLE.what)
    values = np.zeros((len(origins), len(destinations)))
    for (origin, destination), quantities in shipments.items():
        values[origins[origin], destinations[destination]] = math.fsum(quantities)
    return NamedMatrix(list(origins), list(destinations), values)


def _may_be_label(name: str) -> bool:
    """Whether a row with this name may be a total or an average, and no shipment."""
    return not name or says_total(name) or says_figure(name)


def _not_totals(sheet: Sheet, rows: list[tuple[int, Pair, float]], shipments: Shipments) -> list[tuple[Pair, float]]:
    """Of the rows that look like totals, those that are shipments of a truck that happens to be called so."""
    if not rows:
        return []
    parts: defaultdict[Pair, list[float]] = defaultdict(list)
    for (origin, destination), quantities in shipments.items():
        for key in ((origin, ""), ("", destination), ("", "")):
            parts[key] += quantities
    kept, dropped = [], []
    for row, pair, quantity in rows:
        origin, destination = ("" if says_total(name) or name == "-" else name for name in pair)
        summed = np.array(parts[origin, destination])
        # A row of totals often adds up a column of numeric names too, and that sum is no truck's name.
        sums_names = not summed.size and is_number(origin + destination)
        if is_sum(quantity, summed) or (sums_names and is_sum(quantity, np.array(parts["", ""]))):
            dropped.append(row)
        elif origin or destination:
            kept.append((row, pair, quantity))
        else:
            raise sheet.error(f"the total {quantity:.12g} is not the sum of the shipments, {summed.sum():.12g}", row)
    if dropped:
        sheet.note(
            "holds a total and was left out" + f", like {len(dropped) - 1} more" * (len(dropped) > 1), dropped[0]
        )
    if kept:
        sheet.note(
            "is not the sum of other rows, so {!r} to {!r} was read as a shipment".format(*kept[0][1]), kept[0][0]
        )
    return [(pair, quantity) for _, pair, quantity in kept]


def _note_lookalikes(sheet: Sheet, names: list[str]) -> None:
    seen: dict[str, str] = {}
    for name in names:
        letters = "".join(filter(str.isalnum, unicodedata.normalize("NFKC", name).casefold()))
        if (other := seen.setdefault(letters or name, name)) != name:
            sheet.note(f"{other!r} and {name!r} count as two trucks")
