"""A table's cells, wherever they came from."""

import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, time
from numbers import Real
from typing import Any, NamedTuple

from crossdock.errors import InputError

MAX_ROWS = 5_000_000
MAX_CELLS = 30_000_000
_CELLS_BETWEEN_WATCHES = 10_000


class Unreadable(NamedTuple):
    """A cell that is an error only if its value is needed."""

    cause: str


class Padded(float):
    """A number that its cell shows with leading zeros, as a name such as 007."""

    shown: str


Cell = str | float | Unreadable
"""Text is stripped, and an empty cell is empty text."""

Place = tuple[int, int]
"""A cell's row and column."""

Watch = Callable[["Sheet"], None]
"""Looks at a sheet now and then while it is read, and raises an error if it has grown too large."""


@dataclass
class Sheet:
    """Empty rows are left out, and the others keep their numbers."""

    source: str
    rows: list[list[Cell]] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    widths: list[int] = field(default_factory=list)
    """Of the rows as they were written, with their empty cells at the end."""
    delimiter: str = ""
    notes: list[str] = field(default_factory=list)
    reading: str = ""
    """What its reader made of it, for the line that tells the user."""
    watch: Watch | None = None
    _cells: int = 0
    _watched_cells: int = 0

    def add(self, number: int, row: list[Cell]) -> None:
        width = len(row)
        self._cells += width
        if number > MAX_ROWS or self._cells > MAX_CELLS:
            self.check_size(number, self._cells)
        while row and row[-1] == "":
            row.pop()
        if row:
            self.rows.append(row)
            self.numbers.append(number)
            self.widths.append(width)
        if self._cells - self._watched_cells >= _CELLS_BETWEEN_WATCHES and self.watch:
            self._watched_cells = self._cells
            self.watch(self)

    def check_size(self, rows: int, cells: int) -> None:
        """Refuse a table of so many rows and cells if it is past the limit, which may be known before it is read."""
        if rows > MAX_ROWS or cells > MAX_CELLS:
            raise self.error(f"is past the limit of {MAX_ROWS:,} rows and {MAX_CELLS:,} cells")

    def insert_headings(self, row: int, headings: Mapping[int, str]) -> None:
        """Put a row of `headings`, which are given by column, above the `row` of a table that has none."""
        self.rows.insert(row, [headings.get(column, "") for column in range(max(headings) + 1)])
        self.numbers.insert(row, self.numbers[row])
        self.widths.insert(row, max(self.widths[row], len(self.rows[row])))

    def cell(self, row: int, column: int | None) -> Cell:
        cells = self.rows[row]
        return cells[column] if column is not None and column < len(cells) else ""

    def text(self, row: int, column: int | None) -> str:
        cell = self.cell(row, column)
        if isinstance(cell, str) and cell.isascii():  # a long list asks for millions of these
            return cell
        if isinstance(cell, Unreadable):
            raise self.error(cell.cause, row, column)
        return text_of(cell)

    def names(self, cells: list[Place]) -> list[str]:
        """Cells that must each hold a name of its own."""
        names: dict[str, None] = {}
        for row, column in cells:
            name = self.text(row, column)
            if not name or name in names:
                raise self.error(f"the name {name!r} appears twice" if name else "a name is missing", row, column)
            names[name] = None
        return list(names)

    def place(self, row: int, column: int | None = None) -> str:
        if column is None:
            return f"{self.source}: row {self.numbers[row]}"
        return f"{self.source}: cell {_letters(column)}{self.numbers[row]} (row {self.numbers[row]})"

    def error(self, cause: str, row: int | None = None, column: int | None = None) -> InputError:
        return InputError(f"{self.source if row is None else self.place(row, column)}: {cause}")

    def too_many(self, most: int, what: str) -> InputError:
        """The error for more than the `most` of `what`, which is a plural."""
        return self.error(f"there are more than {most:,} {what}, which is the limit")

    def note(self, text: str, row: int | None = None) -> None:
        self.notes.append(f"{self.source if row is None else self.place(row)}: {text}")


def text_of(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell if cell.isascii() else unicodedata.normalize("NFC", cell)
    if isinstance(cell, Padded):
        return cell.shown
    return "" if isinstance(cell, Unreadable) else repr(cell).removesuffix(".0")


def cell_of(value: Any) -> Cell:
    """A workbook's or DataFrame's value."""
    if isinstance(value, Real) and not isinstance(value, bool):
        return float(value) if abs(float(value)) < 2**53 else str(value)
    if isinstance(value, datetime) and value.time() == time():
        value = value.date()
    return "" if value is None else value.isoformat() if isinstance(value, date) else stripped(str(value))


def stripped(text: str) -> str:
    return text.strip() if text.isascii() else text.strip().strip("\ufeff\u200b").strip()


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
