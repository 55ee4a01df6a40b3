"""Excel workbooks."""

import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import openpyxl

from crossdock.errors import InputError
from crossdock.io.files import MAX_FILE_BYTES, replacing
from crossdock.io.tables.sheet import Cell, Padded, Sheet, Unreadable, Watch, cell_of

MAX_UNPACKED_BYTES = 512 * 2**20
_OURS = ("plan", "moves", "summary")
"""The sheets of a plan, which may share a workbook with the tables that it was made from."""
_NEVER_CALCULATED = Unreadable("holds a formula that was never calculated: open the workbook and save it")


def sheet_names(path: Path) -> set[str]:
    with _opened(path, values=False) as book:
        return {title.strip().lower() for title in book.sheetnames}


def read_workbook(path: Path, wanted: Sequence[str], watches: Mapping[str, Watch]) -> dict[str, Sheet]:
    """The sheets of these names, in any letter case. The first name also goes to a workbook's only other sheet."""
    with _opened(path, values=False) as book:
        titles = {sheet.title.strip().lower(): sheet.title for sheet in book.worksheets}
        chosen = {name: titles[name] for name in wanted if name in titles}
        others = [title for key, title in titles.items() if key not in (*wanted, *_OURS) and _has_cells(book[title])]
        if wanted[0] not in chosen:
            if len(others) != 1:
                raise InputError(
                    f"{path}: no sheet is named {wanted[0]!r}; it has {', '.join(map(repr, titles.values()))}"
                )
            chosen[wanted[0]] = others.pop()
        sheets = {name: _read_sheet(path, book[title], watches.get(name)) for name, title in chosen.items()}
    if others and len(wanted) > 1:
        sheets[wanted[0]].notes.append(f"{path}: these sheets were not read: {', '.join(others)}")
    return sheets


@contextmanager
def _opened(path: Path, values: bool) -> Iterator[Any]:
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


def _rows(worksheet: Any) -> Any:
    worksheet.reset_dimensions()  # exporters often state a wrong size
    return worksheet.iter_rows()


def _has_cells(worksheet: Any) -> bool:
    return any(cell.value is not None for _, row in zip(range(1_000), _rows(worksheet), strict=False) for cell in row)


def _read_sheet(path: Path, worksheet: Any, watch: Watch | None) -> Sheet:
    sheet = Sheet(f"{path}, sheet {worksheet.title}", watch=watch)
    for number, row in enumerate(_rows(worksheet), 1):
        sheet.add(number, list(map(_cell, row)))
    waiting = {number: row for number, row in zip(sheet.numbers, sheet.rows, strict=True) if _NEVER_CALCULATED in row}
    if waiting:
        # A workbook shows either its formulas or their last results, and shows a missing result as an empty cell.
        with _opened(path, values=True) as book:
            for number, row in enumerate(_rows(book[worksheet.title]), 1):
                for column, cell in enumerate(waiting.get(number, ())):
                    if cell is _NEVER_CALCULATED and (row[column].value is not None or row[column].data_type == "str"):
                        waiting[number][column] = _cell(row[column])
    return sheet


def _cell(cell: Any) -> Cell:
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
    """The first row of each sheet is its header. Text stays text."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        worksheet = book.create_sheet(title)
        for number, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                cell = worksheet.cell(number, column, value)
                if isinstance(value, str):
                    cell.data_type, cell.number_format = "s", "@"
                    cell.font = openpyxl.styles.Font(bold=number == 1)
                size = worksheet.column_dimensions[cell.column_letter]
                size.width = min(60, max(size.width, len(str(value)) + 2))
        worksheet.freeze_panes = "A2"
    with replacing(path) as scratch:
        book.save(scratch)
