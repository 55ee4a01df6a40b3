"""`--match` and `--at-most`: further columns by which a dock must fit a truck."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Bools, Floats
from crossdock.errors import InputError
from crossdock.io.tables.names import word
from crossdock.io.tables.numbers import Numbers
from crossdock.io.tables.sheet import Place, Sheet
from crossdock.io.tables.units import disagree, length_unit, quantity_unit
from crossdock.io.tables.unread import NO_LIMIT, UnreadColumns
from crossdock.io.tables.words import some
from crossdock.io.trucks.docks import Docks
from crossdock.io.trucks.trucks import Trucks
from crossdock.io.trucks.types import as_types
from crossdock.problems.trucks.rules import fitting_types

GivenPairs = Mapping[str, str] | Sequence[str] | str
"""Headings of the trucks' table, each with `=` and that of the docks' table if it differs, as in `size=limit`."""


class _Column(NamedTuple):
    """One of the two columns that are compared."""

    sheet: Sheet
    heading: str
    cells: list[Place]


def fits_of(trucks: Trucks, docks: Docks, match: GivenPairs | None, at_most: GivenPairs | None) -> Bools:
    """By truck and dock, whether the two fit. An empty cell fits all.

    Args:
        trucks: Their table.
        docks: Their table, which must have a row for each dock if any columns are named.
        match: The columns in which a truck and its dock must have a value in common, as with types.
        at_most: Those in which a truck's number may not be above its dock's.

    Raises:
        InputError: A column is missing, a size is no number, the units differ, or no value matches at all.
    """
    fits = np.ones((len(trucks.names), len(docks.names)), dtype=bool)
    for of_trucks, of_docks in _columns("--match", match, trucks, docks):
        fits &= _matching(of_trucks, of_docks)
    for of_trucks, of_docks in _columns("--at-most", at_most, trucks, docks):
        for unit_in in (length_unit, quantity_unit):
            if disagree(unit_in(of_trucks.heading), unit_in(of_docks.heading)):
                raise InputError(f"--at-most: {of_trucks.heading!r} and {of_docks.heading!r} have different units")
        sizes = _sizes(of_trucks, trucks.decimal)
        if unknown := [trucks.names[truck] for truck in np.flatnonzero(np.isnan(sizes))]:
            trucks.sheet.note(f"{of_trucks.heading!r} is empty for {some(unknown)}, so it limits no dock for them")
        fits &= ~(sizes[:, None] > _sizes(of_docks, trucks.decimal))
    if homeless := [trucks.names[truck] for truck in np.flatnonzero(~fits.any(axis=1))]:
        trucks.sheet.note(f"no dock fits {some(homeless)}")
    return fits


def _columns(flag: str, given: GivenPairs | None, trucks: Trucks, docks: Docks) -> Iterator[tuple[_Column, _Column]]:
    if isinstance(given, Mapping):
        pairs = [(str(own), str(other)) for own, other in given.items()]
    else:
        texts = [part for text in ([given] if isinstance(given, str) else given or ()) for part in str(text).split(",")]
        pairs = [(own, other or own) for own, _, other in (text.partition("=") for text in texts)]
    for of_trucks, of_docks in pairs:
        if docks.unread is None:
            raise InputError(f"{flag} needs a table with a row for each dock, and a column {of_docks.strip()!r} in it")
        yield _column(flag, trucks.unread, of_trucks), _column(flag, docks.unread, of_docks)


def _column(flag: str, table: UnreadColumns, heading: str) -> _Column:
    column = table.column_headed(heading.strip(), flag)
    return _Column(table.sheet, table.heading_of(column), table.read(column))


def _matching(of_trucks: _Column, of_docks: _Column) -> Bools:
    needs, offers = (as_types([own.sheet.text(*cell) for cell in own.cells]) for own in (of_trucks, of_docks))
    fits = fitting_types(needs, offers)
    if any(needs) and all(offers) and not fits[np.array(needs) != ""].any():
        values = some(list(dict.fromkeys(filter(None, needs))))
        raise of_trucks.sheet.error(
            f"no dock has any of {values} under {of_docks.heading!r}: spell them as the docks do"
        )
    return fits


def _sizes(column: _Column, decimal: str | None) -> Floats:
    """NaN stands for an empty cell, and for one that says that there is no limit."""
    numbers = Numbers(column.sheet, column.cells, decimal)
    sizes = [
        None if word(column.sheet.text(*cell)) in NO_LIMIT else numbers.get(*cell, shared=True) for cell in column.cells
    ]
    return np.array(sizes, dtype=np.float64)
