"""Saving tables as CSV files and as .xlsx workbooks."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from crossdock.io.files import replacing, write_text
from crossdock.io.tables.delimited import escaped

_WIDEST_COLUMN = 60
"""In characters. A column that we write is as wide as its longest cell, up to this."""


def write_csv(path: Path, rows: Iterable[Sequence[object]]) -> None:
    """Save `rows` as the CSV file `path`, in a form that a spreadsheet opens correctly and safely."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    for row in rows:
        writer.writerow([escaped(cell) if isinstance(cell, str) else cell for cell in row])
    text = buffer.getvalue()
    if not text.isascii():  # without the byte order mark, Excel takes UTF-8 for a Windows code page
        text = "\ufeff" + text
    write_text(path, text)


def write_workbook(path: Path, sheets: Mapping[str, Iterable[Sequence[object]]]) -> None:
    """Save `sheets`, the rows by each sheet's name, as the workbook `path`. The first row of each is its header."""
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        worksheet = book.create_sheet(title)
        for number, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                cell = worksheet.cell(number, column, value)
                if isinstance(value, str):  # text stays text, also if it looks like a formula or a number
                    cell.data_type = "s"
                    cell.number_format = "@"
                    cell.font = openpyxl.styles.Font(bold=number == 1)
                size = worksheet.column_dimensions[cell.column_letter]
                size.width = min(_WIDEST_COLUMN, max(size.width, len(str(value)) + 2))
        worksheet.freeze_panes = "A2"
    with replacing(path) as scratch:
        book.save(scratch)
