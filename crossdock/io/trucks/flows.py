"""The flows between trucks: a list, or a matrix of pallets."""

import numpy as np

from crossdock.arrays import Floats
from crossdock.errors import InputError
from crossdock.io.tables.dialect import Dialect
from crossdock.io.tables.header import Header
from crossdock.io.tables.layout import PairTable, list_or_matrix, unless_a_list
from crossdock.io.tables.matrix import NamedMatrix
from crossdock.io.tables.numbers import Numbers
from crossdock.io.tables.sheet import Sheet
from crossdock.io.tables.totals import is_sum, says_total
from crossdock.io.tables.units import note_unit
from crossdock.io.tables.words import counted, no_such
from crossdock.io.trucks.vocabulary import FLOWS
from crossdock.problems.trucks.problem import MAX_TRUCKS

FLOW_TABLE = PairTable("flows", FLOWS, MAX_TRUCKS, "trucks")


def read_flows(sheet: Sheet, dialect: Dialect, trucks: list[str], penalty: float | None) -> Floats:
    """Rows (from, to, pallets, penalty). The `penalty` that is given goes to the flows that have none."""
    numbers = {name: number for number, name in enumerate(trucks)}
    found = list_or_matrix(sheet, FLOW_TABLE, dialect, numbers)
    if isinstance(found, Header):
        found.note_unread(sheet)
        note_unit(sheet, found, "penalty", "the penalty for each pallet")
        rows, layout = _from_list(sheet, found, dialect, numbers, penalty), f"a list ({found.describe(sheet)})"
    else:
        rows, layout = _from_matrix(sheet, found, dialect, numbers, penalty), "a matrix"
    flows = np.array(rows).reshape(-1, 4)
    sheet.reading = f"{layout} of {counted(len(flows), 'flow')}, with {flows[:, 2].sum():.12g} pallets in total"
    return flows


def _from_matrix(
    sheet: Sheet, matrix: NamedMatrix, dialect: Dialect, trucks: dict[str, int], penalty: float | None
) -> list[tuple[float, ...]]:
    for name in matrix.rows + matrix.columns:
        if name not in trucks:
            raise unless_a_list(sheet.error(no_such(name, "truck", list(trucks))), sheet, FLOW_TABLE, dialect)
    if penalty is None:
        raise sheet.error("a matrix of pallets has no penalties: give one for all with --penalty")
    cells = np.argwhere(matrix.values > 0)
    return [(trucks[matrix.rows[i]], trucks[matrix.columns[j]], matrix.values[i, j], penalty) for i, j in cells]


def _from_list(
    sheet: Sheet, header: Header, dialect: Dialect, trucks: dict[str, int], penalty: float | None
) -> list[tuple[float, ...]]:
    source, target, amount, price = map(header.columns.get, FLOWS)
    if penalty is not None and price is not None and all(sheet.cell(row, price) != "" for row in header.filled(sheet)):
        raise InputError(f"{sheet.source}: has a penalty for every flow, so --penalty would be ignored")
    rows = header.filled(sheet)
    numbers = Numbers(sheet, ((row, column) for row in rows for column in (amount, price)), dialect.decimal)
    flows: list[tuple[float, ...]] = []
    for row in rows:
        names, pallets = [sheet.text(row, column) for column in (source, target)], numbers.get(row, amount)
        if all(name not in trucks and (not name or says_total(name)) for name in names):
            if pallets and not is_sum(pallets, np.array([flow[2] for flow in flows])):
                raise sheet.error(f"the total {pallets:.12g} is not the sum of the flows above it", row)
            sheet.note("holds a total and was left out", row)
            continue
        for name, column in zip(names, (source, target), strict=True):
            if name not in trucks:
                raise sheet.error(no_such(name, "truck", list(trucks)) if name else "the truck is missing", row, column)
        own = numbers.get(row, price)
        if pallets is None:
            sheet.note("has no pallets and adds no flow", row)
        elif (charge := penalty if own is None else own) is not None:
            flows.append((trucks[names[0]], trucks[names[1]], pallets, charge))
        elif pallets:
            raise sheet.error("has no penalty a pallet: fill a column penalty, or give one for all with --penalty", row)
    return flows
