"""`--match` and `--at-most`: further columns by which a dock must fit a truck."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Bools, Floats
from crossdock.errors import InputError
from crossdock.io.tables.names import word
from crossdock.io.tables.numbers import Numbers, readings
from crossdock.io.tables.sheet import Place, Sheet
from crossdock.io.tables.units import disagree, length_unit, quantity_unit
from crossdock.io.tables.unread import NO_LIMIT, UnreadColumns
from crossdock.io.tables.words import some
from crossdock.io.trucks.docks import Docks
from crossdock.io.trucks.trucks import Trucks
from crossdock.io.trucks.types import fits_all

GivenPairs = Mapping[str, str] | Sequence[str] | str
"""Headings of the trucks' table, each with `=` and that of the docks' table if it differs, as in `size=limit`."""

_BETWEEN_VALUES = re.compile("[,;|/]")
_IN_BRACKETS = re.compile(r"[(\[](.*?)[)\]]")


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
        match: The columns in which a truck and its dock must have one value. A dock's cell may list several.
        at_most: Those in which a truck's number may not be above its dock's.

    Raises:
        InputError: A column is missing, a size is no number, the units differ, or no value matches at all.
    """
    fits = np.ones((len(trucks.names), len(docks.names)), dtype=bool)
    for of_trucks, of_docks in _columns("--match", match, trucks, docks):
        fits &= _matching(of_trucks, of_docks)
    for of_trucks, of_docks in _columns("--at-most", at_most, trucks, docks):
        _require_one_unit(of_trucks.heading, of_docks.heading)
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
    """A truck's cell is one value, since a name such as Acme, Inc. has a comma too."""
    needs, offers = ([own.sheet.text(*cell) for cell in own.cells] for own in (of_trucks, of_docks))
    offered = [set() if fits_all(text) else set(map(_key, [text, *_BETWEEN_VALUES.split(text)])) for text in offers]
    fitting: dict[str, list[bool]] = {}
    strange = []
    for need in dict.fromkeys(needs):
        fitting[need] = [fits_all(need) or not own or _key(need) in own for own in offered]
        if not fits_all(need) and not any(_key(need) in own for own in offered):
            strange.append(need)
    cause = f"no dock has {some(strange)} under {of_docks.heading!r}"
    if strange and all(offered) and all(need in strange for need in fitting if not fits_all(need)):
        raise of_trucks.sheet.error(f"{cause}: spell them as the docks do")
    if strange:
        of_trucks.sheet.note(cause)
    return np.array([fitting[need] for need in needs])


def _key(text: str) -> str | float:
    """A value without its letter case, spaces and last point, as with types. 1.0 is the same as 1."""
    numbers = set(readings(text.strip()).values())
    if len(numbers) == 1:
        return numbers.pop()
    words = unicodedata.normalize("NFKC", text).casefold().split()
    return " ".join(words).strip(" .")


def _require_one_unit(*headings: str) -> None:
    """A unit that we do not know must be written alike in both headings, or in only one."""
    known = [length_unit(heading) or quantity_unit(heading) for heading in headings]
    in_brackets = [" ".join(_IN_BRACKETS.findall(heading)).casefold() for heading in headings]
    if disagree(*(unit or text for unit, text in zip(known, in_brackets, strict=True))):
        raise InputError("--at-most: {!r} and {!r} have different units".format(*headings))


def _sizes(column: _Column, decimal: str | None) -> Floats:
    """NaN stands for an empty cell, and for one that says that there is no limit."""
    numbers = Numbers(column.sheet, column.cells, decimal)
    sizes = [
        None if word(column.sheet.text(*cell)) in NO_LIMIT else numbers.get(*cell, shared=True) for cell in column.cells
    ]
    return np.array(sizes, dtype=np.float64)
