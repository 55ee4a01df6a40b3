"""The flows: a list of shipments, or a matrix."""

import math
from collections import defaultdict

import numpy as np

from crossdock.errors import InputError
from crossdock.io.planner.vocabulary import FLOWS
from crossdock.io.tables.header import TITLE_ROWS, Header, word
from crossdock.io.tables.matrix import NamedMatrix, read_matrix, says_total
from crossdock.io.tables.numbers import Numbers
from crossdock.io.tables.sheet import Sheet
from crossdock.io.tables.source import Dialect
from crossdock.problems.doors.problem import MAX_TRUCKS


def read_flows(sheet: Sheet, dialect: Dialect) -> NamedMatrix:
    columns = dialect.columns_for(FLOWS)
    if header := columns.find(sheet, list(FLOWS)):
        for field in FLOWS:
            if field in dialect.columns and word(sheet.text(header.row, header.columns[field])) != word(
                dialect.columns[field]
            ):
                raise sheet.error(f"there is no column {dialect.columns[field]!r}, which --columns names", header.row)
        flows = _from_list(sheet, header, dialect.decimal)
    else:
        rows = range(min(TITLE_ROWS, len(sheet.rows)))
        if (
            not sheet.rows
            or set(dialect.columns) & set(FLOWS)
            or any(len(columns.fields_in(sheet, row)) > 1 for row in rows)
        ):
            raise columns.missing(sheet, list(FLOWS))
        try:
            matrix = read_matrix(sheet, dialect.decimal, MAX_TRUCKS)
        except InputError as error:
            hint = "read as a matrix; for a list, give --columns origin=NAME,destination=NAME,quantity=NAME"
            raise InputError(f"{error} ({hint})") from None
        flows = NamedMatrix(matrix.rows, matrix.columns, np.nan_to_num(matrix.values))
        sheet.note(f"was read as a matrix of {len(flows.rows)} origins by {len(flows.columns)} destinations")
    for names in (flows.rows, flows.columns):
        _note_lookalikes(sheet, names)
    return flows


def _from_list(sheet: Sheet, header: Header, decimal: str | None) -> NamedMatrix:
    first, second, amounts = (header.columns[field] for field in FLOWS)
    body = header.body(sheet)
    numbers = Numbers(sheet, ((row, amounts) for row in body), decimal)
    origins: dict[str, int] = {}
    destinations: dict[str, int] = {}
    shipments: defaultdict[tuple[int, int], list[float]] = defaultdict(list)
    empty, total = [], 0.0
    for row in body:
        origin, destination, quantity = sheet.text(row, first), sheet.text(row, second), numbers.get(row, amounts)
        if quantity is None:
            empty.append(row)
        if origin and destination and not (says_total(origin) and says_total(destination)):
            pair = origins.setdefault(origin, len(origins)), destinations.setdefault(destination, len(destinations))
            shipments[pair].append(quantity or 0.0)
            total += quantity or 0.0
            if max(pair) >= MAX_TRUCKS:
                raise sheet.error(
                    f"there are more than {MAX_TRUCKS:,} origins or destinations, which is the limit", row
                )
        elif (
            quantity and math.isclose(quantity, total) and (says_total(origin or destination) or origin == destination)
        ):
            sheet.note("holds the total and was left out", row)
        elif quantity and says_total(origin or destination):
            raise sheet.error(f"the total {quantity:.12g} is not the sum of the rows above, {total:.12g}", row, amounts)
        elif quantity:
            raise sheet.error(
                f"the {'destination' if origin else 'origin'} is missing", row, second if origin else first
            )
    if empty:
        sheet.note("has no quantity and adds no flow" + f", like {len(empty) - 1} more" * (len(empty) > 1), empty[0])
    if not shipments:
        raise sheet.error("has a header and no shipments")
    values = np.zeros((len(origins), len(destinations)))
    for pair, quantities in shipments.items():
        values[pair] = math.fsum(quantities)
    return NamedMatrix(list(origins), list(destinations), values)


def _note_lookalikes(sheet: Sheet, names: list[str]) -> None:
    seen: dict[str, str] = {}
    for name in names:
        if (other := seen.setdefault("".join(name.casefold().split()), name)) != name:
            sheet.note(f"{other!r} and {name!r} count as two trucks")
