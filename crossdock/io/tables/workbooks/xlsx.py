"""Workbooks in the format .xlsx, as openpyxl parses them.

Its usual ways in either hold every cell as an object, or tell nothing of hidden rows and merged cells. Its parser of a
sheet streams the rows and tells all of that, so we drive it ourselves.
"""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import BinaryIO, TypedDict
from xml.etree.ElementTree import Element, fromstring

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS_MAX_SIZE
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils.cell import range_boundaries
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from crossdock.errors import InputError
from crossdock.io.tables.sheet import Cell, cell_of
from crossdock.io.tables.workbooks.book import (
    NEVER_CALCULATED,
    Formatting,
    Merge,
    NumberedRow,
    error_cell,
    padded,
    padding_of,
    time_cell,
)

SAVE_AGAIN = "open it and save it as an Excel Workbook (.xlsx)"
_STRICT = b"purl.oclc.org/ooxml"
"""Part of the names that a Strict Open XML workbook has for all its elements."""
_TRUE = ("1", "true")
_ESCAPED_SPACE = re.compile("_x000[9AD]_")
"""How a text holds a tab or a line end."""


class _ParsedCell(TypedDict):
    """What openpyxl makes of a cell."""

    column: int
    value: object
    data_type: str
    """It is `e` for an error such as #REF!, and `str` for a formula that gives an empty text."""
    style_id: int


class _Parser(WorkSheetParser):  # type: ignore[misc]
    """Gives the results of formulas, and the type `f` to those that may never have been calculated."""

    def parse_cell(self, element: Element) -> _ParsedCell:
        cell: _ParsedCell = super().parse_cell(element)
        if not cell["value"] and cell["data_type"] == "n" and element.find(FORMULA_TAG) is not None:
            cell["data_type"] = "f"
        return cell


class XlsxBook:
    """A `Book`, from its open `file`. Raises an `InputError` for the forms of .xlsx that openpyxl does not read."""

    def __init__(self, file: BinaryIO) -> None:
        reader = self._reader = ExcelReader(file, data_only=True, keep_links=False)
        if any("\\" in name for name in reader.valid_files):
            raise InputError(f"was exported with backslashes in the names of its parts: {SAVE_AGAIN}")
        if "_rels/.rels" in reader.valid_files and _STRICT in reader.archive.read("_rels/.rels"):
            raise InputError(f"is a Strict Open XML workbook: {SAVE_AGAIN}")
        reader.read_manifest()
        reader.read_strings()
        reader.read_workbook()
        apply_stylesheet(reader.archive, reader.wb)
        sheets = [(sheet, link) for sheet, link in reader.parser.find_sheets() if link.Type.endswith("/worksheet")]
        self._parts = {sheet.name: link.target for sheet, link in sheets if link.target in reader.valid_files}
        self.titles = list(self._parts)
        self.hidden = {sheet.name for sheet, _ in sheets if sheet.state != "visible"}
        # A program that cannot calculate stores 0 for each formula, and asks Excel to calculate them all on opening.
        calculation = fromstring(reader.archive.read(reader.parser.workbook_part_name)).find("{*}calcPr")
        self._has_placeholders = calculation is not None and calculation.get("fullCalcOnLoad") in _TRUE

    def rows(self, title: str, formatting: Formatting) -> Iterator[NumberedRow]:
        """The rows of the sheet with this `title`. By the end, `formatting` is filled in."""
        cell_for = cache(self._cell)  # a long list repeats few names and dates
        with self._reader.archive.open(self._parts[title]) as xml:
            parser = _Parser(xml, self._reader.shared_strings, data_only=True)
            for number, cells in parser.parse():
                if _is_hidden(parser.row_dimensions.pop(str(number), {}), "ht"):
                    formatting.hidden_rows.add(number)
                row: list[Cell] = []
                for cell in cells:
                    if (own := cell_for(cell["value"], cell["data_type"], cell["style_id"])) != "":
                        row += [""] * (cell["column"] - len(row))
                        row[cell["column"] - 1] = own
                yield number, row
        for columns in parser.column_dimensions.values():
            if _is_hidden(columns, "width"):
                formatting.hidden_columns.append(range(int(columns["min"]) - 1, int(columns["max"])))
        for merged in parser.merged_cells.mergeCell if parser.merged_cells else ():
            left, top, right, bottom = range_boundaries(merged.ref)
            formatting.merges.append(Merge(range(top, bottom + 1), range(left - 1, right)))

    def _cell(self, value: object, data_type: str, style: int) -> Cell:
        if data_type == "f" and (value is None or self._has_placeholders):
            return NEVER_CALCULATED
        if data_type == "e":
            return error_cell(value)
        if isinstance(value, str):
            return cell_of(_ESCAPED_SPACE.sub(" ", value))
        if style and isinstance(value, int | float) and data_type != "b":
            book = self._reader.wb
            if style in book._date_formats:
                return time_cell(value, book.epoch)
            own_format = book._cell_styles[style].numFmtId - BUILTIN_FORMATS_MAX_SIZE
            if isinstance(value, int) and own_format >= 0 and (digits := padding_of(book._number_formats[own_format])):
                return padded(value, digits)
        return cell_of(value)


def _is_hidden(attributes: Mapping[str, str], size: str) -> bool:
    """Whether a row or column with these `attributes` is marked as hidden, or has the `size` zero."""
    return attributes.get("hidden") in _TRUE or attributes.get(size) == "0"
