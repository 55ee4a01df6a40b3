"""Numbers as people write them. One table has one decimal mark, which its own cells must settle."""

import math
import re
from collections.abc import Iterable

from crossdock.io.tables.sheet import Cell, Sheet, Unreadable

_GROUP_MARKS = {".": ",", ",": "."}
"""By the decimal mark, the one that separates thousands."""
_SPACES = re.compile("[ \u00a0\u202f\u2009'\u2019]")
"""The spaces and apostrophes that separate thousands under either decimal mark."""
DASHES = ("-", "\u2013", "\u2014")
"""A cell that holds only one of these counts as empty."""
CURRENCY = re.compile(
    r"(?:US|CA?|AU?|NZ|R)?\$|[€£¥₹₩₺₽]|(?<![^\W\d])(?:USD|EUR|GBP|CHF|CAD|AUD|JPY|CNY|INR|PLN|SEK|zł|kr)(?![^\W\d])"
)
"""The sign or the code of a currency."""
_MINUS_SIGN = "\u2212"
_LARGEST = 1e15
"""No larger number is read."""


def _pattern(decimal: str) -> re.Pattern[str]:
    mark, group = re.escape(decimal), re.escape(_GROUP_MARKS[decimal])
    in_thousands = rf"[1-9]\d{{0,2}}(?:{group}\d{{3}})+"  # 1,234,567
    in_lakhs = rf"[1-9]\d?(?:{group}\d\d)+{group}\d{{3}}"  # 12,34,567
    with_spaces = r"[1-9]\d{0,2}(?: \d{3})+"  # 1 234 567
    whole = rf"\d+|{in_thousands}|{in_lakhs}|{with_spaces}"
    return re.compile(rf"[+-]?(?:(?:{whole})(?:{mark}\d*)?|{mark}\d+)(?:[eE][+-]?\d+)?", re.ASCII)


_PATTERNS = {decimal: _pattern(decimal) for decimal in _GROUP_MARKS}


def readings(text: str) -> dict[str, float]:
    """The value of `text` under each decimal mark with which it is a number."""
    text = _SPACES.sub(" ", text).replace(_MINUS_SIGN, "-")
    values = {}
    for decimal, pattern in _PATTERNS.items():
        if pattern.fullmatch(text):
            ungrouped = text.replace(" ", "").replace(_GROUP_MARKS[decimal], "")
            values[decimal] = float(ungrouped.replace(decimal, "."))
    return values


def amounts(text: str) -> dict[str, float]:
    """As `readings`, for a `text` that may have a currency before or after its number."""
    return readings(text) or readings(_split_currency(text)[0])


def is_text(cell: Cell) -> bool:
    """Whether `cell` holds something that is neither a number nor a dash."""
    if not isinstance(cell, str) or amounts(cell):
        return False
    return cell != "" and _split_currency(cell)[0] not in DASHES


def _split_currency(text: str) -> tuple[str, str]:
    """The text without its currency, and that currency, which is empty if the text has none."""
    match = CURRENCY.search(text)
    if match is None:
        return text, ""
    before, after = text[: match.start()].strip(), text[match.end() :].strip()
    if after and before not in ("", "-", "+", _MINUS_SIGN):
        return text, ""
    return before + after, match[0]


class Numbers:
    """Reads the numbers in some cells of a sheet.

    Args:
        sheet: The table.
        cells: The row and column of each cell that may be asked for.
        decimal: The decimal mark, if the user has given one. Otherwise the first of these cells that is a number with
            only one of the marks settles it.
    """

    def __init__(self, sheet: Sheet, cells: Iterable[tuple[int, int | None]], decimal: str | None) -> None:
        self._sheet = sheet
        self._readings: dict[str, dict[str, float]] = {}
        self._decimal = decimal
        self._because = "as --decimal says"
        self._currencies: dict[int | None, str] = {}
        for row, column in cells:
            cell = sheet.cell(row, column)
            if isinstance(cell, str) and cell not in self._readings:
                found = self._readings[cell] = amounts(cell)
                self._check_currency(cell, row, column)
                if len(found) == 1 and self._decimal is None:
                    (self._decimal,) = found
                    self._because = f"as in {cell!r} in row {sheet.numbers[row]}"

    def _check_currency(self, text: str, row: int, column: int | None) -> None:
        """Remember the currency of the column. A second one is an error, since amounts are not converted."""
        number, currency = _split_currency(text)
        if not currency:
            return
        if number in DASHES:  # how the format for accounts shows a zero
            self._readings[text] = dict.fromkeys(_GROUP_MARKS, 0.0)
        if self._readings[text] and (first := self._currencies.setdefault(column, currency)) != currency:
            raise self._sheet.error(
                f"{text[:40]!r} is in another currency than {first}, which is above it", row, column
            )

    def get(self, row: int, column: int | None, signed: bool = False, shared: bool = False) -> float | None:
        """The number in this `row` and `column`, or None for a cell that is empty or has only a dash.

        Raises:
            InputError: It is no number, could be two, is too large, or is negative and not to be `signed`. Or it is
                merged with the cell above, and is not of a kind that is `shared` as a position is. A quantity could
                count once or in each row.
        """
        cell = self._sheet.cell(row, column)
        if type(cell) is float and 0 <= cell <= _LARGEST and not self._sheet.merged:  # a long workbook has millions
            return cell
        if isinstance(cell, Unreadable):
            raise self._sheet.error(cell.cause, row, column)
        if cell == "" or cell in DASHES:
            return None
        if self._sheet.merged and not shared and self._sheet.is_merged(row, column):
            cause = "is merged with the cell above, so its number could count once or in each row: unmerge them"
            raise self._sheet.error(cause, row, column)
        value = self._parse(cell, row, column) if isinstance(cell, str) else float(cell)
        if not -_LARGEST <= value <= _LARGEST:
            cause = "too large" if math.isfinite(value) else "not finite"
            raise self._sheet.error(f"{cell} is {cause}", row, column)
        if value < 0 and not signed:
            raise self._sheet.error(f"{cell} is negative", row, column)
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
        cause = f"{text!r} is {found['.']:g} with --decimal point and {found[',']:g} with --decimal comma: say which"
        raise self._sheet.error(cause, row, column)
