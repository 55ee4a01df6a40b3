"""The rows at the top of a matrix: titles, the columns' names, and the further headings that a pivot table has."""

import re
from itertools import pairwise

from crossdock.io.tables.header import top_rows
from crossdock.io.tables.headings import is_made_of_heading_words
from crossdock.io.tables.numbers import is_text
from crossdock.io.tables.pivots import says_pivot, says_row_labels
from crossdock.io.tables.sheet import Sheet, text_of
from crossdock.io.tables.units import is_unit

_BRACKETED = re.compile(r"[(\[](.*)[)\]]")


def header_row(sheet: Sheet, used: list[int]) -> int:
    """The row of `sheet` with the names of its `used` columns, of which the first has the rows' names.

    It is the first row that names most columns, unless rows of names follow it. Then it is the last of those, and the
    others are titles or name groups of columns.
    """
    edge, columns = used[0], used[1:]
    rows = [row for row in top_rows(sheet) if 2 * len(_filled(sheet, row, columns)) >= len(columns)]
    if not rows:
        return 0
    head = rows[0]
    for upper, lower in pairwise(rows[:-1]):
        if continues_header(sheet, lower, edge):
            break
        if _is_above_names(sheet, upper, lower, used):
            head = lower
        elif not _has_only_text(sheet, lower, columns):
            break
    return head


def _is_above_names(sheet: Sheet, upper: int, lower: int, used: list[int]) -> bool:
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
    has_a_corner = not corner or is_made_of_heading_words(corner) or says_row_labels(corner)
    are_different = len({sheet.cell(lower, column) for column in below}) == len(below) > 1
    has_values_below = not any(is_text(sheet.cell(lower + 1, column)) for column in below)
    return has_a_corner and are_different and has_values_below


def has_two_levels(sheet: Sheet, head: int, used: list[int]) -> bool:
    """Whether the row above the `head` of `sheet` names groups of its `used` columns, and is no title."""
    if not 0 < head < len(sheet.rows) - 1:
        return False
    return len(_filled(sheet, head - 1, used[1:])) > 1 and _is_above_names(sheet, head - 1, head, used)


def continues_header(sheet: Sheet, row: int, edge: int) -> bool:
    """Whether this `row` of `sheet` has only units, or only says what the names in the column `edge` are."""
    name = text_of(sheet.cell(row, edge))
    texts = {text_of(cell) for cell in sheet.rows[row][edge + 1 :]} - {""}
    if not texts:
        # pandas writes a pivot table so, and has the heading of the columns' names in the corner above.
        corner = text_of(sheet.cell(row - 1, edge))
        return all(map(is_made_of_heading_words, (name, corner)))
    return len(texts) == 1 and is_unit(*texts) and (not name or is_unit(name))


def caption_of(sheet: Sheet, head: int, first: int, edge: int) -> str:
    """What a matrix says of its values, or an empty text.

    Args:
        sheet: The table.
        head: The row with the columns' names.
        first: The first row with values.
        edge: The column with the rows' names.
    """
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
