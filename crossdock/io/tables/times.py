"""Times as people and spreadsheets write them. One table has one way, which its own cells must settle."""

import re
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from crossdock.io.tables import military
from crossdock.io.tables.dates import order_of_stays, read_dates
from crossdock.io.tables.dialect import Dialect
from crossdock.io.tables.numbers import Numbers, readings
from crossdock.io.tables.sheet import Place, Sheet
from crossdock.problems.trucks.clock import DAY, clock

_CLOCK = re.compile(
    r"""
    (?P<before>.*?)                             # a date or a number of days, if there is one
    (?:^|(?<=[\dT ,])) (?<![\d:.])              # the hour begins a word, or follows the T of ISO
    (?P<hour>\d{1,3})
    (?:
        [:h] (?P<minute>[0-5]?\d)               # 8:05, 8:5 and 8h05
        (?: : (?P<second>[0-5]?\d(?:[.,]\d+)?) )?
    |
        (?: \. (?P<dotted>[0-5]\d) )?           # 8 and 8.05, but only before AM or PM
        (?= [ ]? [ap] \.? [ ]? m )
    )
    [ ]? (?: (?P<half>[ap]) \.? [ ]? m \.? | h | hrs | uhr )?
    [ ]? (?: \+ (?P<later>\d{1,4}) [ ]? d       # +1d
    | (?P<zone> z | utc | [+-]\d\d:?\d\d ) )?
    """,
    re.IGNORECASE | re.ASCII | re.VERBOSE,
)
_MISSING_COLON = re.compile(r"^((?:\d+[-/.]\d+[-/.]\d+[ T])?[0-2]\d)(?=[0-5]\d ?(?:h|hrs|z)?$)", re.IGNORECASE)
"""All that comes before the colon that `0800 hrs` and `2026-12-21 0800` lack."""
_DAYS = re.compile(r"(\d{1,5}) days?")
_ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d(?=$|[T ])", re.ASCII)
_COMPACT_DAY = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)", re.ASCII)
_EXCEL_DAY = re.compile(r"(\d{5})(?:[.,]\d+)?", re.ASCII)
_HOUR = 60.0
"""In minutes. It is a unit that may also head times of day, as in 0800 hrs."""
_LONGEST_TEXT = 100
"""No more characters of a cell than this are searched for a time."""
_EXCEL_DAY_ZERO = date(1899, 12, 30)
"""Excel holds a time as a number of days, and a date as the days since this one."""
_EXCEL_DATES = range(20_000, 80_000)
"""The numbers that are taken for Excel's dates: those from 1954 to 2119."""
_EXCEL_TIMES_BELOW = 2
"""A number below this is taken for Excel's time of day, on the first day or the next."""


class Times(NamedTuple):
    """The times in some cells of a table."""

    minutes: list[float]
    """For each cell, the minutes from the first midnight."""
    first_day: date | None
    """The day that begins at that midnight, if the table has dates."""
    of_day: bool
    """Whether their own cells hold times of day alone, so that a window may run past midnight."""


class _Moment(NamedTuple):
    """What one cell says."""

    day: str | date | None
    """Its date, if it has one. Text is a date that is still to be understood."""
    minutes: float
    """From the midnight at which that day begins."""
    zone: int | None = None
    """By how many minutes its time zone is ahead of UTC, if it names one."""


def clock_minutes(text: str) -> float | None:
    """The minutes from midnight, if `text` is a time of day alone, such as 18:00."""
    moment = _from_text(text)
    if moment is None or moment.day is not None or moment.minutes >= DAY:
        return None
    return moment.minutes


def read_times(
    sheet: Sheet,
    places: Sequence[Place],
    dialect: Dialect,
    unit: float | None,
    says_clock: bool,
    dates: Sequence[Place],
) -> Times:
    """The times in some cells.

    Args:
        sheet: The table.
        places: The cells of an arrival and its departure, truck after truck.
        dialect: The user's flags.
        unit: How many minutes a plain number counts. Without a unit, plain numbers must be Excel's times, or be
            written like 0800.
        says_clock: Whether the headings name a format such as hhmm.
        dates: The cell with the date of each time, or nothing if there is no column of dates.

    Raises:
        InputError: A cell holds no time or one that could mean several, or is not written like the others.
    """
    moments, plain_numbers = _read_moments(sheet, places, dialect.decimal, unit)
    if _lack_colons(sheet, places, plain_numbers, unit, says_clock):
        for index, place in enumerate(places):
            if place in plain_numbers:
                moments[index] = _Moment(None, military.minutes_of(sheet.text(*place)))
        plain_numbers = {}
    if not unit:
        _require_excel_times(sheet, plain_numbers)
    _require_all_or_none(sheet, places, [moment.day is not None for moment in moments], "date")
    _require_all_or_none(sheet, places, [moment.zone is not None for moment in moments], "time zone")
    if moments[0].day is not None:
        return _with_dates(sheet, places, moments, dialect.dates)
    of_day = not (unit and plain_numbers)
    if dates:
        dated = [moment._replace(day=day_in(sheet, place)) for moment, place in zip(moments, dates, strict=True)]
        return _with_dates(sheet, dates, dated, dialect.dates)._replace(of_day=of_day)
    minutes = _in_zone(moments[0].zone or 0, moments)
    return Times([value % DAY if value < 0 else value for value in minutes], None, of_day)


def _read_moments(
    sheet: Sheet, places: Sequence[Place], decimal: str | None, unit: float | None
) -> tuple[list[_Moment], dict[Place, float]]:
    """What each cell says, and the values of those that hold a plain number."""
    numbers = Numbers(sheet, places, decimal)
    moments, plain_numbers = [], {}
    for place in places:
        text = sheet.text(*place)
        if not text:
            raise sheet.error("the time is missing", *place)
        if readings(text):
            value = plain_numbers[place] = numbers.get(*place, shared=True) or 0.0
            moments.append(_Moment(None, value * unit) if unit else _from_excel(value))
        elif moment := _from_text(text):
            moments.append(moment)
        else:
            raise sheet.error(f"{text[:40]!r} is no time such as 8:05, 8:05 PM or 2026-12-21 08:05", *place)
    return moments, plain_numbers


def _lack_colons(
    sheet: Sheet, places: Sequence[Place], plain_numbers: Mapping[Place, float], unit: float | None, says_clock: bool
) -> bool:
    """Whether the plain numbers are times such as 0800. If that is only likely, a note says so."""
    texts = [sheet.text(*place) for place in plain_numbers]
    if not texts or not military.may_be_clock_times(texts) or unit not in (None, _HOUR):
        return False
    if military.has_leading_zero(texts):
        return True
    if says_clock:
        return max(plain_numbers.values()) >= _EXCEL_TIMES_BELOW
    if unit or len(texts) < len(places) or not military.are_clock_times(texts):
        return False
    read_as = clock(military.minutes_of(texts[0]))
    sheet.note(f"{texts[0]} was read as {read_as}; if the times are minutes, put (minutes) in their headings")
    return True


def _require_excel_times(sheet: Sheet, plain_numbers: dict[Place, float]) -> None:
    for place, value in plain_numbers.items():
        if value >= _EXCEL_TIMES_BELOW and int(value) not in _EXCEL_DATES:
            hint = "write times as 8:05, or put (minutes) or (hhmm) in the heading"
            raise sheet.error(f"{value:g} could be minutes, hours or a time without its colon: {hint}", *place)


def _require_all_or_none(sheet: Sheet, places: Sequence[Place], has_it: list[bool], what: str) -> None:
    if any(has_it) and not all(has_it):
        raise sheet.error(f"this time has no {what}, and others have one", *places[has_it.index(False)])


def _in_zone(zone: int, moments: Sequence[_Moment]) -> list[float]:
    """The minutes of each moment on the clocks of one time zone."""
    return [moment.minutes - (moment.zone or 0) + zone for moment in moments]


def day_in(sheet: Sheet, place: Place) -> str | date:
    """The day in this `place` of `sheet`, without any time of day. Text is a date that is still to be understood."""
    text = sheet.text(*place)
    if not text:
        raise sheet.error("the date is missing", *place)
    if iso := _ISO_DAY.match(text):
        return iso[0]
    if compact := _COMPACT_DAY.fullmatch(text):
        return "-".join(compact.groups())
    serial = _EXCEL_DAY.fullmatch(text)
    moment = _from_excel(int(serial[1])) if serial else _from_text(text)
    return moment.day if moment and moment.day else text


def _from_excel(days: float) -> _Moment:
    day = None
    if int(days) in _EXCEL_DATES:
        day = _EXCEL_DAY_ZERO + timedelta(int(days))
        days -= int(days)
    seconds = round(days * DAY * 60)  # the days come rounded, so seconds are as fine as they get
    return _Moment(day, seconds / 60)


def _from_text(text: str) -> _Moment | None:
    text = " ".join(text[:_LONGEST_TEXT].split())
    match = _CLOCK.fullmatch(_MISSING_COLON.sub(r"\1:", text))
    if match is None:
        # A workbook's midnight comes as its date alone.
        return _Moment(text, 0.0) if re.fullmatch(r"\d{4}-\d\d-\d\d", text) else None
    minutes = _minutes_on_the_clock(match)
    if minutes is None:
        return None
    minutes += DAY * int(match["later"] or 0)
    zone = _zone_minutes(match["zone"])
    before = match["before"].rstrip("Tt, ")
    if days := _DAYS.fullmatch(before):  # a duration, as Excel's [h]:mm and pandas give it
        return _Moment(None, minutes + DAY * int(days[1]), zone)
    if re.fullmatch(r"1900-01-0\d", before):  # how Excel shows a time of more than a day
        return _Moment(None, minutes + DAY * int(before[-1]), zone)
    return _Moment(before or None, minutes, zone)


def _minutes_on_the_clock(match: re.Match[str]) -> float | None:
    """From a match of `_CLOCK`. None for an hour that cannot go with AM or PM."""
    hour = int(match["hour"])
    if match["half"]:
        if not 1 <= hour <= 12:
            return None
        hour %= 12
        if match["half"].lower() == "p":
            hour += 12
    minute = int(match["minute"] or match["dotted"] or 0)
    second = round(float((match["second"] or "0").replace(",", ".")))
    return (3600 * hour + 60 * minute + second) / 60


def _zone_minutes(zone: str | None) -> int | None:
    """By how many minutes a zone such as Z, UTC or +01:00 is ahead of UTC."""
    if not zone:
        return None
    if zone.isalpha():
        return 0
    minutes = 60 * int(zone[1:3]) + int(zone[-2:])
    return -minutes if zone.startswith("-") else minutes


def _with_dates(sheet: Sheet, places: Sequence[Place], moments: list[_Moment], order: str | None) -> Times:
    """The times of moments that all have a day, on the clocks of the westernmost of their zones."""
    days = read_dates(sheet, places, [moment.day or date.min for moment in moments], order, order_of_stays)
    first = min(days)
    from_first = [
        moment._replace(minutes=(day - first).days * DAY + moment.minutes)
        for day, moment in zip(days, moments, strict=True)
    ]
    minutes = _in_zone(min(moment.zone or 0 for moment in moments), from_first)
    if min(minutes) < 0 and first > date.min:  # another zone's early morning
        minutes = [value + DAY for value in minutes]
        first -= timedelta(1)
    return Times(minutes, first, of_day=False)
