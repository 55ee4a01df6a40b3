"""Numbers as people write them. One table has one decimal mark, which its own cells must settle."""

import math
import re
from collections.abc import Iterable

from crossdock.io.tables.sheet import Sheet, Unreadable

_MARKS = {".": ",", ",": "."}
_SPACES = re.compile("[ \u00a0\u202f\u2009'\u2019]")
DASHES = ("-", "\u2013", "\u2014")
_LARGEST = 1e15


def _pattern(decimal: str) -> re.Pattern[str]:
    mark, group = re.escape(decimal), re.escape(_MARKS[decimal])
    whole = rf"\d+|[1-9]\d{{0,2}}(?:{group}\d{{3}})+|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}}|[1-9]\d{{0,2}}(?: \d{{3}})+"
    return re.compile(rf"[+-]?(?:(?:{whole})(?:{mark}\d*)?|{mark}\d+)(?:[eE][+-]?\d+)?", re.ASCII)


_PATTERNS = {decimal: _pattern(decimal) for decimal in _MARKS}


def readings(text: str) -> dict[str, float]:
    """The text's value under each decimal mark with which it is a number."""
    text = _SPACES.sub(" ", text).replace("\u2212", "-")
    return {
        decimal: float(text.replace(" ", "").replace(_MARKS[decimal], "").replace(decimal, "."))
        for decimal, pattern in _PATTERNS.items()
        if pattern.fullmatch(text)
    }


class Numbers:
    """Reads the numbers in some cells of a sheet."""

    def __init__(self, sheet: Sheet, cells: Iterable[tuple[int, int | None]], decimal: str | None) -> None:
        self._sheet = sheet
        self._readings: dict[str, dict[str, float]] = {}
        self._decimal, self._because = decimal, "as --decimal says"
        for row, column in cells:
            cell = sheet.cell(row, column)
            if isinstance(cell, str) and cell not in self._readings:
                found = self._readings[cell] = readings(cell)
                if len(found) == 1 and self._decimal is None:
                    self._decimal, self._because = next(iter(found)), f"as in {cell!r} in row {sheet.numbers[row]}"

    def get(self, row: int, column: int | None, signed: bool = False) -> float | None:
        """None for an empty cell, or one with only a dash."""
        cell = self._sheet.cell(row, column)
        if isinstance(cell, Unreadable):
            raise self._sheet.error(cell.cause, row, column)
        if cell == "" or cell in DASHES:
            return None
        value = self._parse(cell, row, column) if isinstance(cell, str) else float(cell)
        if not (-_LARGEST if signed else 0) <= value <= _LARGEST:
            cause = "not finite" if not math.isfinite(value) else "too large" if abs(value) > _LARGEST else "negative"
            raise self._sheet.error(f"{cell} is {cause}", row, column)
        return value

    def _parse(self, text: str, row: int, column: int | None) -> float:
        found = self._readings[text]
        if self._decimal in found:
            return found[self._decimal]
        if not found:
            raise self._sheet.error(f"{text[:40]!r} is not a number", row, column)
        if self._decimal is not None:
            cause = f"{text!r} is not a number with the decimal mark {self._decimal!r}, {self._because}"
            raise self._sheet.error(cause, row, column)
        if found["."] == found[","]:
            return found["."]
        if self._sheet.delimiter == "," and "," not in text:
            self._decimal, self._because = ".", "as usual in a file that separates by commas"
            self._sheet.note(f"{text!r} was read with a decimal point; if it has thousands, set --decimal comma", row)
            return found["."]
        cause = f"{text!r} is {found['.']:g} with --decimal point and {found[',']:g} with --decimal comma: say which"
        raise self._sheet.error(cause, row, column)
