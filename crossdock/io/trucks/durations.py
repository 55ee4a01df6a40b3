"""The column of durations, which makes a table of trucks a schedule."""

import re

import numpy as np

from crossdock.arrays import Floats
from crossdock.io.tables.colonless import has_leading_zero
from crossdock.io.tables.columns import Columns
from crossdock.io.tables.header import Header
from crossdock.io.tables.names import is_number, words_of
from crossdock.io.tables.numbers import Numbers
from crossdock.io.tables.sheet import Place, Sheet
from crossdock.io.tables.times import DAY, EXCEL, clock_minutes
from crossdock.io.tables.units import is_unit, minutes_in_unit, says_clock

_WITH_A_UNIT = re.compile(r"(\d{1,6}(?:[.,]\d{1,2})?) ?([a-z]+)\.?", re.IGNORECASE | re.ASCII)
_SECONDS, _HOUR = 60, 60.0
"""The seconds in a minute, and the minutes in an hour."""
_SHORTEST_IN_MINUTES = 5
"""If no duration without a unit is this long, they may as well be hours, or Excel's days."""


def read_durations(
    sheet: Sheet,
    header: Header,
    rows: list[int],
    columns: Columns,
    decimal: str | None,
    form: float | str | None,
    unit_of_times: float | None,
) -> Floats:
    """The minutes of each truck. A cell has a number, or a text such as 0:45 or 45 min.

    Args:
        sheet: The table.
        header: Where its fields are.
        rows: Those of the trucks.
        columns: What found the header, and spells the flags.
        decimal: The user's decimal mark.
        form: What the user has said of times that are plain numbers.
        unit_of_times: In minutes, the unit of the table's arrivals, if they are plain numbers that have one.

    Raises:
        InputError: A duration is zero or none at all, or its unit is not clear.
    """
    heading = header.heading(sheet, "duration")
    places = [(row, header.columns["duration"]) for row in rows]
    plain = [place for place in places if is_number(sheet.text(*place))]
    minutes = {place: _written(sheet, place, heading) for place in sorted(set(places) - set(plain))}
    if plain:
        columns.require_known_unit(sheet, header, "duration", "minutes")
        numbers = Numbers(sheet, plain, decimal)
        values = np.array([numbers.get(*place, shared=True) or 0.0 for place in plain])
        unit = minutes_in_unit(heading) or _unit_without_a_heading(
            sheet, plain, heading, values.max(), form, unit_of_times
        )
        in_minutes = np.rint(values * unit * _SECONDS) / _SECONDS if unit == DAY else values * unit  # days come rounded
        minutes |= zip(plain, in_minutes.tolist(), strict=True)
    for place in places:
        if not minutes[place]:
            raise sheet.error("a duration must be above 0", *place)
    return np.array([minutes[place] for place in places])


def _unit_without_a_heading(
    sheet: Sheet,
    plain: list[Place],
    heading: str,
    longest: float,
    form: float | str | None,
    unit_of_times: float | None,
) -> float:
    """The minutes in the unit of the durations that are plain numbers, of which this is the longest."""
    if form == EXCEL and longest < 1:
        return DAY
    if says_clock(heading) or has_leading_zero([sheet.text(*place) for place in plain]):
        cause = "these durations may be hours and minutes: write them as in 1:30, or head the column duration (minutes)"
        raise sheet.error(cause, *plain[0])
    if isinstance(form, float) and (form == 1 or form == unit_of_times):
        return form
    if (unit_of_times is None and 0 < longest < _SHORTEST_IN_MINUTES) or unit_of_times not in (None, 1):
        cause = "these durations may be hours or another unit: head the column duration (hours) or duration (minutes)"
        raise sheet.error(cause + (", or give --times excel for days" if longest < 1 else ""), *plain[0])
    if unit_of_times is None:
        sheet.note("the durations were taken to be minutes; a heading such as duration (hours) changes that")
    return 1.0


def _written(sheet: Sheet, place: Place, heading: str) -> float:
    text = sheet.text(*place)
    if (match := _WITH_A_UNIT.fullmatch(text)) and is_unit(match[2]) and (unit := minutes_in_unit(match[2])):
        return float(match[1].replace(",", ".")) * unit
    minutes = clock_minutes(text)
    if minutes is None:
        raise sheet.error(f"{text[:40]!r} is no duration such as 45, 45 min or 0:45", *place)
    may_have_seconds = "ss" in words_of(heading) or (minutes_in_unit(heading) or _HOUR) < _HOUR
    if text.count(":") == 1 and may_have_seconds and not says_clock(heading):
        raise sheet.error(f"{text} may be minutes and seconds: write it with its hours, as in 0:12:30", *place)
    return minutes
