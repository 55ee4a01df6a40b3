"""Minutes as a clock shows them."""

from datetime import date, timedelta

DAY = 24 * 60


def clock(minutes: float, first_day: date | None = None) -> str:
    """8:05 on the first day; later, the date if there is one, and else as in 0:20 +1d."""
    days, seconds = divmod(round(minutes * 60), DAY * 60)
    time = f"{seconds // 3600}:{seconds // 60 % 60:02}" + (f":{seconds % 60:02}" if seconds % 60 else "")
    if days and first_day and days <= (date.max - first_day).days:
        return f"{first_day + timedelta(days)} {time}"
    return f"{time} +{days}d" if days else time
