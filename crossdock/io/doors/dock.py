"""A dock's doors with their distances and limits, from whichever tables and flags describe them."""

import math
from typing import NamedTuple

from crossdock.arrays import Floats, is_whole
from crossdock.errors import InputError
from crossdock.io.doors.doors import Doors, distances_between, doors_in_words, read_doors, read_pairs
from crossdock.io.doors.options import DockOptions
from crossdock.io.doors.vocabulary import EITHER
from crossdock.io.tables.dialect import Dialect
from crossdock.io.tables.sheet import Sheet
from crossdock.io.tables.units import disagree, quantity_unit
from crossdock.io.tables.unread import UnreadColumns, quantities_in
from crossdock.io.tables.wording import terms
from crossdock.problems.doors.floor import SPACINGS_WIDE, Floor, shaped_dock
from crossdock.problems.doors.problem import MAX_DOORS
from crossdock.problems.flexible.freeing import require_few_doors

_LIMIT_WORDS = {"capacity", "max", "most", "limit", "slots", "positions", "spaces", "throughput"}
_TRUCK_WORDS = {"trucks", "trailers", "vehicles", "lorries"}
_MOST_TRUCKS = 20
"""A column with larger numbers is not taken for the most trucks at a door."""
_SLACK_BELOW = 1e9
"""A slack in percent must be less than this."""


class Dock(NamedTuple):
    """All of a door problem but its trucks."""

    inbound: Doors
    """The doors at which the origins are unloaded."""
    outbound: Doors
    """The doors at which the destinations are loaded."""
    distances: Floats
    """Inbound doors by outbound doors."""
    floor: Floor | None
    """Where the doors are, if that is known of them all."""
    unread: UnreadColumns | None = None
    """The other columns of the table of doors, if there is one."""


def dock_from(sheets: dict[str, Sheet], options: DockOptions, dialect: Dialect, flows: Sheet) -> Dock:
    """The dock that the tables of doors and distances describe, or else the flags for its shape.

    Args:
        sheets: By name, the tables that are in use.
        options: The user's settings.
        dialect: The user's flags for reading tables.
        flows: The table of flows, which an error names if there are no doors at all.

    Raises:
        InputError: The dock is described twice or not at all, or one of its tables is wrong.
    """
    if "doors" not in sheets and "distances" not in sheets:
        if options.inbound_doors is None or options.outbound_doors is None:
            raise flows.error(
                "there are no doors: give --doors FILE, or --shape with --inbound-doors and --outbound-doors"
            )
        return _from_shape(options, options.inbound_doors, options.outbound_doors)
    if geometry := options.given("shape", "inbound_doors", "outbound_doors", "spacing", "width"):
        raise InputError(
            f"{geometry[0]} lays out a dock, and so does the table of doors or distances: give one of them"
        )
    if "doors" in sheets:
        return _from_doors(sheets["doors"], sheets.get("distances"), dialect, bool(options.either))
    return _from_distances_alone(sheets["distances"], dialect, bool(options.either))


def _from_shape(options: DockOptions, inbound_count: int, outbound_count: int) -> Dock:
    spacing = 1.0 if options.spacing is None else options.spacing
    width = SPACINGS_WIDE * spacing if options.width is None else options.width
    inbound = Doors([f"IN{door + 1}" for door in range(inbound_count)])
    outbound = Doors([f"OUT{door + 1}" for door in range(outbound_count)])
    if options.either:
        inbound, outbound = _on_both_sides(inbound.names + outbound.names)
    shape = options.shape or "I"
    floor, distances = shaped_dock(shape, inbound_count, outbound_count, spacing, width, either=bool(options.either))
    return Dock(inbound, outbound, distances, floor)


def _on_both_sides(names: list[str]) -> tuple[Doors, Doors]:
    """The two sides of a dock whose doors, with these `names`, all serve either direction."""
    distinct = list(dict.fromkeys(names))
    require_few_doors(len(distinct))
    every_door = list(range(len(distinct)))
    return Doors(distinct, either=every_door), Doors(distinct, either=every_door)


def _from_doors(door_sheet: Sheet, distance_sheet: Sheet | None, dialect: Dialect, all_either: bool) -> Dock:
    need_positions = distance_sheet is None
    inbound, outbound, unread = read_doors(door_sheet, dialect, need_positions, all_either)
    floor = Floor(tuple(inbound.positions), tuple(outbound.positions))
    if distance_sheet is None:
        return Dock(inbound, outbound, floor.rectilinear(), floor, unread)
    pairs = read_pairs(distance_sheet, dialect, {*inbound.names, *outbound.names})
    distances = distances_between(distance_sheet, pairs, inbound, outbound)
    are_all_placed = all(len(doors.positions) == len(doors.names) for doors in (inbound, outbound))
    return Dock(inbound, outbound, distances, floor if are_all_placed else None, unread)


def _from_distances_alone(sheet: Sheet, dialect: Dialect, all_either: bool) -> Dock:
    """The first door of each pair is inbound and the second outbound, unless they all serve either direction."""
    pairs = read_pairs(sheet, dialect, doors=())
    inbound = Doors(list(dict.fromkeys(first for first, _ in pairs)))
    outbound = Doors(list(dict.fromkeys(second for _, second in pairs)))
    if not 0 < max(len(inbound.names), len(outbound.names)) <= MAX_DOORS:
        raise sheet.error(f"a side must have 1 to {MAX_DOORS:,} doors")
    to_itself = {first: distance for (first, second), distance in pairs.items() if first == second}
    if all_either:
        for door in filter(to_itself.get, to_itself):
            raise sheet.error(f"door {door!r} is {to_itself[door]:g} from itself; --either needs a name for each door")
        inbound, outbound = _on_both_sides(inbound.names + outbound.names)
        sheet.note(f"gave {doors_in_words(len(inbound.names), EITHER)}")
    elif 0 in to_itself.values():
        raise sheet.error("it has every door on both edges, so give --doors to say which are inbound, or --either")
    else:
        sheet.note(f"gave {len(inbound.names)} inbound and {len(outbound.names)} outbound doors")
    return Dock(inbound, outbound, distances_between(sheet, pairs, inbound, outbound), floor=None)


def ask_about_limits(unread: UnreadColumns, options: DockOptions, total_flow: float) -> None:
    """Raise an `InputError` if the doors lack a limit that one of their `unread` columns could hold.

    A column of numbers could hold the capacities if its heading hints at them, or if it has room for the `total_flow`.
    A limit that the `options` give is not missing.
    """

    def could_be_most_trucks(heading: str, texts: list[str]) -> bool:
        words = terms(heading)
        is_hinted = words & _TRUCK_WORDS or (words & _LIMIT_WORDS and not unread.lacks("capacity"))
        has_no_limit = unread.lacks("capacity") and not options.given("capacity", "slack")
        numbers = quantities_in(heading, texts)
        is_a_count = bool(numbers) and all(number.is_integer() and number <= _MOST_TRUCKS for number in numbers)
        return is_a_count and bool(is_hinted or has_no_limit)

    def could_be_capacities(heading: str, texts: list[str]) -> bool:
        numbers = quantities_in(heading, texts)
        is_hinted = terms(heading) & _LIMIT_WORDS or quantity_unit(heading)
        return bool(numbers) and not terms(heading) & _TRUCK_WORDS and bool(is_hinted or sum(numbers) >= total_flow)

    if not options.given("capacity", "slack"):
        unread.ask("capacity", "the doors' capacities", could_be_capacities)
    if options.max_trucks is None:
        unread.ask("max_trucks", "the most trucks at each door", could_be_most_trucks)


def apply_limits(doors: Doors, options: DockOptions, flows: Floats, sheet: Sheet, from_table: bool) -> None:
    """Give the doors of one side the limits that the flags set.

    Args:
        doors: They are changed.
        options: The user's settings.
        flows: Origins by destinations. A slack is measured against their sum.
        sheet: The table of flows, which an error names if there is no limit at all.
        from_table: Whether the doors come from a table of doors, which alone may leave them without any limit.

    Raises:
        InputError: A limit is given twice or in another unit than the flows, none is given, or the slack is wrong.
    """
    capacity_flags = options.given("capacity", "slack")
    table_has_capacities = any(map(math.isfinite, doors.capacity))
    if len(capacity_flags) > 1 or (capacity_flags and table_has_capacities):
        raise InputError("give the capacities once: in the table of doors, by --capacity or by --slack")
    if options.max_trucks is not None and any(map(math.isfinite, doors.max_trucks)):
        raise InputError("give the most trucks once: in the table of doors or by --max-trucks")
    if not (from_table or capacity_flags or options.max_trucks is not None):
        raise sheet.error("one door would take every truck: give --capacity, --slack or --max-trucks")
    if table_has_capacities and disagree(sheet.unit, doors.capacity_unit):
        units = f"its unit is the {sheet.unit}, and that of the doors' capacities is the {doors.capacity_unit}"
        raise sheet.error(f"{units}: convert one of them, or give --columns capacity=none to do without capacities")
    count = len(doors.names)
    if options.capacity is not None:
        doors.capacity = [options.capacity] * count
    if options.slack is not None:
        share_of_the_doors = count - len(doors.either) / 2  # a door for either direction counts half for each side
        doors.capacity = [_capacity_with(options.slack, flows, share_of_the_doors)] * count
    if options.max_trucks is not None:
        doors.max_trucks = [options.max_trucks] * count


def _capacity_with(slack: float, flows: Floats, doors: float) -> float:
    if not 0 <= slack < _SLACK_BELOW:
        raise InputError(f"the slack is a percentage from 0, not {slack:g}")
    capacity = float(flows.sum()) * (100 + slack) / (100 * doors)
    if is_whole(flows):
        return math.floor(capacity) + 1  # as the benchmarks' generator rounds it
    return capacity
