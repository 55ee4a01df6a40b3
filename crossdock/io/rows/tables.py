"""A row layout problem from a planner's table of flows."""

from dataclasses import dataclass, replace

import numpy as np

from crossdock.errors import at
from crossdock.io.doors.flows import FLOW_TABLE, note_lookalikes, read_flows
from crossdock.io.rows.vocabulary import FIELDS
from crossdock.io.tables.dialect import Dialect, Layouts
from crossdock.io.tables.limits import PairWatch
from crossdock.io.tables.options import TableOptions
from crossdock.io.tables.period import GivenDay, Period
from crossdock.io.tables.sheet import Sheet
from crossdock.io.tables.source import Source, load, name_of_source, notes_on, sheets_named
from crossdock.io.tables.words import some
from crossdock.problems.counts import counted
from crossdock.problems.rows.problem import MAX_TRUCKS, RowProblem
from crossdock.problems.units import Units

_FLOW_TABLE = replace(FLOW_TABLE, most=MAX_TRUCKS, what="trucks")


@dataclass(frozen=True)
class RowOptions(TableOptions):
    """What goes with the table of flows. Each is a keyword of `crossdock.read` and a flag of the commands."""

    rows: int
    """The number of doors at each position."""
    spacing: float = 1.0
    """The distance between two neighbouring positions."""
    since: GivenDay | None = None
    """The first day whose shipments count."""
    until: GivenDay | None = None
    """The last day whose shipments count."""


def read_rows(source: Source, options: RowOptions) -> RowProblem:
    """The problem whose flows are in `source`, with these `options`. A name at both ends of the flows is one truck.

    Raises:
        InputError: The table or an option is wrong, or could be read in two ways.
    """
    layouts = replace(Layouts.of(options.layout, ["flows"]), single=True)
    dialect = Dialect.of(options, FIELDS, layouts)
    period = Period.of(options.since, options.until, dialect.dates)
    watches = {"flows": PairWatch(_FLOW_TABLE, dialect)}
    search = sheets_named(options.sheet, {"flows": source}, "flows")
    search = replace(search, recognisers={"flows": _FLOW_TABLE.recogniser(dialect)})
    sheet = load(source, ["flows"], _FLOW_TABLE.synonyms, dialect, watches, search)["flows"]
    table = read_flows(sheet, dialect, period)

    trucks = list(dict.fromkeys([*table.rows, *table.columns]))
    if len(trucks) > MAX_TRUCKS:
        raise sheet.too_many(MAX_TRUCKS, "trucks")
    note_lookalikes(sheet, trucks)
    number_of = {name: number for number, name in enumerate(trucks)}
    flows = np.zeros((len(trucks), len(trucks)))
    flows[np.ix_([number_of[name] for name in table.rows], [number_of[name] for name in table.columns])] = table.values

    both_ways = int(np.count_nonzero(flows.any(axis=0) & flows.any(axis=1)))
    sheet.reading += (
        f" of {counted(len(trucks), 'truck')}, of which {both_ways} both bring and take freight,"
        f" with a total flow of {flows.sum():,.12g}"
    )
    _note_surprises(sheet, flows.diagonal().nonzero()[0].tolist(), trucks, np.array_equal(flows, flows.T))
    with at(sheet.source):
        return RowProblem(
            flows,
            options.rows,
            name_of_source(source),
            spacing=options.spacing,
            trucks=trucks,
            notes=notes_on([sheet]),
            units=Units(quantity=sheet.unit),
        )


def _note_surprises(sheet: Sheet, shipping_to_themselves: list[int], trucks: list[str], is_symmetric: bool) -> None:
    if shipping_to_themselves:
        names = some([trucks[truck] for truck in shipping_to_themselves])
        sheet.note(f"freight that stays on its truck costs nothing, as for {names}")
    if is_symmetric:
        sheet.note("has the same flow in both directions between all trucks, and both directions count")
