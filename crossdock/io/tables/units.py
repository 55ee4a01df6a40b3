"""The unit that a heading names, as in `time (seconds)`."""

import re

from crossdock.io.tables.header import Header
from crossdock.io.tables.sheet import Sheet

_MINUTES = {
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds"], 1 / 60),
    **dict.fromkeys(["min", "mins", "minute", "minutes", "minuten"], 1.0),
    **dict.fromkeys(["h", "hr", "hrs", "hour", "hours"], 60.0),
}
_CLOCK = re.compile(r"h\]?[:./]m", re.IGNORECASE)
_BRACKETED = re.compile(r".[(\[](.*)[)\]]")
_CURRENCY = re.compile(r"[A-Z]{3}|\W*")


def minutes_in_unit(heading: str) -> float | None:
    """None if it names no unit of time, or a clock's format such as hh:mm."""
    words = () if _CLOCK.search(heading) else re.findall(r"(?<![\w'])[^\W\d_]+", heading.casefold().replace("_", " "))
    return next((_MINUTES[word] for word in reversed(words) if word in _MINUTES), None)


def time_unit(sheet: Sheet, header: Header, field: str, otherwise: str) -> float:
    """In minutes. `otherwise` says how the column is read if its heading names no unit of time."""
    if field in header.columns and (unit := minutes_in_unit(sheet.text(header.row, header.columns[field]))):
        return unit
    note_unit(sheet, header, field, otherwise)
    return 1.0


def note_unit(sheet: Sheet, header: Header, field: str, read_as: str) -> None:
    heading = sheet.text(header.row, header.columns.get(field))
    if (unit := _BRACKETED.search(heading)) and not _CURRENCY.fullmatch(unit[1]):
        sheet.note(f"the column {heading!r} was read as {read_as}")
