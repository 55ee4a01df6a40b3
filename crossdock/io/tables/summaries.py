"""The rows of a list that stand for no truck or door: units below the headings, and totals or averages."""

from collections.abc import Collection, Mapping, Sequence
from functools import cache

from crossdock.io.tables.numbers import DASHES
from crossdock.io.tables.sheet import Cell, Sheet, text_of
from crossdock.io.tables.totals import labels_figure, labels_total
from crossdock.io.tables.units import is_unit

_MEASURES = {
    *("quantity", "pallets", "capacity", "max_trucks", "x", "y", "distance", "minutes", "cost", "penalty"),
    *("arrival", "departure", "date", "departure_date"),
}
"""The fields that hold numbers or times. The others hold names."""
_PLACEHOLDERS = {"", *DASHES, "unit", "units", "unit:", "units:", "name", "id", "text", "in/out"}
"""What a row of units may have in a column of names."""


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

    Such a row has a label such as Total, and no name. If it could also be that of a truck or a door, we ask.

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

    def is_figure(row: int) -> bool:
        names = [cell for column in name_columns if (cell := sheet.cell(row, column)) not in ("", *DASHES)]
        has_values = any(sheet.cell(row, column) != "" for column in measure_columns)
        is_complete = len(names) == len(name_columns) and (has_values or not measure_columns)
        if is_complete and is_label(names[0]):
            return not sheet.keeps_figure(f"{text_of(names[0])!r} is named like a total or an average", row)
        if all(map(is_label, names)):
            sheet.note("holds a total or another such figure, and was left out", row)
        return all(map(is_label, names))

    return [row for row in rows if not (any(map(is_label, sheet.rows[row])) and is_figure(row))]
