"""A problem of trucks with time windows from a planner's tables."""

import math

from crossdock.arrays import Floats
from crossdock.errors import InputError, at
from crossdock.io.tables.words import like_more
from crossdock.io.trucks.fits import fits_of
from crossdock.io.trucks.flows import PALLETS, SOURCE, TARGET, backward_flows
from crossdock.io.trucks.shift import Shift
from crossdock.io.trucks.types import types_of
from crossdock.problems.trucks.problem import TruckProblem


def with_time_windows(shift: Shift) -> TruckProblem:
    """The problem in the tables of a `shift`. Raises an `InputError` if they, or its options, do not make one."""
    trucks, docks, options = shift.trucks, shift.docks, shift.options
    if options.trip_load is not None:
        raise InputError("--trip-load is for trucks that may wait, whose table has a column duration")
    if "flows" not in shift.sheets and options.capacity is not None:
        raise InputError("--capacity limits the pallets in store, and there are no flows: give --flows FILE")
    if options.capacity is None and shift.flows[:, PALLETS].any():
        shift.sheets["flows"].note("the storage has no limit; --capacity sets one")
    fits = fits_of(trucks, docks, options.match, options.at_most)
    rules = shift.rules()
    truck_types, dock_types = types_of(trucks, docks)
    windows = trucks.in_one_shift(shift.flows, options.day_starts)
    _note_backward_flows(shift, windows)
    penalties = _truck_penalties(shift)
    notes = shift.notes()
    with at(shift.main.source):
        return TruckProblem(
            windows,
            shift.flows,
            docks.minutes,
            docks.costs,
            math.inf if options.capacity is None else options.capacity,
            shift.name,
            trucks=trucks.names,
            docks=docks.names,
            first_day=trucks.stays.first_day,
            notes=notes,
            truck_penalties=penalties,
            truck_types=truck_types,
            dock_types=dock_types,
            rules=rules,
            fits=None if fits.all() else fits,
            buffer=options.buffer or 0.0,
        )


def _truck_penalties(shift: Shift) -> list[float]:
    """Those in the table. The others are the given one, or else 0 if there is freight and 1 if there is none."""
    trucks, given = shift.trucks, shift.penalty_for_trucks()
    has_freight = shift.flows[:, PALLETS].any()
    missing = trucks.penalties.count(None)
    default = float(not has_freight) if given is None else given
    if missing and not has_freight:
        which = "a truck" if missing == len(trucks.names) else "a truck without a penalty"
        trucks.sheet.note(f"there are no flows, so turning away {which} costs {default:.12g}")
    return [default if penalty is None else penalty for penalty in trucks.penalties]


def _note_backward_flows(shift: Shift, windows: Floats) -> None:
    backward = backward_flows(shift.flows, windows)
    if len(backward):
        sender, receiver = (shift.trucks.names[int(backward[0, end])] for end in (SOURCE, TARGET))
        cause = f"{receiver!r} leaves before {sender!r} brings its freight, so that cannot be transferred"
        shift.sheets["flows"].note(cause + like_more(len(backward), "pairs"))
