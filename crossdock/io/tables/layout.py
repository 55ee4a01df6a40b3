"""Tables with a number for each pair of names, such as flows and distances. Each is a list or a matrix."""

from collections.abc import Collection

from crossdock.errors import InputError
from crossdock.io.tables.corner import shows_a_matrix
from crossdock.io.tables.dialect import LIST, MATRIX, Dialect
from crossdock.io.tables.grid import locate
from crossdock.io.tables.header import Header, top_rows
from crossdock.io.tables.matrix import NamedMatrix, edges_of, read_matrix
from crossdock.io.tables.names import counts_from, is_number
from crossdock.io.tables.numbers import DASHES, is_text
from crossdock.io.tables.sheet import Sheet, text_of
from crossdock.io.tables.table import Table
from crossdock.io.tables.words import some


def list_or_matrix(sheet: Sheet, table: Table, dialect: Dialect, known: Collection[str] = ()) -> Header | NamedMatrix:
    """The header of a list, or the whole of a matrix. If the table shows neither layout, the error asks which.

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
    layouts, fields = dialect.layouts, table.needed_columns(dialect)
    layout = layouts.binding(table.name)
    if layout is None:
        layout = _shown_layout(sheet, table, dialect, known) or layouts.general
        if layout and layouts.general and layouts.general != layout:
            flag = layouts.flag(table.name, layouts.general)
            sheet.note(f"looks like a {layout} and was read as one; {flag} overrides that")
    if layout == LIST:
        return list_header(sheet, table, dialect)
    if layout == MATRIX:
        return read_matrix(sheet, locate(sheet, fields), fields, dialect, table.most, known)
    raise which_layout(sheet, table, dialect)


def _shown_layout(sheet: Sheet, table: Table, dialect: Dialect, known: Collection[str]) -> str | None:
    """The layout that the headings or the corner show, if they show one."""
    if table.columns(dialect).find(sheet, table.needed):
        return LIST
    fields = table.needed_columns(dialect)
    grid = locate(sheet, fields)
    return MATRIX if shows_a_matrix(edges_of(sheet, grid, known), fields, known) else None


def list_header(sheet: Sheet, table: Table, dialect: Dialect) -> Header:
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
    places = _three_columns(sheet, columns.likely_header(sheet))
    if not places:
        raise columns.missing(sheet, table.needed)
    row = columns.likely_header(sheet)
    if _has_headings(sheet, row):
        return Header(row, _likely_columns(sheet, row, table, dialect))
    sheet.note(f"has no headings, so its columns were taken to be {', '.join(table.needed)}")
    # A row that ends before the second column is a title.
    first = next(row for row, cells in enumerate(sheet.rows) if len(cells) > places[1])
    sheet.insert_headings(first, dict(zip(places, table.needed, strict=True)))
    return Header(first, dict(zip(table.needed, places, strict=True)))


def which_layout(sheet: Sheet, table: Table, dialect: Dialect) -> InputError:
    """The error for a `sheet` that shows no layout of this kind of `table`. Its flags keep those in `dialect`."""
    columns = table.needed_columns(dialect)
    row = columns.likely_header(sheet)
    is_narrow = bool(_three_columns(sheet, row))
    if _has_headings(sheet, row) and not is_narrow and _has_two_columns_of_names(sheet, row):
        return columns.missing(sheet, table.needed)
    if sum(len(found) == 1 for found in columns.named_in(sheet, row).values()) > 1:
        return columns.missing(sheet, table.needed)

    as_a_list = dialect.layouts.flag(table.name, LIST)
    if _has_headings(sheet, row):
        likely = _likely_columns(sheet, row, table, dialect)
        flag = columns.flag({field: sheet.text(row, likely.get(field)) or "NAME" for field in table.needed})
        as_a_list = f"{flag} or, for short, {as_a_list}" if is_narrow else flag
    elif not is_narrow:
        as_a_list = f"it the headings {', '.join(table.needed)}"
    edges = edges_of(sheet, locate(sheet, columns), ())
    as_a_matrix = f"a matrix with the columns {some(edges.columns)} and the rows {some(edges.rows)}"
    cause = (
        f"it has neither the headings of a list nor the corner of a matrix, such as from/to. If it is {as_a_matrix}, "
        f"give {dialect.layouts.flag(table.name, MATRIX)}. If such headings are missing, add them. "
        f"If it is a list, give {as_a_list}"
    )
    return sheet.error(cause, row)


def _filled(sheet: Sheet, row: int) -> list[int]:
    return [column for column, cell in enumerate(sheet.rows[row]) if cell != ""]


def _three_columns(sheet: Sheet, row: int) -> list[int]:
    """The columns that this `row` fills, if they are as many as a list needs and no more."""
    columns = _filled(sheet, row)
    return columns if len(columns) == 3 else []


def _has_headings(sheet: Sheet, row: int) -> bool:
    """A row of a list has a number, and a row of headings has none, unless pandas has numbered them."""
    texts = [text_of(sheet.cell(row, column)) for column in _filled(sheet, row)]
    return counts_from(0, texts) or not any(is_number(text) or text in DASHES for text in texts)


def _has_two_columns_of_names(sheet: Sheet, header_row: int) -> bool:
    """Whether two columns of text come before the last column of numbers, as they do in no matrix."""
    rows = [row for row in top_rows(sheet) if row > header_row and len(_filled(sheet, row)) > 2]
    kinds = [[is_text(sheet.cell(row, column)) for row in rows] for column in _filled(sheet, header_row)]
    while kinds and all(kinds[-1]):
        kinds.pop()
    return sum(map(all, kinds)) > 1


def _likely_columns(sheet: Sheet, row: int, table: Table, dialect: Dialect) -> dict[str, int]:
    """By field, the one column whose heading names it or has a word for it. Of three columns, the rest go in order."""
    likely = table.needed_columns(dialect).likely_in(sheet, row)
    free_fields = [field for field in table.needed if field not in likely]
    free_columns = [column for column in _three_columns(sheet, row) if column not in likely.values()]
    likely.update(zip(free_fields, free_columns, strict=False))
    return {field: likely[field] for field in table.needed if field in likely}
