"""Dates as people write them. One table has one order of day and month, which is asked for where it matters."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime

from crossdock.io.tables.sheet import Place, Sheet

ORDERS = {"dmy": "day first", "mdy": "month first"}
"""The values of `--dates`, and how a note puts each."""

_ISO = "%Y-%m-%d"
_PLAIN_FORMS = (
    *(_ISO, "%Y/%m/%d", "%Y.%m.%d"),
    *("%d %b %Y", "%d %B %Y", "%d-%b-%Y", "%d-%b-%y", "%b %d, %Y", "%B %d, %Y", "%b %d %Y"),
)
"""The forms that cannot be read in two ways."""
_FORMS = {
    "dmy": ("%d-%m-%Y", "%d/%m/%Y", "%d.%m.%Y", "%d-%m-%y", "%d/%m/%y", "%d.%m.%y"),
    "mdy": ("%m-%d-%Y", "%m/%d/%Y", "%m.%d.%Y", "%m-%d-%y", "%m/%d/%y", "%m.%d.%y"),
}
"""The forms that can, by their order."""
_LONGEST_STAY_DAYS = 7
"""Swapping day and month turns one night into a month. No truck stays that long."""

Reading = dict[str, date]
"""The date that each text stands for."""


def read_dates(sheet: Sheet, places: Sequence[Place], days: Sequence[str | date], order: str | None) -> list[date]:
    """The dates of the trucks' arrivals and departures.

    Args:
        sheet: The table, which gets a note if the order of day and month is inferred.
        places: The cell of each day.
        days: An arrival's day and its departure's, truck after truck. Text is a date still to be understood.
        order: `dmy` or `mdy`, if the user has given one.

    Raises:
        InputError: A text is no date, or the order matters and nothing settles it.
    """
    texts = {day: place for day, place in zip(days, places, strict=True) if isinstance(day, str)}
    plain = _best_reading(texts, _PLAIN_FORMS)
    if len(plain) == len(texts):
        return _dates_of(days, plain)

    orders = [order] if order else list(ORDERS)
    readings = {name: _best_reading(texts, _FORMS[name]) for name in orders}
    # By each order that reads every text, the dates.
    complete = {name: _dates_of(days, reading) for name, reading in readings.items() if len(reading) == len(texts)}
    if not complete:
        best = max([plain, *readings.values()], key=len)
        text = next(text for text in texts if text not in best)
        cause = f"is no date with --dates {order}" if order else "is no date"
        raise sheet.error(f"{text[:40]!r} {cause}, or is not written like the others", *texts[text])
    if order:
        return complete[order]
    if len(complete) == 1:
        (order,) = complete
        other = next(reading for name, reading in readings.items() if name != order)
        example = next(text for text in texts if text not in other)
        sheet.note(f"the dates were read {ORDERS[order]}, as {example!r} shows; --dates sets that")
        return complete[order]
    if complete["dmy"] == complete["mdy"]:
        return complete["dmy"]

    example = next(text for text in texts if readings["dmy"][text] != readings["mdy"][text])
    day_first, month_first = (_spelt(readings[name][example]) for name in ORDERS)
    both = f"{example!r} is {day_first} with --dates dmy and {month_first} with --dates mdy"
    inferred = _infer_order(complete, example, sheet.text(*texts[example]))
    if inferred is None:
        raise sheet.error(f"{both}: say which", *texts[example])
    order, because = inferred
    sheet.note(f"{both}; the dates were read {ORDERS[order]}, {because}")
    return complete[order]


def _infer_order(options: Mapping[str, list[date]], example: str, cell: str) -> tuple[str, str] | None:
    """The order to take when both give dates, and why. None if it matters and nothing settles it."""
    possible = [order for order, days in options.items() if _has_possible_stays(days)]
    if len(possible) == 1:
        return possible[0], "since the other order has a truck stay for weeks or leave before it comes"
    if "." in example:
        return "dmy", "as is usual with points"
    if _days_from_first(options["dmy"]) != _days_from_first(options["mdy"]):
        return None
    # Only the labels in pictures depend on the order now. AM and PM suggest an American file.
    is_american = cell.casefold().replace(".", "").endswith(("am", "pm"))
    order = "mdy" if is_american else "dmy"
    return order, "and the windows are the same either way"


def _has_possible_stays(days: Sequence[date]) -> bool:
    stays = zip(days[::2], days[1::2], strict=True)
    return all(0 <= (leaves - comes).days <= _LONGEST_STAY_DAYS for comes, leaves in stays)


def _days_from_first(days: Sequence[date]) -> list[int]:
    first = min(days)
    return [(day - first).days for day in days]


def _best_reading(texts: Mapping[str, Place], forms: Sequence[str]) -> Reading:
    """By the one form that reads the most texts. A workbook's own dates come as ISO text, and may be among them."""
    iso = {text: day for text in texts if (day := _date(text, _ISO))}
    others = [text for text in texts if text not in iso]
    readings = [{text: day for text in others if (day := _date(text, form))} for form in forms]
    return iso | max(readings, key=len)


def _dates_of(days: Sequence[str | date], reading: Reading) -> list[date]:
    return [reading[day] if isinstance(day, str) else day for day in days]


def _date(text: str, form: str) -> date | None:
    try:
        return datetime.strptime(text, form).date()
    except ValueError:
        return None


def _spelt(day: date) -> str:
    return f"{day.day} {day:%B} {day.year}"
