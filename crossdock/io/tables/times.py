"""Times as people and spreadsheets write them. One table has one way, which its own cells must settle."""

import re
from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from crossdock.io.tables.dates import read_dates
from crossdock.io.tables.dialect import Dialect
from crossdock.io.tables.numbers import Numbers, readings
from crossdock.io.tables.sheet import Place, Sheet
from crossdock.problems.trucks.clock import DAY

_CLOCK = re.compile(
    r"(?P<before>.*?)(?:^|(?<=[\dT ,]))(?<![\d:.])(?P<hour>\d{1,3})"
    r"(?:[:h](?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d(?:[.,]\d+)?))?|(?:\.(?P<dotted>[0-5]\d))?(?= ?[ap]\.? ?m))"
    r" ?(?:(?P<half>[ap])\.? ?m\.?|h|hrs|uhr)? ?(?:\+(?P<later>\d{1,4}) ?d|(?P<zone>z|utc|[+-]\d\d:?\d\d))?",
    re.IGNORECASE | re.ASCII,
)
_DAYS = re.compile(r"(\d{1,5}) days?")
_EXCEL_DAY_ZERO = date(1899, 12, 30)
_EXCEL_DATES = range(20_000, 80_000)


class Times(NamedTuple):
    minutes: list[float]
    """From the first midnight."""
    first_day: date | None
    of_day: bool
    """Whether their own cells hold times of day alone, so that a window may run past midnight."""


class _Moment(NamedTuple):
    day: str | date | None
    """Text is a date that is still to be understood."""
    minutes: float
    zone: int | None = None


def clock_minutes(text: str) -> float | None:
    """A time of day alone, such as 18:00."""
    moment = _from_text(text)
    return moment.minutes if moment and moment.day is None and moment.minutes < DAY else None


def read_times(
    sheet: Sheet, places: Sequence[Place], dialect: Dialect, unit: float | None, dates: Sequence[Place]
) -> Times:
    """The times in some cells.

    Args:
        sheet: The table.
        places: The cells of an arrival and its departure, truck after truck.
        dialect: The user's flags.
        unit: How many minutes a plain number counts. Without a unit, plain numbers must be Excel's times.
        dates: The cell with the date of each time, or nothing if there is no column of dates.
    """
    numbers = Numbers(sheet, places, dialect.decimal)
    moments, plain = [], []
    for place in places:
        text = sheet.text(*place)
        if not text:
            raise sheet.error("the time is missing", *place)
        if readings(text):
            plain.append((place, numbers.get(*place) or 0.0))
            moments.append(_Moment(None, plain[-1][1] * unit) if unit else _from_excel(plain[-1][1]))
        elif moment := _from_text(text):
            moments.append(moment)
        else:
            raise sheet.error(f"{text[:40]!r} is no time such as 8:05, 8:05 PM or 2026-12-21 08:05", *place)
    for place, value in () if unit else plain:
        if value >= 2 and int(value) not in _EXCEL_DATES:
            hint = "write times as 8:05, or put (minutes) in the heading"
            raise sheet.error(f"{value:g} could be minutes, hours or a time without its colon: {hint}", *place)
    for part, lack in ((0, "date"), (2, "time zone")):
        if len({moment[part] is None for moment in moments}) > 1:
            place = next(place for place, moment in zip(places, moments, strict=True) if moment[part] is None)
            raise sheet.error(f"this time has no {lack}, and others have one", *place)
    if moments[0].day is not None:
        return _with_dates(sheet, places, moments, dialect.dates)
    of_day = not (unit and plain)
    if dates:
        dated = [moment._replace(day=_day(sheet, place)) for moment, place in zip(moments, dates, strict=True)]
        return _with_dates(sheet, dates, dated, dialect.dates)._replace(of_day=of_day)
    minutes = [moment.minutes - (moment.zone or 0) + (moments[0].zone or 0) for moment in moments]
    return Times([value % DAY if value < 0 else value for value in minutes], None, of_day)


def _day(sheet: Sheet, place: Place) -> str | date:
    if not (text := sheet.text(*place)):
        raise sheet.error("the date is missing", *place)
    moment = _from_excel(int(text)) if re.fullmatch("[0-9]{5}", text) else _from_text(text)
    return moment.day if moment and moment.day else text


def _from_excel(days: float) -> _Moment:
    """Days, which for a date count from 1900. They come rounded, so seconds are as fine as they get."""
    whole = int(days) if int(days) in _EXCEL_DATES else 0
    return _Moment(_EXCEL_DAY_ZERO + timedelta(whole) if whole else None, round((days - whole) * DAY * 60) / 60)


def _from_text(text: str) -> _Moment | None:
    text = " ".join(text[:100].split())
    if not (match := _CLOCK.fullmatch(text)):
        # A workbook's midnight comes as its date alone.
        return _Moment(text, 0.0) if re.fullmatch(r"\d{4}-\d\d-\d\d", text) else None
    hour, before, zone = int(match["hour"]), match["before"].rstrip("Tt, "), match["zone"]
    if match["half"]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + 12 * (match["half"].lower() == "p")
    seconds = round(float((match["second"] or "0").replace(",", ".")))
    minutes = (60 * (60 * hour + int(match["minute"] or match["dotted"] or 0)) + seconds) / 60
    offset = None if not zone else 0 if zone.isalpha() else int(zone[0] + "1") * (60 * int(zone[1:3]) + int(zone[-2:]))
    minutes += DAY * int(match["later"] or 0)
    if days := _DAYS.fullmatch(before):  # a duration, as Excel's [h]:mm and pandas give it
        return _Moment(None, minutes + DAY * int(days[1]), offset)
    if re.fullmatch(r"1900-01-0\d", before):  # how Excel shows a time of more than a day
        return _Moment(None, minutes + DAY * int(before[-1]), offset)
    return _Moment(before or None, minutes, offset)


def _with_dates(sheet: Sheet, places: Sequence[Place], moments: list[_Moment], order: str | None) -> Times:
    days = read_dates(sheet, places, [moment.day or date.min for moment in moments], order)
    first = min(days)
    zone = min(moment.zone or 0 for moment in moments)
    minutes = [
        (day - first).days * DAY + m.minutes - (m.zone or 0) + zone for day, m in zip(days, moments, strict=True)
    ]
    if min(minutes) < 0 and first > date.min:  # another zone's early morning
        minutes, first = [value + DAY for value in minutes], first - timedelta(1)
    return Times(minutes, first, of_day=False)
