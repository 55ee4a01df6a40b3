"""The flag --scenarios, which makes a scenario of each day or week of a list of shipments."""

from collections.abc import Collection, Iterable, Mapping
from datetime import date, timedelta
from enum import Enum

import numpy as np

from crossdock.arrays import Floats
from crossdock.errors import choose
from crossdock.io.tables.sheet import Sheet
from crossdock.problems.counts import counted

_MOST_FLOWS = 50_000_000
"""In all scenarios together, with those that are zero."""

Entry = tuple[int, int, int, float]
"""A shipment's row, the numbers of its origin and its destination, and its quantity."""


class Span(Enum):
    """How long one scenario is."""

    DAY = "day"
    WEEK = "week"

    @classmethod
    def named(cls, name: str) -> "Span":
        """The span of this `name`. Raises an `InputError` if there is none."""
        return cls(choose(str(name), [span.value for span in cls], "length of a scenario"))

    def first_day(self, day: date) -> date:
        """That of the scenario in which a `day` lies. A week begins on Monday."""
        return day if self is Span.DAY else day - timedelta(days=day.weekday())


def scenarios_of(
    sheet: Sheet, span: Span, days: Mapping[int, date], entries: Iterable[Entry], shape: tuple[int, int]
) -> Floats:
    """By scenario, origin and destination, the flows. A day or week without any shipment is no scenario.

    Args:
        sheet: The table, which gets a note.
        span: How long a scenario is.
        days: The date of each row that counts.
        entries: The shipments.
        shape: The numbers of origins and destinations.

    Raises:
        InputError: There is no scenario, or they would not fit the memory.
    """
    first_days = sorted(set(map(span.first_day, days.values())))
    if not first_days:
        raise sheet.error("has no flow, and so no scenario")
    if len(first_days) * shape[0] * shape[1] > _MOST_FLOWS:
        cause = (
            f"has {len(first_days):,} scenarios of {shape[0]:,} by {shape[1]:,} flows, and the limit is {_MOST_FLOWS:,}"
        )
        raise sheet.error(f"{cause} in all: shorten the period with --since")
    numbers = {first_day: number for number, first_day in enumerate(first_days)}
    scenarios = np.zeros((len(first_days), *shape))
    for row, origin, destination, quantity in entries:
        if row in days:
            scenarios[numbers[span.first_day(days[row])], origin, destination] += quantity
    sheet.note(
        f"the flows are the mean of {counted(len(first_days), span.value)} with shipments; "
        "the capacities hold for each of those only with --variant robust"
    )
    if span is Span.WEEK and _has_a_short_week(set(days.values())):
        sheet.note("the first or the last week lacks weekdays that others have; --since and --until leave it out")
    return scenarios


def _has_a_short_week(days: Collection[date]) -> bool:
    weekdays = [day.weekday() for day in days]
    return min(days).weekday() > min(weekdays) or max(days).weekday() < max(weekdays)
