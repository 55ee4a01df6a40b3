"""The flags --since and --until, which choose the rows of a list by their dates."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime

from crossdock.errors import InputError
from crossdock.io.tables.dates import date_in, is_date, read_dates
from crossdock.io.tables.sheet import Cell, Place, Sheet
from crossdock.io.tables.times import day_in
from crossdock.problems.counts import counted

GivenDay = date | str
"""A day as the user gives it: a date, or a text such as `2026-03-31`."""


@dataclass(frozen=True)
class Period:
    """Some days in a row. Both ends belong to it."""

    first: date = date.min
    last: date = date.max

    @classmethod
    def of(cls, since: GivenDay | None, until: GivenDay | None, order: str | None) -> "Period | None":
        """Understand the flags. Without either there is no period.

        Args:
            since: The first day, if there is one.
            until: The last day, if there is one.
            order: `dmy` or `mdy`, if the user has given the order of day and month.

        Raises:
            InputError: One is no date or could be two, or the period ends before it begins.
        """
        if since is None and until is None:
            return None
        first = date.min if since is None else _given_day("--since", since, order)
        last = date.max if until is None else _given_day("--until", until, order)
        if last < first:
            raise InputError(f"--until {last} is before --since {first}")
        return cls(first, last)

    def __contains__(self, day: date) -> bool:
        return self.first <= day <= self.last

    def __str__(self) -> str:
        if self.last == date.max:
            return f"since {self.first}"
        if self.first == date.min:
            return f"until {self.last}"
        return f"from {self.first} to {self.last}"

    def choose(
        self, sheet: Sheet, rows: Sequence[int], column: int, order: str | None, group: Callable[[date], date] | None
    ) -> tuple[dict[int, date], str]:
        """The rows in the period, each with its date, and the words that tell the user how many they are.

        Args:
            sheet: The table.
            rows: Those to choose from.
            column: The one with the dates. A time of day beside a date is ignored.
            order: `dmy` or `mdy`, if the user has given the order of day and month.
            group: If the rows will be grouped by their dates, it gives the same date for all days of a group.

        Raises:
            InputError: A row has no date, the order of day and month matters and is open, or no row is in the period.
        """

        def effect(days: list[date]) -> list[int | None]:
            numbers: dict[date | None, int] = {}
            return [numbers.setdefault(group and group(day), len(numbers)) if day in self else None for day in days]

        written, first_places = _days_as_written(sheet, rows, column)
        dates = read_dates(sheet, list(first_places.values()), list(first_places), order, effect)
        kept = {text: day for text, day in zip(first_places, dates, strict=True) if day in self}
        if not kept:
            raise sheet.error(f"has no shipment {self}; its dates run from {min(dates)} to {max(dates)}")
        chosen = {row: kept[text] for row, text in zip(rows, written, strict=True) if text in kept}
        span = f"{min(kept.values())} to {max(kept.values())}"
        return chosen, f"kept {len(chosen):,} of {counted(len(rows), 'row')}, dated {span}"


def _given_day(flag: str, given: GivenDay, order: str | None) -> date:
    if isinstance(given, datetime):
        given = given.date()
    try:
        return date_in(str(given).strip(), order)
    except InputError as error:
        raise InputError(f"{flag}: {error}") from None


def _days_as_written(sheet: Sheet, rows: Sequence[int], column: int) -> tuple[list[str], dict[str, Place]]:
    """Each row's date without its time of day, and the first cell of each different date."""
    by_cell: dict[Cell, str] = {}
    written = []
    first_places: dict[str, Place] = {}
    for row in rows:
        cell = sheet.cell(row, column)
        if cell not in by_cell:
            day = by_cell[cell] = str(day_in(sheet, (row, column)))
            if day not in first_places and not is_date(day):
                raise sheet.error(f"{sheet.text(row, column)[:40]!r} is no date", row, column)
            first_places.setdefault(day, (row, column))
        written.append(by_cell[cell])
    return written, first_places
