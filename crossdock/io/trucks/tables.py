"""A truck problem from a planner's tables and settings."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from crossdock.errors import InputError, at
from crossdock.io.tables.dialect import Dialect, Layouts
from crossdock.io.tables.limits import ListWatch, PairWatch
from crossdock.io.tables.sheet import Sheet, Watch
from crossdock.io.tables.source import Source, load, notes_on
from crossdock.io.trucks import vocabulary
from crossdock.io.trucks.docks import DOCK_TABLE, read_docks
from crossdock.io.trucks.flows import FLOW_TABLE, read_flows
from crossdock.io.trucks.trucks import read_trucks
from crossdock.problems.trucks.problem import MAX_TRUCKS, TruckProblem

TABLES = {
    "trucks": vocabulary.TRUCKS | vocabulary.DATES,
    "flows": vocabulary.FLOWS,
    "docks": vocabulary.DOCKS | vocabulary.TRANSFERS,
}


@dataclass(frozen=True)
class ShiftOptions:
    """What goes with a table of trucks or of their flows. Each is a keyword of `crossdock.read` and a flag."""

    trucks: Source | None = None
    flows: Source | None = None
    docks: Source | None = None
    capacity: float | None = None
    """Of the storage."""
    penalty: float | None = None
    speed: float | None = None
    day_starts: str | None = None
    columns: Mapping[str, str] | str | None = None
    decimal: str | None = None
    encoding: str | None = None
    layout: Mapping[str, str] | str | None = None
    """`list` or `matrix`; or one for each table, as in `flows=list,docks=matrix`."""
    dates: str | None = None
    """`dmy` if the day comes before the month, and `mdy` if after it."""


def read_shift(source: Source, options: ShiftOptions) -> TruckProblem:
    """The source is a workbook with the tables, or the one table that the options do not give."""
    layouts = Layouts.of(options.layout, [FLOW_TABLE.name, DOCK_TABLE.name])
    dialect = Dialect.of(vocabulary.FIELDS, options.columns, options.decimal, options.encoding, layouts, options.dates)
    names = [name for name in TABLES if getattr(options, name) is None]
    if not names:
        raise InputError("the instance is itself one of the tables trucks, flows and docks: give only the other two")
    sheets = _load(source, names, options, dialect)
    trucks = read_trucks(sheets["trucks"], dialect)
    flows = read_flows(sheets["flows"], dialect, trucks.names, options.penalty)
    if not flows[:, 2].any():
        sheets["flows"].note("has no flows, so turning a truck away costs nothing")
    if options.capacity is None:
        sheets["flows"].note("the storage has no limit; --capacity sets one")
    docks = read_docks(sheets["docks"], dialect, options.speed)
    windows = trucks.in_one_shift(flows, options.day_starts)
    backward = [flow for flow in flows.astype(int) if windows[flow[1], 1] < windows[flow[0], 0]]
    for source_truck, target_truck, *_ in backward[:1]:
        first, second = trucks.names[source_truck], trucks.names[target_truck]
        more = f", like {len(backward) - 1} more pairs" * (len(backward) > 1)
        sheets["flows"].note(f"{second!r} leaves before {first!r} brings its freight, so one must be turned away{more}")
    with at(sheets[names[0]].source):
        return TruckProblem(
            windows,
            flows,
            docks.minutes,
            docks.costs,
            math.inf if options.capacity is None else options.capacity,
            Path(source).stem if isinstance(source, str | os.PathLike) else "",
            trucks=trucks.names,
            docks=docks.names,
            first_day=trucks.first_day,
            notes=notes_on(sheets[name] for name in TABLES),
        )


def _load(source: Source, names: list[str], options: ShiftOptions, dialect: Dialect) -> dict[str, Sheet]:
    """The tables of these `names` come from the source, and the others from the options."""
    watches: dict[str, Watch] = {
        "trucks": ListWatch(dialect.columns_for(TABLES["trucks"]), list(vocabulary.TRUCKS), MAX_TRUCKS, "trucks"),
        "flows": PairWatch(FLOW_TABLE, dialect),
        "docks": PairWatch(DOCK_TABLE, dialect),
    }
    sheets = load(source, names, dialect.columns_for(TABLES[names[0]]), dialect.encoding, watches)
    for name, synonyms in TABLES.items():
        if name not in names:
            sheets |= load(getattr(options, name), [name], dialect.columns_for(synonyms), dialect.encoding, watches)
        elif name not in sheets:
            raise sheets[names[0]].error(f"there is no table of {name}: give --{name} FILE, or a sheet of that name")
    return sheets
