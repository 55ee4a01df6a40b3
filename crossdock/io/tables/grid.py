"""Where in a sheet a matrix would be: below its titles, and below the further headings that a pivot table has."""

import re
from dataclasses import dataclass
from itertools import pairwise

from crossdock.io.tables.columns import Columns
from crossdock.io.tables.corner import is_label
from crossdock.io.tables.header import top_rows
from crossdock.io.tables.numbers import is_text
from crossdock.io.tables.pivots import says_pivot
from crossdock.io.tables.sheet import Place, Sheet, text_of
from crossdock.io.tables.units import is_unit

_BRACKETED = re.compile(r"[(\[](.*)[)\]]")
_PANDAS_EMPTY_CORNER = "Unnamed: 0"


@dataclass(frozen=True)
class Grid:
    """The parts of a matrix."""

    head: int
    """The row with the columns' names."""
    edge: int
    """The column with the rows' names."""
    rows: list[int]
    """The rows with values."""
    columns: list[int]
    """The columns with values."""
    upper: int | None
    """The row of headings above `head`, if there are two. A pivot table has the names of its totals there."""
    corner: str
    """The text above the rows' names."""
    above: list[str]
    """The texts of the two rows above `head`."""
    caption: str
    """What the table says of its values, in its corner, above its headings or below them."""

    def heading(self, sheet: Sheet, column: int) -> Place:
        """The cell of `sheet` that names this `column`."""
        if self.upper is not None and sheet.cell(self.head, column) == "":
            return self.upper, column
        return self.head, column


def locate(sheet: Sheet, fields: Columns) -> Grid:
    """The grid of `sheet`, whose edges may be labelled like the `fields` of a list. It needs two columns."""
    wide_rows = [row for row in sheet.rows if len(row) > 1]
    used = sorted({column for row in wide_rows for column, cell in enumerate(row) if cell != ""})
    if len(used) < 2:
        raise sheet.error("has only one column")
    head = _header_row(sheet, used, fields)
    has_two_levels = 0 < head < len(sheet.rows) - 1 and len(_filled(sheet, head - 1, used[1:])) > 1
    top = head - 1 if has_two_levels and _is_above_names(sheet, head - 1, head, used, fields) else head
    edge, *columns = [at for at in used if any(sheet.cell(row, at) != "" for row in range(top, len(sheet.rows)))]
    first = head + 1
    while first < len(sheet.rows) and _continues_header(sheet, first, edge, fields):
        sheet.note("holds no values, and was read as a part of the headings", first)
        first += 1
    # pandas has the label of the columns in the corner, and that of the rows below it.
    labels = [text_of(sheet.cell(row, edge)) for row in range(head, first)]
    corner = "/".join(label for label in reversed(labels) if label and label != _PANDAS_EMPTY_CORNER)
    above = [text for row in sheet.rows[max(0, head - 2) : head] for text in map(text_of, row) if text]
    rows = list(range(first, len(sheet.rows)))
    return Grid(
        head, edge, rows, columns, top if top < head else None, corner, above, _caption(sheet, head, first, edge)
    )


def _header_row(sheet: Sheet, used: list[int], fields: Columns) -> int:
    """The first row that names most columns, or the last of several such rows, of which the others name groups."""
    edge, columns = used[0], used[1:]
    rows = [row for row in top_rows(sheet) if 2 * len(_filled(sheet, row, columns)) >= len(columns)]
    head = rows[0] if rows else 0
    for upper, lower in pairwise(rows[:-1]):
        if _continues_header(sheet, lower, edge, fields):
            break
        if _is_above_names(sheet, upper, lower, used, fields):
            head = lower
        elif not _has_only_text(sheet, lower, columns):
            break
    return head


def _is_above_names(sheet: Sheet, upper: int, lower: int, used: list[int], fields: Columns) -> bool:
    """Whether the `lower` row has the names of the columns, and the `upper` one only something that they share."""
    edge, columns = used[0], used[1:]
    above, below = _filled(sheet, upper, columns), _filled(sheet, lower, columns)
    if not _has_only_text(sheet, lower, columns):
        # Numbers are names below what a pivot table calls its values and its columns.
        return says_pivot(text_of(sheet.cell(upper, edge))) and len(above) == 1 and len(below) > 1
    if len(sheet.rows[upper]) < len(sheet.rows[lower]):
        return True
    # A row of names does not begin with a truck's name, as a faulty row of values would.
    corner = text_of(sheet.cell(lower, edge))
    are_different = len({sheet.cell(lower, column) for column in below}) == len(below) > 1
    has_values_below = not any(is_text(sheet.cell(lower + 1, column)) for column in below)
    return (not corner or is_label(corner, fields)) and are_different and has_values_below


def _continues_header(sheet: Sheet, row: int, edge: int, fields: Columns) -> bool:
    """Whether this `row` of `sheet` has only units, or only says what the names in the column `edge` are."""
    name = text_of(sheet.cell(row, edge))
    texts = {text_of(cell) for cell in sheet.rows[row][edge + 1 :]} - {""}
    if not texts:
        return is_label(name, fields) and is_label(text_of(sheet.cell(row - 1, edge)), fields)
    return len(texts) == 1 and is_unit(*texts) and (not name or is_unit(name))


def _caption(sheet: Sheet, head: int, first: int, edge: int) -> str:
    """What a matrix whose values begin in the row `first` says of them, or an empty text."""
    for row in range(head + 1, first):
        if is_unit(unit := text_of(sheet.rows[row][-1])):
            return unit
    if head > 0:  # pandas names the values above the columns
        above = {text_of(cell) for cell in sheet.rows[head - 1][edge + 1 :]} - {""}
        if len(above) == 1 and is_unit(*above):
            return above.pop()
    for row in range(head, -1, -1):
        text = text_of(sheet.cell(row, edge))
        if says_pivot(text) or is_unit(text):
            return text
        if (bracketed := _BRACKETED.search(text)) and is_unit(bracketed[1]):
            return bracketed[1]
    return ""


def _filled(sheet: Sheet, row: int, columns: list[int]) -> list[int]:
    return [column for column in columns if sheet.cell(row, column) != ""]


def _has_only_text(sheet: Sheet, row: int, columns: list[int]) -> bool:
    return all(is_text(sheet.cell(row, column)) for column in _filled(sheet, row, columns))
