"""A row layout problem from a planner's table of flows."""

from dataclasses import dataclass, replace

import numpy as np

from crossdock.errors import at
from crossdock.io.doors.flows import FLOW_TABLE, read_flows
from crossdock.io.doors.options import FlowOptions
from crossdock.io.doors.spellings import numbered
from crossdock.io.rows.vocabulary import FIELDS, PLAN
from crossdock.io.tables.loading import Tables
from crossdock.io.tables.sheet import Sheet
from crossdock.io.tables.source import Source, name_of_source
from crossdock.io.tables.words import some
from crossdock.problems.counts import counted
from crossdock.problems.rows.problem import MAX_TRUCKS, RowProblem
from crossdock.problems.units import Units

_FLOW_TABLE = replace(FLOW_TABLE, most=MAX_TRUCKS, what="trucks")


@dataclass(frozen=True)
class RowOptions(FlowOptions):
    """What goes with the table of flows. Each is a keyword of `crossdock.read` and a flag of the commands."""

    rows: int
    """The number of doors at each position."""
    spacing: float = 1.0
    """The distance between two neighbouring positions."""


def read_rows(source: Source, options: RowOptions) -> RowProblem:
    """The problem whose flows are in `source`, with these `options`. A name at both ends of the flows is one truck.

    Raises:
        InputError: The table or an option is wrong, or could be read in two ways.
    """
    tables = Tables(source, [_FLOW_TABLE], options, FIELDS)
    sheet = tables.sheets["flows"]
    table, _ = read_flows(sheet, tables.dialect, options)

    trucks, number_of = numbered(sheet, [*table.rows, *table.columns], options.names)
    if len(trucks) > MAX_TRUCKS:
        raise sheet.too_many(MAX_TRUCKS, "trucks")
    flows = np.zeros((len(trucks), len(trucks)))
    senders, receivers = ([number_of[name] for name in names] for names in (table.rows, table.columns))
    np.add.at(flows, np.ix_(senders, receivers), table.values)

    both_ways = int(np.count_nonzero(flows.any(axis=0) & flows.any(axis=1)))
    sheet.reading += (
        f" of {counted(len(trucks), 'truck')}, of which {both_ways} both bring and take freight,"
        f" with a total flow of {flows.sum():,.12g}"
    )
    _note_surprises(sheet, flows.diagonal().nonzero()[0].tolist(), trucks, np.array_equal(flows, flows.T))
    notes = tables.notes(PLAN)
    with at(sheet.source):
        return RowProblem(
            flows,
            options.rows,
            name_of_source(source),
            spacing=options.spacing,
            trucks=trucks,
            notes=notes,
            units=Units(quantity=sheet.unit),
        )


def _note_surprises(sheet: Sheet, shipping_to_themselves: list[int], trucks: list[str], is_symmetric: bool) -> None:
    if shipping_to_themselves:
        names = some([trucks[truck] for truck in shipping_to_themselves])
        sheet.note(f"freight that stays on its truck costs nothing, as for {names}")
    if is_symmetric:
        sheet.note("has the same flow in both directions between all trucks, and both directions count")
