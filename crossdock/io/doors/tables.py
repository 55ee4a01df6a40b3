"""A door problem from a planner's tables and settings."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from crossdock.arrays import Floats, is_whole
from crossdock.errors import InputError, at
from crossdock.io.doors import vocabulary
from crossdock.io.doors.doors import DOOR_FIELDS, Doors, distance_table, distances_between, read_doors, read_pairs
from crossdock.io.doors.flows import FLOW_TABLE, read_flows
from crossdock.io.doors.idle import TrimmedProblem, needed_trucks
from crossdock.io.doors.plans import read_rules
from crossdock.io.tables.dialect import Dialect, Layouts
from crossdock.io.tables.limits import ListWatch, PairWatch
from crossdock.io.tables.sheet import Sheet, Watch
from crossdock.io.tables.source import Source, is_workbook, load, notes_on
from crossdock.io.tables.words import counted
from crossdock.problems.doors.floor import Floor, shaped_dock
from crossdock.problems.doors.problem import MAX_DOORS, DoorProblem

_TABLES = {
    "flows": vocabulary.FLOWS,
    "doors": vocabulary.DOORS,
    "distances": vocabulary.DISTANCES,
    "rules": vocabulary.RULES,
}


@dataclass(frozen=True)
class DockOptions:
    """What goes with a table of flows. Each is a keyword of `crossdock.read` and a flag of the commands."""

    doors: Source | None = None
    distances: Source | None = None
    rules: Source | None = None
    shape: str | None = None
    inbound_doors: int | None = None
    outbound_doors: int | None = None
    spacing: float | None = None
    width: float | None = None
    capacity: float | None = None
    slack: float | None = None
    """In percent: by how much a side's doors together hold more than the total flow."""
    max_trucks: int | None = None
    columns: Mapping[str, str] | str | None = None
    decimal: str | None = None
    encoding: str | None = None
    layout: Mapping[str, str] | str | None = None
    """`list` or `matrix`; or one for each table, as in `flows=list,distances=matrix`."""
    dates: str | None = None
    """`dmy` or `mdy`. A dock's tables have no dates that are read, so it changes nothing."""

    def given(self, *names: str) -> list[str]:
        """The flags among these that are set."""
        return ["--" + name.replace("_", "-") for name in names if getattr(self, name) is not None]


def read_dock(source: Source, options: DockOptions) -> DoorProblem:
    """The dock whose flows are in `source`. Its other tables are in the same workbook, or in the `options`."""
    for count in (options.inbound_doors, options.outbound_doors):
        if count is not None and not 1 <= count <= MAX_DOORS:
            raise InputError(f"a side must have 1 to {MAX_DOORS:,} doors")
    layouts = Layouts.of(options.layout, ["flows", "distances"])
    dialect = Dialect.of(vocabulary.FIELDS, options.columns, options.decimal, options.encoding, layouts, options.dates)
    sheets = _load(source, options, dialect)
    used = {name: sheet for name, sheet in sheets.items() if sheet.rows or getattr(options, name, None) is not None}
    dialect = replace(dialect, layouts=replace(layouts, single="distances" not in used))
    flows = read_flows(sheets["flows"], dialect)
    inbound, outbound, distances, floor = _doors(used, options, dialect, sheets["flows"])
    for doors in (inbound, outbound):
        _apply_limits(doors, options, flows.values, sheets["flows"], from_table="doors" in used)
    build = partial(
        DoorProblem,
        flows.values,
        distances,
        inbound.capacity or math.inf,
        outbound.capacity or math.inf,
        Path(source).stem if isinstance(source, str | os.PathLike) else "",
        origins=flows.rows,
        destinations=flows.columns,
        inbound_doors=inbound.names,
        outbound_doors=outbound.names,
        inbound_max_trucks=inbound.max_trucks or math.inf,
        outbound_max_trucks=outbound.max_trucks or math.inf,
        floor=floor,
    )
    with at(sheets["flows"].source):
        problem = build()
    rules = read_rules(sheets["rules"], dialect, problem) if "rules" in sheets else []
    needed = [needed_trucks(side, rules, sheets["flows"]) for side in problem.sides]
    origins, destinations = map(len, needed)
    sheets["flows"].reading += (
        f" of {counted(origins, 'origin')} by {counted(destinations, 'destination')},"
        f" with a total flow of {problem.total_flow:.12g}"
    )
    notes = notes_on(sheets[name] for name in _TABLES if name in sheets)
    if (origins, destinations) == problem.flows.shape:
        return build(rules=rules, notes=notes)
    return TrimmedProblem(problem, needed, rules, notes)


def _load(source: Source, options: DockOptions, dialect: Dialect) -> dict[str, Sheet]:
    may_have_doors = options.doors is not None or is_workbook(source)

    def watches() -> dict[str, Watch]:
        return {
            "flows": PairWatch(FLOW_TABLE, dialect),
            "doors": ListWatch(dialect.columns_for(vocabulary.DOORS), DOOR_FIELDS, 2 * MAX_DOORS, "doors"),
            "distances": PairWatch(distance_table(may_have_doors), dialect),
        }

    # The flows come last, so that a fault in a short table need not wait for the longest.
    sheets: dict[str, Sheet] = {}
    for name in ("doors", "distances", "rules"):
        if (own := getattr(options, name)) is not None:
            sheets |= load(own, [name], dialect.columns_for(_TABLES[name]), dialect.encoding, watches())
    return load(source, list(_TABLES), dialect.columns_for(vocabulary.FLOWS), dialect.encoding, watches()) | sheets


def _doors(
    sheets: dict[str, Sheet], options: DockOptions, dialect: Dialect, flows: Sheet
) -> tuple[Doors, Doors, Floats, Floor | None]:
    geometry = options.given("shape", "inbound_doors", "outbound_doors", "spacing", "width")
    if "doors" not in sheets and "distances" not in sheets:
        if options.inbound_doors is None or options.outbound_doors is None:
            raise flows.error(
                "there are no doors: give --doors FILE, or --shape with --inbound-doors and --outbound-doors"
            )
        return _shaped(options, options.inbound_doors, options.outbound_doors)
    if geometry:
        raise InputError(
            f"{geometry[0]} lays out a dock, and so does the table of doors or distances: give one of them"
        )
    pairs = None
    if "doors" in sheets:
        inbound, outbound = read_doors(sheets["doors"], dialect, need_positions="distances" not in sheets)
        if "distances" in sheets:
            pairs = read_pairs(sheets["distances"], dialect, {*inbound.names, *outbound.names})
    else:
        pairs = read_pairs(sheets["distances"], dialect, doors=())
        inbound, outbound = (Doors(list(dict.fromkeys(pair[side] for pair in pairs))) for side in (0, 1))
        if not 0 < max(len(inbound.names), len(outbound.names)) <= MAX_DOORS:
            raise sheets["distances"].error(f"a side must have 1 to {MAX_DOORS:,} doors")
        if any(first == second and not distance for (first, second), distance in pairs.items()):
            raise sheets["distances"].error("it has every door on both edges, so give --doors to say which are inbound")
        sheets["distances"].note(f"gave {len(inbound.names)} inbound and {len(outbound.names)} outbound doors")
    floor = Floor(tuple(inbound.positions), tuple(outbound.positions))
    if pairs is None:
        return inbound, outbound, floor.rectilinear(), floor
    placed = all(len(doors.positions) == len(doors.names) for doors in (inbound, outbound))
    distances = distances_between(sheets["distances"], pairs, inbound.names, outbound.names)
    return inbound, outbound, distances, floor if placed else None


def _shaped(options: DockOptions, *counts: int) -> tuple[Doors, Doors, Floats, Floor]:
    # The benchmark's proportions: a dock is eight doors wide.
    spacing = 1.0 if options.spacing is None else options.spacing
    width = 8 * spacing if options.width is None else options.width
    floor, distances = shaped_dock(options.shape or "I", counts[0], counts[1], spacing, width)
    inbound, outbound = (
        Doors([f"{side}{door + 1}" for door in range(count)]) for side, count in zip(("IN", "OUT"), counts, strict=True)
    )
    return inbound, outbound, distances, floor


def _apply_limits(doors: Doors, options: DockOptions, flows: Floats, sheet: Sheet, from_table: bool) -> None:
    """Flags set the limits that no table has."""
    count, flags = len(doors.names), options.given("capacity", "slack")
    if len(flags) + any(map(math.isfinite, doors.capacity)) > 1:
        raise InputError("give the capacities once: in the table of doors, by --capacity or by --slack")
    if options.max_trucks is not None and any(map(math.isfinite, doors.max_trucks)):
        raise InputError("give the most trucks once: in the table of doors or by --max-trucks")
    if not (from_table or flags or options.max_trucks is not None):
        raise sheet.error("one door would take every truck: give --capacity, --slack or --max-trucks")
    if options.capacity is not None:
        doors.capacity = [options.capacity] * count
    if options.slack is not None:
        if not 0 <= options.slack < 1e9:
            raise InputError(f"the slack is a percentage from 0, not {options.slack:g}")
        capacity = float(flows.sum()) * (100 + options.slack) / (100 * count)
        doors.capacity = [math.floor(capacity) + 1 if is_whole(flows) else capacity] * count
    if options.max_trucks is not None:
        doors.max_trucks = [options.max_trucks] * count
