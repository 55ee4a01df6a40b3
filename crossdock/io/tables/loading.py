"""The tables of one run, from a workbook or from a file each."""

import shlex
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial

from crossdock.errors import InputError
from crossdock.io.tables.columns import EACH_ROW
from crossdock.io.tables.dialect import Dialect
from crossdock.io.tables.header import top_rows
from crossdock.io.tables.limits import NameCount
from crossdock.io.tables.names import word
from crossdock.io.tables.options import NONE, TableOptions
from crossdock.io.tables.sheet import Sheet, Watch, text_of
from crossdock.io.tables.source import Source, is_workbook, sheets_in
from crossdock.io.tables.table import Table
from crossdock.io.tables.workbooks.choice import Recogniser, SheetSearch, given_sheets


class Tables:
    """Reads the cells of some tables.

    Args:
        source: The first table that no option gives. If it is a workbook, it may hold the others too.
        tables: All that the problem can have.
        options: The user's flags. One that is named like a table gives its source.
        fields: All that `--columns` may name.
        sought: The tables that are also found by their headings, on a sheet of any name.

    Raises:
        InputError: A flag is wrong, or a source cannot be read, lacks its table, or is past a limit.
    """

    def __init__(
        self,
        source: Source,
        tables: Sequence[Table],
        options: TableOptions,
        fields: Sequence[str],
        sought: Collection[str] = (),
    ) -> None:
        by_name = {table.name: table for table in tables}
        with_pairs = [table.name for table in tables if table.has_pairs]
        dialect = Dialect.of(options, fields, by_name, with_pairs)
        given = {name: own for name in by_name if (own := getattr(options, name, None)) is not None}
        from_source = [name for name in by_name if name not in given]
        in_workbooks = {name: is_workbook(given.get(name, source)) for name in by_name}
        # A title alone is about the source if that is a workbook, and else about the first table that is in one.
        main = next((name for name in (*from_source, *given) if in_workbooks[name]), from_source[0])
        recognisers: dict[str, Recogniser] = {table.name: partial(table.is_in, dialect) for table in tables}
        self._source = source
        self.search = SheetSearch(given_sheets(options.sheet, in_workbooks, main), main, recognisers, sought)
        """How the sheets of a workbook were chosen."""

        sheets: dict[str, Sheet] = {}
        # The source comes last, so that a fault in a short table need not wait for the longest.
        for own, names in [*((own, [name]) for name, own in given.items()), (source, from_source)]:
            watches: dict[str, Watch] = {}
            if not dialect.where and dialect.hidden != "skip":  # rows that are left out count towards no limit
                watches = {name: NameCount(by_name[name], dialect) for name in names}
            sheets |= sheets_in(own, names, by_name[names[0]].columns(dialect).knows, dialect, watches, self.search)
        for name, sheet in sheets.items():
            sheet.conditions = [condition for condition in dialect.where if condition.table in ("", name)]
            sheet.totals = dialect.totals
        # An empty sheet of a workbook is passed over. An empty table that an option names is an error later.
        used = [name for name in by_name if name in sheets and (sheets[name].rows or name in (*given, from_source[0]))]
        self.sheets = {name: sheets[name] for name in used}
        """By name, the tables that are there."""
        is_single = len(set(with_pairs).intersection(used)) == 1
        self.dialect = replace(dialect, layouts=replace(dialect.layouts, single=is_single))
        """How they are to be read."""

    def ask_about_sheets(self, table: str, could_hold: Recogniser) -> None:
        """Raise an `InputError` if this `table` is missing, and a sheet that was not read `could_hold` it."""
        if table in self.sheets or table in self.search.given:
            return
        read = {sheet.source for sheet in self.sheets.values()}
        unread = [other for sheet in self.sheets.values() for other in sheet.unread if other.source not in read]
        for other in filter(could_hold, unread):
            flag = self.search.flag(table, other.title)
            if not (is_workbook(self._source) and other.book == self._source):
                flag = f"--{table} {shlex.quote(str(other.book))} {flag}"
            without = self.search.flag(table, NONE)
            raise other.error(f"could hold the {table}: if so, give {flag}; if not, give {without}")

    def notes(self, of_a_plan: Collection[str]) -> list[str]:
        """Once all is read, one line that says what that was, and then what the readers had to skip or assume.

        Raises:
            InputError: A flag names a column that no table has, and its field is none of those `of_a_plan`.
        """
        sheets = self.sheets.values()
        for condition in self.dialect.where:
            if not any(condition in sheet.applied for sheet in sheets):
                raise InputError(f"no list has the column {condition.heading!r}, which --where names")
        headings = {word(text_of(cell)) for sheet in sheets for row in top_rows(sheet) for cell in sheet.rows[row]}
        for field, heading in self.dialect.columns.items():
            if field not in of_a_plan and word(heading) not in (*headings, NONE, EACH_ROW):
                raise InputError(f"no table has the column {heading!r}, which --columns names")
        summary = "; ".join(f"{sheet.source}: {sheet.reading}" for sheet in sheets if sheet.reading)
        return [summary, *dict.fromkeys(note for sheet in sheets for note in sheet.notes)]
