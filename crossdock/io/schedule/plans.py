"""Schedules as tables `truck, door, start`. A truck without a door is turned away."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from crossdock.arrays import Floats
from crossdock.errors import InputError, at
from crossdock.io.plan_tables import PlanTables
from crossdock.io.tables.colonless import has_leading_zero
from crossdock.io.tables.dialect import Dialect
from crossdock.io.tables.header import Header
from crossdock.io.tables.names import is_number
from crossdock.io.tables.numbers import DASHES
from crossdock.io.tables.sheet import Place, Sheet
from crossdock.io.tables.times import HHMM, Times, has_a_zone, read_times
from crossdock.io.tables.units import minutes_in_unit, says_clock
from crossdock.io.trucks import vocabulary
from crossdock.io.trucks.plans import Directory
from crossdock.problems.schedule.plan import SchedulePlan
from crossdock.problems.schedule.problem import ScheduleProblem
from crossdock.problems.schedule.timing import AWAY, MINUTE, SECOND, Timetable, milliseconds
from crossdock.problems.trucks.clock import DAY, clock
from crossdock.result import Result

_HEADINGS = {
    "truck": vocabulary.PLAN["truck"],
    "door": vocabulary.PLAN["dock"],
    "start": "starts, start time, begin, begins, planned start, slot, time",
}
_MOST_DAYS_OF_WAITING = 7
"""The dates of a plan that begins so long after the instance's last arrival are taken to be those of another shift."""


def plan_rows(problem: ScheduleProblem, plan: SchedulePlan) -> list[Sequence[object]]:
    """The header and the rows of the table that holds a `plan` for `problem`. The column `end` is only for readers."""
    timetable = problem.timetable(plan)
    times = np.column_stack([timetable.starts, timetable.starts + problem.timing.duration])
    on_a_clock = problem.has_clock and not (timetable.starts[timetable.is_served] % SECOND).any()

    def written(minutes: float) -> str | float:
        return clock(minutes, problem.first_day, is_always_dated=True) if on_a_clock else minutes

    rows: list[Sequence[object]] = [
        ("truck", "door", "start", "end") if on_a_clock else ("truck", "door", "start (minutes)", "end (minutes)")
    ]
    for truck, door, own in zip(problem.trucks, timetable.doors, (times / MINUTE).tolist(), strict=True):
        rows.append((truck, None, None, None) if door == AWAY else (truck, problem.doors[door], *map(written, own)))
    return rows


def plan_by_name(problem: ScheduleProblem, result: Result) -> SchedulePlan:
    """The plan for `problem` with the bookings of a `result`. Raises an `InputError` if the names do not match."""
    directory, plan = Directory(problem.trucks, problem.doors, "door"), SchedulePlan.of(result.solution)
    starts = np.full(len(problem.trucks), np.inf)
    for (truck, door, _), start in zip(result.assignments, plan.inbound_starts + plan.outbound_starts, strict=True):
        starts[directory.add(truck, door)] = np.inf if start is None else start
    return _plan(problem, directory, milliseconds(starts - DAY * _days_off(problem, starts)))


def _days_off(problem: ScheduleProblem, starts: Floats) -> int:
    """By how many whole days all starts miss their trucks. They do if the table now begins on another day."""
    waits = (starts - problem.timing.arrival / MINUTE)[np.isfinite(starts)]
    if not (problem.has_clock and len(waits)):
        return 0
    days = np.floor(waits / DAY + 0.5)
    return int(np.clip(0, days.min(), days.max()))


def read_plan_table(sheet: Sheet, dialect: Dialect, problem: ScheduleProblem) -> SchedulePlan:
    """The plan for `problem` in the table `sheet`, which is read by the flags in `dialect`.

    Raises:
        InputError: A column is missing, a name is unknown, a truck has no row or two, or one has a door and no start.
    """
    header = dialect.columns_for(_HEADINGS | {"date": vocabulary.DATES["date"]}).require(sheet, list(_HEADINGS))
    directory = Directory(problem.trucks, problem.doors, "door", are_escaped=bool(sheet.delimiter))
    row_of: dict[int, int] = {}
    for row in header.filled(sheet, problem.trucks):
        name, door, start = (sheet.text(row, header.columns[field]) for field in _HEADINGS)
        with at(sheet.place(row)):
            truck = directory.add(name, door)
            if truck in row_of:
                raise InputError(f"truck {name!r} has two rows")
            if (directory.chosen[truck] is None) != (start in ("", *DASHES)):
                raise InputError(f"truck {name!r} needs both a door and a start, or neither to be turned away")
        if directory.chosen[truck] is not None:
            row_of[truck] = row
    starts = np.full(len(problem.trucks), np.inf)
    if row_of:
        starts[list(row_of)] = _starts(sheet, header, dialect, problem, row_of)
    with at(sheet.source):
        return _plan(problem, directory, starts)


def _starts(sheet: Sheet, header: Header, dialect: Dialect, problem: ScheduleProblem, row_of: dict[int, int]) -> Floats:
    """The starts in the rows of some trucks, in milliseconds. A time of day is on the day that suits its truck."""
    places = [(row, header.columns["start"]) for row in row_of.values()]
    heading = header.heading(sheet, "start")
    form = HHMM if says_clock(heading) else minutes_in_unit(heading) or (None if problem.has_clock else 1.0)
    plain = [place for place in places if is_number(sheet.text(*place))]
    if plain and form is None and not has_leading_zero([sheet.text(*place) for place in plain]):
        cause = (
            "this time has no colon: add one, or give its form in the heading, as in start (hhmm) or start (minutes)"
        )
        raise sheet.error(cause, *plain[0])
    if has_a_zone(sheet.text(*places[0])):
        raise sheet.error("write the starts without a time zone, on the clock on which `solve` shows them", *places[0])
    dates = [(row, header.columns["date"]) for row in row_of.values() if "date" in header.columns]
    # `read_times` takes pairs of an arrival and a departure.
    read = partial(read_times, sheet, _twice(places), form=form, dates=_twice(dates))
    times, arrivals = read(dialect), problem.timing.arrival[list(row_of)] / MINUTE
    if times.first_day and problem.first_day:
        last_day = arrivals.max() / DAY + _MOST_DAYS_OF_WAITING
        for own in _in_either_order(times, read, dialect):
            if own.first_day and 0 <= (days_later := (own.first_day - problem.first_day).days) <= last_day:
                return milliseconds(np.array(own.minutes[::2]) + DAY * days_later)
        raise sheet.error(f"begins on {times.first_day}, and the trucks come from {problem.first_day} on")
    minutes = np.array(times.minutes[::2])
    if times.of_day or times.first_day:
        minutes += DAY * np.ceil(np.maximum(0.0, arrivals - DAY / 2 - minutes) / DAY)
    return milliseconds(minutes)


def _twice(places: list[Place]) -> list[Place]:
    return [place for place in places for _ in range(2)]


def _in_either_order(times: Times, read: Callable[[Dialect], Times], dialect: Dialect) -> Iterator[Times]:
    """The times as they were read, and then with the month and with the day first. The trucks' dates settle that."""
    yield times
    for order in ("mdy", "dmy"):
        with suppress(InputError):
            yield read(replace(dialect, dates=order))


def _plan(problem: ScheduleProblem, directory: Directory, starts: Floats) -> SchedulePlan:
    doors = np.array([AWAY if door is None else door for door in directory.docks()])
    for truck in np.flatnonzero((doors != AWAY) & ~problem.of_the_side[np.arange(len(doors)), doors]):
        raise InputError(
            f"truck {problem.trucks[truck]!r} is at {problem.doors[doors[truck]]!r}, a door of the other side"
        )
    return problem.plan_of(Timetable(doors, starts))


PLAN_TABLES = PlanTables(_HEADINGS, vocabulary.FIELDS, read_plan_table, plan_by_name, plan_rows)
