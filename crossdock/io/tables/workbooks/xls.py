"""Workbooks in Excel's old format .xls, whose sheets have at most 65,536 rows and 256 columns."""

import io
from collections.abc import Iterator

import xlrd
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

from crossdock.io.tables.sheet import Cell, Unreadable, cell_of
from crossdock.io.tables.workbooks.book import Formatting, Merge, NumberedRow, error_cell, padded, padding_of, time_cell

_WITHOUT_RESULT = Unreadable(
    "holds a formula that was never calculated, or that gives an empty text: open the workbook and save it as .xlsx"
)
"""This format stores the two alike."""


class XlsBook:
    """A `Book`, from the `data` in its file."""

    def __init__(self, data: bytes) -> None:
        warnings = io.StringIO()  # xlrd would print them
        self._book = xlrd.open_workbook(file_contents=data, logfile=warnings, formatting_info=True, ragged_rows=True)
        self.titles: list[str] = self._book.sheet_names()
        self.hidden = {sheet.name for sheet in self._book.sheets() if sheet.visibility}

    def rows(self, title: str, formatting: Formatting) -> Iterator[NumberedRow]:
        """The rows of the sheet with this `title`, whose `formatting` is filled in."""
        sheet = self._book.sheet_by_name(title)
        for top, below, left, beside in sheet.merged_cells:
            formatting.merges.append(Merge(range(top + 1, below + 1), range(left, beside)))
        formatting.hidden_rows |= {row + 1 for row, shown in sheet.rowinfo_map.items() if shown.hidden}
        formatting.hidden_columns += [range(at, at + 1) for at, shown in sheet.colinfo_map.items() if shown.hidden]
        for number, cells in enumerate(sheet.get_rows(), 1):
            yield number, list(map(self._cell, cells))

    def _cell(self, cell: xlrd.sheet.Cell) -> Cell:
        if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value:
            return _WITHOUT_RESULT
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return error_cell(xlrd.error_text_from_code.get(cell.value, cell.value))
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return cell_of(bool(cell.value))
        if cell.ctype == xlrd.XL_CELL_DATE:
            return time_cell(cell.value, MAC_EPOCH if self._book.datemode else WINDOWS_EPOCH)
        if cell.ctype == xlrd.XL_CELL_NUMBER and cell.value.is_integer():
            number_format = self._book.format_map.get(self._book.xf_list[cell.xf_index].format_key)
            if number_format and (digits := padding_of(number_format.format_str or "")):
                return padded(int(cell.value), digits)
        return cell_of(cell.value)
