"""Reading tables from a workbook of any format."""

import io
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import islice
from pathlib import Path
from typing import BinaryIO
from zipfile import ZipFile

from crossdock.errors import InputError, at
from crossdock.io.files import read_bytes
from crossdock.io.tables.header import TITLE_ROWS
from crossdock.io.tables.sheet import Sheet, Watch
from crossdock.io.tables.workbooks import ods
from crossdock.io.tables.workbooks.book import Book, fill
from crossdock.io.tables.workbooks.choice import SheetSearch, choose_sheets
from crossdock.io.tables.workbooks.xlsx import XlsxBook

MAX_UNPACKED_BYTES = 512 * 2**20
"""No workbook is read that unpacks to more."""
_ROWS_PREVIEWED = 2 * TITLE_ROWS
"""So many rows, empty ones included, show what a sheet holds."""
_XLS_MARK = b"\xd0\xcf\x11\xe0"
"""How an .xls file begins."""


def sheet_names(path: Path) -> set[str]:
    """The names of the sheets of the workbook at `path`, in lower case."""
    with _opened(path) as book:
        return {title.strip().lower() for title in book.titles}


def read_workbook(
    path: Path, wanted: Sequence[str], watches: Mapping[str, Watch], search: SheetSearch
) -> dict[str, Sheet]:
    """Read some tables from a workbook.

    Args:
        path: The file.
        wanted: The names of the tables. A sheet that has such a name, in any letter case, holds that table.
        watches: By a table's name, what stops its reading at a limit.
        search: How the tables are found on sheets with other names.

    Returns:
        By name, those of the tables that the workbook has.

    Raises:
        InputError: The file cannot be read, lacks the first table or has it on several sheets, or is past a limit.
    """
    with _opened(path) as book:

        @cache
        def preview(title: str) -> Sheet:
            sheet = Sheet(f"sheet {title}")
            first_rows = islice(book.rows(title), _ROWS_PREVIEWED)
            fill(sheet, first_rows, book.merges(title))
            return sheet

        with at(path):
            chosen, others = choose_sheets(book, wanted, search, preview)
        sheets = {name: _read_sheet(path, book, title, watches.get(name)) for name, title in chosen.items()}
    if others and len(wanted) > 1:
        sheets[wanted[0]].notes.append(f"{path}: these sheets were not read: {', '.join(others)}")
    return sheets


def _read_sheet(path: Path, book: Book, title: str, watch: Watch | None) -> Sheet:
    sheet = Sheet(f"{path}, sheet {title}", watch=watch)
    with at(sheet.source):
        merges = book.merges(title)
    fill(sheet, book.rows(title), merges)
    return sheet


@contextmanager
def _opened(path: Path) -> Iterator[Book]:
    """The workbook. Any fault inside is an input error."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            with at(path):
                book = _book_in(io.BytesIO(read_bytes(path)))
            yield book
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged file can raise anything from zipfile, an XML parser or a reader
        cause = getattr(error, "strerror", None) or "it is damaged, has a password, or is no workbook"
        raise InputError(f"{path}: cannot be read: {cause}") from None


def _book_in(file: BinaryIO) -> Book:
    """The content tells the format, since exporters give the ending .xls to all of them."""
    if file.read(len(_XLS_MARK)) == _XLS_MARK:
        from crossdock.io.tables.workbooks.xls import XlsBook

        file.seek(0)
        return XlsBook(file.read())
    archive = ZipFile(file)
    unpacked = sum(item.file_size for item in archive.infolist())
    if unpacked > MAX_UNPACKED_BYTES:
        raise InputError(f"unpacks to {unpacked >> 20:,} MB, and the limit is {MAX_UNPACKED_BYTES >> 20} MB")
    if ods.CONTENT in archive.namelist():
        return ods.OdsBook(archive)
    return XlsxBook(file, archive)
