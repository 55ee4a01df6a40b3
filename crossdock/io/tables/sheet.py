"""A table's cells, wherever they came from."""

import unicodedata
from dataclasses import dataclass, field
from datetime import date, datetime, time
from numbers import Real
from typing import Any, NamedTuple

from crossdock.errors import InputError

MAX_ROWS = 5_000_000
MAX_CELLS = 30_000_000


class Unreadable(NamedTuple):
    """A cell that is an error only if its value is needed."""

    cause: str


class Padded(float):
    """A number that its cell shows with leading zeros, as a name such as 007."""

    shown: str


Cell = str | float | Unreadable
"""Text is stripped, and an empty cell is empty text."""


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
    _cells: int = 0

    def add(self, number: int, row: list[Cell]) -> None:
        width = len(row)
        self._cells += width
        if number > MAX_ROWS or self._cells > MAX_CELLS:
            raise InputError(f"{self.source}: is past the limit of {MAX_ROWS:,} rows and {MAX_CELLS:,} cells")
        while row and row[-1] == "":
            row.pop()
        if row:
            self.rows.append(row)
            self.numbers.append(number)
            self.widths.append(width)

    def cell(self, row: int, column: int | None) -> Cell:
        cells = self.rows[row]
        return cells[column] if column is not None and column < len(cells) else ""

    def text(self, row: int, column: int | None) -> str:
        cell = self.cell(row, column)
        if isinstance(cell, Unreadable):
            raise self.error(cell.cause, row, column)
        return text_of(cell)

    def names(self, cells: list[tuple[int, int]]) -> list[str]:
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
