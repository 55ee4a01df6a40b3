"""Tables that put trucks at doors by name: rules and plans."""

from collections.abc import Collection, Iterable, Sequence
from itertools import chain
from typing import NamedTuple, cast

import numpy as np

from crossdock.errors import InputError, at
from crossdock.io.doors.entries import Entry, entries_under, plan_entries
from crossdock.io.doors.vocabulary import FIELDS, PLAN, RULE_KINDS, RULES
from crossdock.io.plan_tables import PlanTables
from crossdock.io.tables.delimited import spellings
from crossdock.io.tables.dialect import Dialect
from crossdock.io.tables.names import word
from crossdock.io.tables.sheet import Sheet, text_of
from crossdock.io.tables.unread import says_rules
from crossdock.io.tables.words import keyword, some, unknown_or_missing
from crossdock.problems.counts import counted
from crossdock.problems.doors.loose import why_open
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.rules import DoorRule, Kind
from crossdock.problems.doors.side import Side
from crossdock.result import Result


class Stand(NamedTuple):
    """One truck at one door."""

    side: int
    """0 for inbound, and 1 for outbound."""
    truck: int
    """Its number among all the trucks of the table of flows, those without flow included."""
    door: int
    """Its number among the doors of that side."""


class Directory:
    """Finds a problem's trucks and doors by name. Names `are_escaped` if they come from a CSV file."""

    def __init__(self, problem: DoorProblem, are_escaped: bool = False) -> None:
        self._sides = problem.sides
        self._are_escaped = are_escaped
        self._listed = [
            tuple(dict.fromkeys(listed.truck_names + side.truck_names))
            for listed, side in zip((problem.whole or problem).sides, problem.sides, strict=True)
        ]
        self._trucks = [{name: index for index, name in enumerate(names)} for names in self._listed]
        self._by_folded_name: dict[str, list[str]] = {}
        for name in chain(*self._listed):
            self._by_folded_name.setdefault(name.casefold(), []).append(name)
        self._doors = [{name: index for index, name in enumerate(side.door_names)} for side in problem.sides]

    def find(self, side: str, truck: str, door: str) -> Stand:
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
        return Stand(index, self._trucks[index][truck], self._doors[index][door])

    def stands_of(self, result: Result) -> list[Stand]:
        """The numbers for the assignments of a `result`, less its idle trucks that the flows do not have."""
        unknown = {each for each in result.idle if not self.knows(each.side, each.truck)}
        return [self.find(*assignment) for assignment in result.assignments if assignment not in unknown]

    def doors_named(self, side: str, door: str) -> list[tuple[Side, int]]:
        """The side and the number of each `door` of this name on this `side`, or on either if that is empty."""
        return [
            (own, doors[spelling])
            for own, doors in zip(self._sides, self._doors, strict=True)
            for spelling in spellings(door, self._are_escaped)
            if side in ("", own.name) and spelling in doors
        ]

    def knows(self, side: str, truck: str) -> bool:
        """Whether the table of flows has a `truck` of this name on this `side`, or on either if that is empty."""
        own = [trucks for trucks, its in zip(self._trucks, self._sides, strict=True) if side in ("", its.name)]
        return any(spelling in trucks for spelling in spellings(truck, self._are_escaped) for trucks in own)

    def respelt(self, side: str, truck: str) -> str:
        """The name of a `truck` of this `side` in the letter case of the flows, if they have just one such name."""
        if self.knows(side, truck):
            return truck
        alike = {name for name in self._by_folded_name.get(truck.casefold(), ()) if self.knows(side, name)}
        return alike.pop() if len(alike) == 1 else truck

    def origin(self, name: str) -> str:
        """The `name` of an origin, as the problem spells it."""
        return self._look_up(name, "origin", self._trucks, [0])[0]

    def are_on_other_sides(self, entry: Entry) -> bool:
        """Whether the truck and the door of an `entry` both exist, but no side has the two."""
        has_truck = [entry.side in ("", side.name) and self.knows(side.name, entry.truck) for side in self._sides]
        has_door = [bool(self.doors_named(side.name, entry.door)) for side in self._sides]
        has_both = any(truck and door for truck, door in zip(has_truck, has_door, strict=True))
        return any(has_truck) and any(has_door) and not has_both

    def truck_name(self, stand: Stand) -> str:
        """The name of the truck of a `stand`."""
        return self._listed[stand.side][stand.truck]

    def _look_up(
        self, name: str, what: str, names: Sequence[dict[str, int]], sides: list[int]
    ) -> tuple[str, list[int]]:
        """The name as the problem spells it, and those of the `sides` that have it among their `names`."""
        for spelling in spellings(name, self._are_escaped):
            if found := [side for side in sides if spelling in names[side]]:
                return spelling, found
        known = [known for side in sides for known in names[side]]
        raise InputError(unknown_or_missing(name, what, known))

    def first_doors(self, stands: Iterable[Stand], may_split: bool = False) -> list[dict[str, int]]:
        """By side and by a truck's name, its first door among some `stands`.

        Raises:
            InputError: A truck has two doors, and is no destination that `may_split`.
        """
        doors: list[dict[str, int]] = [{}, {}]
        for stand in stands:
            side, name = self._sides[stand.side], self.truck_name(stand)
            earlier = doors[stand.side].setdefault(name, stand.door)
            if earlier != stand.door and not (may_split and side.name == "outbound"):
                raise InputError(why_open(side, name, (earlier, stand.door)))
        return doors

    def plan(self, stands: Iterable[Stand]) -> DoorPlan:
        """The plan with these `stands`. They need not place the trucks without flow."""
        return DoorPlan(*map(by_truck, self._sides, self.first_doors(stands)))


def by_truck(side: Side, doors: dict[str, int], closed: Sequence[int] = ()) -> list[int]:
    """The doors of a `side` in the order of its trucks.

    Args:
        side: The trucks.
        doors: By a truck's name. Trucks without flow that it lacks are added.
        closed: The doors that those trucks keep off if they can.

    Raises:
        InputError: A truck with flow has no door.
    """
    counts = np.bincount([doors[name] for name in side.truck_names if name in doors], minlength=side.doors)
    for truck, name in enumerate(side.truck_names):
        if name not in doors and side.volumes[truck] == 0:
            # It adds no cost and no load, so it gets a door that its rules allow, and if possible one with a place.
            allowed = side.allowed[truck]
            free = allowed & (counts < side.max_trucks) & ~np.isin(range(side.doors), closed)
            doors[name] = int(np.argmax(free if free.any() else allowed))
            counts[doors[name]] += 1
    if absent := [name for name in side.truck_names if name not in doors]:
        raise InputError(f"there is no door for the {side.truck} {some(absent)}")
    return [doors[name] for name in side.truck_names]


def could_hold_rules(sheet: Sheet, doors: Collection[str]) -> bool:
    """Whether the beginning of a `sheet` names any of the `doors`, and its title or a cell has a word for rules."""
    texts = {text_of(cell) for row in sheet.rows for cell in row}
    kinds = {word(name) for kind, others in RULE_KINDS.items() for name in (kind, *others.split(","))}
    is_about_rules = says_rules(sheet.title) or any(word(text) in kinds or word(text) == "rule" for text in texts)
    return is_about_rules and not texts.isdisjoint(doors)


def read_rules(sheet: Sheet, dialect: Dialect, problem: DoorProblem, flows: Sheet) -> list[DoorRule]:
    """The rules in the table `sheet`, which is read by the flags in `dialect` and has the names of `problem`.

    A rule for a truck that only the skipped rows of the `flows` have is left out.

    Raises:
        InputError: A column is missing, or a row has an unknown truck, door or kind of rule.
    """
    if not sheet.rows:
        return []
    header = dialect.columns_for(RULES).require(sheet, ["truck", "door", "rule"])
    directory = Directory(problem)
    skipped = flows.skipped_texts()
    rules = []
    for entry in entries_under(sheet, header):
        kind = cast(Kind, keyword(sheet, entry.row, header.columns["rule"], RULE_KINDS))
        if entry.truck in skipped and not directory.knows(entry.side, entry.truck):
            sheet.note(f"the rules for {entry.truck} were left out, as its shipments were")
            continue
        if kind == "forbidden" and directory.are_on_other_sides(entry):
            sheet.note(f"the rule that forbids {entry.truck} the door {entry.door} of the other side changes nothing")
            continue
        with at(sheet.place(entry.row)):
            side, truck, door = directory.find(entry.side, entry.truck, entry.door)
        rules.append(DoorRule(problem.sides[side].name, truck, door, kind))
    sheet.reading = f"{counted(len(rules), 'rule')} ({header.describe(sheet)})"
    return rules


def plan_by_name(problem: DoorProblem, result: Result) -> DoorPlan:
    """The plan for `problem` with the assignments of a `result`. Raises an `InputError` if the names do not match."""
    directory = Directory(problem)
    return directory.plan(directory.stands_of(result))


def read_plan_table(sheet: Sheet, dialect: Dialect, problem: DoorProblem) -> DoorPlan:
    """The plan for `problem` in the table `sheet`, which is read by the flags in `dialect`.

    Raises:
        InputError: A column is missing, a name is unknown, or a truck with flow has no door or two.
    """
    directory = Directory(problem, are_escaped=bool(sheet.delimiter))
    stands = stands_in(sheet, plan_entries(sheet, dialect), directory)
    with at(sheet.source):
        return directory.plan(stand for _, stand in stands)


def stands_in(sheet: Sheet, entries: Iterable[Entry], directory: Directory) -> list[tuple[int, Stand]]:
    """For each of the `entries` of a `sheet`, its row, and its truck and door as the `directory` finds them."""
    stands = []
    for entry in entries:
        with at(sheet.place(entry.row)):
            stands.append((entry.row, directory.find(entry.side, entry.truck, entry.door)))
    return stands


PLAN_TABLES = PlanTables(PLAN, FIELDS, read_plan_table, plan_by_name)
