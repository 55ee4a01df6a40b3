"""The rows of a list that stand for no truck or door: units below the headings, and totals or averages."""

import math
from collections.abc import Collection, Mapping, Sequence
from functools import cache

import numpy as np

from crossdock.io.tables.numbers import DASHES, amounts
from crossdock.io.tables.sheet import Cell, Sheet, text_of
from crossdock.io.tables.totals import is_sum, labels_figure, labels_total
from crossdock.io.tables.units import is_unit

_MEASURES = {
    *("quantity", "pallets", "capacity", "max_trucks", "x", "y", "distance", "minutes", "cost", "penalty"),
    *("arrival", "departure", "date", "departure_date"),
}
"""The fields that hold numbers or times. The others hold names."""
_PLACEHOLDERS = {"", *DASHES, "unit", "units", "unit:", "units:", "name", "id", "text", "in/out"}
"""What a row of units may have in a column of names."""
_ROUNDING = 0.01
"""An average may be off by this share of itself."""


def holds_units(sheet: Sheet, row: int, columns: Mapping[str, int]) -> bool:
    """Whether this `row` of `sheet` has units or dashes where the `columns`, by field, have numbers, and no name."""
    texts = {
        field: text_of(sheet.cell(row, column)) for field, column in columns.items() if not sheet.is_merged(row, column)
    }
    measures = [text for field, text in texts.items() if field in _MEASURES and text]
    names = [text for field, text in texts.items() if field not in _MEASURES]
    if not all(name.casefold().strip("()[]") in _PLACEHOLDERS for name in names):
        return False
    return bool(measures) and all(text in (*DASHES, "#") or is_unit(text) for text in measures)


def without_totals(sheet: Sheet, rows: Sequence[int], columns: Mapping[str, int], known: Collection[str]) -> list[int]:
    """The rows of a list, without those that hold totals or averages. Each of those gets a note.

    Such a row has a label such as Total, and no name. If the label is in the table's only column of names, it may be a
    name itself, so the row's numbers must then be sums or averages too.

    Args:
        sheet: The table.
        rows: Those below its header.
        columns: By field, the columns that are read.
        known: Names that another table has given to trucks or doors, which are no labels.
    """
    name_columns = [column for field, column in columns.items() if field not in _MEASURES]
    measure_columns = [column for field, column in columns.items() if field in _MEASURES]

    @cache
    def is_label(cell: Cell) -> bool:
        text = text_of(cell)
        return text not in known and (labels_total(text) or labels_figure([text]))

    def has_no_name(row: int) -> bool:
        for column in name_columns:
            cell = sheet.cell(row, column)
            if cell != "" and cell not in DASHES and not is_label(cell):
                return False
        return True

    labelled = {row for row in rows if has_no_name(row) and any(map(is_label, sheet.rows[row]))}
    others = [row for row in rows if row not in labelled]
    figures = labelled
    if len(name_columns) == 1 and labelled:
        expected = {column: _values(sheet, others, column) for column in measure_columns}
        figures = {row for row in labelled if all(_sums_up(sheet.cell(row, key), expected[key]) for key in expected)}
    for row in sorted(figures):
        sheet.note("holds a total or another such figure, and was left out", row)
    return [row for row in rows if row not in figures]


def _numbers_in(cell: Cell) -> list[float]:
    """Its value under either decimal mark."""
    return list(amounts(text_of(cell)).values())


def _values(sheet: Sheet, rows: Sequence[int], column: int) -> list[float]:
    return [numbers[0] for row in rows if (numbers := _numbers_in(sheet.cell(row, column)))]


def _sums_up(cell: Cell, values: list[float]) -> bool:
    """Whether the cell is empty, or holds the sum or the average of the values."""
    if cell == "" or cell in DASHES:
        return True
    if not values:
        return False
    mean = math.fsum(values) / len(values)
    return any(
        is_sum(number, np.array(values)) or math.isclose(number, mean, rel_tol=_ROUNDING)
        for number in _numbers_in(cell)
    )
