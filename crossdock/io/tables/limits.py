"""Stopping the reading of a table once it has too many trucks or doors, however long the rest is."""

from collections import defaultdict

from crossdock.errors import InputError
from crossdock.io.tables.dialect import LIST, Dialect
from crossdock.io.tables.header import TITLE_ROWS, Header
from crossdock.io.tables.layout import list_header
from crossdock.io.tables.matrix import SPARE_LINES
from crossdock.io.tables.sheet import Cell, Sheet, text_of
from crossdock.io.tables.table import Table
from crossdock.io.tables.totals import says_total


class NameCount:
    """A `Watch` that only refuses what is surely too large. The reader of each table checks the exact limit.

    Args:
        table: What kind of table it is, with its limit.
        dialect: The user's flags.
    """

    def __init__(self, table: Table, dialect: Dialect) -> None:
        self._table, self._dialect = table, dialect
        self._header: Header | None = None
        self._seen: dict[int, set[Cell]] = defaultdict(set)
        self._counted = 0

    def __call__(self, sheet: Sheet) -> None:
        table = self._table
        largest = table.most + SPARE_LINES + TITLE_ROWS
        if any(len(row) > largest and len(row) - row.count("") > largest for row in sheet.rows[:TITLE_ROWS]):
            raise sheet.too_many(table.most, table.what)
        if len(sheet.rows) <= largest:
            return
        header = self._header = self._header or self._header_of(sheet)
        columns = [header.columns[field] for field in table.needed[: 2 if table.has_pairs else 1]]
        # Rows of one cell are titles and footers.
        rows = [row for row in sheet.rows[max(self._counted, header.row) :] if len(row) > max(1, *columns)]
        self._counted = len(sheet.rows)
        for column in columns:
            self._seen[column].update([row[column] for row in rows])
            if len(self._seen[column]) > table.most:
                names = set(map(text_of, self._seen[column])) - {"", "-", sheet.text(header.row, column)}
                if sum(not says_total(name) for name in names) > table.most:
                    raise sheet.too_many(table.most, table.what)

    def _header_of(self, sheet: Sheet) -> Header:
        """Only a list can have so many rows."""
        table, columns = self._table, self._table.columns(self._dialect)
        if not table.has_pairs:
            return columns.require(sheet, table.needed)
        if self._dialect.layouts.wanted(table.name) == LIST or columns.find(sheet, table.needed):
            return list_header(sheet, table, self._dialect)
        limit = f"as a matrix it would have more than {table.most:,} {table.what}, which is the limit"
        raise InputError(f"{columns.missing(sheet, table.needed)}; {limit}")
