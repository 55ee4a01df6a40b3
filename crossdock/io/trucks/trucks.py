"""The trucks and their windows. With times of day alone, the windows and flows tell where the shift starts."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from crossdock.arrays import Floats
from crossdock.errors import InputError
from crossdock.io.tables.dialect import Dialect
from crossdock.io.tables.header import Header
from crossdock.io.tables.sheet import Place, Sheet
from crossdock.io.tables.times import clock_minutes, read_times
from crossdock.io.tables.units import minutes_in_unit
from crossdock.io.tables.words import counted
from crossdock.io.trucks.vocabulary import DATES, TRUCKS
from crossdock.problems.trucks.clock import DAY, clock
from crossdock.problems.trucks.problem import MAX_TRUCKS

_LONGEST_NIGHT = DAY / 2
"""A departure that would make a longer window on the next day is taken for a slip."""


@dataclass(frozen=True)
class Trucks:
    sheet: Sheet
    names: list[str]
    windows: Floats
    first_day: date | None
    on_a_clock: bool

    def in_one_shift(self, flows: Floats, day_starts: str | None) -> Floats:
        """The windows, with the trucks that come after midnight of a night shift on the next day."""
        if day_starts is not None:
            if (start := clock_minutes(str(day_starts))) is None or not self.on_a_clock:
                raise InputError(f"--day-starts {day_starts}: give a time such as 18:00, for windows without dates")
            return self._from(start)
        if not self.on_a_clock:
            return self.windows
        ends = flows[flows[:, 2] > 0, :2].astype(np.int64)

        def backward_flows(start: float) -> int:
            windows = self._from(start)
            return int((windows[ends[:, 1], 1] < windows[ends[:, 0], 0]).sum())

        starts, earliest = self._possible_starts(), self.windows[:, 0].min()
        start = min(starts, key=backward_flows)
        if start > earliest:
            self.sheet.note(f"times before {clock(start)} were taken to be on the next day; --day-starts sets that")
        elif starts[0] > earliest:
            self.sheet.note(f"going by the flows, the day starts at {clock(earliest)}; --day-starts sets that")
        return self._from(start)

    def _from(self, start: float) -> Floats:
        shifted: Floats = self.windows + DAY * (self.windows[:, :1] < start)
        return shifted

    def _possible_starts(self) -> list[float]:
        """Midnight, and the arrival that ends the longest quiet spell, with the likelier one first."""
        arrivals, departures = self.windows[np.argsort(self.windows[:, 0])].T
        busy_until = np.maximum.accumulate(np.append(departures.max() - DAY, departures[:-1]))
        after_quiet = float(arrivals[np.argmax(arrivals - busy_until)])
        is_night_shift = departures.max() > DAY and (arrivals > busy_until).any()
        return [after_quiet, 0.0] if is_night_shift else [0.0, after_quiet]


def read_trucks(sheet: Sheet, dialect: Dialect) -> Trucks:
    header = dialect.columns_for(TRUCKS | DATES).require(sheet, list(TRUCKS))
    truck, arrival, departure = (header.columns[field] for field in TRUCKS)
    rows = Header(header.row, {field: header.columns[field] for field in TRUCKS}).filled(sheet)
    if not 1 <= len(rows) <= MAX_TRUCKS:
        raise sheet.error(f"has {len(rows):,} trucks, and there must be 1 to {MAX_TRUCKS:,}")
    names = sheet.names([(row, truck) for row in rows])
    header.note_unread(sheet)
    sheet.reading = f"was read as a list ({header.describe(sheet)}) of {counted(len(names), 'truck')}"
    units = {minutes_in_unit(sheet.text(header.row, column)) for column in (arrival, departure)} - {None}
    if len(units) > 1:
        raise sheet.error("the arrivals and the departures must have the same unit", header.row)
    places = [(row, column) for row in rows for column in (arrival, departure)]
    times = read_times(sheet, places, dialect, next(iter(units), None), _dates(sheet, header, rows))
    windows = np.array(times.minutes).reshape(-1, 2)
    on_a_clock = times.of_day and times.first_day is None and bool(windows[:, 0].max() <= DAY)
    one_day = on_a_clock or (times.of_day and times.first_day is not None and "departure_date" not in header.columns)
    overnight = (windows[:, 0] - windows[:, 1] >= DAY - _LONGEST_NIGHT) & one_day
    windows[overnight, 1] += DAY
    for index in np.flatnonzero(windows[:, 1] <= windows[:, 0])[:1]:
        comes, goes = (sheet.text(rows[index], column) for column in (arrival, departure))
        hint = "; a stay of over 12 hours past midnight needs dates" * one_day
        raise sheet.error(f"the departure {goes} is not after the arrival {comes}{hint}", rows[index], departure)
    for stays, how in ((overnight, "past midnight"), (windows[:, 1] - windows[:, 0] > DAY / 2, "over 12 hours")):
        if who := [names[index] for index in np.flatnonzero(stays)]:
            sheet.note(f"staying {how}: {', '.join(who[:5])}" + f" and {len(who) - 5} more" * (len(who) > 5))
    return Trucks(sheet, names, windows, times.first_day, on_a_clock)


def _dates(sheet: Sheet, header: Header, rows: list[int]) -> list[Place]:
    """The cell with the date of each time. One date throughout is the shift's, which may run past midnight."""
    comes = header.columns.get("date", header.columns.get("departure_date"))
    if comes is None:
        return []
    places = [(row, column) for row in rows for column in (comes, header.columns.get("departure_date", comes))]
    return places if len({sheet.text(*place) for place in places} - {""}) > 1 else []
