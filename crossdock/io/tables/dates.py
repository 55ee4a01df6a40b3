"""Dates as people write them. One table has one order of day and month, which is asked for where it matters."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime

from crossdock.errors import InputError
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

Reading = dict[str, date]
"""The date that each text stands for."""
Effect = Callable[[list[date]], object]
"""What follows from the dates in one order, to be compared with the other. It is None if they cannot be meant."""


def is_date(text: str) -> bool:
    """Whether `text` is a date in any form or order."""
    return any(_date(text, form) for form in (*_PLAIN_FORMS, *_FORMS["dmy"], *_FORMS["mdy"]))


def date_in(text: str, order: str | None) -> date:
    """The date in a `text` that stands alone. The `order` is `dmy` or `mdy`, if the user has given one.

    Raises:
        InputError: It is no date, or could be two.
    """
    if order is None and "." in text:
        order = "dmy"
    orders = [order] if order else list(ORDERS)
    forms = [*_PLAIN_FORMS, *(form for name in orders for form in _FORMS[name])]
    days = list(dict.fromkeys(day for form in forms if (day := _date(text, form))))
    if not days:
        raise InputError(f"{text[:40]!r} is no date such as 2026-03-31")
    if len(days) > 1:
        raise InputError(f"{_both_ways(text, *days)}: say which, or write the year first, as in {days[0]}")
    return days[0]


def read_dates(
    sheet: Sheet, places: Sequence[Place], days: Sequence[str | date], order: str | None, effect: Effect
) -> list[date]:
    """The dates in some cells of a table.

    Args:
        sheet: The table, which gets a note if the order of day and month is inferred.
        places: The cell of each day.
        days: What each of them holds. Text is a date still to be understood.
        order: `dmy` or `mdy`, if the user has given one.
        effect: It tells whether the order matters, if the texts leave that open.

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
    both = _both_ways(example, readings["dmy"][example], readings["mdy"][example])
    effects = {name: own for name, dates in complete.items() if (own := effect(dates)) is not None}
    if "." in example and "dmy" in effects:
        order, because = "dmy", "as is usual with points"
    elif len(effects) == 1:
        (order,), because = effects, "since the other order makes no sense"
    elif effects and effects["dmy"] == effects["mdy"]:
        # Only the labels in pictures depend on the order now. AM and PM suggest an American file.
        is_american = sheet.text(*texts[example]).casefold().replace(".", "").endswith(("am", "pm"))
        order, because = "mdy" if is_american else "dmy", "and the problem is the same either way"
    else:
        raise sheet.error(f"{both}: say which", *texts[example])
    sheet.note(f"{both}; the dates were read {ORDERS[order]}, {because}")
    return complete[order]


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


def _both_ways(text: str, day_first: date, month_first: date) -> str:
    return f"{text!r} is {_spelt(day_first)} with --dates dmy and {_spelt(month_first)} with --dates mdy"


def _spelt(day: date) -> str:
    return f"{day.day} {day:%B} {day.year}"
