"""What a search of the XML in an .xlsx file shows, and its two readers do not.

openpyxl does not stream merged ranges. calamine gives an error or a formula without a result as an empty cell, and 007
as 7. It also takes the memory for the whole rectangle around a sheet's cells, and ends the process if there is not
enough.
"""

import re
from collections.abc import Mapping
from typing import NamedTuple
from xml.etree import ElementTree
from zipfile import ZipFile

from crossdock.errors import InputError
from crossdock.io.tables.sheet import MAX_CELLS, Cell, cell_of, check_size
from crossdock.io.tables.workbooks.book import MAX_MERGES, NEVER_CALCULATED, Merge, error_cell, padded, padding_of

Corrections = dict[int, dict[int, Cell]]
"""By the number of a row and by column, the cells that calamine gets wrong."""

_VALUE = re.compile(rb"<(?:\w+:)?(?:v|is|f)[\s>]")
_MERGE = re.compile(rb"""mergeCell\s+ref=["']\$?([A-Z]{1,3})\$?(\d{1,9}):\$?[A-Z]{1,3}\$?(\d{1,9})["']""")
_UNUSUAL_TAGS = (re.compile(rb'<c(?:[>/\t\r\n]| (?!r="[A-Z]{1,3}[1-9]\d{0,6}"))'), re.compile(rb":c[\s>/]"))
"""The beginning of a cell that does not state its place first, as the usual programs do."""
_COLUMNS = re.compile(rb'<c r="([A-Z]+)')
_ROWS = re.compile(rb'<c r="[A-Z]+(\d+)')
_CELL = re.compile(
    rb'<c r="(?P<letters>[A-Z]+)(?P<row>\d+)"(?P<attributes>[^<>]*)(?<!/)>(?P<content>.*?)</c>', re.DOTALL
)
_ATTRIBUTE = re.compile(rb"""(\w+)\s*=\s*["']([^"']*)["']""")
_RESULT = re.compile(rb"<v(?:\s[^<>]*)?(?<!/)>([^<]+)")
_SUSPECTS = (
    re.compile(rb"""t=["']e["']"""),
    re.compile(rb"</f>(?!<v>[^<])"),
    re.compile(rb"<f(?:\s[^<>]*)?/>(?!<v>[^<])"),
    re.compile(rb"<v>\d{16,}</v>"),
)
"""Signs of an error, of a formula without a result, and of a whole number with more digits than a float holds."""
_WHOLE_NUMBER = re.compile(rb"-?\d{1,100}")
_STRING_COUNT = re.compile(rb"""ount\s*=\s*["']\+?(\d+)""")
_HEAD_BYTES = 10_000
_MOST_EMPTINESS = 10
"""calamine gets no sheet whose rectangle has so many times more places than it has cells."""
_LETTERS = 26


class Survey(NamedTuple):
    """What the XML of one sheet shows."""

    merges: list[Merge]
    """Its merged ranges."""
    corrections: Corrections | None
    """None if the sheet is not for calamine."""


def has_values(xml: bytes) -> bool:
    """Whether this `xml` of a sheet has a cell with a value or a formula."""
    return bool(_VALUE.search(xml.replace(b"\0", b"")))  # so that UTF-16 is searched too


def merges(xml: bytes) -> list[Merge]:
    """The merged ranges in the `xml` of a sheet. Raises an `InputError` if there are too many."""
    if xml.count(b"mergeCell ") > MAX_MERGES:
        raise InputError(f"has more than {MAX_MERGES:,} merged ranges, which is the limit")
    return [Merge(int(first), int(last), _column(letters)) for letters, first, last in _MERGE.findall(xml)]


def is_sound(archive: ZipFile) -> bool:
    """Whether `archive` is truthful about the sizes of its parts and the number of its texts, which calamine trusts."""
    for item in archive.infolist():
        if item.filename.lower().endswith("sharedstrings.xml"):
            with archive.open(item) as part:
                counts = _STRING_COUNT.findall(part.read(_HEAD_BYTES))
            if any(float(count) > MAX_CELLS for count in counts):
                return False
    return archive.testzip() is None


def paddings(archive: ZipFile) -> dict[bytes, int]:
    """By the number of each style in `archive` that keeps leading zeros, its digits."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats = {form.get("numFmtId"): form.get("formatCode", "") for form in styles.iterfind("{*}numFmts/{*}numFmt")}
    digits = [padding_of(formats.get(style.get("numFmtId"), "")) for style in styles.iterfind("{*}cellXfs/{*}xf")]
    return {str(style).encode(): own for style, own in enumerate(digits) if own}


def corrections(xml: bytes, digits: Mapping[bytes, int]) -> Corrections | None:
    """The cells of a sheet that calamine gets wrong, or None if it must not be given the sheet at all.

    Args:
        xml: The sheet.
        digits: What `paddings` has found in its workbook.

    Raises:
        InputError: It has too many cells.
    """
    if not _is_compact(xml):
        return None
    suspects = list(_SUSPECTS)
    if digits:
        suspects.append(re.compile(rb"""s=["'](?:%b)["']""" % b"|".join(digits)))
    found: Corrections = {}
    for suspect in suspects:
        searched = 0
        for sign in suspect.finditer(xml, xml.index(b"<sheetData>"), xml.index(b"</sheetData>")):
            start = xml.rfind(b"<c ", searched, sign.start())
            searched = sign.start()
            cell = _CELL.match(xml, start) if start >= 0 else None
            if cell and (correct := _correct_cell(cell, digits)) is not None:
                found.setdefault(int(cell["row"]), {})[_column(cell["letters"])] = correct
    return found


def _is_compact(xml: bytes) -> bool:
    """Whether every cell states its place, and the cells fill a fair share of the rectangle from A1 to the last."""
    cells = xml.count(b"<c ")
    check_size(rows=0, cells=cells)
    has_usual_tags = (
        b"<sheetData>" in xml and b"</sheetData>" in xml and not any(tag.search(xml) for tag in _UNUSUAL_TAGS)
    )
    if not has_usual_tags:
        return False
    width = 1 + max(map(_column, set(_COLUMNS.findall(xml))), default=0)
    height = max(map(int, set(_ROWS.findall(xml))), default=0)
    return 0 < width * height <= min(MAX_CELLS, _MOST_EMPTINESS * cells)


def _correct_cell(cell: re.Match[bytes], digits: Mapping[bytes, int]) -> Cell | None:
    """The value of a match of `_CELL`, or None if calamine has it right."""
    attributes = dict(_ATTRIBUTE.findall(cell["attributes"]))
    kind = attributes.get(b"t", b"n")
    result = _RESULT.search(cell["content"])
    if result is None:
        lacks_result = b"<f" in cell["content"] and kind not in (b"str", b"inlineStr")
        return NEVER_CALCULATED if lacks_result else None
    if kind == b"e":
        return error_cell(result[1].decode(errors="replace"))
    if kind != b"n" or not _WHOLE_NUMBER.fullmatch(result[1]):
        return None
    if attributes.get(b"s") in digits:
        return padded(int(result[1]), digits[attributes[b"s"]])
    return cell_of(int(result[1]))


def _column(letters: bytes) -> int:
    """The column from 0 that a spreadsheet calls by these letters."""
    number = 0
    for letter in letters:
        number = _LETTERS * number + letter - ord("A") + 1
    return number - 1
