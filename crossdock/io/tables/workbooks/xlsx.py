"""Workbooks in the format .xlsx.

openpyxl reads them cell by cell, which takes half a minute for 500,000 rows. So a large workbook is read by calamine,
as far as `markup` finds that safe.
"""

import posixpath
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, BinaryIO, Protocol
from xml.etree import ElementTree
from zipfile import ZipFile

from crossdock.io.tables.sheet import EXACT_FLOATS, Cell, cell_of
from crossdock.io.tables.workbooks import markup
from crossdock.io.tables.workbooks.book import NEVER_CALCULATED, Merge, NumberedRow, error_cell, padded, padding_of

if TYPE_CHECKING:
    from python_calamine import CalamineSheet, CalamineWorkbook

LARGE_BYTES = 2**20
"""A workbook that unpacks to more than this is large."""
_BYTES_SEARCHED = 2**20
"""A sheet counts as empty if so much of its XML has no value."""


class _ExcelCell(Protocol):
    """A cell of openpyxl, which has no type annotations."""

    value: object
    data_type: str
    """It is `f` for a formula, `str` for a formula's text, and `e` for an error such as #REF!."""
    has_style: bool
    number_format: str


class XlsxBook:
    """A `Book`.

    Args:
        file: The workbook, open for reading.
        archive: The same file as a zip archive.
    """

    def __init__(self, file: BinaryIO, archive: ZipFile) -> None:
        self._file, self._archive = file, archive
        self._parts = _parts_of_sheets(archive)
        self._is_large = sum(item.file_size for item in archive.infolist()) > LARGE_BYTES
        self._surveys: dict[str, markup.Survey] = {}
        self._loaded: dict[str, CalamineSheet] = {}
        self.titles = list(self._parts)

    def is_empty(self, title: str) -> bool:
        """Whether the sheet with this `title` has no value."""
        with self._archive.open(self._parts[title]) as part:
            return not markup.has_values(part.read(_BYTES_SEARCHED))

    def merges(self, title: str) -> list[Merge]:
        """The merged ranges of the sheet with this `title`."""
        return self._survey(title).merges

    def rows(self, title: str) -> Iterator[NumberedRow]:
        """The rows of the sheet with this `title`."""
        corrections = self._survey(title).corrections
        if corrections is None:
            return self._rows_by_openpyxl(title)
        return self._rows_by_calamine(title, corrections)

    def _survey(self, title: str) -> markup.Survey:
        if title not in self._surveys:
            xml = self._archive.read(self._parts[title])
            corrections = None
            if self._is_large and self._is_sound:
                corrections = markup.corrections(xml, markup.paddings(self._archive))
            self._surveys[title] = markup.Survey(markup.merges(xml), corrections)
        return self._surveys[title]

    @cached_property
    def _is_sound(self) -> bool:
        return markup.is_sound(self._archive)

    @cached_property
    def _calamine(self) -> "CalamineWorkbook":
        from python_calamine import CalamineWorkbook

        self._file.seek(0)
        return CalamineWorkbook.from_filelike(self._file)

    def _rows_by_calamine(self, title: str, corrections: markup.Corrections) -> Iterator[NumberedRow]:
        number = 0
        for number, row in enumerate(self._calamines_rows(title), 1):
            yield number, _corrected(row, corrections.get(number))
        for later in sorted(own for own in corrections if own > number):
            yield later, _corrected([], corrections[later])

    def _calamines_rows(self, title: str) -> Iterator[list[Cell]]:
        cells = _CellsByValue()
        with _panics_as_errors():
            if title not in self._loaded:
                self._loaded[title] = self._calamine.get_sheet_by_name(title)
            sheet = self._loaded[title]
            if sheet.start is None:
                return
            # Its rows begin at the top of the sheet, and its columns at the first one that is used.
            margin: list[Cell] = [""] * sheet.start[1]
            for values in sheet.iter_rows():
                row = [
                    value if type(value) is float and -EXACT_FLOATS < value < EXACT_FLOATS else cells[value]
                    for value in values
                ]
                yield margin + row

    def _rows_by_openpyxl(self, title: str) -> Iterator[NumberedRow]:
        """A workbook shows either its formulas or their results, and among those a missing one as an empty cell.

        So the first formula starts a second reading, which then keeps pace with the first.
        """
        with_results = enumerate(self._excel_rows(title, results=True), 1)
        for number, cells in enumerate(self._excel_rows(title, results=False), 1):
            row = list(map(_cell, cells))
            if NEVER_CALCULATED in row:
                results = next(results for own, results in with_results if own == number)
                for column, result in enumerate(results):
                    if row[column] is NEVER_CALCULATED and (result.value is not None or result.data_type == "str"):
                        row[column] = _cell(result)
            yield number, row

    def _excel_rows(self, title: str, results: bool) -> Iterator[Sequence[_ExcelCell]]:
        import openpyxl

        worksheet = openpyxl.load_workbook(self._file, read_only=True, data_only=results, keep_links=False)[title]
        worksheet.reset_dimensions()  # exporters often state a wrong size
        yield from worksheet.iter_rows()


class _CellsByValue(dict[object, Cell]):
    """Converts each different value once, since a long list repeats few names and dates."""

    def __missing__(self, value: object) -> Cell:
        cell = self[value] = cell_of(value)
        return cell


@contextmanager
def _panics_as_errors() -> Iterator[None]:
    """A panic in calamine is no `Exception`, and its class cannot be imported."""
    try:
        yield
    except BaseException as error:
        if type(error).__name__ == "PanicException":
            raise ValueError(str(error)) from None
        raise


def _corrected(row: list[Cell], corrections: dict[int, Cell] | None) -> list[Cell]:
    if corrections:
        row += [""] * (max(corrections) + 1 - len(row))
        for column, cell in corrections.items():
            row[column] = cell
    return row


def _cell(cell: _ExcelCell) -> Cell:
    value = cell.value
    if cell.data_type == "f":
        return NEVER_CALCULATED
    if cell.data_type == "e":
        return error_cell(value)
    if type(value) is int and cell.has_style and (digits := padding_of(cell.number_format)):
        return padded(value, digits)
    return cell_of(value)


def _parts_of_sheets(archive: ZipFile) -> dict[str, str]:
    """By the title of each sheet of cells, the name of its XML in the archive."""
    main_parts = _targets(archive, "", "officeDocument") if "_rels/.rels" in archive.namelist() else {}
    workbook = next(iter(main_parts.values()), "xl/workbook.xml")
    worksheets = _targets(archive, workbook, "worksheet")
    parts = {}
    for sheet in ElementTree.fromstring(archive.read(workbook)).iterfind("{*}sheets/{*}sheet"):
        link = next((value for key, value in sheet.attrib.items() if key.endswith("}id")), "")
        if worksheets.get(link) in archive.NameToInfo:
            parts[sheet.attrib["name"]] = worksheets[link]
    return parts


def _targets(archive: ZipFile, part: str, kind: str) -> dict[str, str]:
    """By the id of each link of this kind from a part of the archive, the part that it leads to."""
    folder, name = posixpath.split(part)
    links = ElementTree.fromstring(archive.read(posixpath.join(folder, "_rels", f"{name}.rels")))
    return {
        link.attrib["Id"]: posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/")
        for link in links
        if link.get("Type", "").endswith(f"/{kind}")
    }
