"""A door problem from a planner's tables and settings."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from crossdock.errors import InputError, at
from crossdock.io.doors import vocabulary
from crossdock.io.doors.dock import apply_limits, dock_from
from crossdock.io.doors.doors import DOOR_FIELDS, distance_table
from crossdock.io.doors.flows import FLOW_TABLE, read_flows
from crossdock.io.doors.idle import TrimmedProblem, needed_trucks
from crossdock.io.doors.options import DockOptions
from crossdock.io.doors.plans import read_rules
from crossdock.io.tables.dialect import Dialect, Layouts
from crossdock.io.tables.limits import ListWatch, PairWatch
from crossdock.io.tables.period import Period
from crossdock.io.tables.sheet import Sheet, Watch
from crossdock.io.tables.source import Source, is_workbook, load, name_of_source, notes_on, sheets_named
from crossdock.io.tables.workbooks.choice import Recogniser, SheetSearch
from crossdock.problems.counts import counted
from crossdock.problems.doors.problem import MAX_DOORS, DoorProblem
from crossdock.problems.flexible.problem import FlexibleProblem
from crossdock.problems.units import Units

__all__ = ["TABLES", "DockOptions", "read_dock"]

TABLES = {
    "flows": vocabulary.FLOWS,
    "doors": vocabulary.DOORS,
    "distances": vocabulary.DISTANCES,
    "rules": vocabulary.RULES,
}
"""By the name of each table, the headings of its fields."""


def read_dock(source: Source, options: DockOptions) -> DoorProblem | FlexibleProblem:
    """The problem whose flows are in `source`. Its other tables are in the same workbook, or in the `options`.

    It is a flexible dock if destinations may split, or if any door serves either direction.

    Raises:
        InputError: A table or an option is wrong, or could be read in two ways.
    """
    for count in (options.inbound_doors, options.outbound_doors):
        if count is not None and not 1 <= count <= MAX_DOORS:
            raise InputError(f"a side must have 1 to {MAX_DOORS:,} doors")
    layouts = Layouts.of(options.layout, ["flows", "distances"])
    dialect = Dialect.of(options, vocabulary.FIELDS, layouts)
    period = Period.of(options.since, options.until, dialect.dates)
    sheets = _load(source, options, dialect)
    flow_sheet = sheets["flows"]
    # An empty sheet of a workbook is passed over. An empty table that an option names is an error later.
    used = {name: sheet for name, sheet in sheets.items() if sheet.rows or getattr(options, name, None) is not None}
    dialect = replace(dialect, layouts=replace(layouts, single="distances" not in used))

    flows = read_flows(flow_sheet, dialect, period)
    inbound, outbound, distances, floor = dock_from(used, options, dialect, flow_sheet)
    for doors in (inbound, outbound):
        apply_limits(doors, options, flows.values, flow_sheet, from_table="doors" in used)
    build = partial(
        DoorProblem,
        flows.values,
        distances,
        inbound.capacity or math.inf,
        outbound.capacity or math.inf,
        name_of_source(source),
        origins=flows.rows,
        destinations=flows.columns,
        inbound_doors=inbound.names,
        outbound_doors=outbound.names,
        inbound_max_trucks=inbound.max_trucks or math.inf,
        outbound_max_trucks=outbound.max_trucks or math.inf,
        floor=floor,
        units=Units(flow_sheet.unit, _distance_unit(used)),
    )

    # The rules are read by the names of a first problem, which has none yet.
    with at(flow_sheet.source):
        problem = build()
    rules = read_rules(sheets["rules"], dialect, problem) if "rules" in sheets else []
    if "rules" in used and not rules and not used["rules"].notes:
        used["rules"].note("there are no rules in it")
    needed = [needed_trucks(side, rules, flow_sheet) for side in problem.sides]
    origins, destinations = map(len, needed)
    flow_sheet.reading += (
        f" of {counted(origins, 'origin')} by {counted(destinations, 'destination')},"
        f" with a total flow of {problem.total_flow:,.12g}"
    )
    notes = notes_on(sheets[name] for name in TABLES if name in sheets)
    if (origins, destinations) == problem.flows.shape:
        dock = build(rules=rules, notes=notes)
    else:
        dock = TrimmedProblem(problem, needed, rules, notes)
    either = list(zip(inbound.either, outbound.either, strict=True))
    if either or options.split:
        return FlexibleProblem(dock, either=either, split=bool(options.split))
    return dock


def _distance_unit(sheets: dict[str, Sheet]) -> str:
    """That of the table from which the distances come, if they come from one."""
    sheet = sheets.get("distances") or sheets.get("doors")
    return sheet.unit if sheet else ""


def _load(source: Source, options: DockOptions, dialect: Dialect) -> dict[str, Sheet]:
    """The tables by name. One that an option gives goes before the workbook's sheet of that name."""
    may_have_doors = options.doors is not None or is_workbook(source)
    door_fields = ["door"] if options.either else DOOR_FIELDS

    def new_watches() -> dict[str, Watch]:
        return {
            "flows": PairWatch(FLOW_TABLE, dialect),
            "doors": ListWatch(dialect.columns_for(vocabulary.DOORS), door_fields, 2 * MAX_DOORS, "doors"),
            "distances": PairWatch(distance_table(may_have_doors), dialect),
        }

    def read(own: Source, names: list[str]) -> dict[str, Sheet]:
        return load(own, names, TABLES[names[0]], dialect, new_watches(), search)

    search = _sheet_search(source, options, dialect, door_fields)
    # The flows come last, so that a fault in a short table need not wait for the longest.
    from_options: dict[str, Sheet] = {}
    for name in ("doors", "distances", "rules"):
        own = getattr(options, name)
        if own is not None:
            from_options |= read(own, [name])
    search = replace(search, given={name: title for name, title in search.given.items() if name not in from_options})
    return read(source, list(TABLES)) | from_options


def _sheet_search(source: Source, options: DockOptions, dialect: Dialect, door_fields: Sequence[str]) -> SheetSearch:
    """The doors are looked for by their headings only if no option describes them."""
    sources = {name: source if getattr(options, name, None) is None else getattr(options, name) for name in TABLES}
    recognisers: dict[str, Recogniser] = {
        "flows": FLOW_TABLE.recogniser(dialect),
        "doors": partial(dialect.columns_for(vocabulary.DOORS).are_in, required=[*door_fields, "x", "y"]),
        "distances": distance_table(with_doors=True).recogniser(dialect),
        "rules": partial(dialect.columns_for(vocabulary.RULES).are_in, required=["truck", "door", "rule"]),
    }
    has_a_dock = options.given("doors", "distances", "shape", "inbound_doors", "outbound_doors")
    search = sheets_named(options.sheet, sources, "flows")
    return replace(search, recognisers=recognisers, needed={} if has_a_dock else {"doors": ["distances"]})
