"""Reading tables from a workbook of any format."""

import io
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import islice
from pathlib import Path
from zipfile import ZipFile

from crossdock.errors import InputError, at
from crossdock.io.files import read_bytes
from crossdock.io.tables.header import TITLE_ROWS
from crossdock.io.tables.sheet import Sheet, Watch
from crossdock.io.tables.words import like_more
from crossdock.io.tables.workbooks import ods
from crossdock.io.tables.workbooks.book import Book, Formatting, spread
from crossdock.io.tables.workbooks.choice import SheetSearch, choose_sheets
from crossdock.io.tables.workbooks.xlsx import SAVE_AGAIN, XlsxBook

MAX_UNPACKED_BYTES = 512 * 2**20
"""No workbook is read that unpacks to more."""
_ROWS_PREVIEWED = 2 * TITLE_ROWS
"""So many rows, empty ones included, show what a sheet holds."""
_XLS_MARK, _ZIP_MARK = b"\xd0\xcf\x11\xe0", b"PK"
"""How an .xls file begins, and how the other formats do."""


def sheet_names(path: Path) -> set[str]:
    """The names of the sheets of the workbook at `path`, in lower case."""
    with _opened(path) as book:
        return {title.strip().lower() for title in book.titles}


def read_workbook(
    path: Path, wanted: Sequence[str], watches: Mapping[str, Watch], search: SheetSearch, hidden: str | None
) -> dict[str, Sheet]:
    """Read some tables from a workbook.

    Args:
        path: The file.
        wanted: The names of the tables. A sheet that has such a name, in any letter case, holds that table.
        watches: By a table's name, what stops its reading at a limit.
        search: How the tables are found on sheets with other names.
        hidden: `keep` or `skip`, if the user has said what to do with hidden rows.

    Returns:
        By name, those of the tables that the workbook has. The first has the other sheets as its `unread`.

    Raises:
        InputError: The file cannot be read, lacks the first table or has it on several sheets, has hidden rows that
            were not spoken of, or is past a limit.
    """
    with _opened(path) as book:

        @cache
        def preview(title: str) -> Sheet:
            sheet = Sheet(f"{path}, sheet {title}", book=path, title=title)
            for number, row in islice(book.rows(title, Formatting()), _ROWS_PREVIEWED):
                sheet.add(number, row)
            return sheet

        with at(path):
            chosen, others = choose_sheets(book, wanted, search, preview)
        sheets = {name: _read_sheet(path, book, title, watches.get(name), hidden) for name, title in chosen.items()}
    sheets[wanted[0]].unread = list(map(preview, others))
    if others and len(wanted) > 1:
        sheets[wanted[0]].notes.append(f"{path}: these sheets were not read: {', '.join(others)}")
    return sheets


def _read_sheet(path: Path, book: Book, title: str, watch: Watch | None, hidden: str | None) -> Sheet:
    sheet, formatting = Sheet(f"{path}, sheet {title}", watch=watch), Formatting()
    for number, row in book.rows(title, formatting):
        sheet.add(number, row)
    spread(sheet, formatting.merges)
    sheet.hidden_columns = formatting.hidden_columns
    rows = [row for row, number in enumerate(sheet.numbers) if number in formatting.hidden_rows]
    if rows and not sheet.keeps("hidden", hidden, f"is hidden or filtered out{like_more(len(rows))}", rows[0]):
        sheet.skipped += [sheet.rows[row] for row in rows]
        sheet.remove(set(rows))
    return sheet


@contextmanager
def _opened(path: Path) -> Iterator[Book]:
    """The workbook. Any fault inside is an input error."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            with at(path):
                book = _book_in(read_bytes(path))
            yield book
    except (InputError, MemoryError):
        raise
    except Exception:  # a damaged file can raise anything from zipfile, an XML parser or a reader
        raise InputError(f"{path}: cannot be read: it is damaged, has a password, or is no workbook") from None


def _book_in(data: bytes) -> Book:
    """The content tells the format, since exporters give the ending .xls to all of them, and to what is none."""
    if data.startswith(_XLS_MARK):
        from crossdock.io.tables.workbooks.xls import XlsBook

        return XlsBook(data)
    if not data.startswith(_ZIP_MARK):
        raise InputError(f"is no workbook: if it is text, rename it to end in .csv; if it is HTML or XML, {SAVE_AGAIN}")
    archive = ZipFile(io.BytesIO(data))
    unpacked = sum(item.file_size for item in archive.infolist())
    if unpacked > MAX_UNPACKED_BYTES:
        raise InputError(f"unpacks to {unpacked >> 20:,} MB, and the limit is {MAX_UNPACKED_BYTES >> 20} MB")
    if ods.CONTENT in archive.namelist():
        return ods.OdsBook(archive)
    return XlsxBook(io.BytesIO(data))
