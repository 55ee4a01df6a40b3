"""Tables with a number for each pair of names, such as flows and distances. Each is a list or a matrix."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import partial

from crossdock.errors import InputError
from crossdock.io.tables.columns import Columns
from crossdock.io.tables.dialect import LIST, MATRIX, Dialect
from crossdock.io.tables.header import Header, Synonyms, top_rows
from crossdock.io.tables.matrix import NamedMatrix, locate, read_matrix
from crossdock.io.tables.names import counts_from, is_number
from crossdock.io.tables.numbers import DASHES, is_text
from crossdock.io.tables.sheet import Sheet, text_of
from crossdock.io.tables.workbooks.choice import Recogniser


@dataclass(frozen=True)
class PairTable:
    """A kind of table that may be a list or a matrix."""

    name: str
    """As `--layout` calls it."""
    synonyms: Synonyms
    """The fields of the list. It needs the first three: two names and a number."""
    most: int
    """The most different names at either end of the pairs."""
    what: str
    """What the names stand for, in the plural."""
    is_countable: bool = False
    """Whether the number is a quantity, so that a list may count its rows instead."""

    @property
    def needed(self) -> list[str]:
        """The three fields that every list of this kind has."""
        return list(self.synonyms)[:3]

    def columns(self, dialect: Dialect) -> Columns:
        """What finds the fields of the list, by their usual headings or those in `dialect`."""
        countable = self.needed[-1] if self.is_countable else None
        return Columns(self.synonyms, dialect.columns, countable)

    def recogniser(self, dialect: Dialect) -> Recogniser:
        """What tells whether a sheet has the headings of the list, the usual ones or those in `dialect`."""
        return partial(self.columns(dialect).are_in, required=self.needed)

    def needed_columns(self, dialect: Dialect) -> Columns:
        """What finds the three needed fields alone, by their usual headings or those in `dialect`."""
        return replace(self.columns(dialect), synonyms={field: self.synonyms[field] for field in self.needed})


def list_or_matrix(
    sheet: Sheet, table: PairTable, dialect: Dialect, known: Collection[str] = ()
) -> Header | NamedMatrix:
    """The header of a list, or the whole of a matrix. If the table could be either, the error asks which.

    Args:
        sheet: The table's cells.
        table: What kind of table it is.
        dialect: The user's flags.
        known: The names that another table has given to the trucks or doors, if one has.

    Raises:
        InputError: The table is neither, or could be both.
    """
    if not sheet.rows:
        raise sheet.error("is empty")
    layouts = dialect.layouts
    if binding := layouts.binding(table.name):
        return _as_said(binding, sheet, table, dialect, known)
    notes = len(sheet.notes)
    try:
        found = _as_it_looks(sheet, table, dialect, known)
    except InputError:
        if layouts.general is None or (layouts.general == LIST and not _three_columns(sheet)):
            raise
        del sheet.notes[notes:]  # they are about the reading that failed
        return _as_said(layouts.general, sheet, table, dialect, known)
    layout = LIST if isinstance(found, Header) else MATRIX
    if layouts.general and layouts.general != layout:
        flag = layouts.flag(table.name, layouts.general)
        sheet.note(f"looks like a {layout} and was read as one; {flag} overrides that")
    return found


def list_header(sheet: Sheet, table: PairTable, dialect: Dialect) -> Header:
    """The header of a table that is said to be a list. Three columns need no known headings, or any at all.

    Args:
        sheet: The table's cells. If it has no headings, it gains a row of them.
        table: What kind of table it is.
        dialect: The user's flags.

    Raises:
        InputError: It has another number of columns, and their headings are not known.
    """
    columns = table.columns(dialect)
    if header := columns.find(sheet, table.needed):
        return header
    places = _three_columns(sheet)
    if not places:
        raise columns.missing(sheet, table.needed)
    row = _first_full_row(sheet)
    if _has_headings(sheet, row):
        return Header(row, _likely_columns(sheet, row, table, dialect))
    sheet.note(f"has no headings, so its columns were taken to be {', '.join(table.needed)}")
    # A row that ends before the second column is a title.
    first = next(row for row, cells in enumerate(sheet.rows) if len(cells) > places[1])
    sheet.insert_headings(first, dict(zip(places, table.needed, strict=True)))
    return Header(first, dict(zip(table.needed, places, strict=True)))


def _heads_a_list(found: Mapping[str, list[int]]) -> bool:
    """Whether the columns `found` in a row give two of the three fields of the list, which then lacks a column."""
    return sum(len(columns) == 1 for columns in found.values()) > 1


def unless_a_list(error: InputError, sheet: Sheet, table: PairTable, dialect: Dialect) -> InputError:
    """The error of a table that fails as a matrix, with what to do if it is a list.

    Args:
        error: Why it fails as a matrix.
        sheet: The table's cells.
        table: What kind of table it is.
        dialect: The user's flags, which the advice keeps.
    """
    columns = table.needed_columns(dialect)
    if any(_heads_a_list(columns.named_in(sheet, row)) for row in top_rows(sheet)):
        return columns.missing(sheet, table.needed)
    row = _first_full_row(sheet)
    if not _three_columns(sheet) and _has_names_in_two_columns(sheet, row) and columns.fields_in(sheet, row):
        return columns.missing(sheet, table.needed)
    layout_flag = dialect.layouts.flag(table.name, LIST)
    if not _has_headings(sheet, row) and _three_columns(sheet):
        return InputError(f"{error}. If it is a list of {', '.join(table.needed)} without headings, give {layout_flag}")
    headings = dict.fromkeys(table.needed, "NAME")
    if not _has_headings(sheet, row):
        return InputError(f"{error}. If it is a list, it needs headings, and {columns.flag(headings)}")
    for field, column in _likely_columns(sheet, row, table, dialect).items():
        headings[field] = text_of(sheet.cell(row, column))
    flags = columns.flag(headings)
    if _three_columns(sheet):
        flags += f" or, for short, {layout_flag}"
    return InputError(f"{error}. If it is a list, give {flags}")


def _as_said(
    layout: str, sheet: Sheet, table: PairTable, dialect: Dialect, known: Collection[str]
) -> Header | NamedMatrix:
    if layout == LIST:
        return list_header(sheet, table, dialect)
    return read_matrix(sheet, locate(sheet), dialect.decimal, table.most, known, flag=None)


def _as_it_looks(sheet: Sheet, table: PairTable, dialect: Dialect, known: Collection[str]) -> Header | NamedMatrix:
    if header := table.columns(dialect).find(sheet, table.needed):
        return header
    try:
        grid = locate(sheet)
        # Only whole names count here, since a matrix may well have a column such as Total Pallets.
        if _heads_a_list(table.needed_columns(dialect).named_in(sheet, grid.head)):
            raise sheet.error("has the headings of a list")
        flag = dialect.layouts.flag(table.name, MATRIX)
        return read_matrix(sheet, grid, dialect.decimal, table.most, known, flag)
    except InputError as error:
        raise unless_a_list(error, sheet, table, dialect) from None


def _filled(sheet: Sheet, row: int) -> list[int]:
    return [column for column, cell in enumerate(sheet.rows[row]) if cell != ""]


def _first_full_row(sheet: Sheet) -> int:
    """The first row that is wide enough for a list. Those above it are titles."""
    return next((row for row in top_rows(sheet) if len(_filled(sheet, row)) >= 3), 0)


def _three_columns(sheet: Sheet) -> list[int]:
    """The table's columns, if it has as many as a list needs and no more."""
    columns = _filled(sheet, _first_full_row(sheet))
    if len(columns) == 3:
        return columns
    return []


def _has_headings(sheet: Sheet, row: int) -> bool:
    """A row of a list has a number, and a row of headings has none, unless pandas has numbered them."""
    texts = [text_of(sheet.cell(row, column)) for column in _filled(sheet, row)]
    return counts_from(0, texts) or not any(is_number(text) or text in DASHES for text in texts)


def _has_names_in_two_columns(sheet: Sheet, header_row: int) -> bool:
    """Whether two columns of text come before the last column of numbers, as they do in no matrix."""
    rows = [row for row in top_rows(sheet) if row > header_row and len(_filled(sheet, row)) > 2]
    kinds = [[is_text(sheet.cell(row, column)) for row in rows] for column in _filled(sheet, header_row)]
    while kinds and all(kinds[-1]):
        kinds.pop()
    return sum(map(all, kinds)) > 1


def _likely_columns(sheet: Sheet, row: int, table: PairTable, dialect: Dialect) -> dict[str, int]:
    """By field, the one column whose heading names it or has a word for it. Of three columns, the rest go in order."""
    likely = table.needed_columns(dialect).likely_in(sheet, row)
    free_fields = [field for field in table.needed if field not in likely]
    free_columns = [column for column in _three_columns(sheet) if column not in likely.values()]
    likely.update(zip(free_fields, free_columns, strict=False))
    return {field: likely[field] for field in table.needed if field in likely}
