"""A list of shipments. It may be a pivot table, saved as it is shown."""

from crossdock.io.doors.subtotals import Pair, Shipment, without_totals
from crossdock.io.tables.dialect import Dialect
from crossdock.io.tables.header import Header
from crossdock.io.tables.numbers import Numbers
from crossdock.io.tables.pivots import says_pivot, subtotal_of
from crossdock.io.tables.sheet import Sheet
from crossdock.io.tables.where import chosen_rows
from crossdock.io.tables.words import like_more


def read_shipments(sheet: Sheet, header: Header, dialect: Dialect) -> list[Shipment]:
    """The shipments in a list, without its rows of totals and averages.

    Args:
        sheet: The table, which gets a note for what is left out.
        header: Where its fields are.
        dialect: The user's flags.

    Raises:
        InputError: A name or a number is missing or wrong, a row may be a total, or there is no shipment.
    """
    body = header.body(sheet)
    _ungroup(sheet, header, body)
    body = chosen_rows(sheet, header.row, body)
    shipments = without_totals(sheet, header, _rows(sheet, header, body, dialect.decimal))
    if not shipments:
        raise sheet.error("has a header and no shipments")
    return shipments


def _rows(sheet: Sheet, header: Header, body: list[int], decimal: str | None) -> list[Shipment]:
    """Every row of the `body`, whatever it holds."""
    origins, destinations, column = (header.columns.get(field) for field in ("origin", "destination", "quantity"))
    numbers = Numbers(sheet, ((row, column) for row in body), decimal)
    same_pairs: dict[Pair, Pair] = {}  # equal pairs share one object, which saves a long list's memory
    rows: list[Shipment] = []
    without_quantity = []
    for row in body:
        pair = sheet.text(row, origins), sheet.text(row, destinations)
        if sheet.merged and sheet.is_merged(row, column) and rows and rows[-1].pair == pair:
            continue  # the lines of one shipment share its quantity
        quantity = 1.0 if header.counts_rows else numbers.get(row, column)
        if quantity is None:
            without_quantity.append(row)
        rows.append(Shipment(row, same_pairs.setdefault(pair, pair), quantity or 0.0))
    if without_quantity:
        sheet.note(f"has no quantity and adds no flow{like_more(len(without_quantity))}", without_quantity[0])
    return rows


def _ungroup(sheet: Sheet, header: Header, body: list[int]) -> None:
    """Write its group's name into each row of a pivot table, which groups by the left one of the two columns of names.

    An empty cell is taken for the name above it only if the heading or a subtotal shows that this is a pivot table.
    """
    left, right = sorted((header.columns["origin"], header.columns["destination"]))
    groups = [sheet.text(row, left) for row in body]
    if all(groups):
        return
    members = [sheet.text(row, right) for row in body]
    known = set(groups)
    has_subtotals = any(
        not member and subtotal_of(group) in known for group, member in zip(groups, members, strict=True)
    )
    if not (has_subtotals or says_pivot(sheet.text(header.row, header.columns.get("quantity")))):
        return
    filled, name = [], ""
    for index, row in enumerate(body):
        name = groups[index] or name
        if members[index] and not groups[index]:
            sheet.rows[row][left] = name
            filled.append(row)
        elif groups[index] and not members[index] and groups[index + 1 : index + 2] == [""]:
            sheet.rows[row][left] = f"{name} Total"  # a subtotal above its group
    if filled:
        sheet.note(f"takes the name above its empty cell, as in a pivot table{like_more(len(filled))}", filled[0])
