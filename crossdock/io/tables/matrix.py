"""A matrix with names on both edges, and perhaps totals, other figures or comments beside it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from crossdock.arrays import Floats
from crossdock.io.tables.headings import Edges, doubt_about, is_only_numbers
from crossdock.io.tables.margins import Lines, without_figures
from crossdock.io.tables.matrix_header import caption_of, continues_header, has_two_levels, header_row
from crossdock.io.tables.numbers import Numbers, is_text
from crossdock.io.tables.pivots import says_pivot
from crossdock.io.tables.sheet import Place, Sheet
from crossdock.io.tables.totals import says_comment, says_figure, says_total
from crossdock.io.tables.words import some

SPARE_LINES = 20
"""How many rows or columns of figures and comments a matrix of the largest size may have."""
_PANDAS_EMPTY_CORNER = "Unnamed: 0"


@dataclass(frozen=True)
class NamedMatrix:
    """A number for each pair of a row's name and a column's."""

    rows: list[str]
    """The names of the rows."""
    columns: list[str]
    """The names of the columns."""
    values: Floats
    """Rows by columns, and not a number where a cell is empty."""
    caption: str = ""
    """What the table says of its values, such as `Sum of Pallets` or `ft`, if it says anything."""


@dataclass(frozen=True)
class Grid:
    """Where in a sheet a matrix would be."""

    head: int
    """The row with the columns' names."""
    edge: int
    """The column with the rows' names."""
    rows: list[int]
    """The rows with values."""
    columns: list[int]
    """The columns with values."""
    upper: int | None
    """The row of headings above `head`, if there are two. A pivot table has the names of its totals there."""
    caption: str
    """What the table says of its values, in its corner, above its headings or below them."""

    def heading(self, sheet: Sheet, column: int) -> Place:
        """The cell of `sheet` that names this `column`."""
        if self.upper is not None and sheet.cell(self.head, column) == "":
            return self.upper, column
        return self.head, column


def locate(sheet: Sheet) -> Grid:
    """The grid of `sheet` below any titles, without its empty columns. Raises an `InputError` if only one is used."""
    wide_rows = [row for row in sheet.rows if len(row) > 1]
    used = sorted({column for row in wide_rows for column, cell in enumerate(row) if cell != ""})
    if len(used) < 2:
        raise sheet.error("has only one column")
    head = header_row(sheet, used)
    top = head - 1 if has_two_levels(sheet, head, used) else head
    used = [column for column in used if any(sheet.cell(row, column) != "" for row in range(top, len(sheet.rows)))]
    edge, columns = used[0], used[1:]
    first = head + 1
    while first < len(sheet.rows) and continues_header(sheet, first, edge):
        first += 1
    caption = caption_of(sheet, head, first, edge)
    upper = top if top < head else None
    return Grid(head, edge, list(range(first, len(sheet.rows))), columns, upper, caption)


def read_matrix(
    sheet: Sheet, grid: Grid, decimal: str | None, most: int, known: Collection[str], flag: str | None
) -> NamedMatrix:
    """Read a grid as a matrix, or ask if it may be something else.

    Args:
        sheet: The table.
        grid: Where the matrix is.
        decimal: The decimal mark, if the user has given one.
        most: The most rows, and the most columns.
        known: Names that another table has given to the trucks or doors.
        flag: The flag with which the user says that this is a matrix. None if it was given.

    Raises:
        InputError: It is too large, has a cell that is no number, or may be something else than a matrix.
    """
    _check_size(sheet, len(grid.rows), len(grid.columns), most, SPARE_LINES)
    grid = _without_text(sheet, grid, known, flag)
    _check_size(sheet, len(grid.rows), len(grid.columns), most, SPARE_LINES)
    numbers = Numbers(sheet, ((row, column) for row in grid.rows for column in grid.columns), decimal)
    values = np.array([[numbers.get(row, column) for column in grid.columns] for row in grid.rows], dtype=np.float64)
    rows = _lines(sheet, "row", [(row, grid.edge) for row in grid.rows], values, known)
    columns = _lines(sheet, "column", [grid.heading(sheet, column) for column in grid.columns], values.T, known)
    if grid.rows[0] > grid.head + 1:
        sheet.note("holds no values, and was read as a part of the headings", grid.head + 1)
    # Headings come first, since a table that lacks them has no figures to ask about.
    _check_edges(sheet, grid, rows, columns, flag)
    kept_rows, kept_columns = without_figures(sheet, rows, columns, flag)
    _check_size(sheet, len(kept_rows), len(kept_columns), most)
    for line in kept_rows:
        if np.isnan(values[line]).all():
            text = f"{rows.names[line]!r} has no values, and was read as a name; remove it if it is none"
            sheet.note(text, grid.rows[line])
    row_names = sheet.names([rows.places[line] for line in kept_rows])
    column_names = sheet.names([columns.places[line] for line in kept_columns])
    return NamedMatrix(row_names, column_names, values[np.ix_(kept_rows, kept_columns)], grid.caption)


def _lines(sheet: Sheet, kind: str, places: list[Place], values: Floats, known: Collection[str]) -> Lines:
    return Lines(kind, places, [sheet.text(*place) for place in places], values, known)


def _check_size(sheet: Sheet, rows: int, columns: int, most: int, spare: int = 0) -> None:
    if min(rows, columns) < 1 or max(rows, columns) > most + spare:
        raise sheet.error(f"as a matrix it is {rows} x {columns}, and each must be 1 to {most}")


def _without_text(sheet: Sheet, grid: Grid, known: Collection[str], flag: str | None) -> Grid:
    """Without the comments, and the figures that are written as text, such as shares of 25%."""
    columns, rows = [], []
    for column in grid.columns:
        name = sheet.text(*grid.heading(sheet, column))
        if name not in known and _is_remark(sheet, name, [(row, column) for row in grid.rows]):
            sheet.note(f"the column {name!r} holds no quantities and was left out")
        elif flag is None and _has_only_text(sheet, grid.rows, column):
            # Unless the user has said that this is a matrix, such a column may hold a list's destinations.
            sheet.note(f"the column {name!r} holds text and was left out")
        else:
            columns.append(column)
    for row in grid.rows:
        name = sheet.text(row, grid.edge)
        if name not in known and _is_remark(sheet, name, [(row, column) for column in columns]):
            sheet.note(f"the row {name!r} holds no quantities and was left out")
        else:
            rows.append(row)
    if flag and len(columns) > 1 and _has_only_text(sheet, rows, columns[-1]):
        name = sheet.text(grid.head, columns[-1])
        raise sheet.error(f"the column {name!r} holds text: give {flag} to leave it out", grid.head, columns[-1])
    return replace(grid, rows=rows, columns=columns)


def _is_remark(sheet: Sheet, name: str, places: Sequence[Place]) -> bool:
    """Whether the line is a comment, or is named as a figure and holds text or nothing."""
    if says_comment(name):
        return True
    if says_total(name) or not says_figure(name):
        return False
    cells = [sheet.cell(*place) for place in places]
    return any(map(is_text, cells)) or all(cell == "" for cell in cells)


def _has_only_text(sheet: Sheet, rows: Sequence[int], column: int) -> bool:
    cells = [cell for row in rows if (cell := sheet.cell(row, column)) != ""]
    return bool(cells) and all(map(is_text, cells))


def _check_edges(sheet: Sheet, grid: Grid, rows: Lines, columns: Lines, flag: str | None) -> None:
    """Raise an error if the first row and the first column may not be names."""
    if not rows.plain or not columns.plain:
        return
    edges = Edges(
        sheet.text(grid.head, grid.edge).replace(_PANDAS_EMPTY_CORNER, ""),
        [rows.names[line] for line in rows.plain],
        [columns.names[line] for line in columns.plain],
        np.nan_to_num(rows.values[np.ix_(rows.plain, columns.plain)]),
    )
    if is_only_numbers(edges):
        cause = "the headings are missing: add a first row and a first column of names"
        raise sheet.error(f"{cause}, or empty this cell if its row and column are the names", grid.head, grid.edge)
    are_known = all(name in rows.known for name in edges.rows + edges.columns) and edges.corner not in rows.known
    is_pivot = says_pivot(grid.caption) and grid.head > 0
    if flag and not (are_known or is_pivot) and (doubt := doubt_about(edges)):
        reading = f"the columns {some(edges.columns)} and the rows {some(edges.rows)}"
        raise sheet.error(f"{doubt}. If it is a matrix with {reading}, give {flag}", grid.head)
