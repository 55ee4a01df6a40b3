"""Workbooks in the OpenDocument format .ods.

A row or a cell there may stand for any number of equal ones, and files end in a million empty rows. So the size is
checked before anything is repeated.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from crossdock.io.tables.sheet import Cell, cell_of, check_size
from crossdock.io.tables.workbooks.book import NEVER_CALCULATED, Merge, NumberedRow, error_cell, padded

CONTENT = "content.xml"
"""The part of the archive that has all the sheets."""

_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_OWN_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
"""The attribute with which LibreOffice marks an error."""
_CELL, _COVERED_CELL = f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell"
_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|Err:\d+")
_DURATION = re.compile(r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_WITH_LEADING_ZEROS = re.compile("0[0-9]{1,17}")
_MOST_SPACES = 100
"""A longer run of spaces within a text is cut to this."""


@dataclass
class _Table:
    """One sheet."""

    runs: list[tuple[range, list[Cell]]] = field(default_factory=list)
    """The numbers of some equal rows that are not empty, and their cells."""
    merges: list[Merge] = field(default_factory=list)


class OdsBook:
    """A `Book`, from its zip `archive`. Raises an `InputError` if its sheets together are past the limit of cells."""

    def __init__(self, archive: ZipFile) -> None:
        self._tables: dict[str, _Table] = {}
        self._table = _Table()
        self._row: list[Cell] = []
        self._number, self._column, self._cells = 1, 0, 0
        with archive.open(CONTENT) as content:
            for _, element in iterparse(content):
                if element.tag in (_CELL, _COVERED_CELL):
                    self._end_cell(element)
                elif element.tag == f"{_TABLE}table-row":
                    self._end_row(element)
                elif element.tag == f"{_TABLE}table":
                    self._end_table(element)
        self.titles = list(self._tables)

    def is_empty(self, title: str) -> bool:
        """Whether the sheet with this `title` has no value."""
        return not self._tables[title].runs

    def merges(self, title: str) -> list[Merge]:
        """The merged ranges of the sheet with this `title`."""
        return self._tables[title].merges

    def rows(self, title: str) -> Iterator[NumberedRow]:
        """The rows of the sheet with this `title`."""
        for numbers, cells in self._tables[title].runs:
            for number in numbers:
                yield number, list(cells)

    def _end_cell(self, element: Element) -> None:
        repeats = _count(element, "number-columns-repeated")
        cell = _cell(element) if element.tag == _CELL else ""
        if cell != "":
            check_size(self._number, self._cells + self._column + repeats)
            self._row += [""] * (self._column - len(self._row)) + [cell] * repeats
            if (height := _count(element, "number-rows-spanned")) > 1:
                self._table.merges.append(Merge(self._number, self._number + height - 1, self._column))
        self._column += repeats
        element.clear()

    def _end_row(self, element: Element) -> None:
        repeats = _count(element, "number-rows-repeated")
        if self._row:
            self._cells += repeats * len(self._row)
            check_size(self._number + repeats - 1, self._cells)
            self._table.runs.append((range(self._number, self._number + repeats), self._row))
        self._number += repeats
        self._row, self._column = [], 0
        element.clear()

    def _end_table(self, element: Element) -> None:
        if title := element.get(f"{_TABLE}name"):  # one without a name is the cache of a link
            self._tables[title] = self._table
        self._table, self._number = _Table(), 1
        element.clear()


def _count(element: Element, attribute: str) -> int:
    count = int(element.get(_TABLE + attribute, 1))
    if count < 1:
        raise ValueError(f"{attribute} is {count}")
    return count


def _cell(element: Element) -> Cell:
    kind = element.get(f"{_OFFICE}value-type")
    paragraphs = element.findall(f"{_TEXT}p")
    shown = "\n".join(map(_text_in, paragraphs))
    is_formula = f"{_TABLE}formula" in element.attrib
    if element.get(_OWN_TYPE) == "error" or kind == "error" or (is_formula and _ERROR.fullmatch(shown)):
        return error_cell(shown)
    if is_formula and kind is None and not paragraphs:
        return NEVER_CALCULATED
    if kind in ("float", "currency", "percentage"):
        value = float(element.attrib[f"{_OFFICE}value"])
        if _WITH_LEADING_ZEROS.fullmatch(shown) and int(shown) == value:
            return padded(int(shown), len(shown))
        return cell_of(value)
    if kind == "date":
        return cell_of(datetime.fromisoformat(element.attrib[f"{_OFFICE}date-value"]))
    if kind == "time" and (duration := _DURATION.fullmatch(element.attrib[f"{_OFFICE}time-value"])):
        days, hours, minutes, seconds = (float(part or 0) for part in duration.groups())
        return cell_of(timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds))
    return cell_of(element.get(f"{_OFFICE}string-value") or shown)


def _text_in(element: Element) -> str:
    """Runs of spaces, tabs and line ends are elements of their own."""
    if element.tag == f"{_TEXT}s":
        return " " * min(int(element.get(f"{_TEXT}c", 1)), _MOST_SPACES)
    if element.tag in (f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_text_in(child) + (child.tail or "") for child in element)
