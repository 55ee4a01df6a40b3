"""The trucks and their windows. With times of day alone, the windows and flows tell where the shift starts."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from crossdock.arrays import Bools, Floats
from crossdock.errors import InputError
from crossdock.io.tables.dialect import Dialect
from crossdock.io.tables.header import Header
from crossdock.io.tables.numbers import Numbers
from crossdock.io.tables.sheet import Place, Sheet
from crossdock.io.tables.times import Times, clock_minutes, read_times
from crossdock.io.tables.units import minutes_in_unit, says_clock
from crossdock.io.tables.words import some
from crossdock.io.trucks.flows import PALLETS, backward_flows
from crossdock.io.trucks.vocabulary import DATES, PENALTY, TRUCKS, TYPE
from crossdock.problems.counts import counted
from crossdock.problems.trucks.clock import DAY, clock
from crossdock.problems.trucks.problem import MAX_TRUCKS

_LONGEST_NIGHT = DAY / 2
"""A departure that would make a longer window on the next day is taken for a slip."""
_LONG_STAY = DAY / 2
"""A window that is longer than this gets a note."""


@dataclass(frozen=True)
class Trucks:
    """What a table of trucks says."""

    sheet: Sheet
    """The table, which gets the notes."""
    names: list[str]
    """In the order of its rows."""
    windows: Floats
    """By truck, its arrival and its departure in minutes from the first midnight."""
    first_day: date | None
    """The day that begins at that midnight, if the table has dates."""
    on_a_clock: bool
    """Whether the arrivals are times of day alone, which leave open on which side of midnight each truck comes."""
    types: list[str]
    """By truck. They are empty where the table has none."""
    penalties: list[float | None]
    """By truck, the cost of turning it away, or None where the table has none."""

    def in_one_shift(self, flows: Floats, day_starts: str | None) -> Floats:
        """The windows, with the trucks that come after midnight of a night shift on the next day.

        Args:
            flows: Rows (from, to, pallets, penalty). Of the likely starts of the shift, the one is taken that has the
                fewest flows go back in time.
            day_starts: The time of day at which the shift starts, if the user has given one.

        Raises:
            InputError: `day_starts` is no time of day, or the windows already say on which day they are.
        """
        if day_starts is not None:
            start = clock_minutes(str(day_starts))
            if start is None or not self.on_a_clock:
                raise InputError(f"--day-starts {day_starts}: give a time such as 18:00, for windows without dates")
            return self._starting_at(start)
        if not self.on_a_clock:
            return self.windows
        with_freight = flows[flows[:, PALLETS] > 0]
        starts = self._possible_starts()
        start = min(starts, key=lambda start: len(backward_flows(with_freight, self._starting_at(start))))
        earliest = self.windows[:, 0].min()
        if start > earliest:
            self.sheet.note(f"times before {clock(start)} were taken to be on the next day; --day-starts sets that")
        elif starts[0] > earliest:
            self.sheet.note(f"going by the flows, the day starts at {clock(earliest)}; --day-starts sets that")
        return self._starting_at(start)

    def _starting_at(self, start: float) -> Floats:
        """The windows, with those that begin before `start` moved to the next day."""
        shifted = self.windows.copy()
        shifted[self.windows[:, 0] < start] += DAY
        return shifted

    def _possible_starts(self) -> list[float]:
        """Midnight, and the arrival that ends the longest quiet spell, with the likelier one first."""
        arrivals, departures = self.windows[np.argsort(self.windows[:, 0])].T
        # For each arrival, the last departure of the trucks before it. The day before counts as the same as this one.
        busy_until = np.maximum.accumulate(np.append(departures.max() - DAY, departures[:-1]))
        quiet_spells = arrivals - busy_until
        after_quiet = float(arrivals[np.argmax(quiet_spells)])
        is_night_shift = departures.max() > DAY and (quiet_spells > 0).any()
        return [after_quiet, 0.0] if is_night_shift else [0.0, after_quiet]


def read_trucks(sheet: Sheet, dialect: Dialect) -> Trucks:
    """The trucks in the table `sheet`, which is read by the flags in `dialect`.

    Raises:
        InputError: A column, name or time is missing or wrong, or a truck leaves before it comes.
    """
    header = dialect.columns_for(TRUCKS | DATES | TYPE | PENALTY).require(sheet, list(TRUCKS))
    # A row that has only a date is no truck.
    without_dates = Header(header.row, {field: header.columns[field] for field in TRUCKS})
    rows = without_dates.filled(sheet)
    if not 1 <= len(rows) <= MAX_TRUCKS:
        raise sheet.error(f"has {len(rows):,} trucks, and there must be 1 to {MAX_TRUCKS:,}")
    names = sheet.names([(row, header.columns["truck"]) for row in rows])
    header.note_unread(sheet)
    sheet.reading = f"was read as a list ({header.describe(sheet)}) of {counted(len(names), 'truck')}"

    times = _read_times(sheet, header, rows, dialect)
    windows = np.array(times.minutes).reshape(-1, 2)
    arrivals, departures = windows.T  # views, so that a change to them is one to the windows
    if times.first_day is None:
        on_a_clock = times.of_day and bool(arrivals.max() <= DAY)
        is_departure_day_open = on_a_clock
    else:
        on_a_clock = False
        is_departure_day_open = times.of_day and "departure_date" not in header.columns
    is_overnight = np.zeros(len(rows), dtype=bool)
    if is_departure_day_open:
        is_overnight = arrivals - departures >= DAY - _LONGEST_NIGHT
        departures[is_overnight] += DAY

    is_backward = departures <= arrivals
    if is_backward.any():
        raise _backward_window(sheet, header, rows[is_backward.argmax()], is_departure_day_open)
    _note_stays(sheet, names, is_overnight, "past midnight")
    _note_stays(sheet, names, departures - arrivals > _LONG_STAY, "over 12 hours")
    types = [sheet.text(row, header.columns.get("type")) for row in rows]
    places = [(row, header.columns.get("penalty")) for row in rows]
    numbers = Numbers(sheet, places, dialect.decimal)
    penalties = [numbers.get(*place, shared=True) for place in places]
    return Trucks(sheet, names, windows, times.first_day, on_a_clock, types, penalties)


def _read_times(sheet: Sheet, header: Header, rows: list[int], dialect: Dialect) -> Times:
    """The arrival and the departure of each row, one after the other."""
    columns = header.columns["arrival"], header.columns["departure"]
    headings = header.heading(sheet, "arrival"), header.heading(sheet, "departure")
    units = set(map(minutes_in_unit, headings)) - {None}
    if len(units) > 1:
        raise sheet.error("the arrivals and the departures must have the same unit", header.row)
    unit = units.pop() if units else None
    places = [(row, column) for row in rows for column in columns]
    return read_times(sheet, places, dialect, unit, any(map(says_clock, headings)), _dates(sheet, header, rows))


def _dates(sheet: Sheet, header: Header, rows: list[int]) -> list[Place]:
    """The cell with the date of each time. One date throughout is the shift's, which may run past midnight."""
    comes = header.columns.get("date", header.columns.get("departure_date"))
    if comes is None:
        return []
    goes = header.columns.get("departure_date", comes)
    places = [(row, column) for row in rows for column in (comes, goes)]
    different_dates = {sheet.text(*place) for place in places} - {""}
    return places if len(different_dates) > 1 else []


def _backward_window(sheet: Sheet, header: Header, row: int, is_departure_day_open: bool) -> InputError:
    arrival, departure = header.columns["arrival"], header.columns["departure"]
    cause = f"the departure {sheet.text(row, departure)} is not after the arrival {sheet.text(row, arrival)}"
    if is_departure_day_open:
        cause += "; a stay of over 12 hours past midnight needs dates"
    return sheet.error(cause, row, departure)


def _note_stays(sheet: Sheet, names: list[str], is_staying: Bools, how: str) -> None:
    if staying := [names[truck] for truck in np.flatnonzero(is_staying)]:
        sheet.note(f"staying {how}: {some(staying, quoted=False)}")
