"""What the readers of all formats of workbook have in common."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, Protocol

from crossdock.io.tables.sheet import Cell, Padded, Sheet, Unreadable

MAX_MERGES = 1_000_000
"""No sheet with more merged ranges is read."""
NEVER_CALCULATED = Unreadable("holds a formula that was never calculated: open the workbook and save it")

NumberedRow = tuple[int, list[Cell]]
"""A row's number from 1, and its cells from the first column on."""


class Merge(NamedTuple):
    """The left column of a range of merged cells. Only its first cell holds the value."""

    first: int
    """The number of its first row, from 1."""
    last: int
    """That of its last row."""
    column: int
    """From 0."""


class Book(Protocol):
    """An open workbook. Each method takes the `title` of a sheet, and may raise anything if the file is damaged."""

    titles: list[str]
    """Those of its sheets of cells, in their order."""

    def is_empty(self, title: str) -> bool:
        """Whether the sheet has no value. That is quicker to tell than its first row."""

    def rows(self, title: str) -> Iterator[NumberedRow]:
        """Its rows from the top. Empty ones may be skipped."""

    def merges(self, title: str) -> list[Merge]:
        """Its merged ranges."""


def error_cell(code: object) -> Unreadable:
    """The cell that shows an error with this `code`, such as #REF!."""
    return Unreadable(f"holds the error {code}")


def padded(value: int, digits: int) -> Padded:
    """The cell that shows `value` with leading zeros, up to so many `digits`."""
    cell = Padded(value)
    cell.shown = str(value).zfill(digits)
    return cell


def padding_of(number_format: str) -> int:
    """The digits of a `number_format` such as 000, which keeps leading zeros, and else 0."""
    if len(number_format) > 1 and set(number_format) == {"0"}:
        return len(number_format)
    return 0


def fill(sheet: Sheet, rows: Iterable[NumberedRow], merges: Iterable[Merge]) -> None:
    """Add the `rows` to `sheet`, with the value of each of the `merges` in all the rows that it spans.

    A value is not copied into a row that is empty otherwise, so a range of any height takes no time. Nor is it copied
    to the right, where it would make a title look like a row of headings.
    """
    beginning: dict[int, list[Merge]] = {}
    for merge in merges:
        if merge.last > merge.first:
            beginning.setdefault(merge.first, []).append(merge)
    spanning: dict[int, tuple[int, Cell]] = {}  # by column, the last row of a range and its value
    for number, row in rows:
        if spanning and row.count("") < len(row):
            spanning = {column: span for column, span in spanning.items() if span[0] >= number}
            row += [""] * (max(spanning, default=0) + 1 - len(row))
            sheet.merged[number] = [column for column in spanning if row[column] == ""]
            for column in sheet.merged[number]:
                row[column] = spanning[column][1]
        for _, last, column in beginning.get(number, ()):
            if column < len(row) and row[column] != "":
                spanning[column] = last, row[column]
        sheet.add(number, row)
