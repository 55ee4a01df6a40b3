"""Tables that put trucks at doors by name: rules and plans."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, cast

import numpy as np

from crossdock.errors import InputError, at
from crossdock.io.doors.idle import listed_trucks
from crossdock.io.doors.vocabulary import PLAN, RULE_KINDS, RULES, SIDES
from crossdock.io.tables.delimited import spellings
from crossdock.io.tables.dialect import Dialect
from crossdock.io.tables.header import Header
from crossdock.io.tables.sheet import Sheet
from crossdock.io.tables.words import counted, keyword, some, unknown_or_missing
from crossdock.problems.comparison import Assignment
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.rules import DoorRule, Kind
from crossdock.problems.doors.side import Side


class _Placement(NamedTuple):
    """One truck at one door."""

    side: int
    """0 for inbound, and 1 for outbound."""
    truck: int
    """Its number among all the trucks of the table of flows, those without flow included."""
    door: int
    """Its number among the doors of that side."""


class _Directory:
    """Finds a problem's trucks and doors by name. Names `are_escaped` if they come from a CSV file."""

    def __init__(self, problem: DoorProblem, are_escaped: bool = False) -> None:
        self._sides = problem.sides
        self._are_escaped = are_escaped
        self._listed = listed_trucks(problem)
        self._trucks = [{name: index for index, name in enumerate(names)} for names in self._listed]
        self._doors = [{name: index for index, name in enumerate(side.door_names)} for side in problem.sides]

    def find(self, side: str, truck: str, door: str) -> _Placement:
        """The numbers for the names of a `truck` and its `door`. If `side` is empty, the names must settle it."""
        # The sides that are still possible. Each name narrows them down.
        sides = [index for index, own in enumerate(self._sides) if side in ("", own.name)]
        if not sides:
            raise InputError(f"{side!r} is neither inbound nor outbound")
        what = self._sides[sides[0]].truck if len(sides) == 1 else "truck"
        truck, sides = self._look_up(truck, what, self._trucks, sides)
        what = f"{self._sides[sides[0]].name} door" if len(sides) == 1 else "door"
        door, sides = self._look_up(door, what, self._doors, sides)
        if len(sides) > 1:
            raise InputError(f"truck {truck!r} and door {door!r} are on both sides: add a column side")
        (index,) = sides
        return _Placement(index, self._trucks[index][truck], self._doors[index][door])

    def _look_up(
        self, name: str, what: str, names: Sequence[dict[str, int]], sides: list[int]
    ) -> tuple[str, list[int]]:
        """The name as the problem spells it, and those of the `sides` that have it among their `names`."""
        for spelling in spellings(name, self._are_escaped):
            if found := [side for side in sides if spelling in names[side]]:
                return spelling, found
        known = [known for side in sides for known in names[side]]
        raise InputError(unknown_or_missing(name, what, known))

    def plan(self, placements: Iterable[_Placement]) -> DoorPlan:
        """The plan with these `placements`. They need not place the trucks without flow."""
        doors: list[dict[str, int]] = [{}, {}]  # by side and by a truck's name
        for index, truck, door in placements:
            side, name = self._sides[index], self._listed[index][truck]
            earlier = doors[index].setdefault(name, door)
            if earlier != door:
                both = f"{side.door_names[earlier]} and {side.door_names[door]}"
                raise InputError(f"{side.truck} {name} is at both {both}")
        return DoorPlan(*map(_by_truck, self._sides, doors))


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
    """The rules in the table `sheet`, which is read by the flags in `dialect` and has the names of `problem`.

    Raises:
        InputError: A column is missing, or a row has an unknown truck, door or kind of rule.
    """
    if not sheet.rows:
        return []
    header = dialect.columns_for(RULES).require(sheet, ["truck", "door", "rule"])
    rules = []
    for row, (side, truck, door) in _placements(sheet, header, _Directory(problem)).items():
        kind = cast(Kind, keyword(sheet, row, header.columns["rule"], RULE_KINDS))
        rules.append(DoorRule(problem.sides[side].name, truck, door, kind))
    sheet.reading = f"{counted(len(rules), 'rule')} ({header.describe(sheet)})"
    return rules


def plan_by_name(problem: DoorProblem, assignments: Iterable[Assignment]) -> DoorPlan:
    """The plan for `problem` with a result's `assignments`. Raises an `InputError` if the names do not match."""
    directory = _Directory(problem)
    return directory.plan(directory.find(*assignment) for assignment in assignments)


def read_plan_table(sheet: Sheet, dialect: Dialect, problem: DoorProblem) -> DoorPlan:
    """The plan for `problem` in the table `sheet`, which is read by the flags in `dialect`.

    Raises:
        InputError: A column is missing, a name is unknown, or a truck with flow has no door or two.
    """
    header = dialect.columns_for(PLAN).require(sheet, ["truck", "door"])
    directory = _Directory(problem, are_escaped=bool(sheet.delimiter))
    placements = _placements(sheet, header, directory)
    with at(sheet.source):
        return directory.plan(placements.values())


def _placements(sheet: Sheet, header: Header, directory: _Directory) -> dict[int, _Placement]:
    """By row, the truck and the door that it names."""
    columns = header.columns
    placements = {}
    for row in header.filled(sheet):
        side = ""
        if sheet.text(row, columns.get("side")):
            side = keyword(sheet, row, columns["side"], SIDES)
        truck, door = sheet.text(row, columns["truck"]), sheet.text(row, columns["door"])
        with at(sheet.place(row)):
            placements[row] = directory.find(side, truck, door)
    return placements
