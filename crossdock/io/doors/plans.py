"""Tables that put trucks at doors by name: rules and plans."""

from collections.abc import Iterable, Sequence
from typing import cast

import numpy as np

from crossdock.errors import InputError, at
from crossdock.io.doors.idle import listed_trucks
from crossdock.io.doors.vocabulary import PLAN, RULE_KINDS, RULES, SIDES
from crossdock.io.tables.delimited import unescaped
from crossdock.io.tables.dialect import Dialect
from crossdock.io.tables.header import Header
from crossdock.io.tables.sheet import Sheet
from crossdock.io.tables.words import counted, keyword, no_such, some
from crossdock.problems.comparison import Assignment
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.rules import DoorRule, Kind
from crossdock.problems.doors.side import Side

Placement = tuple[int, int, int]
"""Side, truck and door. The truck is numbered among all those of the table of flows."""


class Directory:
    """Finds trucks and doors by name."""

    def __init__(self, problem: DoorProblem, escaped: bool = False) -> None:
        self._problem, self._escaped = problem, escaped
        self._listed = listed_trucks(problem)
        self._trucks = [{name: index for index, name in enumerate(names)} for names in self._listed]
        self._doors = [{name: index for index, name in enumerate(side.door_names)} for side in problem.sides]

    def find(self, side: str, truck: str, door: str) -> Placement:
        """Without a side, the names must settle it."""
        sides = [index for index, own in enumerate(self._problem.sides) if side in ("", own.name)]
        if not sides:
            raise InputError(f"{side!r} is neither inbound nor outbound")
        only = self._problem.sides[sides[0]] if len(sides) == 1 else None
        truck, sides = self._look_up(truck, only.truck if only else "truck", self._trucks, sides)
        door, sides = self._look_up(
            door, f"{self._problem.sides[sides[0]].name} door" if len(sides) == 1 else "door", self._doors, sides
        )
        if len(sides) > 1:
            raise InputError(f"truck {truck!r} and door {door!r} are on both sides: add a column side")
        return sides[0], self._trucks[sides[0]][truck], self._doors[sides[0]][door]

    def _look_up(
        self, name: str, what: str, names: Sequence[dict[str, int]], sides: list[int]
    ) -> tuple[str, list[int]]:
        for spelling in (unescaped(name), name) if self._escaped else (name, unescaped(name)):
            if found := [side for side in sides if spelling in names[side]]:
                return spelling, found
        known = [known for side in sides for known in names[side]]
        raise InputError(no_such(name, what, known) if name else f"the {what} is missing")

    def plan(self, placements: Iterable[Placement]) -> DoorPlan:
        """The plan with these placements. It need not place the trucks without flow."""
        doors: list[dict[str, int]] = [{}, {}]
        for index, truck, door in placements:
            side, name = self._problem.sides[index], self._listed[index][truck]
            if (other := doors[index].setdefault(name, door)) != door:
                raise InputError(f"{side.truck} {name} is at both {side.door_names[other]} and {side.door_names[door]}")
        return DoorPlan(*map(_by_truck, self._problem.sides, doors))


def _by_truck(side: Side, doors: dict[str, int]) -> list[int]:
    """The side's doors in the order of its trucks, from `doors` by name."""
    counts = np.bincount([doors[name] for name in side.truck_names if name in doors], minlength=side.doors)
    for truck, name in enumerate(side.truck_names):
        if name not in doors and side.volumes[truck] == 0:
            # It adds no cost and no load, so it gets a door that its rules allow, and if possible one with a place.
            allowed = side.allowed[truck]
            free = allowed & (counts < side.max_trucks)
            doors[name] = int(np.argmax(free if free.any() else allowed))
            counts[doors[name]] += 1
    if absent := [name for name in side.truck_names if name not in doors]:
        raise InputError(f"there is no door for the {side.truck} {some(absent)}")
    return [doors[name] for name in side.truck_names]


def read_rules(sheet: Sheet, dialect: Dialect, problem: DoorProblem) -> list[DoorRule]:
    if not sheet.rows:
        return []
    header = dialect.columns_for(RULES).require(sheet, ["truck", "door", "rule"])
    rules = [
        DoorRule(
            problem.sides[side].name, truck, door, cast(Kind, keyword(sheet, row, header.columns["rule"], RULE_KINDS))
        )
        for row, (side, truck, door) in _placements(sheet, header, Directory(problem)).items()
    ]
    sheet.reading = f"{counted(len(rules), 'rule')} ({header.describe(sheet)})"
    return rules


def plan_by_name(problem: DoorProblem, assignments: Iterable[Assignment]) -> DoorPlan:
    directory = Directory(problem)
    return directory.plan(directory.find(*assignment) for assignment in assignments)


def read_plan_table(sheet: Sheet, dialect: Dialect, problem: DoorProblem) -> DoorPlan:
    header = dialect.columns_for(PLAN).require(sheet, ["truck", "door"])
    directory = Directory(problem, escaped=bool(sheet.delimiter))
    placements = _placements(sheet, header, directory)
    with at(sheet.source):
        return directory.plan(placements.values())


def _placements(sheet: Sheet, header: Header, directory: Directory) -> dict[int, Placement]:
    placements, columns = {}, header.columns
    for row in header.filled(sheet):
        side = keyword(sheet, row, columns["side"], SIDES) if sheet.text(row, columns.get("side")) else ""
        truck, door = sheet.text(row, columns["truck"]), sheet.text(row, columns["door"])
        with at(sheet.place(row)):
            placements[row] = directory.find(side, truck, door)
    return placements
