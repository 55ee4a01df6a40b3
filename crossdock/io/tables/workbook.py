"""Excel workbooks."""

import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

import openpyxl

from crossdock.errors import InputError
from crossdock.io.files import MAX_FILE_BYTES, replacing
from crossdock.io.tables.sheet import Cell, Padded, Sheet, Unreadable, Watch, cell_of

_Excel = Any
"""A workbook, worksheet or cell of openpyxl, which has no type annotations."""

MAX_UNPACKED_BYTES = 512 * 2**20
"""No workbook is read that unpacks to more."""
_ROWS_SEARCHED = 1_000
"""A sheet counts as empty if so many of its first rows are."""
_WIDEST_COLUMN = 60
"""In characters. A column that we write is as wide as its longest cell, up to this."""
_OURS = ("plan", "moves", "summary")
"""The sheets of a plan, which may share a workbook with the tables that it was made from."""
_NEVER_CALCULATED = Unreadable("holds a formula that was never calculated: open the workbook and save it")


def sheet_names(path: Path) -> set[str]:
    """The names of the sheets of the workbook at `path`, in lower case."""
    with _opened(path, values=False) as book:
        return {title.strip().lower() for title in book.sheetnames}


def read_workbook(path: Path, wanted: Sequence[str], watches: Mapping[str, Watch]) -> dict[str, Sheet]:
    """Read some sheets of a workbook.

    Args:
        path: The file.
        wanted: The names of the sheets, which may have any letter case there. If no sheet has the first name, the only
            sheet that has none of them is taken for it.
        watches: By a sheet's name, what stops its reading at a limit.

    Returns:
        By name, those of the sheets that the workbook has.

    Raises:
        InputError: The file cannot be read, lacks the first sheet, or is past a limit.
    """
    with _opened(path, values=False) as book:
        titles = {sheet.title.strip().lower(): sheet.title for sheet in book.worksheets}
        chosen = {name: titles[name] for name in wanted if name in titles}
        others = [title for key, title in titles.items() if key not in (*wanted, *_OURS) and _has_cells(book[title])]
        if wanted[0] not in chosen:
            if len(others) != 1:
                present = ", ".join(map(repr, titles.values()))
                raise InputError(f"{path}: no sheet is named {wanted[0]!r}; it has {present}")
            chosen[wanted[0]] = others.pop()
        sheets = {name: _read_sheet(path, book[title], watches.get(name)) for name, title in chosen.items()}
    if others and len(wanted) > 1:
        sheets[wanted[0]].notes.append(f"{path}: these sheets were not read: {', '.join(others)}")
    return sheets


@contextmanager
def _opened(path: Path, values: bool) -> Iterator[_Excel]:
    """The workbook with its formulas' last `values`, or else with the formulas. Any fault inside is an input error."""
    try:
        with path.open("rb") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            with zipfile.ZipFile(file) as archive:
                unpacked = sum(item.file_size for item in archive.infolist())
            if unpacked > MAX_UNPACKED_BYTES or path.stat().st_size > MAX_FILE_BYTES:
                limits = f"{MAX_FILE_BYTES >> 20} MB, or {MAX_UNPACKED_BYTES >> 20} MB unpacked"
                raise InputError(f"{path}: unpacks to {unpacked >> 20:,} MB, and the limit is {limits}")
            yield openpyxl.load_workbook(file, read_only=True, data_only=values, keep_links=False)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged file can raise anything from zipfile, the XML parser or openpyxl
        cause = getattr(error, "strerror", None) or "it is damaged, has a password, or is no .xlsx workbook"
        raise InputError(f"{path}: cannot be read: {cause}") from None


def _rows(worksheet: _Excel) -> Iterator[Sequence[_Excel]]:
    worksheet.reset_dimensions()  # exporters often state a wrong size
    rows: Iterator[Sequence[_Excel]] = worksheet.iter_rows()
    return rows


def _has_cells(worksheet: _Excel) -> bool:
    first_rows = islice(_rows(worksheet), _ROWS_SEARCHED)
    return any(cell.value is not None for row in first_rows for cell in row)


def _read_sheet(path: Path, worksheet: _Excel, watch: Watch | None) -> Sheet:
    sheet = Sheet(f"{path}, sheet {worksheet.title}", watch=watch)
    for number, row in enumerate(_rows(worksheet), 1):
        sheet.add(number, list(map(_cell, row)))
    _fill_in_formulas(sheet, path, worksheet.title)
    return sheet


def _fill_in_formulas(sheet: Sheet, path: Path, title: str) -> None:
    """Replace each formula by its last result, if it has one.

    That takes a second reading. A workbook shows either its formulas or their results, and among the results it shows
    a missing one as an empty cell.
    """
    waiting = {number: row for number, row in zip(sheet.numbers, sheet.rows, strict=True) if _NEVER_CALCULATED in row}
    if not waiting:
        return
    with _opened(path, values=True) as book:
        for number, results in enumerate(_rows(book[title]), 1):
            row = waiting.get(number, [])
            for column, cell in enumerate(row):
                if cell is _NEVER_CALCULATED and _has_a_result(results[column]):
                    row[column] = _cell(results[column])


def _has_a_result(cell: _Excel) -> bool:
    is_empty_text = cell.data_type == "str"
    return cell.value is not None or is_empty_text


def _cell(cell: _Excel) -> Cell:
    """Our cell for one of openpyxl's, whose data type is `f` for a formula and `e` for an error such as #REF!."""
    value = cell.value
    if cell.data_type == "f":
        return _NEVER_CALCULATED
    if cell.data_type == "e":
        return Unreadable(f"holds the error {value}")
    if type(value) is int and cell.has_style and re.fullmatch("00+", cell.number_format):
        padded = Padded(value)
        padded.shown = str(value).zfill(len(cell.number_format))
        return padded
    return cell_of(value)


def write_workbook(path: Path, sheets: Mapping[str, Iterable[Sequence[object]]]) -> None:
    """Save `sheets`, the rows by each sheet's name, as the workbook `path`. The first row of each is its header."""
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
