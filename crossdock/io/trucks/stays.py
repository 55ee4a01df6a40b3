"""The arrivals and departures in a table of trucks, with each departure on its right day."""

from datetime import date
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Bools, Floats
from crossdock.errors import InputError
from crossdock.io.tables.dialect import Dialect
from crossdock.io.tables.header import Header
from crossdock.io.tables.numbers import DASHES
from crossdock.io.tables.sheet import Place, Sheet
from crossdock.io.tables.times import HHMM, Times, read_times
from crossdock.io.tables.units import minutes_in_unit, says_clock
from crossdock.io.tables.words import some
from crossdock.problems.trucks.clock import DAY

_LONGEST_OVERDUE = DAY / 4
"""A truck that may wait can come after it was expected to leave. On a clock, it is taken to do so by up to this."""
_LONGEST_NIGHT = DAY / 2
"""A departure that would make a longer window on the next day is taken for a slip."""
_LONG_STAY = DAY / 2
"""A window that is longer than this gets a note."""

_Ends = list[tuple[int, list[int | None]]]
"""Each truck's row, with the column of each of its departures. None stands for one that it lacks."""


class Stays(NamedTuple):
    """The times of a table's trucks."""

    times: Floats
    """By truck, its arrival and its departure in minutes from the first midnight.

    Trucks that may wait also have their latest departure, and NaN for either departure if the table has none.
    """
    first_day: date | None
    """The day that begins at that midnight, if the table has dates."""
    of_day: bool
    """Whether the cells of the times have no dates of their own, and are no spans of time."""
    on_a_clock: bool
    """Whether the arrivals are times of day alone, which leave open on which side of midnight each truck comes."""
    unit: float | None
    """In minutes, the unit of the times, if they are plain numbers that have one."""


def read_stays(
    sheet: Sheet, header: Header, rows: list[int], names: list[str], dialect: Dialect, form: float | str | None
) -> Stays:
    """Read the times.

    Args:
        sheet: The table.
        header: Where its fields are.
        rows: Those of the trucks.
        names: The trucks' names, for the notes.
        dialect: The user's flags.
        form: What the user has said of times that are plain numbers, as `read_times` takes it.

    Raises:
        InputError: A time is wrong or could lie on two days, or a truck leaves before it comes.
    """
    ends = _ends(sheet, header, rows, ["departure", "latest"] if "duration" in header.columns else ["departure"])
    form = _form(sheet, header, form)
    times = read_times(sheet, _with_arrivals(header, ends), dialect, form, _dates(sheet, header, ends))
    minutes, on_a_clock = _in_order(sheet, header, names, ends, times)
    are_spans = isinstance(form, float) and not times.of_day and times.first_day is None
    return Stays(minutes, times.first_day, times.of_day, on_a_clock, float(form or 0) if are_spans else None)


def _ends(sheet: Sheet, header: Header, rows: list[int], fields: list[str]) -> _Ends:
    columns = [header.columns.get(field) for field in fields]
    return [(row, [None if sheet.cell(row, column) in ("", *DASHES) else column for column in columns]) for row in rows]


def _with_arrivals(header: Header, ends: _Ends) -> list[Place]:
    """The cells of each departure after that of its arrival, which also stands in for a departure that is missing."""
    arrival = header.columns["arrival"]
    return [
        (row, own)
        for row, columns in ends
        for column in columns
        for own in (arrival, arrival if column is None else column)
    ]


def _in_order(sheet: Sheet, header: Header, names: list[str], ends: _Ends, times: Times) -> tuple[Floats, bool]:
    """The `times` and `on_a_clock` of `Stays`, with any departure that lies past midnight on the next day."""
    pairs = np.array(times.minutes).reshape(len(ends), -1, 2)
    arrivals = pairs[:, :1, 0]
    departures = np.where([[column is None for column in columns] for _, columns in ends], np.nan, pairs[:, :, 1])
    on_a_clock = times.first_day is None and times.of_day and bool(arrivals.max() <= DAY)
    is_departure_day_open = (
        on_a_clock if times.first_day is None else times.of_day and "departure_date" not in header.columns
    )
    is_overnight = is_departure_day_open & (arrivals - departures >= DAY - _LONGEST_NIGHT)
    departures[is_overnight] += DAY

    is_backward = departures <= arrivals
    if "duration" in header.columns:
        overdue = (arrivals - departures)[:, 0]
        is_backward[:, 0] = is_departure_day_open & (overdue > _LONGEST_OVERDUE)
        _note_stays(sheet, names, overdue >= 0, "arriving after the expected departure")
        for truck in np.flatnonzero(is_departure_day_open & (overdue + DAY <= _LONGEST_OVERDUE)):
            row, (column, _) = ends[truck]
            raise sheet.error(
                "this departure may lie before the last midnight or before the next: give dates", row, column
            )
    for truck, end in np.argwhere(is_backward):
        row, columns = ends[truck]
        raise _backward_window(sheet, header, row, columns[end], is_departure_day_open)
    _note_stays(sheet, names, is_overnight.any(axis=1), "staying past midnight")
    _note_stays(sheet, names, (departures - arrivals > _LONG_STAY).any(axis=1), "staying over 12 hours")
    return np.hstack([arrivals, departures]), on_a_clock


def _form(sheet: Sheet, header: Header, given: float | str | None) -> float | str | None:
    """What the times are that are plain numbers, by their headings or else as the user has given it."""
    headings = [header.heading(sheet, field) for field in ("arrival", "departure", "latest")]
    units = set(map(minutes_in_unit, headings)) - {None}
    if len(units) > 1:
        raise sheet.error("the arrivals and the departures must have the same unit", header.row)
    if units:
        return units.pop()
    return given or (HHMM if any(map(says_clock, headings)) else None)


def _dates(sheet: Sheet, header: Header, ends: _Ends) -> list[Place]:
    """The cell with the date of each time. One date throughout is the shift's, which may run past midnight."""
    comes = header.columns.get("date", header.columns.get("departure_date"))
    if comes is None:
        return []
    goes = header.columns.get("departure_date", comes)
    places = [
        (row, own) for row, columns in ends for column in columns for own in (comes, comes if column is None else goes)
    ]
    different_dates = {sheet.text(*place) for place in places} - {""}
    return places if len(different_dates) > 1 else []


def _backward_window(
    sheet: Sheet, header: Header, row: int, departure: int | None, is_departure_day_open: bool
) -> InputError:
    arrival = header.columns["arrival"]
    cause = f"the departure {sheet.text(row, departure)} is not after the arrival {sheet.text(row, arrival)}"
    if is_departure_day_open:
        cause += "; a stay of over 12 hours past midnight needs dates"
    return sheet.error(cause, row, departure)


def _note_stays(sheet: Sheet, names: list[str], is_so: Bools, how: str) -> None:
    if trucks := [names[truck] for truck in np.flatnonzero(is_so)]:
        sheet.note(f"{how}: {some(trucks, quoted=False)}")
