"""A matrix with names on both edges, and perhaps totals."""

import math
from dataclasses import dataclass

import numpy as np

from crossdock.arrays import Floats
from crossdock.errors import InputError
from crossdock.io.tables.header import TITLE_ROWS, Columns
from crossdock.io.tables.numbers import Numbers, readings
from crossdock.io.tables.sheet import Sheet

_TOTALS = "total totals sum sums all summe gesamt gesamtergebnis totaal totale totales somme suma razem celkem σ"  # noqa: RUF001
_TOTAL_WORDS = {*_TOTALS.split(), *(kind + "total" for kind in ("grand", "row", "column", "sub")), "totalgénéral"}


def says_total(name: str) -> bool:
    return "".join(name.casefold().split()).rstrip(":") in _TOTAL_WORDS


def is_sum(total: float, parts: Floats) -> bool:
    """Up to rounding: a spreadsheet saves the digits that it shows, and adds up those that it holds."""
    shown = np.append(parts, total)
    digits = next((digits for digits in range(7) if (np.round(shown, digits) == shown).all()), 7)
    return math.isclose(total, parts.sum(), abs_tol=np.count_nonzero(shown) / 2 / 10**digits if digits else 0.0)


@dataclass(frozen=True)
class NamedMatrix:
    rows: list[str]
    columns: list[str]
    values: Floats
    """Not a number where a cell is empty."""
    header_row: int = 0


def matrix_unless_list(sheet: Sheet, columns: Columns, decimal: str | None, most: int) -> NamedMatrix:
    """For a table without a list's full header. One with part of that header is a list that lacks a column."""

    def heads_a_list(row: int) -> bool:
        return sum(len(found) == 1 for found in columns.fields_in(sheet, row).values()) > 1

    fields = list(columns.synonyms)
    try:
        matrix = _read_matrix(sheet, decimal, most)
    except InputError as error:
        if not sheet.rows or any(map(heads_a_list, range(min(TITLE_ROWS, len(sheet.rows))))):
            raise columns.missing(sheet, fields) from None
        flag = ",".join(f"{field}=NAME" for field in fields)
        raise InputError(f"{error} (read as a matrix; for a list, give --columns {flag})") from None
    if heads_a_list(matrix.header_row):
        raise columns.missing(sheet, fields)
    return matrix


def _read_matrix(sheet: Sheet, decimal: str | None, most: int) -> NamedMatrix:
    used = sorted({column for row in sheet.rows for column, cell in enumerate(row) if cell != "" and len(row) > 1})
    if len(used) < 2:
        raise sheet.error("is empty" if not sheet.rows else "has only one column")
    head = _header_row(sheet, used)
    used = [column for column in used if any(sheet.cell(row, column) != "" for row in range(head, len(sheet.rows)))]
    edge, columns, rows = used[0], used[1:], list(range(head + 1, len(sheet.rows)))
    if not rows or max(len(rows), len(columns)) > most + 1:
        raise sheet.error(f"as a matrix it is {len(rows)} x {len(columns)}, and each must be 1 to {most}")
    numbers = Numbers(sheet, ((row, column) for row in rows for column in columns), decimal)
    values = np.array([[numbers.get(row, column) for column in columns] for row in rows], dtype=np.float64)
    cells = [(row, edge) for row in rows], [(head, column) for column in columns]
    kept_rows, kept_columns = _without_totals(sheet, cells, np.nan_to_num(values))
    for index in (index for index in kept_rows if np.isnan(values[index]).all()):
        sheet.note(
            f"{sheet.text(rows[index], edge)!r} has no values, and was read as a name; remove it if it is none",
            rows[index],
        )
    row_names, column_names = (
        sheet.names([own[index] for index in kept]) for own, kept in zip(cells, (kept_rows, kept_columns), strict=True)
    )
    return NamedMatrix(row_names, column_names, values[np.ix_(kept_rows, kept_columns)], head)


def _header_row(sheet: Sheet, used: list[int]) -> int:
    """The first row that names most columns, unless a row of names follows it: then it was a title."""

    def names_most(row: int) -> bool:
        return 2 * sum(sheet.cell(row, column) != "" for column in used[1:]) >= len(used) - 1

    def is_all_text(row: int) -> bool:
        cells = [cell for cell in sheet.rows[row][used[1] :] if cell != ""]
        return all(isinstance(cell, str) and len(cell) > (cell == "-") and not readings(cell) for cell in cells)

    rows = [row for row in range(min(TITLE_ROWS, len(sheet.rows))) if names_most(row)] or [0]
    is_title = len(rows) > 2 and len(sheet.rows[rows[0]]) < len(sheet.rows[rows[1]]) and is_all_text(rows[1])
    return rows[is_title]


def _without_totals(sheet: Sheet, cells: tuple[list[tuple[int, int]], ...], values: Floats) -> list[list[int]]:
    """The rows and the columns that are no totals. A line named as one must add up."""
    names = [[sheet.text(*cell) for cell in own] for own in cells]
    views = values, values.T

    def adds_up(axis: int, line: int) -> bool:
        # The corner where two totals meet is often left empty.
        others = [index for index, name in enumerate(names[1 - axis]) if name and not says_total(name)]
        part = views[axis][:, others]
        return len(part) > 1 and all(map(is_sum, part[line], np.delete(part, line, axis=0).T))

    last_add_up = [len(view) > 2 and view[-1].any() and adds_up(axis, -1) for axis, view in enumerate(views)]
    kept: list[list[int]] = [[], []]
    for axis, kind in enumerate(("row", "column")):
        for line, name in enumerate(names[axis]):
            unnamed_total = line == len(names[axis]) - 1 and last_add_up[axis]
            if says_total(name) and not adds_up(axis, line):
                if 0 < line < len(names[axis]) - 1 and "sub" not in name.casefold():
                    sheet.note(f"the {kind} {name!r} is not the sum of the others, so it was read as a name")
                    kept[axis].append(line)
                    continue
                raise sheet.error(
                    f"the {kind} {name!r} is not the sum of the others: correct, remove or rename it",
                    *cells[axis][line],
                )
            if says_total(name) or (unnamed_total and (not name or all(last_add_up))):
                sheet.note(f"the {kind} {name!r} holds totals and was left out")
                continue
            if unnamed_total:
                sheet.note(f"the {kind} {name!r} equals the sum of the others; remove it if it holds totals")
            kept[axis].append(line)
    return kept
