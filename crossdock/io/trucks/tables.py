"""A truck problem from a planner's tables and settings."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from crossdock.arrays import Floats
from crossdock.errors import InputError, at
from crossdock.io.files import exists
from crossdock.io.tables.columns import Columns
from crossdock.io.tables.dialect import Dialect, Layouts
from crossdock.io.tables.limits import ListWatch, PairWatch
from crossdock.io.tables.options import GivenNames, TableOptions
from crossdock.io.tables.sheet import Sheet, Watch
from crossdock.io.tables.source import Source, is_workbook, load, name_of_source, notes_on, sheets_named
from crossdock.io.tables.words import like_more, no_such
from crossdock.io.tables.workbooks.choice import Recogniser, SheetSearch
from crossdock.io.trucks import vocabulary
from crossdock.io.trucks.docks import DOCK_TABLE, Docks, numbered_docks, read_docks
from crossdock.io.trucks.flows import FLOW_TABLE, PALLETS, SOURCE, TARGET, backward_flows, read_flows
from crossdock.io.trucks.rules import read_rules
from crossdock.io.trucks.trucks import Trucks, read_trucks
from crossdock.problems.trucks.problem import MAX_TRUCKS, TruckProblem
from crossdock.problems.trucks.rules import fitting_types

TABLES = {
    "trucks": vocabulary.TRUCKS | vocabulary.DATES | vocabulary.TYPE | vocabulary.PENALTY,
    "flows": vocabulary.FLOWS,
    "docks": vocabulary.DOCKS | vocabulary.TRANSFERS | vocabulary.TYPE,
    "rules": vocabulary.RULES,
}
"""By the name of each table, the headings of its fields."""
_MOST_TYPES_NOTED = 5
_NEEDED = ("trucks", "docks")
"""The tables that every shift has."""


@dataclass(frozen=True)
class ShiftOptions(TableOptions):
    """What goes with a table of trucks or of their flows. Each is a keyword of `crossdock.read` and a flag.

    None stands for one that was not given.
    """

    trucks: Source | None = None
    """The table with each truck's arrival and departure."""
    flows: Source | None = None
    """The table of the pallets that go from truck to truck."""
    docks: Source | int | None = None
    """The table of the docks, and of the transfers between them; or only their number."""
    capacity: float | None = None
    """The most pallets in the storage."""
    penalty: float | None = None
    """The cost of each pallet that is not transferred, for the flows that have no penalty of their own.

    Without flows, it is that of each such truck that is turned away.
    """
    speed: float | None = None
    """The distance that freight moves in a minute, for docks that have positions."""
    day_starts: str | None = None
    """The time of day at which the shift begins. Trucks that come earlier do so on the next day."""
    rules: Source | None = None
    """The table of the rules on which truck may use which dock."""


def read_shift(source: Source, options: ShiftOptions) -> TruckProblem:
    """The problem in `source`, which is a workbook with the tables, or the one table that the `options` do not give.

    Raises:
        InputError: A table is missing, a table or an option is wrong, or one could be read in two ways.
    """
    layouts = Layouts.of(options.layout, [FLOW_TABLE.name, DOCK_TABLE.name])
    dialect = Dialect.of(options, vocabulary.FIELDS, layouts)
    dock_count = _as_a_count(options.docks)
    tables = [name for name in TABLES if name != "docks" or dock_count is None]
    names = [name for name in tables if getattr(options, name) is None]
    if names in ([], ["rules"]):
        raise InputError("the instance is itself one of the tables trucks, flows and docks: give only the other two")
    sheets = _load(source, tables, names, options, dialect)
    trucks = read_trucks(sheets["trucks"], dialect)
    flows = _flows(sheets, dialect, trucks, options)
    if dock_count is None:
        docks = read_docks(sheets["docks"], dialect, options.speed)
    elif options.speed is None:
        docks = numbered_docks(dock_count)
    else:
        raise InputError("--speed goes with docks that have x and y")
    rules = read_rules(sheets["rules"], dialect, trucks.names, docks.names) if "rules" in sheets else []
    windows = trucks.in_one_shift(flows, options.day_starts)
    if "flows" in sheets:
        _note_backward_flows(sheets["flows"], flows, windows, trucks.names)
    penalties = _truck_penalties(trucks, flows, None if "flows" in sheets else options.penalty)
    _note_types(trucks, docks)
    with at(sheets[names[0]].source):
        return TruckProblem(
            windows,
            flows,
            docks.minutes,
            docks.costs,
            math.inf if options.capacity is None else options.capacity,
            name_of_source(source),
            trucks=trucks.names,
            docks=docks.names,
            first_day=trucks.first_day,
            notes=notes_on(sheets[name] for name in TABLES if name in sheets),
            truck_penalties=penalties,
            truck_types=trucks.types,
            dock_types=docks.types,
            rules=rules,
        )


def _as_a_count(docks: Source | int | None) -> int | None:
    """The number that stands in place of a table of `docks`, if one does."""
    if isinstance(docks, int):
        return docks
    is_a_number = isinstance(docks, str | Path) and re.fullmatch("[0-9]{1,9}", str(docks))
    return int(str(docks)) if is_a_number and not exists(Path(str(docks))) else None


def _flows(sheets: dict[str, Sheet], dialect: Dialect, trucks: Trucks, options: ShiftOptions) -> Floats:
    if "flows" not in sheets:
        if options.capacity is not None:
            raise InputError("--capacity limits the pallets in store, and there are no flows: give --flows FILE")
        return np.zeros((0, 4))
    flows = read_flows(sheets["flows"], dialect, trucks.names, options.penalty)
    if options.capacity is None and flows[:, PALLETS].any():
        sheets["flows"].note("the storage has no limit; --capacity sets one")
    return flows


def _truck_penalties(trucks: Trucks, flows: Floats, given: float | None) -> list[float]:
    """Those in the table. The others are the `given` one, or else 0 if there is freight and 1 if there is none."""
    has_freight = flows[:, PALLETS].any()
    missing = trucks.penalties.count(None)
    if given is not None and not missing:
        raise trucks.sheet.error("has a penalty for every truck, so --penalty would be ignored")
    default = float(not has_freight) if given is None else given
    if missing and not has_freight:
        which = "a truck" if missing == len(trucks.names) else "a truck without a penalty"
        trucks.sheet.note(f"there are no flows, so turning away {which} costs {default:.12g}")
    return [default if penalty is None else penalty for penalty in trucks.penalties]


def _note_types(trucks: Trucks, docks: Docks) -> None:
    offered = [own for own in docks.types or () if own]
    if not any(trucks.types):
        if offered:
            trucks.sheet.note("has no types, so every truck fits every dock; --columns type=NAME names such a column")
    elif not offered:
        trucks.sheet.note("has types, but the docks have none, so every truck fits every dock")
    else:
        is_offered = fitting_types(trucks.types, offered).any(axis=1)
        strange = {trucks.types[truck]: trucks.names[truck] for truck in np.flatnonzero(~is_offered)}
        for own, truck in list(strange.items())[:_MOST_TYPES_NOTED]:
            trucks.sheet.note(f"for {truck!r}, {no_such(own, 'dock of the type', offered)}")


def holds_trucks(source: Source, columns: GivenNames | None, encoding: str | None) -> bool:
    """Whether `source` is a table of trucks with times, by its usual headings or the `columns`, in this `encoding`."""
    with suppress(InputError):
        dialect = Dialect.of(TableOptions(columns=columns, encoding=encoding), vocabulary.FIELDS)
        headings = dialect.columns_for(TABLES["trucks"])
        sheet = load(source, ["trucks"], TABLES["trucks"], dialect, {"trucks": _truck_watch(headings)})["trucks"]
        header = headings.find(sheet, list(vocabulary.TRUCKS))
        return header is not None and ":" in sheet.text(header.row + 1, header.columns["arrival"])
    return False


def _truck_watch(headings: Columns) -> Watch:
    return ListWatch(headings, list(vocabulary.TRUCKS), MAX_TRUCKS, "trucks")


def _note_backward_flows(sheet: Sheet, flows: Floats, windows: Floats, names: list[str]) -> None:
    backward = backward_flows(flows, windows)
    if len(backward):
        sender, receiver = names[int(backward[0, SOURCE])], names[int(backward[0, TARGET])]
        more = like_more(len(backward), "pairs")
        sheet.note(f"{receiver!r} leaves before {sender!r} brings its freight, so that cannot be transferred{more}")


def _load(
    source: Source, tables: list[str], names: list[str], options: ShiftOptions, dialect: Dialect
) -> dict[str, Sheet]:
    """Of the `tables`, those of these `names` come from the source if it has them, and the others from the options."""
    watches: dict[str, Watch] = {
        "trucks": _truck_watch(dialect.columns_for(TABLES["trucks"])),
        "flows": PairWatch(FLOW_TABLE, dialect),
        "docks": PairWatch(DOCK_TABLE, dialect),
    }
    search = _sheet_search(source, names, options, dialect)
    sheets = load(source, names, TABLES[names[0]], dialect, watches, search)
    for name in tables:
        if name not in names:
            own = getattr(options, name)
            sheets |= load(own, [name], TABLES[name], dialect, watches, search)
        elif name not in sheets and name in _NEEDED:
            in_a_workbook = search.flag(name, "NAME") if is_workbook(source) else "a sheet of that name"
            raise sheets[names[0]].error(f"there is no table of {name}: give --{name} FILE, or {in_a_workbook}")
    return sheets


def _sheet_search(source: Source, names: list[str], options: ShiftOptions, dialect: Dialect) -> SheetSearch:
    def holds_docks(sheet: Sheet) -> bool:
        has_positions = dialect.columns_for(vocabulary.DOCKS).are_in(sheet, list(vocabulary.DOCKS))
        return has_positions or DOCK_TABLE.recogniser(dialect)(sheet)

    recognisers: dict[str, Recogniser] = {
        "trucks": partial(dialect.columns_for(TABLES["trucks"]).are_in, required=list(vocabulary.TRUCKS)),
        "flows": FLOW_TABLE.recogniser(dialect),
        "docks": holds_docks,
    }
    sources = {name: source if name in names else getattr(options, name) for name in TABLES}
    search = sheets_named(options.sheet, sources, names[0])
    return replace(search, recognisers=recognisers, needed={name: () for name in names if name != "rules"})
