"""The unit that a heading names, as in `time (seconds)`."""

import re

from crossdock.io.tables.header import Header
from crossdock.io.tables.names import words_of
from crossdock.io.tables.sheet import Sheet

_MINUTES = {
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds"], 1 / 60),
    **dict.fromkeys(["min", "mins", "minute", "minutes", "minuten"], 1.0),
    **dict.fromkeys(["h", "hr", "hrs", "hour", "hours"], 60.0),
}
"""By the name of a unit of time, its length in minutes."""
_CLOCK = re.compile(r"h\]?[:./]m", re.IGNORECASE)
"""Part of a format such as hh:mm or [h]:mm, whose letters are no units."""
_POSSESSIVE = re.compile(r"['\u2019]s\b")
"""The s of Driver's, which is no unit."""
_BRACKETED = re.compile(r".[(\[](.*)[)\]]")
_CURRENCY = re.compile(r"[A-Z]{3}|\W*")
"""A code such as EUR, or a sign such as $."""


def minutes_in_unit(heading: str) -> float | None:
    """The length in minutes of the last unit of time that `heading` names, or None if it names none."""
    if _CLOCK.search(heading):
        return None
    for word in reversed(words_of(_POSSESSIVE.sub("", heading))):
        if word in _MINUTES:
            return _MINUTES[word]
    return None


def time_unit(sheet: Sheet, header: Header, field: str, otherwise: str) -> float:
    """The length in minutes of the unit of time in a column's heading, and 1 if it names none.

    Args:
        sheet: The table.
        header: Where its fields are.
        field: The column's field, which the table may lack.
        otherwise: What the column is read as if its heading has another unit. A note then says so.
    """
    heading = sheet.text(header.row, header.columns.get(field))
    if unit := minutes_in_unit(heading):
        return unit
    note_unit(sheet, header, field, otherwise)
    return 1.0


def note_unit(sheet: Sheet, header: Header, field: str, read_as: str) -> None:
    """Tell the user if a column's heading has a unit in brackets that is ignored. A currency needs no note.

    Args:
        sheet: The table, which gets the note.
        header: Where its fields are.
        field: The column's field, which the table may lack.
        read_as: What the column is taken to hold.
    """
    heading = sheet.text(header.row, header.columns.get(field))
    unit = _BRACKETED.search(heading)
    if unit and not _CURRENCY.fullmatch(unit[1]):
        sheet.note(f"the column {heading!r} was read as {read_as}")
