"""Workbooks in Excel's old format .xls, whose sheets have at most 65,536 rows and 256 columns."""

import io
from collections.abc import Iterator

import xlrd
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from crossdock.io.tables.sheet import Cell, cell_of
from crossdock.io.tables.workbooks.book import Merge, NumberedRow, error_cell, padded, padding_of


class XlsBook:
    """A `Book`, from the `data` in its file."""

    def __init__(self, data: bytes) -> None:
        warnings = io.StringIO()  # xlrd would print them
        self._book = xlrd.open_workbook(
            file_contents=data, logfile=warnings, formatting_info=True, on_demand=True, ragged_rows=True
        )
        self.titles: list[str] = self._book.sheet_names()

    def is_empty(self, title: str) -> bool:
        """Whether the sheet with this `title` has no value."""
        return all(cell == "" for _, row in self.rows(title) for cell in row)

    def merges(self, title: str) -> list[Merge]:
        """The merged ranges of the sheet with this `title`."""
        ranges = self._book.sheet_by_name(title).merged_cells
        return [Merge(top + 1, below, left) for top, below, left, _ in ranges]

    def rows(self, title: str) -> Iterator[NumberedRow]:
        """The rows of the sheet with this `title`."""
        for number, cells in enumerate(self._book.sheet_by_name(title).get_rows(), 1):
            yield number, list(map(self._cell, cells))

    def _cell(self, cell: xlrd.sheet.Cell) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return error_cell(xlrd.error_text_from_code.get(cell.value, cell.value))
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return cell_of(bool(cell.value))
        if cell.ctype == xlrd.XL_CELL_DATE:
            return self._date(cell.value)
        if cell.ctype == xlrd.XL_CELL_NUMBER and cell.value.is_integer():
            number_format = self._book.format_map.get(self._book.xf_list[cell.xf_index].format_key)
            if number_format and (digits := padding_of(number_format.format_str or "")):
                return padded(int(cell.value), digits)
        return cell_of(cell.value)

    def _date(self, days: float) -> Cell:
        try:
            return cell_of(from_excel(days, MAC_EPOCH if self._book.datemode else WINDOWS_EPOCH))
        except (OverflowError, ValueError):
            return error_cell("#VALUE!")
