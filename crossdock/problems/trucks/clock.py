"""Minutes as a clock shows them."""

from datetime import date, timedelta

DAY = 24 * 60
"""In minutes."""


def clock(minutes: float, first_day: date | None = None, is_always_dated: bool = False) -> str:
    """So many `minutes` after midnight, as in "8:05", with seconds only if there are any.

    A time on a later day has its date if `first_day` is known, and else reads as in "0:20 +1d".
    If it `is_always_dated`, a time on the first day has its date too.
    """
    days, seconds_of_the_day = divmod(round(minutes * 60), DAY * 60)
    minutes_of_the_day, second = divmod(seconds_of_the_day, 60)
    hour, minute = divmod(minutes_of_the_day, 60)
    time = f"{hour}:{minute:02}"
    if second:
        time += f":{second:02}"
    if not days and not (first_day and is_always_dated):
        return time
    if first_day and days <= (date.max - first_day).days:
        return f"{first_day + timedelta(days)} {time}"
    return f"{time} +{days}d"
