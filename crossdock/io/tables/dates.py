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
_LONGEST_STAY_DAYS = 7
"""Swapping day and month turns one night into a month. No truck stays that long."""

Reading = dict[str, date]
"""The date that each text stands for."""
Inference = tuple[str, str]
"""The order to take, and why."""
InferOrder = Callable[[Mapping[str, list[date]], str, str], Inference | None]
"""Settles the order when both give dates, or returns None if it matters and nothing settles it.

It is given the dates by each order, a text that they read differently, and all that the cell of this text holds.
"""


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
    sheet: Sheet, places: Sequence[Place], days: Sequence[str | date], order: str | None, infer_order: InferOrder
) -> list[date]:
    """The dates in some cells of a table.

    Args:
        sheet: The table, which gets a note if the order of day and month is inferred.
        places: The cell of each day.
        days: What each of them holds. Text is a date still to be understood.
        order: `dmy` or `mdy`, if the user has given one.
        infer_order: What may settle the order if the texts leave it open.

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
    inferred = infer_order(complete, example, sheet.text(*texts[example]))
    if inferred is None:
        raise sheet.error(f"{both}: say which", *texts[example])
    order, because = inferred
    sheet.note(f"{both}; the dates were read {ORDERS[order]}, {because}")
    return complete[order]


def order_of_stays(options: Mapping[str, list[date]], example: str, cell: str) -> Inference | None:
    """An `InferOrder` for `options` that hold an arrival's day and its departure's, truck after truck."""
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


def _both_ways(text: str, day_first: date, month_first: date) -> str:
    return f"{text!r} is {_spelt(day_first)} with --dates dmy and {_spelt(month_first)} with --dates mdy"


def _spelt(day: date) -> str:
    return f"{day.day} {day:%B} {day.year}"
