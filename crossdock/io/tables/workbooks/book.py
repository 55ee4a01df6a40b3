"""What the readers of all formats of workbook have in common."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import NamedTuple, Protocol

from crossdock.io.tables.sheet import Cell, Padded, Sheet, Unreadable, cell_of

NEVER_CALCULATED = Unreadable("holds a formula that was never calculated: open the workbook, recalculate and save it")
_LONGEST_DURATION_DAYS = 60
"""A time of up to so many days, such as 24:00, is no date in the first weeks of the workbook's calendar."""

NumberedRow = tuple[int, list[Cell]]
"""A row's number from 1, and its cells from the first column on."""


class Merge(NamedTuple):
    """A range of merged cells. It shows the value of its first cell, whatever the others hold."""

    rows: range
    """Their numbers, from 1."""
    columns: range
    """From 0."""


@dataclass
class Formatting:
    """What makes a sheet show something else than its cells hold."""

    merges: list[Merge] = field(default_factory=list)
    """Its merged ranges."""
    hidden_rows: set[int] = field(default_factory=set)
    """By their numbers from 1. A filter hides rows too."""
    hidden_columns: list[range] = field(default_factory=list)
    """From 0."""


class Book(Protocol):
    """An open workbook. It may raise anything if the file is damaged."""

    titles: list[str]
    """Those of its sheets of cells, in their order."""
    hidden: set[str]
    """The titles of the hidden ones."""

    def rows(self, title: str, formatting: Formatting) -> Iterator[NumberedRow]:
        """The rows of the sheet with this `title`, which may skip empty ones. By the end, `formatting` is filled in."""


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


def time_cell(days: float, epoch: datetime) -> Cell:
    """The cell of Excel that shows a date or a time, and holds it as so many `days` from its workbook's `epoch`."""
    try:
        elapsed = timedelta(seconds=round(timedelta(days).total_seconds()))
        return cell_of(elapsed if days < _LONGEST_DURATION_DAYS else epoch + elapsed)
    except (OverflowError, ValueError):
        return error_cell("#VALUE!")


def spread(sheet: Sheet, merges: list[Merge]) -> None:
    """Give each row of `sheet` the value that any of the `merges` shows in it, and empty the other covered cells.

    A value is not copied to the right, where it would make a title look like a row of headings.
    """
    covered = 0
    for numbers, columns in merges:
        rows = range(bisect_left(sheet.numbers, numbers.start), bisect_right(sheet.numbers, numbers[-1]))
        covered += len(rows)
        sheet.check_size(0, covered)  # only ranges that overlap can cover more cells than the sheet has
        has_first_row = bool(rows) and sheet.numbers[rows[0]] == numbers.start
        value = sheet.cell(rows[0], columns.start) if has_first_row else ""
        for row in rows:
            cells = sheet.rows[row]
            for column in range(columns.start, min(columns.stop, len(cells))):
                cells[column] = ""
            if value != "":
                cells += [""] * (columns.start + 1 - len(cells))
                cells[columns.start] = value
            if sheet.numbers[row] > numbers.start:
                sheet.merged.setdefault(sheet.numbers[row], []).append(columns.start)
            while cells and cells[-1] == "":
                cells.pop()
    if merges:
        sheet.remove({row for row, cells in enumerate(sheet.rows) if not cells})
