"""Times as people and spreadsheets write them. One table has one way, which its own cells must settle."""

import math
import re
from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from crossdock.io.tables import colonless
from crossdock.io.tables.dates import read_dates
from crossdock.io.tables.dialect import Dialect
from crossdock.io.tables.numbers import Numbers, readings
from crossdock.io.tables.sheet import Place, Sheet

_CLOCK = re.compile(
    r"""
    (?P<before>.*?)                             # a date or a number of days, if there is one
    (?:^|(?<=[\dT ,])) (?<![\d:.])              # the hour begins a word, or follows the T of ISO
    (?P<hour>\d{1,3})
    (?:
        [:h] (?P<minute>[0-5]?\d|60)            # 8:05, 8:5 and 8h05; rounding gives 10:60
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
_WITH_POINTS = re.compile(r"(?<= )(\d\d)\.(\d\d)\.(?=\d\d(?:[.,]\d+)?(?: ?[AP]M)?$)", re.IGNORECASE)
"""The hour and the minute after a date, as Oracle writes them: 09.10.05.120 AM."""
DAY = 24 * 60
"""In minutes."""
_DAYS = re.compile(r"(\d{1,5}) days?")
_ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d(?=$|[T ])", re.ASCII)
_COMPACT_DAY = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)", re.ASCII)
_EXCEL_DAY = re.compile(r"(\d{5})(?:[.,]\d+)?", re.ASCII)
_HOUR = 60.0
"""In minutes. It is a unit that may also head times of day, as in 0800 hrs."""
HHMM, EXCEL = "hhmm", "excel"
"""Two things that a plain number can be: 805 for 8:05, and Excel's days."""
FORMS: dict[str, float | str] = {HHMM: HHMM, EXCEL: EXCEL, "seconds": 1 / 60, "minutes": 1.0, "hours": _HOUR}
"""By each value of `--times`, the form for `read_times`."""
_EXCEL_DECIMALS = re.compile(r"[.,]\d{4}")
"""Most times have at least so many as Excel's days, and hardly any as hours or minutes."""
_LONGEST_STAY_DAYS = 7
"""Swapping day and month turns one night into a month. No truck stays that long."""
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


def has_a_zone(text: str) -> bool:
    """Whether `text` is a time with a time zone."""
    moment = _from_text(text)
    return moment is not None and moment.zone is not None


def read_times(
    sheet: Sheet, places: Sequence[Place], dialect: Dialect, form: float | str | None, dates: Sequence[Place]
) -> Times:
    """The times in some cells.

    Args:
        sheet: The table.
        places: The cells of an arrival and its departure, truck after truck.
        dialect: The user's flags.
        form: What plain numbers are, if the headings or the user say so: `HHMM`, `EXCEL`, or a unit in minutes.
        dates: The cell with the date of each time, or nothing if there is no column of dates.

    Raises:
        InputError: A cell holds no time or one that could mean several, or is not written like the others.
    """
    plain = [place for place in places if readings(sheet.text(*place))]
    form = _form_of(sheet, plain, form)
    numbers = Numbers(sheet, plain, dialect.decimal)
    moments = [_moment(sheet, place, numbers, form) for place in places]
    _require_all_or_none(sheet, places, [moment.day is not None for moment in moments], "date")
    _require_all_or_none(sheet, places, [moment.zone is not None for moment in moments], "time zone")
    if moments[0].day is not None:
        return _with_dates(sheet, places, moments, dialect.dates)
    of_day = not (plain and isinstance(form, float))
    if dates:
        dated = [moment._replace(day=day_in(sheet, place)) for moment, place in zip(moments, dates, strict=True)]
        return _with_dates(sheet, dates, dated, dialect.dates)._replace(of_day=of_day)
    minutes = _in_zone(moments[0].zone or 0, moments)
    if of_day:  # another zone's early morning is this one's evening
        return Times([value % DAY if value < 0 else value for value in minutes], None, of_day)
    days_before = max(0, math.ceil(-min(minutes) / DAY))
    return Times([value + days_before * DAY for value in minutes], None, of_day)


def _form_of(sheet: Sheet, plain: Sequence[Place], said: float | str | None) -> float | str | None:
    """What the `plain` numbers among the times are, by what was `said` or by what they show beyond doubt."""
    texts = [sheet.text(*place) for place in plain]
    may_lack_colons = colonless.may_be_clock_times(texts)
    if may_lack_colons and colonless.has_leading_zero(texts) and said in (None, _HOUR):
        return HHMM
    values = [min(readings(text).values()) for text in texts]
    may_be_days = all(
        0 <= value < _EXCEL_TIMES_BELOW or _EXCEL_DATES[0] <= value < _EXCEL_DATES[-1] for value in values
    )
    if said == HHMM and not may_lack_colons and may_be_days:  # a heading such as hh:mm stands over Excel's times too
        return EXCEL
    if said is not None or not texts:
        return said
    if may_be_days and any(map(_EXCEL_DECIMALS.search, texts)):
        return EXCEL
    forms = [*[HHMM] * may_lack_colons, *[EXCEL] * may_be_days, "minutes", "hours", "seconds"]
    flags = " or ".join(f"--times {form}" for form in forms)
    raise sheet.error(f"{texts[0]} is a time without a unit or a colon: say what it is with {flags}", *plain[0])


def _moment(sheet: Sheet, place: Place, numbers: Numbers, form: float | str | None) -> _Moment:
    """What one cell says. If it is one of the plain `numbers`, it has this `form`."""
    text = sheet.text(*place)
    moment = None
    if not readings(text):
        moment = _from_text(text)
    elif isinstance(form, float):
        moment = _Moment(None, form * (numbers.get(*place, signed=True, shared=True) or 0.0))
    elif form == EXCEL:
        moment = _from_excel(numbers.get(*place, shared=True) or 0.0)
    elif colonless.may_be_clock_times([text]):
        moment = _Moment(None, colonless.minutes_of(text))
    if moment is None:
        raise sheet.error(f"{text[:40]!r} is no time such as 8:05, 8:05 PM or 2026-12-21 08:05", *place)
    return moment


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
    return written_day(text)


def written_day(text: str) -> str | date:
    """As `day_in`, for the `text` of a cell."""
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
    text = _WITH_POINTS.sub(r"\1:\2:", " ".join(text[:_LONGEST_TEXT].split()))
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text):  # a workbook's midnight comes as its date alone
        text += " 0:00"
    match = _CLOCK.fullmatch(_MISSING_COLON.sub(r"\1:", text))
    if match is None:
        return None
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


def _days_from_first(days: list[date]) -> list[int] | None:
    """An `Effect` for `days` that hold an arrival's and its departure's, truck after truck."""
    stays = zip(days[::2], days[1::2], strict=True)
    if not all(0 <= (leaves - comes).days <= _LONGEST_STAY_DAYS for comes, leaves in stays):
        return None
    first = min(days)
    return [(day - first).days for day in days]


def _with_dates(sheet: Sheet, places: Sequence[Place], moments: list[_Moment], order: str | None) -> Times:
    """The times of moments that all have a day, on the clocks of the westernmost of their zones."""
    days = read_dates(sheet, places, [moment.day or date.min for moment in moments], order, _days_from_first)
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
