"""A table's cells, wherever they came from."""

import unicodedata
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, time
from numbers import Real
from pathlib import Path
from typing import NamedTuple

from crossdock.errors import InputError, at

MAX_ROWS = 5_000_000
"""No longer table is read."""
MAX_CELLS = 30_000_000
"""Nor is one with more cells, empty ones included."""
_CELLS_BETWEEN_WATCHES = 10_000
"""So many cells are read between two calls of a sheet's watch."""
_EXACT_FLOATS = 2**53
"""From here on a float loses digits, so such a number is kept as text. It may be a name."""
_INVISIBLE = "\ufeff\u200b"
"""The byte order mark and the space without width, which come along when text is pasted."""


class Unreadable(NamedTuple):
    """A cell that is an error only if its value is needed."""

    cause: str
    """What the error would say."""


class Padded(float):
    """A number that its cell shows with leading zeros, as a name such as 007."""

    shown: str
    """The number with its zeros."""


class Condition(NamedTuple):
    """One demand of `--where`."""

    table: str
    """The table that it is for. If this is empty, it is for every list that has the column."""
    heading: str
    """That of the column."""
    value: str
    """What the column must hold, in any letter case."""
    is_negated: bool
    """Whether it must hold anything else."""


Cell = str | float | Unreadable
"""Text is stripped, and an empty cell is empty text."""

Place = tuple[int, int]
"""A cell's row and column."""

Watch = Callable[["Sheet"], None]
"""Looks at a sheet now and then while it is read, and raises an error if it has grown too large."""


@dataclass
class Sheet:
    """The cells of one table, and what its readers have to tell the user.

    Empty rows are left out. The methods take a `row` as a place in `rows` and a `column` from 0, where the column None
    stands for one that the table lacks. Messages give a row the number that the user sees.
    """

    source: str
    """What messages call the table, such as its file."""
    rows: list[list[Cell]] = field(default_factory=list)
    """The rows that hold anything, without the empty cells at their ends."""
    numbers: list[int] = field(default_factory=list)
    """For each row, its number in the file, from 1."""
    widths: list[int] = field(default_factory=list)
    """For each row, how many cells it was written with, counting the empty ones at its end."""
    merged: dict[int, list[int]] = field(default_factory=dict)
    """By the number of a row, the columns in which it has the value of a merged cell above it."""
    delimiter: str = ""
    """What separates the cells of a text file. It is empty for a workbook or a DataFrame."""
    book: Path | None = None
    """The workbook, if this is only the beginning of one of its sheets."""
    title: str = ""
    """The title of that sheet."""
    unread: list["Sheet"] = field(default_factory=list)
    """The beginnings of those sheets of its workbook that were not read."""
    hidden_columns: list[range] = field(default_factory=list)
    """The columns that its workbook does not show."""
    conditions: list[Condition] = field(default_factory=list)
    """What `--where` demands of its rows, if it has those columns."""
    applied: set[Condition] = field(default_factory=set)
    """Those for which it has turned out to have a column."""
    totals: str | None = None
    """The value of `--totals`, if it was given."""
    skipped: list[list[Cell]] = field(default_factory=list)
    """The rows that `--where` or `--hidden skip` has left out."""
    notes: list[str] = field(default_factory=list)
    """What was skipped or assumed."""
    reading: str = ""
    """What its reader made of it, for the line that tells the user."""
    unit: str = ""
    """What its reader found its flows or distances to be counted in, as a singular noun, if the table says so."""
    watch: Watch | None = None
    """What stops the reading once the table has too many trucks or doors."""
    _cells: int = 0
    _watched_cells: int = 0

    def add(self, number: int, row: list[Cell]) -> None:
        """Append the `row` that has this `number` in the file. Raises an `InputError` once a limit is passed."""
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
        """Refuse a table of so many `rows` and `cells` if that is past the limit, which may be known beforehand."""
        with at(self.source):
            check_size(rows, cells)

    def insert_headings(self, row: int, headings: Mapping[int, str]) -> None:
        """Put a row of `headings`, which are given by column, above the `row` of a table that has none."""
        self.rows.insert(row, [headings.get(column, "") for column in range(max(headings) + 1)])
        self.numbers.insert(row, self.numbers[row])
        self.widths.insert(row, max(self.widths[row], len(self.rows[row])))

    def remove(self, rows: Collection[int]) -> None:
        """Take these `rows` out. Those below them move up."""
        kept = [row for row in range(len(self.rows)) if row not in rows]
        self.rows = [self.rows[row] for row in kept]
        self.numbers = [self.numbers[row] for row in kept]
        self.widths = [self.widths[row] for row in kept]

    def skipped_texts(self) -> set[str]:
        """All that the `skipped` rows hold. Another table may name a truck that was left out with them."""
        return {text_of(cell) for row in self.skipped for cell in row} - {""}

    def cell(self, row: int, column: int | None) -> Cell:
        """The cell in this `row` and `column`. It is empty if the row or the table has no such column."""
        cells = self.rows[row]
        return cells[column] if column is not None and column < len(cells) else ""

    def is_merged(self, row: int, column: int | None) -> bool:
        """Whether the cell in this `row` and `column` only repeats the one above it, with which it is merged."""
        return column in self.merged.get(self.numbers[row], ())

    def text(self, row: int, column: int | None) -> str:
        """The cell in this `row` and `column` as text. Raises an `InputError` if it is `Unreadable`."""
        cell = self.cell(row, column)
        if isinstance(cell, str) and cell.isascii():  # a long list asks for millions of these
            return cell
        if isinstance(cell, Unreadable):
            raise self.error(cell.cause, row, column)
        return text_of(cell)

    def names(self, cells: list[Place]) -> list[str]:
        """The texts of these `cells`. Raises an `InputError` unless each holds a name of its own."""
        names: dict[str, None] = {}
        for row, column in cells:
            name = self.text(row, column)
            if not name:
                raise self.error("a name is missing", row, column)
            if name in names:
                raise self.error(f"the name {name!r} appears twice", row, column)
            names[name] = None
        return list(names)

    def place(self, row: int | None, column: int | None = None) -> str:
        """How a message names the whole table, one `row` of it, or that row's cell in one `column`."""
        if row is None:
            return self.source
        if column is None:
            return f"{self.source}: row {self.numbers[row]}"
        return f"{self.source}: cell {_letters(column)}{self.numbers[row]} (row {self.numbers[row]})"

    def error(self, cause: str, row: int | None = None, column: int | None = None) -> InputError:
        """The error with this `cause` for the whole table, one `row` of it, or that row's cell in one `column`."""
        return InputError(f"{self.place(row, column)}: {cause}")

    def keeps(self, flag: str, answer: str | None, doubt: str, row: int, column: int | None = None) -> bool:
        """Whether something counts of which only the user can tell. A note repeats the answer.

        Args:
            flag: The name of the flag that says `keep` or `skip`.
            answer: Its value, if it was given. If not, an `InputError` asks for it.
            doubt: What is the matter.
            row: Where that is.
            column: The same, unless the doubt is about a whole row.
        """
        if answer is None:
            raise self.error(f"{doubt}: give --{flag} skip to leave it out, or --{flag} keep to read it", row, column)
        self.note(f"{doubt}, and was {'read' if answer == 'keep' else 'left out'} as --{flag} says", row)
        return answer == "keep"

    def keeps_figure(self, doubt: str, row: int, column: int | None = None) -> bool:
        """As `keeps`, for a `doubt` whether this `row`, or its `column`, is a total or another such figure."""
        return self.keeps("totals", self.totals, doubt, row, column)

    def too_many(self, most: int, what: str) -> InputError:
        """The error for more than the `most` of `what`, which is a plural."""
        return self.error(f"there are more than {most:,} {what}, which is the limit")

    def note(self, text: str, row: int | None = None) -> None:
        """Keep this `text` for the user, as a note on the whole table or on one `row`."""
        self.notes.append(f"{self.place(row)}: {text}")


def check_size(rows: int, cells: int) -> None:
    """As `Sheet.check_size` for so many `rows` and `cells`, with a message that does not name the table."""
    if rows > MAX_ROWS or cells > MAX_CELLS:
        raise InputError(f"is past the limit of {MAX_ROWS:,} rows and {MAX_CELLS:,} cells")


def text_of(cell: Cell) -> str:
    """The `cell` as a name: an accent always has the same code, and a whole number has no point."""
    if isinstance(cell, str):
        return cell if cell.isascii() else unicodedata.normalize("NFC", cell)
    if isinstance(cell, Padded):
        return cell.shown
    if isinstance(cell, Unreadable):
        return ""
    return repr(cell).removesuffix(".0")


def cell_of(value: object) -> Cell:
    """The cell for a workbook's or a DataFrame's `value`. A date becomes ISO text, without its time at midnight."""
    if isinstance(value, str):  # the most frequent, and the test for a number is slow
        return stripped(str(value))
    if isinstance(value, Real) and not isinstance(value, bool):
        number = float(value)
        return number if abs(number) < _EXACT_FLOATS else str(value)
    if value is None:
        return ""
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    if isinstance(value, date):
        return value.isoformat()
    return stripped(str(value))


def stripped(text: str) -> str:
    """The `text` without the spaces around it, visible or not."""
    if text.isascii():
        return text.strip()
    return text.strip().strip(_INVISIBLE).strip()


def _letters(column: int) -> str:
    """A spreadsheet's name for a column: A to Z, then AA and so on."""
    before, last = divmod(column, 26)
    letter = chr(ord("A") + last)
    return _letters(before - 1) + letter if before else letter
