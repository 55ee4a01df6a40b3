"""The trucks and their times. With times of day alone, those and the flows tell where the shift starts."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from crossdock.arrays import Floats
from crossdock.errors import InputError
from crossdock.io.tables.columns import Columns
from crossdock.io.tables.dates import is_date
from crossdock.io.tables.dialect import Dialect
from crossdock.io.tables.header import Header, top_rows
from crossdock.io.tables.names import is_number, word
from crossdock.io.tables.numbers import DASHES, Numbers
from crossdock.io.tables.sheet import Sheet, text_of
from crossdock.io.tables.table import Table
from crossdock.io.tables.times import clock_minutes, written_day
from crossdock.io.tables.unread import UnreadColumns
from crossdock.io.tables.where import flags_without
from crossdock.io.tables.wording import terms
from crossdock.io.trucks.durations import read_durations
from crossdock.io.trucks.flows import PALLETS, backward_flows
from crossdock.io.trucks.stays import Stays, read_stays
from crossdock.io.trucks.vocabulary import DATES, PENALTY, SIDE, TRUCKS, TYPE, WAITING_TRUCKS
from crossdock.problems.counts import counted
from crossdock.problems.trucks.clock import DAY, clock
from crossdock.problems.trucks.problem import MAX_TRUCKS

_FURTHER = DATES | TYPE | PENALTY
_OF_A_WAITING_TRUCK = ["truck", "arrival", "duration"]
TRUCK_TABLE = Table(
    "trucks",
    TRUCKS | {field: WAITING_TRUCKS[field] for field in _OF_A_WAITING_TRUCK} | _FURTHER,
    ["truck", "arrival"],
    MAX_TRUCKS,
    "trucks",
    shown_by=[list(TRUCKS), _OF_A_WAITING_TRUCK],
)

_QUIET_BETWEEN_SHIFTS = 4 * 60
"""Only so many minutes without a truck show that a shift begins at another time than midnight."""
_DAY_WORDS = "day mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday sunday"
"""What a cell may say in place of a date, as in Mon or Day 2."""


@dataclass(frozen=True)
class Trucks:
    """What a table of trucks says."""

    sheet: Sheet
    """The table, which gets the notes."""
    names: list[str]
    """In the order of its rows."""
    stays: Stays
    """Their arrivals and departures."""
    durations: Floats
    """By truck, its minutes at the dock. It is empty unless the trucks may wait."""
    decimal: str | None
    """The user's decimal mark, for the table's further columns."""
    types: list[str]
    """By truck. They are empty where the table has none."""
    penalties: list[float | None]
    """By truck, the cost of turning it away, or None where the table has none."""
    unread: UnreadColumns
    """The table's other columns."""
    skipped: set[str]
    """The names of the trucks whose rows `--where` or `--hidden` has left out."""

    @property
    def may_wait(self) -> bool:
        """Whether the table has durations."""
        return bool(len(self.durations))

    @property
    def windows(self) -> Floats:
        """By truck, its arrival and the last time at which it is likely to be there."""
        arrivals = self.stays.times[:, 0]
        ends = np.nanmax(self.stays.times, axis=1)
        return np.column_stack([arrivals, np.maximum(ends, arrivals + self.durations) if self.may_wait else ends])

    def in_one_shift(self, flows: Floats, day_starts: str | None) -> Floats:
        """The times, with the trucks that come after midnight of a night shift on the next day.

        Args:
            flows: Rows (from, to, pallets, penalty). Of the likely starts of the shift, the one is taken that has the
                fewest flows go back in time.
            day_starts: The time of day at which the shift starts, if the user has given one.

        Raises:
            InputError: `day_starts` is no time of day, or the windows already say on which day they are.
        """
        if day_starts is not None:
            start = clock_minutes(str(day_starts))
            if start is None or not self.stays.on_a_clock:
                raise InputError(f"--day-starts {day_starts}: give a time such as 18:00, for windows without dates")
            return self._starting_at(start, self.stays.times)
        if not self.stays.on_a_clock:
            return self.stays.times
        with_freight = flows[flows[:, PALLETS] > 0]
        starts = self._possible_starts()
        start = min(starts, key=lambda start: len(backward_flows(with_freight, self._starting_at(start, self.windows))))
        earliest = self.windows[:, 0].min()
        if start > earliest and self._quiet_spells()[start] < _QUIET_BETWEEN_SHIFTS:
            cause = "its trucks come around the clock, and it has no dates: say when the day begins"
            raise self.sheet.error(f"{cause}, as in --day-starts 0:00 or --day-starts {clock(start)}")
        if start > earliest:
            self.sheet.note(f"times before {clock(start)} were taken to be on the next day; --day-starts sets that")
        elif starts[0] > earliest:
            self.sheet.note(f"going by the flows, the day starts at {clock(earliest)}; --day-starts sets that")
        return self._starting_at(start, self.stays.times)

    def _starting_at(self, start: float, times: Floats) -> Floats:
        """Some times by truck, with those of the trucks that come before `start` moved to the next day."""
        return np.where(self.stays.times[:, :1] < start, times + DAY, times)

    def _quiet_spells(self) -> dict[float, float]:
        """By the time of each arrival, the minutes since the last truck left. The day before counts as this one."""
        arrivals, departures = self.windows[np.argsort(self.windows[:, 0])].T
        busy_until = np.maximum.accumulate(np.append(departures.max() - DAY, departures[:-1]))
        _, firsts = np.unique(arrivals, return_index=True)
        return dict(zip(arrivals[firsts].tolist(), (arrivals - busy_until)[firsts].tolist(), strict=True))

    def _possible_starts(self) -> list[float]:
        """Midnight, and the arrival that ends the longest quiet spell, with the likelier one first."""
        spells = self._quiet_spells()
        after_quiet = max(spells, key=lambda arrival: spells[arrival])
        is_night_shift = self.windows[:, 1].max() > DAY and spells[after_quiet] > 0
        # A queue may pass midnight though no truck's own times do, and a truck may wait for freight that comes later.
        if self.may_wait and spells[min(spells)] < _QUIET_BETWEEN_SHIFTS <= spells[after_quiet]:
            return [after_quiet]
        return [after_quiet, 0.0] if is_night_shift else [0.0, after_quiet]


def truck_header(sheet: Sheet, dialect: Dialect) -> tuple[Columns, Header]:
    """What finds the fields of the table `sheet` by the flags in `dialect`, and where they are.

    Beside departures, only a heading with the very word, or one that the user names, holds durations. A service time
    may as well be a remark on a time window.

    Raises:
        InputError: The table has the columns of neither problem.
    """
    with_windows, waiting = (dialect.columns_for(fields | _FURTHER) for fields in (TRUCKS, WAITING_TRUCKS | SIDE))
    if waiting.are_in(sheet, _OF_A_WAITING_TRUCK):
        headings = [
            sheet.text(row, column)
            for row in top_rows(sheet)
            for column in waiting.fields_in(sheet, row).get("duration", ())
        ]
        is_named = "duration" in dialect.columns or any("duration" in terms(heading) for heading in headings)
        if is_named or not with_windows.are_in(sheet, list(TRUCKS)):
            return waiting, waiting.require(sheet, _OF_A_WAITING_TRUCK)
        flag = waiting.flag({"duration": headings[0]})
        sheet.note(f"each truck has its dock from its arrival to its departure; if trucks may wait, give {flag}")
    if "duration" in dialect.columns and not waiting.has_none("duration"):
        raise waiting.missing(sheet, _OF_A_WAITING_TRUCK)
    return with_windows, with_windows.require(sheet, list(TRUCKS))


def read_trucks(sheet: Sheet, dialect: Dialect, form: float | str | None) -> Trucks:
    """The trucks in the table `sheet`, which is read by the flags in `dialect`.

    `form` is what the user has said of times that are plain numbers, as `read_times` takes it.

    Raises:
        InputError: A column, name or time is missing or wrong, or a truck leaves before it comes.
    """
    columns, header = truck_header(sheet, dialect)
    may_wait = "duration" in header.columns
    # A row that has only a date is no truck.
    without_dates = Header(
        header.row, {field: column for field, column in header.columns.items() if field in WAITING_TRUCKS}
    )
    rows = without_dates.filled(sheet)
    if not 1 <= len(rows) <= MAX_TRUCKS:
        raise sheet.error(f"has {len(rows):,} trucks, and there must be 1 to {MAX_TRUCKS:,}")
    unread = UnreadColumns(sheet, header, rows, columns)
    _require_times(sheet, header, rows, ["arrival"] if may_wait else ["arrival", "departure"])
    names = _names(sheet, header, rows, unread, columns)
    sheet.reading = f"was read as a list ({header.describe(sheet)}) of {counted(len(names), 'truck')}"

    _ask_about_optional_times(sheet, header, rows, unread)
    stays = read_stays(sheet, header, rows, names, dialect, form)
    if stays.first_day is None or stays.of_day:
        _ask_about_dates(unread)
    unread.ask("penalty", "the penalties", lambda heading, _: "penalty" in terms(heading))
    durations = np.zeros(0)
    if may_wait:
        with _as_a_schedule(header, unread):
            _require_times(sheet, header, rows, ["duration"])
            durations = read_durations(sheet, header, rows, columns, dialect.decimal, form, stays.unit)
    types = [sheet.text(row, header.columns.get("type")) for row in rows]
    places = [(row, header.columns.get("penalty")) for row in rows]
    numbers = Numbers(sheet, places, dialect.decimal)
    penalties = [numbers.get(*place, shared=True) for place in places]
    column = header.columns["truck"]
    skipped = {text_of(cells[column]) for cells in sheet.skipped if column < len(cells)} - {"", *names}
    return Trucks(sheet, names, stays, durations, dialect.decimal, types, penalties, unread, skipped)


@contextmanager
def _as_a_schedule(header: Header, unread: UnreadColumns) -> Iterator[None]:
    """Beside departures, a fault in the durations may show that the table was meant to have time windows."""
    try:
        yield
    except InputError as error:
        if "departure" not in header.columns:
            raise
        raise InputError(f"{error}; if the trucks may not wait, give {unread.flag_without('duration')}") from None


def _ask_about_optional_times(sheet: Sheet, header: Header, rows: list[int], unread: UnreadColumns) -> None:
    """Trucks that may wait need no departures, so a heading that is not known would silently drop them."""
    if "duration" not in header.columns:
        return
    unread.ask("latest", "the latest departures", lambda heading, _: bool(terms(heading) & {"latest", "deadline"}))
    unread.ask("departure", "the expected departures", lambda heading, _: bool(terms(heading) & {"departure", "due"}))
    for field in ("departure", "latest"):
        texts = "".join(sheet.text(row, header.columns.get(field)) for row in rows)
        if any(map(str.isalpha, texts)) and not any(map(str.isdigit, texts)):
            cause = f"this column was taken for the {field}, and has no times: give {unread.flag_without(field)}"
            raise sheet.error(cause, header.row, header.columns[field])


def _require_times(sheet: Sheet, header: Header, rows: list[int], fields: list[str]) -> None:
    """A row that lacks a time is often a booking that was declined, which another column then shows."""
    columns = [header.columns[field] for field in fields]
    lacking = {row: column for row in rows for column in columns[::-1] if sheet.cell(row, column) in ("", *DASHES)}
    if lacking:
        flags = flags_without(sheet, header.row, list(lacking), [row for row in rows if row not in lacking])
        advice = flags or "--where COLUMN=VALUE"
        raise sheet.error(f"the time is missing: to leave such rows out, give {advice}", *next(iter(lacking.items())))


def _names(sheet: Sheet, header: Header, rows: list[int], unread: UnreadColumns, columns: Columns) -> list[str]:
    """A vehicle may come twice, and each visit then needs a name of its own."""
    try:
        return sheet.names([(row, header.columns["truck"]) for row in rows])
    except InputError as error:
        headings = unread.matching(lambda heading, texts: bool(heading) and len(set(texts)) == len(rows))
        flags = " or ".join(columns.flag({"truck": heading}) for heading in headings)
        advice = f"give {flags}" if flags else "give each its own, or choose rows with --where COLUMN=VALUE"
        raise InputError(f"{error}; each visit needs a name, so {advice}") from None


def _ask_about_dates(unread: UnreadColumns) -> None:
    """With times of day alone, trucks of different days would be taken to come on the same one."""

    def could_be_dates(heading: str, texts: list[str]) -> bool:
        different = set(texts)
        if len(different) < 2:
            return False
        if all(word(text).rstrip("0123456789") in _DAY_WORDS.split() for text in different):
            return True
        # Excel's dates are numbers of five digits, as those of trailers may be.
        days = {text: str(written_day(text)) for text in different if not is_number(text) or "date" in terms(heading)}
        return len(set(days.values())) > 1 and 2 * sum(map(is_date, days.values())) > len(different)

    unread.ask("date", "the days of the trucks", could_be_dates)
    unread.ask(
        "departure_date",
        "the days of the departures",
        lambda heading, texts: "departure" in terms(heading) and could_be_dates(heading, texts),
    )
