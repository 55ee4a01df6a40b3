"""A truck problem from a planner's tables and settings."""

import math
from dataclasses import dataclass, replace
from functools import partial

from crossdock.arrays import Floats
from crossdock.errors import InputError, at
from crossdock.io.tables.dialect import Dialect, GivenNames, Layouts
from crossdock.io.tables.limits import ListWatch, PairWatch
from crossdock.io.tables.sheet import Sheet, Watch
from crossdock.io.tables.source import Source, is_workbook, load, name_of_source, notes_on, sheets_named
from crossdock.io.tables.words import like_more
from crossdock.io.tables.workbooks.choice import Recogniser, SheetSearch
from crossdock.io.trucks import vocabulary
from crossdock.io.trucks.docks import DOCK_TABLE, read_docks
from crossdock.io.trucks.flows import FLOW_TABLE, PALLETS, SOURCE, TARGET, backward_flows, read_flows
from crossdock.io.trucks.trucks import read_trucks
from crossdock.problems.trucks.problem import MAX_TRUCKS, TruckProblem

TABLES = {
    "trucks": vocabulary.TRUCKS | vocabulary.DATES,
    "flows": vocabulary.FLOWS,
    "docks": vocabulary.DOCKS | vocabulary.TRANSFERS,
}
"""By the name of each table, the headings of its fields."""


@dataclass(frozen=True)
class ShiftOptions:
    """What goes with a table of trucks or of their flows. Each is a keyword of `crossdock.read` and a flag.

    None stands for one that was not given.
    """

    trucks: Source | None = None
    """The table with each truck's arrival and departure."""
    flows: Source | None = None
    """The table of the pallets that go from truck to truck."""
    docks: Source | None = None
    """The table of the docks, and of the transfers between them."""
    capacity: float | None = None
    """The most pallets in the storage."""
    penalty: float | None = None
    """The cost of each pallet that is not transferred, for the flows that have no penalty of their own."""
    speed: float | None = None
    """The distance that freight moves in a minute, for docks that have positions."""
    day_starts: str | None = None
    """The time of day at which the shift begins. Trucks that come earlier do so on the next day."""
    columns: GivenNames | None = None
    """The user's own headings, by field."""
    sheet: GivenNames | None = None
    """A workbook's sheet; or one for each table, as in `flows=Week 1,docks=Layout`."""
    decimal: str | None = None
    """`point` or `comma`."""
    encoding: str | None = None
    """That of the text files, such as `cp1250`."""
    layout: GivenNames | None = None
    """`list` or `matrix`; or one for each table, as in `flows=list,docks=matrix`."""
    dates: str | None = None
    """`dmy` if the day comes before the month, and `mdy` if after it."""


def read_shift(source: Source, options: ShiftOptions) -> TruckProblem:
    """The problem in `source`, which is a workbook with the tables, or the one table that the `options` do not give.

    Raises:
        InputError: A table is missing, a table or an option is wrong, or one could be read in two ways.
    """
    layouts = Layouts.of(options.layout, [FLOW_TABLE.name, DOCK_TABLE.name])
    dialect = Dialect.of(vocabulary.FIELDS, options.columns, options.decimal, options.encoding, layouts, options.dates)
    names = [name for name in TABLES if getattr(options, name) is None]
    if not names:
        raise InputError("the instance is itself one of the tables trucks, flows and docks: give only the other two")
    sheets = _load(source, names, options, dialect)
    trucks = read_trucks(sheets["trucks"], dialect)
    flows = read_flows(sheets["flows"], dialect, trucks.names, options.penalty)
    if not flows[:, PALLETS].any():
        sheets["flows"].note("has no flows, so turning a truck away costs nothing")
    if options.capacity is None:
        sheets["flows"].note("the storage has no limit; --capacity sets one")
    docks = read_docks(sheets["docks"], dialect, options.speed)
    windows = trucks.in_one_shift(flows, options.day_starts)
    _note_backward_flows(sheets["flows"], flows, windows, trucks.names)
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
            notes=notes_on(sheets[name] for name in TABLES),
        )


def _note_backward_flows(sheet: Sheet, flows: Floats, windows: Floats, names: list[str]) -> None:
    backward = backward_flows(flows, windows)
    if len(backward):
        sender, receiver = names[int(backward[0, SOURCE])], names[int(backward[0, TARGET])]
        more = like_more(len(backward), "pairs")
        sheet.note(f"{receiver!r} leaves before {sender!r} brings its freight, so one must be turned away{more}")


def _load(source: Source, names: list[str], options: ShiftOptions, dialect: Dialect) -> dict[str, Sheet]:
    """The tables of these `names` come from the source, and the others from the options."""
    watches: dict[str, Watch] = {
        "trucks": ListWatch(dialect.columns_for(TABLES["trucks"]), list(vocabulary.TRUCKS), MAX_TRUCKS, "trucks"),
        "flows": PairWatch(FLOW_TABLE, dialect),
        "docks": PairWatch(DOCK_TABLE, dialect),
    }
    search = _sheet_search(source, names, options, dialect)
    sheets = load(source, names, dialect.columns_for(TABLES[names[0]]), dialect.encoding, watches, search)
    for name, synonyms in TABLES.items():
        if name not in names:
            own = getattr(options, name)
            sheets |= load(own, [name], dialect.columns_for(synonyms), dialect.encoding, watches, search)
        elif name not in sheets:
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
    return replace(search, recognisers=recognisers, needed=dict.fromkeys(names, ()))
