"""Matching today's plan to a dock whose trucks may be other ones."""

import difflib
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import nullcontext
from itertools import islice

from crossdock.errors import InputError, at
from crossdock.io.doors.entries import Entry, plan_entries
from crossdock.io.doors.holders import holding_places, place_of_a_stranger
from crossdock.io.doors.plans import PLAN_TABLES, Directory
from crossdock.io.plans import PlanSource
from crossdock.io.tables.options import TableOptions
from crossdock.io.tables.sheet import Sheet
from crossdock.io.tables.totals import says_total
from crossdock.io.tables.words import no_such, some
from crossdock.problems.comparison import Assignment
from crossdock.problems.doors.any_dock import AnyDock, DoorsByTruck
from crossdock.problems.doors.loose import LoosePlan, open_trucks, why_open
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.side import Side
from crossdock.result import Result

_SEPARATORS = ("\n", ";", ",", " / ", " + ", " & ", "/", "+", "&")
"""What may stand between the trucks that share a cell. Names may have any of them too."""
_LIKENESS = 0.8
"""An unknown name that is so like that of a truck without a door may be a slip for it."""
_MOST_COMPARED, _MOST_SLIPS = 50, 5
"""Only so many unknown names are tested for that, and only so many slips get a note."""


def read_loosely(problem: AnyDock, source: PlanSource, options: TableOptions) -> LoosePlan | None:
    """The plan for `problem` in `source`, read by the `options`, unless it has no names or is simply complete."""
    if isinstance(source, Mapping):
        return None
    if isinstance(source, Result):
        if not (source.assignments and problem.named and source.problem in (problem.dock.kind, problem.kind)):
            return None
        return _loose_plan(problem, [Entry(0, *assignment) for assignment in source.assignments])
    sheet, dialect = PLAN_TABLES.sheet(source, options)
    return _loose_plan(problem, plan_entries(sheet, dialect), sheet)


def _loose_plan(problem: AnyDock, entries: Iterable[Entry], sheet: Sheet | None = None) -> LoosePlan | None:
    """The plan with these entries, or None if they are just a complete plan for the dock.

    Args:
        problem: The trucks and the doors.
        entries: They all name a truck. Those that name no door are set aside.
        sheet: The table that they come from, if any, which errors then name.

    Raises:
        InputError: A truck of the dock stands at a door that its side does not have, or none of them has a door.
            Or it is not clear which doors the trucks without freight hold.
    """
    dock, may_split = problem.dock, problem.split
    directory = Directory(dock, are_escaped=bool(sheet and sheet.delimiter))
    entries = list(entries)
    single = [each for entry in entries for each in _one_truck_each(entry, directory)]
    strangers = [entry.truck for entry in single if not directory.knows(entry.side, entry.truck)]
    unknown = [name for name in dict.fromkeys(strangers) if not says_total(name)]
    placed = [entry for entry in single if entry.door and directory.knows(entry.side, entry.truck)]
    if not placed:
        cause = _why_nothing_matches(dock, unknown)
        raise sheet.error(cause) if sheet else InputError(cause)

    doors: list[dict[str, dict[int, None]]] = [{name: {} for name in side.truck_names} for side in dock.sides]
    without_freight = []
    for entry in single:
        with at(sheet.place(entry.row)) if sheet else nullcontext():
            if not (entry.door and directory.knows(entry.side, entry.truck)):
                without_freight += place_of_a_stranger(problem, entry, directory)
                continue
            stand = directory.find(entry.side, entry.truck, entry.door)
        side, name = dock.sides[stand.side], directory.truck_name(stand)
        if name in doors[stand.side]:
            doors[stand.side][name][stand.door] = None  # a set that keeps its order
        else:
            without_freight.append(Assignment(side.name, name, side.door_names[stand.door]))
    with at(sheet.source) if sheet else nullcontext():
        idle = holding_places(problem, without_freight)
    inbound, outbound = (tuple(map(tuple, by_name.values())) for by_name in doors)

    by_side = list(zip(dock.sides, (inbound, outbound), strict=True))
    is_whole = not any(list(open_trucks(side, own, may_split)) for side, own in by_side)
    if is_whole and placed == entries and not without_freight:
        return None
    notes = [note for side, own in by_side for note in _on_open_trucks(side, own, may_split)]
    without_a_door = [
        side.truck_names[truck] for side, own in by_side for truck in range(side.trucks) if not own[truck]
    ]
    slips = islice(_on_slips(unknown, without_a_door), _MOST_SLIPS)
    names = dict.fromkeys([*(each.truck for each in without_freight), *unknown])
    return LoosePlan(inbound, outbound, (*_on_trucks_without_freight(names, idle, single), *slips, *notes), idle)


def _one_truck_each(entry: Entry, directory: Directory) -> list[Entry]:
    """The trucks in a cell such as "Hull, DOVER", as the flows spell them. It is split where most of them are known."""
    readings = [[entry.truck], *(entry.truck.split(separator) for separator in _SEPARATORS)]
    spelt = [[directory.respelt(entry.side, name.strip()) for name in names if name.strip()] for names in readings]
    if directory.knows(entry.side, spelt[0][0]):
        return [entry._replace(truck=spelt[0][0])]
    best = max(spelt, key=lambda names: sum(directory.knows(entry.side, name) for name in names))
    return [entry._replace(truck=name) for name in best]


def _why_nothing_matches(dock: DoorProblem, unknown: list[str]) -> str:
    cause = "it gives no truck of the flows a door"
    if not unknown:
        return cause
    return f"{cause}: {no_such(unknown[0], 'truck', dock.inbound.truck_names + dock.outbound.truck_names)}"


def _on_trucks_without_freight(names: Iterable[str], idle: Iterable[Assignment], entries: list[Entry]) -> Iterator[str]:
    door_of = {entry.truck: entry.door for entry in entries}
    labels = {name: f"{name!r} at {door_of[name]}" if door_of.get(name) else repr(name) for name in names}
    holders = {each.truck for each in idle}
    if kept := [label for name, label in labels.items() if name in holders]:
        yield f"these trucks of the plan have no freight, and each keeps a door: {some(kept, quoted=False)}"
    if others := [label for name, label in labels.items() if name not in holders]:
        yield f"these trucks of the plan have no freight, so their doors count as free: {some(others, quoted=False)}"


def _on_slips(unknown: list[str], without_a_door: list[str]) -> Iterator[str]:
    by_word = {name.casefold(): name for name in without_a_door}
    for name in unknown[:_MOST_COMPARED]:
        for like in difflib.get_close_matches(name.casefold(), by_word, n=1, cutoff=_LIKENESS):
            if re.findall(r"\d+", name) in ([], re.findall(r"\d+", like)) or name.lstrip("0") == like.lstrip("0"):
                yield f"the plan has {name!r} and the flows have {by_word[like]!r}, which count as two trucks"


def _on_open_trucks(side: Side, doors: DoorsByTruck, may_split: bool) -> Iterator[str]:
    trucks = list(open_trucks(side, doors, may_split))
    new = [side.truck_names[truck] for truck in trucks if not doors[truck] and side.volumes[truck]]
    if not any(doors):
        yield f"the plan has no {side.truck}s, so they are costed at doors that suit the other side"
    elif new:
        yield f"these {side.truck}s have no door in the plan, and are costed at free doors that suit them: {some(new)}"
    for truck in trucks:
        if doors[truck]:
            yield f"in the plan, {why_open(side, side.truck_names[truck], doors[truck])}; it is costed at one of them"
