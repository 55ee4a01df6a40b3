"""A list of shipments, without its rows of totals and averages. It may be a pivot table, saved as it is shown."""

from collections import defaultdict
from functools import cache
from typing import NamedTuple

import numpy as np

from crossdock.io.tables.header import Header
from crossdock.io.tables.names import is_number
from crossdock.io.tables.numbers import Numbers
from crossdock.io.tables.pivots import says_pivot, subtotal_of
from crossdock.io.tables.sheet import Sheet
from crossdock.io.tables.totals import is_sum, labels_figure, says_figure, says_total
from crossdock.io.tables.words import like_more

Pair = tuple[str, str]
"""The names of an origin and a destination."""

_ANY = ""
"""In the pair of a total, it stands for all the origins or all the destinations."""
_SUBTOTAL = "Total "
"""It fills the empty cell of a pivot table's subtotal. No truck has this name, since names are stripped."""


class Shipment(NamedTuple):
    """One row of a list."""

    row: int
    """Where it is among the sheet's rows."""
    pair: Pair
    """Its two names. Until the totals are sorted out, either may be empty or a word such as Total."""
    quantity: float
    """Its number, which is zero for an empty cell."""


def read_shipments(sheet: Sheet, header: Header, decimal: str | None) -> list[Shipment]:
    """The shipments in a list.

    Args:
        sheet: The table, which gets a note for what is left out.
        header: Where its fields are.
        decimal: The decimal mark, if the user has given one.

    Raises:
        InputError: A name or a number is missing or wrong, a total does not add up, or there is no shipment.
    """
    shipments, like_totals = _sorted_out(sheet, header, _rows(sheet, header, decimal))
    if header.counts_rows:
        shipments += _countable(sheet, like_totals)
    else:
        shipments += _not_totals(sheet, like_totals, shipments)
    if not shipments:
        raise sheet.error("has a header and no shipments")
    return shipments


def _rows(sheet: Sheet, header: Header, decimal: str | None) -> list[Shipment]:
    """Every row below the header, whatever it holds."""
    body = header.body(sheet)
    pairs = _pairs(sheet, header, body)
    if header.counts_rows:
        return [Shipment(row, pair, 1.0) for row, pair in zip(body, pairs, strict=True)]
    column = header.columns["quantity"]
    numbers = Numbers(sheet, ((row, column) for row in body), decimal)
    rows: list[Shipment] = []
    without_quantity = []
    for row, pair in zip(body, pairs, strict=True):
        if sheet.merged and sheet.is_merged(row, column) and rows and rows[-1].pair == pair:
            continue  # the lines of one shipment share its quantity
        quantity = numbers.get(row, column)
        if quantity is None:
            without_quantity.append(row)
        rows.append(Shipment(row, pair, quantity or 0.0))
    if without_quantity:
        sheet.note(f"has no quantity and adds no flow{like_more(len(without_quantity))}", without_quantity[0])
    return rows


def _pairs(sheet: Sheet, header: Header, body: list[int]) -> list[Pair]:
    """The names in each row. A pivot table groups its rows by the left one of the two columns."""
    origins, destinations = header.columns["origin"], header.columns["destination"]
    left, right = ([sheet.text(row, column) for row in body] for column in sorted((origins, destinations)))
    if "" in left or "" in right:
        has_pivot_heading = says_pivot(sheet.text(header.row, header.columns.get("quantity")))
        left, right = _ungrouped(sheet, body, left, right, has_pivot_heading)
    if origins > destinations:
        left, right = right, left
    same_pairs: dict[Pair, Pair] = {}  # equal pairs share one object, which saves a long list's memory
    return [same_pairs.setdefault(pair, pair) for pair in zip(left, right, strict=True)]


def _ungrouped(
    sheet: Sheet, body: list[int], groups: list[str], members: list[str], has_pivot_heading: bool
) -> tuple[list[str], list[str]]:
    """Both columns of names, with its group's name in every row, and `_SUBTOTAL` as the member of a subtotal.

    An empty cell is taken for the name above it only if the heading or a subtotal shows that this is a pivot table.
    """
    groups, members = list(groups), list(members)
    known = set(groups)
    is_pivot = has_pivot_heading
    for index, (group, member) in enumerate(zip(groups, members, strict=True)):
        if not group or member:
            continue
        summed = subtotal_of(group)
        if summed and summed in known:
            groups[index], members[index] = summed, _SUBTOTAL
            is_pivot = True
        elif has_pivot_heading and groups[index + 1 : index + 2] == [""]:  # a subtotal above its group
            members[index] = _SUBTOTAL
    if not is_pivot:
        return groups, members
    filled = [index for index in range(1, len(groups)) if not groups[index] and members[index]]
    for index in filled:
        groups[index] = groups[index - 1]
    if filled:
        sheet.note(f"takes the name above its empty cell, as in a pivot table{like_more(len(filled))}", body[filled[0]])
    return groups, members


def _sorted_out(sheet: Sheet, header: Header, rows: list[Shipment]) -> tuple[list[Shipment], list[Shipment]]:
    """The shipments, and the rows that look like totals."""
    may_be_label = cache(_may_be_label)
    shipments, like_totals = [], []
    for shipment in rows:
        row, (origin, destination), quantity = shipment
        if not (may_be_label(origin) or may_be_label(destination)):  # nearly every row, so it is tested first
            shipments.append(shipment)
        elif labels_figure(shipment.pair):
            sheet.note("holds a figure such as an average, and was left out", row)
        elif says_total(origin) or says_total(destination) or not (origin or destination):
            if quantity:
                like_totals.append(shipment)
        elif origin and destination:
            shipments.append(shipment)
        elif quantity and origin:
            raise sheet.error("the destination is missing", row, header.columns["destination"])
        elif quantity:
            raise sheet.error("the origin is missing", row, header.columns["origin"])
    return shipments, like_totals


def _may_be_label(name: str) -> bool:
    """Whether a row with this name may be a total or an average, and no shipment."""
    return not name or says_total(name) or says_figure(name)


def _countable(sheet: Sheet, rows: list[Shipment]) -> list[Shipment]:
    """As `_not_totals`, where there is no quantity to check. Two names make a shipment, unless both say Total."""
    kept = [row for row in rows if all(row.pair) and any(map(_name_or_any, row.pair)) and _SUBTOTAL not in row.pair]
    if dropped := sorted(set(rows) - set(kept)):
        sheet.note(f"names no shipment and was not counted{like_more(len(dropped))}", dropped[0].row)
    return kept


def _not_totals(sheet: Sheet, rows: list[Shipment], shipments: list[Shipment]) -> list[Shipment]:
    """Of the rows that look like totals, those that are shipments of a truck that happens to be called so."""
    if not rows:
        return []
    parts = defaultdict(list)  # by the pair of each possible total, the quantities that it adds up
    for _, (origin, destination), quantity in shipments:
        for key in ((origin, _ANY), (_ANY, destination), (_ANY, _ANY)):
            parts[key].append(quantity)
    kept, dropped = [], []
    for row in rows:
        origin, destination = map(_name_or_any, row.pair)
        summed = np.array(parts[origin, destination])
        # A row of totals often adds up a column of numeric names too, and that sum is no truck's name.
        sums_names = not summed.size and is_number(origin + destination)
        if is_sum(row.quantity, summed) or (sums_names and is_sum(row.quantity, np.array(parts[_ANY, _ANY]))):
            dropped.append(row)
        elif (origin, destination) != (_ANY, _ANY) and _SUBTOTAL not in row.pair:
            kept.append(row)
        else:
            cause = f"the total {row.quantity:.12g} is not the sum of the shipments, {summed.sum():.12g}"
            raise sheet.error(cause, row.row)
    if dropped:
        sheet.note(f"holds a total and was left out{like_more(len(dropped))}", dropped[0].row)
    if kept:
        origin, destination = kept[0].pair
        text = f"is not the sum of other rows, so {origin!r} to {destination!r} was read as a shipment"
        sheet.note(text, kept[0].row)
    return kept


def _name_or_any(name: str) -> str:
    return _ANY if says_total(name) or name in ("", "-") else name
