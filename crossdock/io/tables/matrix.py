"""A matrix with names on both edges, and perhaps totals, other figures or comments beside it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from crossdock.arrays import Floats
from crossdock.io.tables.columns import Columns
from crossdock.io.tables.corner import Edges, is_turned, without_from_or_to
from crossdock.io.tables.dialect import Dialect
from crossdock.io.tables.grid import Grid
from crossdock.io.tables.margins import Lines, without_figures
from crossdock.io.tables.names import is_number
from crossdock.io.tables.numbers import Numbers, is_text
from crossdock.io.tables.sheet import Cell, Place, Sheet, text_of
from crossdock.io.tables.totals import labels_figure, says_comment, says_figure, says_total

SPARE_LINES = 20
"""How many rows or columns of figures and comments a matrix of the largest size may have."""


@dataclass(frozen=True)
class NamedMatrix:
    """A number for each pair of names. The first name of a pair is that of a row, whichever way round the table is."""

    rows: list[str]
    """The names of the rows."""
    columns: list[str]
    """The names of the columns."""
    values: Floats
    """Rows by columns, and not a number where a cell is empty."""
    caption: str = ""
    """What the table says of its values, such as `Sum of Pallets` or `ft`, if it says anything."""
    is_turned: bool = False
    """Whether the table has these rows as its columns."""

    @property
    def layout(self) -> str:
        """The words for the line that says what was read."""
        return "a matrix (turned round, as its labels say)" if self.is_turned else "a matrix"


def edges_of(sheet: Sheet, grid: Grid, known: Collection[str]) -> Edges:
    """The labels of this `grid` of a `sheet`, and its lines that are `known` or are not named like figures."""

    def is_name(text: str) -> bool:
        return text in known or not (not text or says_total(text) or says_figure(text) or says_comment(text))

    rows = {row: name for row in grid.rows if is_name(name := text_of(sheet.cell(row, grid.edge)))}
    columns = {at: name for at in grid.columns if is_name(name := text_of(sheet.cell(*grid.heading(sheet, at))))}
    has_a_gap = [any(_is_gap(sheet.cell(row, column)) for row in rows) for column in columns]
    return Edges(grid.corner, grid.above, list(rows.values()), list(columns.values()), has_a_gap)


def _is_gap(cell: Cell) -> bool:
    return not is_text(cell) and not text_of(cell).strip("0.,-\u2013\u2014")


def read_matrix(
    sheet: Sheet, grid: Grid, fields: Columns, dialect: Dialect, most: int, known: Collection[str]
) -> NamedMatrix:
    """Read a grid as a matrix.

    Args:
        sheet: The table.
        grid: Where the matrix is.
        fields: The three that it would have as a list, whose names may label its edges.
        dialect: The user's flags.
        most: The most rows, and the most columns.
        known: Names that another table has given to the trucks or doors.

    Raises:
        InputError: It is too large, lacks its names, has a cell that is no number, or has a doubtful row or column.
    """
    _check_size(sheet, len(grid.rows), len(grid.columns), most, SPARE_LINES)
    edges = edges_of(sheet, grid, known)
    if all(map(is_number, [edges.corner, *edges.rows, *edges.columns])):
        cause = "the headings are missing: add a first row and a first column of names"
        raise sheet.error(f"{cause}, or empty this cell if its row and column are the names", grid.head, grid.edge)
    grid = _without_remarks(sheet, _without_hidden(sheet, grid, dialect.hidden), known)
    _check_size(sheet, len(grid.rows), len(grid.columns), most, SPARE_LINES)
    numbers = Numbers(sheet, ((row, column) for row in grid.rows for column in grid.columns), dialect.decimal)
    values = np.array([[numbers.get(row, column) for column in grid.columns] for row in grid.rows], dtype=np.float64)
    rows = _lines(sheet, "row", [(row, grid.edge) for row in grid.rows], values, known)
    columns = _lines(sheet, "column", [grid.heading(sheet, column) for column in grid.columns], values.T, known)
    kept_rows = without_figures(sheet, rows, columns)
    kept_columns = without_figures(sheet, columns, rows)
    _check_size(sheet, len(kept_rows), len(kept_columns), most)
    for line in kept_rows:
        if np.isnan(values[line]).all():
            text = f"{rows.names[line]!r} has no values, and was read as a name; remove it if it is none"
            sheet.note(text, grid.rows[line])
    row_names = sheet.names([rows.places[line] for line in kept_rows])
    column_names = sheet.names([columns.places[line] for line in kept_columns])
    down, across = without_from_or_to(row_names), without_from_or_to(column_names)
    values = values[np.ix_(kept_rows, kept_columns)]
    if is_turned(edges._replace(rows=row_names, columns=column_names), fields):
        return NamedMatrix(across, down, values.T, grid.caption, is_turned=True)
    return NamedMatrix(down, across, values, grid.caption)


def _lines(sheet: Sheet, kind: str, places: list[Place], values: Floats, known: Collection[str]) -> Lines:
    return Lines(kind, places, [sheet.text(*place) for place in places], values, known)


def _check_size(sheet: Sheet, rows: int, columns: int, most: int, spare: int = 0) -> None:
    if min(rows, columns) < 1 or max(rows, columns) > most + spare:
        raise sheet.error(f"as a matrix it is {rows} x {columns}, and each must be 1 to {most}")


def _without_hidden(sheet: Sheet, grid: Grid, answer: str | None) -> Grid:
    hidden = [column for column in grid.columns if any(column in columns for columns in sheet.hidden_columns)]
    if not hidden or sheet.keeps("hidden", answer, "its column is hidden", grid.head, hidden[0]):
        return grid
    return replace(grid, columns=[column for column in grid.columns if column not in hidden])


def _without_remarks(sheet: Sheet, grid: Grid, known: Collection[str]) -> Grid:
    """Without the comments, and the figures that need no test or are written as text, such as shares of 25%."""
    columns, rows = [], []
    for column in grid.columns:
        name = sheet.text(*grid.heading(sheet, column))
        cells = [cell for row in grid.rows if (cell := sheet.cell(row, column)) != ""]
        is_all_text = name not in known and bool(cells) and all(map(is_text, cells))
        if name not in known and _is_remark(name, cells):
            sheet.note(f"the column {name!r} holds comments or figures, and was left out")
        elif not is_all_text or sheet.keeps_figure(f"the column {name!r} holds text", grid.head, column):
            columns.append(column)
    for row in grid.rows:
        name = sheet.text(row, grid.edge)
        if name not in known and _is_remark(name, [sheet.cell(row, column) for column in columns]):
            sheet.note(f"the row {name!r} holds comments or figures, and was left out")
        else:
            rows.append(row)
    return replace(grid, rows=rows, columns=columns)


def _is_remark(name: str, cells: Sequence[Cell]) -> bool:
    """Whether the line's name is just a word such as Notes or Rank, or suggests a figure over text or nothing."""
    if says_comment(name) or labels_figure([name]):
        return True
    if says_total(name) or not says_figure(name):
        return False
    return any(map(is_text, cells)) or all(cell == "" for cell in cells)
