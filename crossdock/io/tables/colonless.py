"""Times of day that lack their colon: 0800, and 800 once a spreadsheet has dropped the zero."""

import re
from collections.abc import Collection

_WITHOUT_COLON = re.compile(r"[0-5]?\d|[0-2]?\d[0-5]\d", re.ASCII)
_DIGITS = 4


def has_leading_zero(texts: Collection[str]) -> bool:
    """Whether any of the `texts` is written like 0800, as no count of minutes or hours is."""
    return any(len(text) == _DIGITS and text.startswith("0") and text.isdigit() for text in texts)


def may_be_clock_times(texts: Collection[str]) -> bool:
    """Whether each of the `texts` is a time of day if a colon is put before its last two digits."""
    return all(_WITHOUT_COLON.fullmatch(text) for text in texts)


def minutes_of(text: str) -> int:
    """The minutes from midnight of a `text` such as 0800."""
    hours, minutes = divmod(int(text), 100)
    return 60 * hours + minutes
