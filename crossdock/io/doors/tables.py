"""A door problem from a planner's tables and settings."""

import math
from functools import partial

from crossdock.errors import InputError, at
from crossdock.io.doors import vocabulary
from crossdock.io.doors.dock import apply_limits, ask_about_limits, dock_from
from crossdock.io.doors.doors import distance_table, door_table
from crossdock.io.doors.flows import FLOW_TABLE, read_flows
from crossdock.io.doors.idle import needed_trucks
from crossdock.io.doors.options import DockOptions
from crossdock.io.doors.plans import could_hold_rules, read_rules
from crossdock.io.doors.scenarios import Span
from crossdock.io.tables.loading import Tables
from crossdock.io.tables.names import words_of
from crossdock.io.tables.sheet import Sheet
from crossdock.io.tables.source import Source, is_workbook, name_of_source
from crossdock.io.tables.table import Table
from crossdock.io.tables.unread import has_pairs_of
from crossdock.problems.counts import counted
from crossdock.problems.doors.problem import MAX_DOORS, DoorProblem
from crossdock.problems.flexible.problem import FlexibleProblem
from crossdock.problems.units import Units


def read_dock(source: Source, options: DockOptions) -> DoorProblem | FlexibleProblem:
    """The problem whose flows are in `source`. Its other tables are in the same workbook, or in the `options`.

    It is a flexible dock if destinations may split, or if any door serves either direction.

    Raises:
        InputError: A table or an option is wrong, or could be read in two ways.
    """
    for count in (options.inbound_doors, options.outbound_doors):
        if count is not None and not 1 <= count <= MAX_DOORS:
            raise InputError(f"a side must have 1 to {MAX_DOORS:,} doors")
    may_have_doors = options.doors is not None or is_workbook(source)
    rule_table = Table("rules", vocabulary.RULES, ["truck", "door", "rule"])
    kinds = [FLOW_TABLE, door_table(bool(options.either)), distance_table(may_have_doors), rule_table]
    has_a_shape = options.given("shape", "inbound_doors", "outbound_doors")
    tables = Tables(source, kinds, options, vocabulary.FIELDS, sought=[] if has_a_shape else ["doors"])
    sheets, dialect = tables.sheets, tables.dialect
    flow_sheet = sheets["flows"]

    span = None if options.scenarios is None else Span.named(options.scenarios)
    flows, scenarios = read_flows(flow_sheet, dialect, options, span)
    inbound, outbound, distances, floor, unread = dock_from(sheets, options, dialect, flow_sheet)
    door_names = {*inbound.names, *outbound.names}
    tables.ask_about_sheets("rules", partial(could_hold_rules, doors=door_names))
    if not has_a_shape:
        tables.ask_about_sheets("distances", partial(_could_hold_distances, doors=door_names))
    if unread is not None:
        ask_about_limits(unread, options, float(flows.values.sum()))
        if "rules" not in sheets:
            unread.ask_about_rules({*flows.rows, *flows.columns})
    for doors in (inbound, outbound):
        apply_limits(doors, options, flows.values, flow_sheet, from_table="doors" in sheets)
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
        scenarios=scenarios,
        floor=floor,
        units=Units(flow_sheet.unit, _distance_unit(sheets)),
    )

    # The rules are read by the names of a first problem, which has none yet.
    with at(flow_sheet.source):
        problem = build()
    rules = read_rules(sheets["rules"], dialect, problem, flow_sheet) if "rules" in sheets else []
    if "rules" in sheets and not rules and not sheets["rules"].notes:
        sheets["rules"].note("there are no rules in it")
    needed = [needed_trucks(side, rules, flow_sheet) for side in problem.sides]
    origins, destinations = map(len, needed)
    flow_sheet.reading += (
        f" of {counted(origins, 'origin')} by {counted(destinations, 'destination')},"
        f" with a total flow of {problem.total_flow:,.12g}"
    )
    dock = build(rules=rules, notes=tables.notes(vocabulary.PLAN))
    if (origins, destinations) != dock.flows.shape:
        dock = dock.with_trucks(*needed)
    either = list(zip(inbound.either, outbound.either, strict=True))
    if either or options.split:
        return FlexibleProblem(dock, either=either, split=bool(options.split))
    return dock


def _distance_unit(sheets: dict[str, Sheet]) -> str:
    """That of the table from which the distances come, if they come from one."""
    sheet = sheets.get("distances") or sheets.get("doors")
    return sheet.unit if sheet else ""


def _could_hold_distances(sheet: Sheet, doors: set[str]) -> bool:
    return bool({"distance", "distances"} & set(words_of(sheet.title))) or has_pairs_of(doors, sheet)
