"""The column of durations, which makes a table of trucks a schedule."""

import re

import numpy as np

from crossdock.arrays import Floats
from crossdock.io.tables.columns import Columns
from crossdock.io.tables.header import Header
from crossdock.io.tables.names import is_number
from crossdock.io.tables.numbers import Numbers
from crossdock.io.tables.sheet import Place, Sheet
from crossdock.io.tables.times import clock_minutes
from crossdock.io.tables.units import is_unit, minutes_in_unit, says_clock

_WITH_A_UNIT = re.compile(r"(\d{1,6}(?:[.,]\d{1,2})?) ?([a-z]+)\.?", re.IGNORECASE | re.ASCII)
_SHORTEST_IN_MINUTES = 5
"""If no duration without a unit is this long, they may as well be hours, or Excel's days."""


def read_durations(
    sheet: Sheet, header: Header, rows: list[int], columns: Columns, decimal: str | None, usual_unit: float | None
) -> Floats:
    """The minutes of each truck. A cell has a number, or a text such as 0:45 or 45 min.

    Args:
        sheet: The table.
        header: Where its fields are.
        rows: Those of the trucks.
        columns: What found the header, and spells the flags.
        decimal: The user's decimal mark.
        usual_unit: In minutes, the unit of the table's other plain numbers of time, if they have one.

    Raises:
        InputError: A duration is missing or zero, or its unit is not clear.
    """
    columns.require_known_unit(sheet, header, "duration", "minutes")
    heading = header.heading(sheet, "duration")
    places = [(row, header.columns["duration"]) for row in rows]
    plain = [place for place in places if is_number(sheet.text(*place))]
    numbers = Numbers(sheet, plain, decimal)
    values = {place: numbers.get(*place, shared=True) or 0.0 for place in plain}
    unit = minutes_in_unit(heading) or usual_unit
    if plain and says_clock(heading):
        raise sheet.error(
            "this duration has no colon: write it as in 0:45, or head the column duration (minutes)", *plain[0]
        )
    if plain and unit is None and 0 < max(values.values()) < _SHORTEST_IN_MINUTES:
        raise sheet.error(
            "these durations may be hours: head the column duration (hours) or duration (minutes)", *plain[0]
        )
    minutes = np.array(
        [values[place] * (unit or 1.0) if place in values else _written(sheet, place) for place in places]
    )
    if not minutes.all():
        raise sheet.error("a duration must be above 0", *places[int(minutes.argmin())])
    return minutes


def _written(sheet: Sheet, place: Place) -> float:
    text = sheet.text(*place)
    if (match := _WITH_A_UNIT.fullmatch(text)) and is_unit(match[2]) and (unit := minutes_in_unit(match[2])):
        return float(match[1].replace(",", ".")) * unit
    minutes = clock_minutes(text)
    if minutes is None:
        cause = f"{text[:40]!r} is no duration such as 45, 45 min or 0:45" if text else "the duration is missing"
        raise sheet.error(cause, *place)
    return minutes
