"""The flows between trucks: a list, or a matrix of pallets."""

from collections.abc import Collection

import numpy as np

from crossdock.arrays import Floats
from crossdock.io.tables.dialect import Dialect
from crossdock.io.tables.header import Header
from crossdock.io.tables.layout import list_or_matrix
from crossdock.io.tables.matrix import NamedMatrix
from crossdock.io.tables.numbers import Numbers
from crossdock.io.tables.sheet import Sheet
from crossdock.io.tables.table import Table
from crossdock.io.tables.unread import UnreadColumns
from crossdock.io.tables.wording import terms
from crossdock.io.tables.words import no_such, unknown_or_missing
from crossdock.io.trucks.vocabulary import FLOWS
from crossdock.problems.counts import counted
from crossdock.problems.trucks.problem import MAX_TRUCKS

FLOW_TABLE = Table("flows", FLOWS, ["from", "to", "pallets"], MAX_TRUCKS, "trucks", has_pairs=True, is_countable=True)

SOURCE, TARGET, PALLETS = 0, 1, 2
"""The columns of the array of flows. The penalty a pallet follows them."""


def read_flows(
    sheet: Sheet, dialect: Dialect, trucks: list[str], skipped: Collection[str], penalty: float | None
) -> Floats:
    """Read the table of flows, which is a list or a matrix.

    Args:
        sheet: The table.
        dialect: The user's flags.
        trucks: The names in the table of trucks, whose order gives them their numbers.
        skipped: The names of the trucks that were left out of that table. Their flows are left out too.
        penalty: The penalty a pallet for the flows that have none of their own, if the user has given one.

    Returns:
        A row (from, to, pallets, penalty) for each flow.

    Raises:
        InputError: A truck is unknown, a value is wrong, or a flow is left without a penalty.
    """
    names = [*trucks, *skipped]
    numbers = {name: number for number, name in enumerate(names)}
    found = list_or_matrix(sheet, FLOW_TABLE, dialect, numbers)
    if isinstance(found, Header):
        FLOW_TABLE.columns(dialect).require_known_unit(sheet, found, "penalty", "the penalty for each pallet")
        rows = _from_list(sheet, found, dialect, numbers, penalty)
        layout = f"a list ({found.describe(sheet)})"
    else:
        rows = _from_matrix(sheet, found, numbers, penalty)
        layout = found.layout
    flows = np.array([row for row in rows if max(row[SOURCE], row[TARGET]) < len(trucks)]).reshape(-1, 4)
    if len(flows) < len(rows):
        sheet.note(f"left out {counted(len(rows) - len(flows), 'flow')} of the trucks that were left out")
    sheet.reading = f"{layout} of {counted(len(flows), 'flow')}, with {flows[:, PALLETS].sum():,.12g} pallets in total"
    return flows


def backward_flows(flows: Floats, windows: Floats) -> Floats:
    """Those of the `flows` whose receiver leaves before their sender comes, by the trucks' `windows`."""
    arrivals, departures = windows.T
    senders = flows[:, SOURCE].astype(np.int64)
    receivers = flows[:, TARGET].astype(np.int64)
    backward: Floats = flows[departures[receivers] < arrivals[senders]]
    return backward


def _from_matrix(
    sheet: Sheet, matrix: NamedMatrix, trucks: dict[str, int], penalty: float | None
) -> list[tuple[float, ...]]:
    for name in matrix.rows + matrix.columns:
        if name not in trucks:
            raise sheet.error(no_such(name, "truck", list(trucks)))
    if penalty is None:
        raise sheet.error("a matrix of pallets has no penalties: give one for all with --penalty")
    cells = np.argwhere(matrix.values > 0)
    return [(trucks[matrix.rows[i]], trucks[matrix.columns[j]], matrix.values[i, j], penalty) for i, j in cells]


def _from_list(
    sheet: Sheet, header: Header, dialect: Dialect, trucks: dict[str, int], penalty: float | None
) -> list[tuple[float, ...]]:
    from_column, to_column, pallet_column, penalty_column = map(header.columns.get, FLOWS)
    rows = header.filled(sheet, trucks)
    unread = UnreadColumns(sheet, header, rows, FLOW_TABLE.columns(dialect))
    unread.ask("penalty", "the penalties", lambda heading, _: "penalty" in terms(heading))
    has_own_penalties = penalty_column is not None and all(sheet.cell(row, penalty_column) != "" for row in rows)
    if penalty is not None and has_own_penalties:
        raise sheet.error("has a penalty for every flow, so --penalty would be ignored")
    cells = ((row, column) for row in rows for column in (pallet_column, penalty_column))
    numbers = Numbers(sheet, cells, dialect.decimal)
    flows: list[tuple[float, ...]] = []
    for row in rows:
        sender, receiver = sheet.text(row, from_column), sheet.text(row, to_column)
        pallets = 1.0 if header.counts_rows else numbers.get(row, pallet_column)
        for name, column in ((sender, from_column), (receiver, to_column)):
            if name not in trucks:
                raise sheet.error(unknown_or_missing(name, "truck", list(trucks)), row, column)
        own_penalty = numbers.get(row, penalty_column, shared=True)
        charge = penalty if own_penalty is None else own_penalty
        if pallets is None:
            sheet.note("has no pallets and adds no flow", row)
        elif charge is not None:
            flows.append((trucks[sender], trucks[receiver], pallets, charge))
        elif pallets:
            raise sheet.error("has no penalty a pallet: fill a column penalty, or give one for all with --penalty", row)
    return flows
