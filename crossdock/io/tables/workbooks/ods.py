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
from crossdock.io.tables.workbooks.book import NEVER_CALCULATED, Formatting, Merge, NumberedRow, error_cell, padded

CONTENT = "content.xml"
"""The part of the archive that has all the sheets."""

_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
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
    formatting: Formatting = field(default_factory=Formatting)
    columns: int = 0
    """How many the file has described so far."""


class OdsBook:
    """A `Book`, from its zip `archive`. Raises an `InputError` if its sheets together are past the limit of cells."""

    def __init__(self, archive: ZipFile) -> None:
        self._tables: dict[str, _Table] = {}
        self._table = _Table()
        self._hiding_styles: set[str] = set()
        self.hidden: set[str] = set()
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
                elif element.tag == f"{_TABLE}table-column":
                    self._end_column(element)
                elif element.tag == f"{_STYLE}style" and element.find(f"*[@{_TABLE}display='false']") is not None:
                    self._hiding_styles.add(element.get(f"{_STYLE}name", ""))
        self.titles = list(self._tables)

    def rows(self, title: str, formatting: Formatting) -> Iterator[NumberedRow]:
        """The rows of the sheet with this `title`, whose `formatting` is filled in."""
        vars(formatting).update(vars(self._tables[title].formatting))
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
                columns = range(self._column, self._column + 1)  # the cells that it covers are passed over anyway
                self._table.formatting.merges.append(Merge(range(self._number, self._number + height), columns))
        self._column += repeats
        element.clear()

    def _end_row(self, element: Element) -> None:
        repeats = _count(element, "number-rows-repeated")
        if self._row:
            self._cells += repeats * len(self._row)
            check_size(self._number + repeats - 1, self._cells)
            numbers = range(self._number, self._number + repeats)
            self._table.runs.append((numbers, self._row))
            if _is_hidden(element):
                self._table.formatting.hidden_rows.update(numbers)
        self._number += repeats
        self._row, self._column = [], 0
        element.clear()

    def _end_column(self, element: Element) -> None:
        first = self._table.columns
        self._table.columns += _count(element, "number-columns-repeated")
        if _is_hidden(element):
            self._table.formatting.hidden_columns.append(range(first, self._table.columns))

    def _end_table(self, element: Element) -> None:
        if title := element.get(f"{_TABLE}name"):  # one without a name is the cache of a link
            self._tables[title] = self._table
            if element.get(f"{_TABLE}style-name") in self._hiding_styles:
                self.hidden.add(title)
        self._table, self._number = _Table(), 1
        element.clear()


def _is_hidden(row_or_column: Element) -> bool:
    return row_or_column.get(f"{_TABLE}visibility", "visible") != "visible"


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
