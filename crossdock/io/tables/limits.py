"""Watches that stop the reading of a table once it has too many trucks or doors, however long the rest is.

They only refuse what is surely too large. The reader of each table checks the exact limit.
"""

from collections.abc import Sequence

from crossdock.io.tables.columns import Columns
from crossdock.io.tables.dialect import LIST, Dialect
from crossdock.io.tables.header import TITLE_ROWS, Header
from crossdock.io.tables.layout import PairTable, list_header, unless_a_list
from crossdock.io.tables.matrix import SPARE_LINES
from crossdock.io.tables.sheet import Cell, Sheet, text_of
from crossdock.io.tables.totals import says_total


class _NameCount:
    """Counts the different names in some columns of a list while the list grows."""

    def __init__(self, header: Header, fields: Sequence[str], most: int, what: str) -> None:
        self._header, self._most, self._what = header, most, what
        self._seen: dict[int, set[Cell]] = {header.columns[field]: set() for field in fields}
        self._counted = header.row + 1

    def update(self, sheet: Sheet) -> None:
        """Count the rows that are new since the last call, and raise an error if there are now too many names."""
        # Rows of one cell are titles and footers.
        last_column = max(1, *self._seen)
        rows = [row for row in sheet.rows[self._counted :] if len(row) > last_column]
        self._counted = len(sheet.rows)
        for column, seen in self._seen.items():
            seen.update([row[column] for row in rows])
            if len(seen) <= self._most:
                continue
            heading = text_of(sheet.cell(self._header.row, column))  # it may be repeated at page breaks
            names = set(map(text_of, seen)) - {"", "-", heading}
            if sum(not says_total(name) for name in names) > self._most:
                raise sheet.too_many(self._most, self._what)


class ListWatch:
    """For a table that is always a list, with one truck or door a row.

    Args:
        columns: What finds the table's header.
        needed: The fields that the header must have. The first holds the names.
        most: The most different names.
        what: What the names stand for, in the plural.
    """

    def __init__(self, columns: Columns, needed: Sequence[str], most: int, what: str) -> None:
        self._columns = columns
        self._needed = needed
        self._most = most
        self._what = what
        self._count: _NameCount | None = None

    def __call__(self, sheet: Sheet) -> None:
        if len(sheet.rows) <= self._most:
            return
        if self._count is None:
            header = self._columns.require(sheet, self._needed)
            self._count = _NameCount(header, self._needed[:1], self._most, self._what)
        self._count.update(sheet)


class PairWatch:
    """For a table that may be a list or a matrix.

    Args:
        table: What kind of table it is, with its limit.
        dialect: The user's flags.
    """

    def __init__(self, table: PairTable, dialect: Dialect) -> None:
        self._table, self._dialect = table, dialect
        self._count: _NameCount | None = None

    def __call__(self, sheet: Sheet) -> None:
        table, dialect = self._table, self._dialect
        largest = table.most + SPARE_LINES + TITLE_ROWS
        if any(len(row) > largest and _filled_cells(row) > largest for row in sheet.rows[:TITLE_ROWS]):
            raise sheet.too_many(table.most, table.what)
        if len(sheet.rows) <= largest:
            return
        # Only a list can have so many rows.
        if self._count is None:
            header = table.columns(dialect).find(sheet, table.needed)
            if header is None and dialect.layouts.wanted(table.name) != LIST:
                error = sheet.error(f"as a matrix it has more than {table.most:,} {table.what}, which is the limit")
                raise unless_a_list(error, sheet, table, dialect)
            header = header or list_header(sheet, table, dialect)
            self._count = _NameCount(header, table.needed[:2], table.most, table.what)
        self._count.update(sheet)


def _filled_cells(row: list[Cell]) -> int:
    return len(row) - row.count("")
