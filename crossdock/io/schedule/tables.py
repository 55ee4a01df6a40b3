"""A schedule problem from a planner's tables, whose trucks have durations."""

import math

import numpy as np

from crossdock.arrays import Floats
from crossdock.errors import InputError, at
from crossdock.io.doors.vocabulary import EITHER
from crossdock.io.schedule.sides import INBOUND, OUTBOUND, Sides, sides_of
from crossdock.io.tables.words import like_more
from crossdock.io.trucks.fits import fits_of
from crossdock.io.trucks.flows import PALLETS, SOURCE, TARGET
from crossdock.io.trucks.shift import Shift
from crossdock.io.trucks.types import types_of
from crossdock.problems.counts import counted
from crossdock.problems.schedule.problem import ScheduleProblem
from crossdock.problems.trucks.rules import DockRule, allowed_by_rules, fitting_types

_SLIVER = 1e-6
"""Seconds. A trip that rounding has made longer by less is not rounded up."""


def schedule_of(shift: Shift) -> ScheduleProblem:
    """The problem in the tables of a `shift`. Raises an `InputError` if they, or its options, do not make one."""
    trucks, docks, options = shift.trucks, shift.docks, shift.options
    if options.capacity is not None:
        cause = "these trucks have durations, and a schedule's storage has no limit"
        raise InputError(f"--capacity needs time windows, as with {trucks.unread.flag_without('duration')}: {cause}")
    sides = sides_of(shift)
    fits = sides.fits & fits_of(trucks, docks, options.match, options.at_most)
    rules = shift.rules()
    truck_types, dock_types = types_of(trucks, docks)
    fits &= fitting_types(truck_types, dock_types or [""] * len(docks.names)) & allowed_by_rules(rules, *fits.shape)
    times, flows, penalties = _times(shift), _between_two_trucks(shift), _truck_penalties(shift, sides, rules)
    if np.ptp(docks.costs):
        shift.sheets["docks"].note(
            "the costs a minute were not used, since a schedule pays only for lateness and freight"
        )

    # The problem counts the inbound trucks and doors first.
    truck_order = np.argsort(sides.is_outbound, kind="stable")
    door_sides = np.array(sides.of_doors)
    are_shared = EITHER in sides.of_doors or len(set(sides.of_doors)) == 1
    inbound_doors = outbound_doors = door_order = np.arange(len(docks.names))
    if not are_shared:
        _require_freight_to_go_out(shift, flows, sides)
        inbound_doors, outbound_doors = np.flatnonzero(door_sides == INBOUND), np.flatnonzero(door_sides == OUTBOUND)
        door_order = np.append(inbound_doors, outbound_doors)
    flows[:, [SOURCE, TARGET]] = np.argsort(truck_order)[flows[:, [SOURCE, TARGET]].astype(np.int64)]
    # In whole seconds, so that all starts can be shown on a clock.
    minutes = np.ceil(60 * docks.minutes - _SLIVER) / 60
    notes = shift.notes()
    with at(shift.main.source):
        return ScheduleProblem(
            times[~sides.is_outbound],
            times[sides.is_outbound],
            flows,
            minutes[np.ix_(inbound_doors, outbound_doors)],
            math.inf if options.trip_load is None else options.trip_load,
            shift.name,
            shared_doors=are_shared,
            buffer=options.buffer or 0.0,
            truck_penalties=penalties[truck_order],
            fits=fits[np.ix_(truck_order, door_order)],
            trucks=[trucks.names[truck] for truck in truck_order],
            doors=[docks.names[door] for door in door_order],
            has_clock=trucks.stays.unit != 1,
            first_day=trucks.stays.first_day,
            notes=notes,
        )


def _times(shift: Shift) -> Floats:
    """A row for each truck, as the problem takes it. One without a departure is late as soon as it waits."""
    trucks, durations = shift.trucks, shift.trucks.durations
    arrivals, expected, latest = trucks.in_one_shift(shift.flows, shift.options.day_starts).T
    is_open = np.isnan(expected)
    if is_open.all():
        trucks.sheet.note("has durations and no departures, so each minute that a truck waits costs 1")
    else:
        without = f", as does each minute of waiting for the {counted(int(is_open.sum()), 'truck')} without one"
        without = without if is_open.any() else ""
        trucks.sheet.note(
            f"has durations, so trucks may wait: each minute after a departure costs 1{without}; "
            f"with {trucks.unread.flag_without('duration')}, each has its dock from its arrival to its departure"
        )
    expected = np.where(is_open, arrivals + durations, expected)
    return np.column_stack([arrivals, expected, np.where(np.isnan(latest), np.inf, latest), durations])


def _between_two_trucks(shift: Shift) -> Floats:
    flows = shift.flows
    to_itself = flows[:, SOURCE] == flows[:, TARGET]
    if to_itself.any():
        count, pallets = to_itself.sum(), flows[to_itself, PALLETS].sum()
        shift.sheets["flows"].note(f"flows from a truck to itself were dropped: {count}, with {pallets:.12g} pallets")
    kept: Floats = flows[~to_itself & (flows[:, PALLETS] > 0)]
    return kept


def _truck_penalties(shift: Shift, sides: Sides, rules: list[DockRule]) -> Floats:
    """A truck without a penalty must be served, unless it only brings freight, which it then stands to miss."""
    given = shift.penalty_for_trucks()
    usual = np.where(sides.brings & ~sides.takes, 0.0, math.inf if given is None else given)
    own = np.array(shift.trucks.penalties, dtype=np.float64)  # NaN where the table has none
    penalties = np.where(np.isnan(own), usual, own)
    penalties[[rule.truck for rule in rules if rule.kind == "fixed"]] = math.inf
    return penalties


def _require_freight_to_go_out(shift: Shift, flows: Floats, sides: Sides) -> None:
    source, target = flows[:, [SOURCE, TARGET]].T.astype(np.int64)
    wrong = np.flatnonzero(sides.is_outbound[source] | ~sides.is_outbound[target])
    if len(wrong):
        sender, receiver = (shift.trucks.names[ends[wrong[0]]] for ends in (source, target))
        cause = f"the flow from {sender!r} to {receiver!r} does not go from an inbound truck to an outbound one"
        raise shift.sheets["flows"].error(cause + like_more(len(wrong)))
