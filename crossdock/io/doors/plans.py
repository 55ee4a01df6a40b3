"""Tables that put trucks at doors by name: rules and plans."""

from collections.abc import Iterable, Sequence
from typing import cast

from crossdock.errors import InputError, at
from crossdock.io.doors.vocabulary import PLAN, RULE_KINDS, RULES, SIDES
from crossdock.io.tables.delimited import unescaped
from crossdock.io.tables.header import Header
from crossdock.io.tables.sheet import Sheet
from crossdock.io.tables.source import Dialect
from crossdock.io.tables.words import keyword, no_such
from crossdock.problems.comparison import Assignment
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.rules import DoorRule, Kind

Placement = tuple[int, int, int]
"""Side, truck and door."""


class Directory:
    """Finds trucks and doors by name."""

    def __init__(self, problem: DoorProblem, escaped: bool = False) -> None:
        self._problem, self._escaped = problem, escaped
        self._trucks = [{name: index for index, name in enumerate(side.truck_names)} for side in problem.sides]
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
        doors: list[dict[int, int]] = [{}, {}]
        for index, truck, door in placements:
            if (other := doors[index].setdefault(truck, door)) != door:
                side = self._problem.sides[index]
                raise InputError(
                    f"{side.truck_label(truck)} is at both {side.door_names[other]} and {side.door_names[door]}"
                )
        for side, own in zip(self._problem.sides, doors, strict=True):
            if absent := [name for truck, name in enumerate(side.truck_names) if truck not in own]:
                more = f" and {len(absent) - 5} more" if len(absent) > 5 else ""
                raise InputError(f"there is no door for the {side.truck} {', '.join(map(repr, absent[:5]))}{more}")
        return DoorPlan(*([own[truck] for truck in range(len(own))] for own in doors))


def read_rules(sheet: Sheet, dialect: Dialect, problem: DoorProblem) -> list[DoorRule]:
    if not sheet.rows:
        return []
    header = dialect.columns_for(RULES).require(sheet, ["truck", "door", "rule"])
    return [
        DoorRule(
            problem.sides[side].name, truck, door, cast(Kind, keyword(sheet, row, header.columns["rule"], RULE_KINDS))
        )
        for row, (side, truck, door) in _placements(sheet, header, Directory(problem)).items()
    ]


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
