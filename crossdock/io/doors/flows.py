"""The flows: a list of shipments, or a matrix."""

import math
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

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
from crossdock.io.tables.words import like_more
from crossdock.problems.doors.problem import MAX_TRUCKS

FLOW_TABLE = PairTable("flows", FLOWS, MAX_TRUCKS, "origins or destinations", is_countable=True)

Pair = tuple[str, str]
"""The names of an origin and a destination."""
Shipments = defaultdict[Pair, list[float]]
"""By pair, the quantities of all its rows."""

_ANY = ""
"""In the pair of a total, it stands for all the origins or all the destinations."""


class _Row(NamedTuple):
    """One row of a list."""

    place: int
    """Where it is among the sheet's rows."""
    pair: Pair
    """Its two names, of which either may be empty or a word such as Total."""
    quantity: float
    """Its number, which is not zero."""


def read_flows(sheet: Sheet, dialect: Dialect) -> NamedMatrix:
    """The flows from each origin to each destination. `dialect` has the user's flags for reading `sheet`."""
    found: Header | NamedMatrix
    if dialect.columns.keys() & FLOWS.keys() and dialect.layouts.binding(FLOW_TABLE.name) is None:
        # Whoever names a column of the flows has a list.
        found = FLOW_TABLE.columns(dialect).require(sheet, list(FLOWS))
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
        note_lookalikes(sheet, names)
    return flows


def _check_headings(sheet: Sheet, header: Header, dialect: Dialect) -> None:
    """Refuse a heading in `--columns` that is not there, and say so if a column was one of several candidates."""
    columns = FLOW_TABLE.columns(dialect)
    rivals = columns.worded_in(sheet, header.row)
    has_other_columns = sum(cell != "" for cell in sheet.rows[header.row]) > len(FLOWS)
    for field, column in header.columns.items():
        heading = sheet.text(header.row, column)
        others = [sheet.text(header.row, other) for other in rivals.get(field, []) if other != column]
        if field in dialect.columns:
            if word(heading) != word(dialect.columns[field]):
                raise sheet.error(f"there is no column {dialect.columns[field]!r}, which --columns names", header.row)
        elif others:
            sheet.note(f"the {field} is the column {heading!r}; {columns.flag({field: others[0]})} takes another")
        elif field == "quantity" and word(heading) != field and has_other_columns:
            sheet.note(f"the quantity is the column {heading!r}; --columns quantity=NAME takes another")


def _from_list(sheet: Sheet, header: Header, decimal: str | None) -> NamedMatrix:
    shipments, like_totals = _read_rows(sheet, header, decimal)
    for row in _not_totals(sheet, like_totals, shipments):
        shipments[row.pair].append(row.quantity)
    if not shipments:
        raise sheet.error("has a header and no shipments")
    origins = _numbered(origin for origin, _ in shipments)
    destinations = _numbered(destination for _, destination in shipments)
    if max(len(origins), len(destinations)) > MAX_TRUCKS:
        raise sheet.too_many(MAX_TRUCKS, FLOW_TABLE.what)
    values = np.zeros((len(origins), len(destinations)))
    for (origin, destination), quantities in shipments.items():
        values[origins[origin], destinations[destination]] = math.fsum(quantities)
    return NamedMatrix(list(origins), list(destinations), values)


def _numbered(names: Iterable[str]) -> dict[str, int]:
    """The different names, numbered in the order in which they first appear."""
    return {name: number for number, name in enumerate(dict.fromkeys(names))}


def _read_rows(sheet: Sheet, header: Header, decimal: str | None) -> tuple[Shipments, list[_Row]]:
    """The shipments, and the rows that look like totals."""
    origins, destinations = header.columns["origin"], header.columns["destination"]
    quantities = header.columns.get("quantity")
    body = header.body(sheet)
    numbers = Numbers(sheet, ((row, quantities) for row in body), decimal)
    may_be_label = cache(_may_be_label)
    shipments: Shipments = defaultdict(list)
    without_quantity, like_totals = [], []
    for row in body:
        origin = sheet.text(row, origins)
        destination = sheet.text(row, destinations)
        pair = origin, destination
        quantity = 1.0 if header.counts_rows else numbers.get(row, quantities)
        if quantity is None:
            without_quantity.append(row)
        if not (may_be_label(origin) or may_be_label(destination)):  # nearly every row, so it is tested first
            shipments[pair].append(quantity or 0.0)
        elif labels_figure(pair):
            sheet.note("holds a figure such as an average, and was left out", row)
        elif says_total(origin) or says_total(destination) or not (origin or destination):
            if header.counts_rows:
                sheet.note("names no shipment, and was not counted", row)
            elif quantity:
                like_totals.append(_Row(row, pair, quantity))
        elif origin and destination:
            shipments[pair].append(quantity or 0.0)
        elif quantity and origin:
            raise sheet.error("the destination is missing", row, destinations)
        elif quantity:
            raise sheet.error("the origin is missing", row, origins)
    if without_quantity:
        sheet.note(f"has no quantity and adds no flow{like_more(len(without_quantity))}", without_quantity[0])
    return shipments, like_totals


def _may_be_label(name: str) -> bool:
    """Whether a row with this name may be a total or an average, and no shipment."""
    return not name or says_total(name) or says_figure(name)


def _not_totals(sheet: Sheet, rows: list[_Row], shipments: Shipments) -> list[_Row]:
    """Of the rows that look like totals, those that are shipments of a truck that happens to be called so."""
    if not rows:
        return []
    parts: Shipments = defaultdict(list)  # by the pair of each possible total, the quantities that it adds up
    for (origin, destination), quantities in shipments.items():
        for key in ((origin, _ANY), (_ANY, destination), (_ANY, _ANY)):
            parts[key] += quantities
    kept, dropped = [], []
    for row in rows:
        origin, destination = map(_name_or_any, row.pair)
        summed = np.array(parts[origin, destination])
        # A row of totals often adds up a column of numeric names too, and that sum is no truck's name.
        sums_names = not summed.size and is_number(origin + destination)
        if is_sum(row.quantity, summed) or (sums_names and is_sum(row.quantity, np.array(parts[_ANY, _ANY]))):
            dropped.append(row)
        elif (origin, destination) != (_ANY, _ANY):
            kept.append(row)
        else:
            cause = f"the total {row.quantity:.12g} is not the sum of the shipments, {summed.sum():.12g}"
            raise sheet.error(cause, row.place)
    if dropped:
        sheet.note(f"holds a total and was left out{like_more(len(dropped))}", dropped[0].place)
    if kept:
        origin, destination = kept[0].pair
        text = f"is not the sum of other rows, so {origin!r} to {destination!r} was read as a shipment"
        sheet.note(text, kept[0].place)
    return kept


def _name_or_any(name: str) -> str:
    return _ANY if says_total(name) or name in ("", "-") else name


def note_lookalikes(sheet: Sheet, names: list[str]) -> None:
    """Tell the user, in a note on the `sheet`, of `names` that differ only in letter case, spaces or punctuation."""
    first_by_letters: dict[str, str] = {}
    for name in names:
        letters = "".join(filter(str.isalnum, unicodedata.normalize("NFKC", name).casefold()))
        first = first_by_letters.setdefault(letters or name, name)
        if first != name:
            sheet.note(f"{first!r} and {name!r} count as two trucks")
