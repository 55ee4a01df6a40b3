"""A planner's tables of trucks, flows, docks and rules, as both truck problems read them."""

import re
from contextlib import suppress
from dataclasses import dataclass, fields
from functools import partial
from pathlib import Path

import numpy as np

from crossdock.arrays import Floats
from crossdock.errors import InputError, choose
from crossdock.io.doors.options import DockOptions
from crossdock.io.doors.plans import could_hold_rules
from crossdock.io.files import as_path, exists
from crossdock.io.tables.loading import Tables
from crossdock.io.tables.options import GivenNames, TableOptions
from crossdock.io.tables.sheet import Sheet
from crossdock.io.tables.source import Source, is_workbook, name_of_source
from crossdock.io.tables.table import Table
from crossdock.io.tables.times import FORMS
from crossdock.io.tables.unread import has_pairs_of
from crossdock.io.tables.workbooks.choice import given_sheets
from crossdock.io.trucks import vocabulary
from crossdock.io.trucks.docks import DOCK_TABLE, Docks, numbered_docks, read_docks
from crossdock.io.trucks.fits import GivenPairs
from crossdock.io.trucks.flows import FLOW_TABLE, read_flows
from crossdock.io.trucks.rules import read_rules
from crossdock.io.trucks.trucks import TRUCK_TABLE, Trucks, read_trucks, truck_header
from crossdock.kind import Keywords
from crossdock.problems.trucks.rules import DockRule

_KINDS = (TRUCK_TABLE, FLOW_TABLE, DOCK_TABLE, Table("rules", vocabulary.RULES, list(vocabulary.RULES)))
TABLES = [table.name for table in _KINDS]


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
    times: str | None = None
    """What times are that are plain numbers: `hhmm`, `excel`, `seconds`, `minutes` or `hours`."""
    rules: Source | None = None
    """The table of the rules on which truck may use which dock."""
    match: GivenPairs | None = None
    """The columns in which a truck and its dock must agree."""
    at_most: GivenPairs | None = None
    """The columns in which a truck's number may not be above its dock's."""
    buffer: float | None = None
    """The minutes between two trucks at a dock."""
    trip_load: float | None = None
    """For trucks that may wait, the pallets of one trip between two docks."""


@dataclass(frozen=True)
class Shift:
    """What the tables say, before it is made into one problem or the other."""

    name: str
    """That of the instance."""
    options: ShiftOptions
    """As the user gave them."""
    tables: Tables
    """Their cells."""
    main: Sheet
    """The table that was given as the instance."""
    trucks: Trucks
    """With durations, they make a schedule."""
    flows: Floats
    """Rows (from, to, pallets, penalty)."""
    docks: Docks
    """From their table, or their number."""

    @property
    def sheets(self) -> dict[str, Sheet]:
        """By name, the tables that are there."""
        return self.tables.sheets

    def rules(self) -> list[DockRule]:
        """Those in their table. Without one, an `InputError` is raised if a sheet or column could hold some."""
        trucks, docks = self.trucks, self.docks
        self.tables.ask_about_sheets("rules", partial(could_hold_rules, doors=set(docks.names)))
        if "rules" in self.sheets:
            return read_rules(self.sheets["rules"], self.tables.dialect, trucks.names, docks.names, trucks.skipped)
        trucks.unread.ask_about_rules(set(docks.names))
        if docks.unread is not None:
            docks.unread.ask_about_rules(set(trucks.names))
        return []

    def penalty_for_trucks(self) -> float | None:
        """`--penalty`, unless it is for pallets. Raises an `InputError` if each truck has its own."""
        given = None if "flows" in self.sheets else self.options.penalty
        if given is not None and None not in self.trucks.penalties:
            raise self.trucks.sheet.error("has a penalty for every truck, so --penalty would be ignored")
        return given

    def notes(self) -> list[str]:
        """Once all is read, what that was, and what had to be skipped or assumed."""
        return self.tables.notes([*vocabulary.PLAN, *vocabulary.OF_A_SCHEDULE])


def read_shift(source: Source, options: ShiftOptions) -> Shift:
    """The shift in `source`, which is a workbook with the tables, or the one table that the `options` do not give.

    Raises:
        InputError: A table is missing, a table or an option is wrong, or one could be read in two ways.
    """
    dock_count = _as_a_count(options.docks)
    kinds = [table for table in _KINDS if table is not DOCK_TABLE or dock_count is None]
    names = [table.name for table in kinds if getattr(options, table.name) is None]
    if names in ([], ["rules"]):
        raise InputError("the instance is itself one of the tables trucks, flows and docks: give only the other two")
    tables = Tables(source, kinds, options, vocabulary.FIELDS, sought=["trucks", "flows", "docks"])
    sheets, dialect = tables.sheets, tables.dialect
    for name in ("trucks", "docks"):
        if name in names and name not in sheets:
            in_a_workbook = tables.search.flag(name, "NAME") if is_workbook(source) else "a sheet of that name"
            raise sheets[names[0]].error(f"there is no table of {name}: give --{name} FILE, or {in_a_workbook}")
    form = FORMS[choose(options.times, FORMS, "form of times")] if options.times else None
    trucks = read_trucks(sheets["trucks"], dialect, form)
    tables.ask_about_sheets("flows", partial(has_pairs_of, set(trucks.names)))
    flows = np.zeros((0, 4))
    if "flows" in sheets:
        flows = read_flows(sheets["flows"], dialect, trucks.names, trucks.skipped, options.penalty)
    if dock_count is None:
        docks = read_docks(sheets["docks"], dialect, options.speed, bool(len(flows)), may_have_sides=trucks.may_wait)
    elif options.speed is None:
        docks = numbered_docks(dock_count)
    else:
        raise InputError("--speed goes with docks that have x and y")
    return Shift(name_of_source(source), options, tables, sheets[names[0]], trucks, flows, docks)


def _as_a_count(docks: Source | int | None) -> int | None:
    """The number that stands in place of a table of `docks`, if one does."""
    if isinstance(docks, int):
        return docks
    is_a_number = isinstance(docks, str | Path) and re.fullmatch("[0-9]{1,9}", str(docks))
    return int(str(docks)) if is_a_number and not exists(Path(str(docks))) else None


def are_for_trucks(source: Source, keywords: Keywords) -> bool:
    """Whether tables are those of trucks with time windows. The `keywords` tell, or else the sheets of the `source`."""
    own, of_docks = ({field.name for field in fields(options)} for options in (ShiftOptions, DockOptions))
    if keywords.keys() & (own - of_docks - {"buffer"}):  # that also goes with an instance which is no table
        return True
    if not (is_workbook(source) and keywords.keys() <= own | {"since", "until"}):
        return False
    from crossdock.io.tables.workbook import sheet_names

    of_a_dock = {"doors", "distances"}
    named = given_sheets(keywords.get("sheet"), dict.fromkeys([*of_a_dock, *TABLES], True), "flows")
    sheets = sheet_names(as_path(source)) | named.keys()
    return "trucks" in sheets and not sheets & of_a_dock


def holds_trucks(source: Source, columns: GivenNames | None, encoding: str | None) -> bool:
    """Whether `source` is a table of trucks with times, by its usual headings or the `columns`, in this `encoding`."""
    with suppress(InputError):
        tables = Tables(source, [TRUCK_TABLE], TableOptions(columns=columns, encoding=encoding), vocabulary.FIELDS)
        sheet = tables.sheets["trucks"]
        _, header = truck_header(sheet, tables.dialect)
        return "duration" in header.columns or ":" in sheet.text(header.row + 1, header.columns["arrival"])
    return False
