"""Schedules as tables `truck, door, start`. A truck without a door is turned away."""

from collections.abc import Sequence

import numpy as np

from crossdock.arrays import Floats
from crossdock.errors import InputError, at
from crossdock.io.plan_tables import PlanTables
from crossdock.io.tables.dialect import Dialect
from crossdock.io.tables.header import Header
from crossdock.io.tables.names import is_number
from crossdock.io.tables.numbers import DASHES
from crossdock.io.tables.sheet import Sheet
from crossdock.io.tables.times import HHMM, read_times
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
    return _plan(problem, directory, milliseconds(starts))


def read_plan_table(sheet: Sheet, dialect: Dialect, problem: ScheduleProblem) -> SchedulePlan:
    """The plan for `problem` in the table `sheet`, which is read by the flags in `dialect`.

    Raises:
        InputError: A column is missing, a name is unknown, a truck has no row or two, or one has a door and no start.
    """
    header = dialect.columns_for(_HEADINGS).require(sheet, list(_HEADINGS))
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
    if plain and form is None:
        raise sheet.error(
            "this time has no colon: add one, or head the column start (hhmm) or start (minutes)", *plain[0]
        )
    times = read_times(sheet, [place for place in places for _ in range(2)], dialect, form, dates=())
    minutes, arrivals = np.array(times.minutes[::2]), problem.timing.arrival[list(row_of)] / MINUTE
    if times.first_day and problem.first_day:
        days_later = (times.first_day - problem.first_day).days
        if 0 <= days_later <= arrivals.max() / DAY + _MOST_DAYS_OF_WAITING:
            return milliseconds(minutes + DAY * days_later)
        raise sheet.error(f"begins on {times.first_day}, and the trucks come from {problem.first_day} on")
    if not plain or form == HHMM:
        minutes += DAY * np.ceil(np.maximum(0.0, arrivals - DAY / 2 - minutes) / DAY)
    return milliseconds(minutes)


def _plan(problem: ScheduleProblem, directory: Directory, starts: Floats) -> SchedulePlan:
    doors = np.array([AWAY if door is None else door for door in directory.docks()])
    for truck in np.flatnonzero((doors != AWAY) & ~problem.of_the_side[np.arange(len(doors)), doors]):
        raise InputError(
            f"truck {problem.trucks[truck]!r} is at {problem.doors[doors[truck]]!r}, a door of the other side"
        )
    return problem.plan_of(Timetable(doors, starts))


PLAN_TABLES = PlanTables(_HEADINGS, vocabulary.FIELDS, read_plan_table, plan_by_name, plan_rows)
