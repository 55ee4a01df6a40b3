"""Which trucks and doors of a planner's tables are inbound, and which outbound."""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Bools
from crossdock.io.doors.vocabulary import DOOR_SIDES, EITHER, SIDES
from crossdock.io.tables.header import Synonyms
from crossdock.io.tables.unread import UnreadColumns
from crossdock.io.tables.words import keyword_in, some
from crossdock.io.trucks.flows import PALLETS, SOURCE, TARGET
from crossdock.io.trucks.shift import Shift
from crossdock.io.trucks.vocabulary import SIDE

INBOUND, OUTBOUND = SIDES


class Sides(NamedTuple):
    """The sides of a shift's trucks and doors, in the order of their tables."""

    brings: Bools
    """By truck, whether it has freight for another."""
    takes: Bools
    """By truck, whether another has freight for it."""
    is_outbound: Bools
    """By truck."""
    of_doors: list[str]
    """By door: `inbound`, `outbound` or `either`."""

    @property
    def fits(self) -> Bools:
        """By truck and door, whether the door serves the truck's side."""
        doors = np.array(self.of_doors)
        fits: Bools = np.where(self.is_outbound[:, None], doors != INBOUND, doors != OUTBOUND)
        return fits


def sides_of(shift: Shift) -> Sides:
    """The sides in the tables of a `shift`. Where the trucks have none, those that only take freight are outbound.

    Raises:
        InputError: A cell names no side. Or the doors have sides, and that of some truck is not known.
    """
    trucks, docks = shift.trucks, shift.docks
    with_freight = shift.flows[shift.flows[:, PALLETS] > 0]
    brings, takes = (np.isin(np.arange(len(trucks.names)), with_freight[:, end]) for end in (SOURCE, TARGET))
    of_trucks = _listed(trucks.unread, trucks.types, SIDES)
    of_doors = _by_their_minutes(shift, bool(of_trucks)) or _listed(docks.unread, docks.types, DOOR_SIDES)
    of_doors = of_doors or [EITHER] * len(docks.names)
    if of_trucks:
        return Sides(brings, takes, np.array(of_trucks) == OUTBOUND, of_doors)
    unclear = [trucks.names[truck] for truck in np.flatnonzero(brings == takes)]
    if unclear and set(of_doors) != {EITHER}:
        cause = f"the docks have sides, and the flows do not show that of {some(unclear)}"
        raise trucks.sheet.error(f"{cause}: add a column side, with inbound or outbound")
    return Sides(brings, takes, takes & ~brings, of_doors)


def _by_their_minutes(shift: Shift, have_trucks_sides: bool) -> list[str] | None:
    """The sides that a table of minutes shows. One row would also be all that two docks for both sides need."""
    docks = shift.docks
    if docks.sides is None:
        return None
    sheet, count = shift.sheets["docks"], docks.sides.count(INBOUND)
    if len(docks.names) == 2 and not have_trucks_sides:
        sheet.note("both docks were taken to serve all trucks; a column side of the trucks changes that")
        return None
    inbound, outbound = some(docks.names[:count]), some(docks.names[count:])
    sheet.note(f"the inbound docks were taken to be {inbound}, and the outbound ones {outbound}")
    return docks.sides


def _listed(unread: UnreadColumns | None, types: list[str] | None, keywords: Synonyms) -> list[str] | None:
    """The sides in a table's column of that name, or else in its types if those say nothing but sides."""
    column = unread.column_for(SIDE) if unread else None
    if unread is None or column is None:
        sides = [_side(text, keywords) for text in types or ()]
        return sides if sides and all(sides) else None
    sides = []
    for row, _ in unread.read(column):
        text = unread.sheet.text(row, column)
        sides.append(_side(text, keywords))
        if not sides[-1]:
            cause = f"{text!r} is none of {', '.join(keywords)}; if this column is about something else, give"
            raise unread.sheet.error(f"{cause} {unread.flag_without('side')}", row, column)
    return sides


def _side(text: str, keywords: Synonyms) -> str:
    """The side that a cell names, or else an empty text. An empty cell stands for either, where that is one."""
    return keyword_in(text or EITHER, keywords) or ""
