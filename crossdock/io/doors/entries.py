"""The cells of a table that put trucks at doors, before their names are looked up."""

from collections.abc import Iterator
from typing import NamedTuple

from crossdock.io.doors.vocabulary import FLOWS, PLAN, SIDES
from crossdock.io.tables.dialect import Dialect
from crossdock.io.tables.header import Header, top_rows
from crossdock.io.tables.sheet import Sheet
from crossdock.io.tables.totals import says_total
from crossdock.io.tables.words import keyword

_TRUCKS_AND_DOORS = {"inbound": ("origin", "inbound"), "outbound": ("destination", "outbound")}
"""By side, the fields of its trucks and of its own doors, in a plan that has a column for each side."""
_BY_SIDE = {
    "inbound": "inbound door, in door, strip door, origin door, receiving door",
    "outbound": "outbound door, out door, stack door, destination door, dest door, shipping door",
    "origin": FLOWS["origin"],
    "destination": FLOWS["destination"],
    "door": PLAN["door"],
}
"""The headings of such a plan. One column `door` may serve both sides."""


class Entry(NamedTuple):
    """One truck and one door, as a table spells them. Either may be empty."""

    row: int
    """Where it stands."""
    side: str
    """`inbound`, `outbound`, or empty if the table does not say."""
    truck: str
    """The truck's name."""
    door: str
    """The door's name."""


def entries_under(sheet: Sheet, header: Header) -> Iterator[Entry]:
    """An entry for each row of a `sheet` whose `header` has a truck, a door and perhaps a side."""
    columns = header.columns
    for row in header.filled(sheet):
        if says_total(sheet.text(row, columns.get("side"))):
            continue
        side = ""
        if sheet.text(row, columns.get("side")):
            side = keyword(sheet, row, columns["side"], SIDES)
        yield Entry(row, side, sheet.text(row, columns["truck"]), sheet.text(row, columns["door"]))


def plan_entries(sheet: Sheet, dialect: Dialect) -> list[Entry]:
    """The entries that name a truck, in the plan on a `sheet` that is read by the flags in `dialect`.

    The plan has one column of trucks, or one of origins, one of destinations or both.

    Raises:
        InputError: A column is missing.
    """
    entries = _entries_by_side(sheet, dialect)
    if entries is None:
        entries = list(entries_under(sheet, dialect.columns_for(PLAN).require(sheet, ["truck", "door"])))
    return [entry for entry in entries if entry.truck]


def _entries_by_side(sheet: Sheet, dialect: Dialect) -> list[Entry] | None:
    """Those of a plan with a column for each side, or None if it has one column for all trucks."""
    for row in top_rows(sheet):
        found = dialect.columns_for(_BY_SIDE).fields_in(sheet, row)
        pairs = _pairs_of_columns(found)
        taken = {column for pair in pairs.values() for column in pair}
        plain = dialect.columns_for(PLAN).fields_in(sheet, row)
        if "door" in plain and set(plain.get("truck", [])) - taken:
            return None
        if not pairs:
            continue
        body = Header(row, {}).body(sheet)
        return [
            Entry(own_row, side, sheet.text(own_row, trucks), sheet.text(own_row, doors))
            for side, (trucks, doors) in pairs.items()
            for own_row in body
        ]
    return None


def _pairs_of_columns(found: dict[str, list[int]]) -> dict[str, tuple[int, int]]:
    """By side, the columns of its trucks and of their doors. It is empty unless the `found` fields leave no doubt."""
    shared_doors = found.get("door", [])
    pairs = {}
    for side, (trucks_field, doors_field) in _TRUCKS_AND_DOORS.items():
        trucks, own_doors = found.get(trucks_field, []), found.get(doors_field, [])
        if not trucks or trucks == own_doors:  # a heading such as `Inbound` alone stands over trucks
            trucks, own_doors = trucks or own_doors, []
        doors = [column for column in own_doors if column not in trucks] or shared_doors
        if not trucks:
            continue
        if len(trucks) > 1 or not doors:
            return {}
        pairs[side] = trucks[0], doors
    return _with_one_door_column(pairs)


def _with_one_door_column(pairs: dict[str, tuple[int, list[int]]]) -> dict[str, tuple[int, int]]:
    """Two lists side by side may both call their doors `Door`. The left list then has the left one."""
    left_to_right = sorted(pairs, key=lambda side: pairs[side][0])
    chosen = {}
    for place, side in enumerate(left_to_right):
        trucks, doors = pairs[side]
        if len(doors) not in (1, len(pairs)):
            return {}
        chosen[side] = trucks, doors[place if len(doors) > 1 else 0]
    return chosen
