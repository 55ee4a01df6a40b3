"""What a truck's flows cost at least at each door of its side."""

from contextlib import suppress

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.errors import OutOfTimeError
from crossdock.problems.checkpoints import Checkpoint, row_blocks
from crossdock.problems.doors.side import Side
from crossdock.relaxations.doors.measures import Measure

_MOST_MARKS = 1024
"""The most amounts of room at which a truck's flow is looked at. Fewer would be quicker, and lose more."""
_ROUNDING = 1e-12
"""Rooms are raised and flows lowered by this share, so that rounding cannot lift a cost."""


def least_costs(
    side: Side, other: Side, distances: Floats, other_measures: list[Measure], checkpoint: Checkpoint
) -> Floats:
    """By truck and door of one side, a lower bound on the cost of the truck's flows in any plan that puts it there.

    Args:
        side: The side whose trucks and doors are meant.
        other: The other side. Its door rules count.
        distances: This side's doors by the other side's. They are the dock's own, or what is left of them.
        other_measures: The limits on the other side's doors.
        checkpoint: If it ends the work, the costs that are not finished stay lower.
    """
    costs = np.outer(side.freight, distances.min(axis=1))
    with suppress(OutOfTimeError):
        for measure in other_measures:
            _raise_by_room(costs, side, other, distances, measure, checkpoint)
        if other.rules:
            _raise_by_rules(costs, side, other, distances, checkpoint)
    return costs


def _raise_by_room(
    costs: Floats, side: Side, other: Side, distances: Floats, measure: Measure, checkpoint: Checkpoint
) -> None:
    """Raise the costs to those of partners that fill the nearest doors, as if they could be split among them.

    A partner that has only one door to go to stands there. All other flow goes as far as the nearest door. Each further
    stretch is paid by the flow for which the doors so far have no room.
    """
    checkpoint()
    is_fixed = other.allowed.sum(axis=1) == 1
    fixed_doors = other.allowed[is_fixed].argmax(axis=1)
    taken = np.bincount(fixed_doors, measure.weights[is_fixed], other.doors)
    room = np.maximum(0.0, measure.room - taken * (1 - _ROUNDING))
    marks, stretches = _stretches(distances, room, checkpoint)
    to_fixed, to_nearest = distances[:, fixed_doors].T, distances.min(axis=1)
    weights = measure.weights[~is_fixed]

    for block in row_blocks(side.trucks, checkpoint):
        free_flows = side.flows[block][:, ~is_fixed]
        volumes = free_flows.sum(axis=1)
        served = np.array([most_flow(flows, weights, marks * (1 + _ROUNDING)) for flows in free_flows])
        going_further = np.maximum(0.0, volumes[:, None] * (1 - _ROUNDING) - served)
        found = side.flows[block][:, is_fixed] @ to_fixed + np.outer(volumes, to_nearest) + going_further @ stretches
        costs[block] = np.maximum(costs[block], found)


def _stretches(distances: Floats, room: Floats, checkpoint: Checkpoint) -> tuple[Floats, Floats]:
    """Marks, which are ascending amounts of room, and by mark and own door the stretch that begins at the mark.

    Seen from a door, fill the other side's doors from the nearest on. The partners within a mark's room carry at most
    `most_flow`, so the rest of the flow goes at least as far as the first door that the mark does not fill. The stretch
    is how much further that door is than the one for the mark before.
    """
    by_distance: list[Ints] = [np.argsort(distances[block]) for block in row_blocks(len(distances), checkpoint)]
    order = np.concatenate(by_distance)
    room_so_far = room[order[:, :-1]].cumsum(axis=1)
    sample = room_so_far[:: 1 + room_so_far.size // _MOST_MARKS**2]
    # Sums that differ by rounding alone share a mark, which lies a little above them all.
    marks = np.unique(np.round(sample[sample < 1], 10)) + 1e-10
    if len(marks) > _MOST_MARKS:
        marks = marks[np.linspace(0, len(marks) - 1, _MOST_MARKS).astype(np.int64)]

    checkpoint()
    ascending = np.take_along_axis(distances, order, axis=1)
    full_doors = np.array([np.searchsorted(own, marks, side="right") for own in room_so_far])
    reached = np.take_along_axis(ascending, full_doors, axis=1)
    return marks, np.diff(reached, axis=1, prepend=ascending[:, :1]).T


def most_flow(flows: Floats, weights: Floats, room: Floats) -> Floats:
    """For each amount of room, the most of one truck's flow that partners within it can have: a fractional knapsack."""
    partners = np.flatnonzero(flows)
    partners = partners[np.argsort(weights[partners] / flows[partners])]
    room_taken = np.append(0, weights[partners].cumsum())
    flow_served = np.append(0, flows[partners].cumsum())
    most: Floats = np.interp(room, room_taken, flow_served)
    return most


def _raise_by_rules(costs: Floats, side: Side, other: Side, distances: Floats, checkpoint: Checkpoint) -> None:
    """Raise the costs to those of partners that each stand at the nearest door that their rules allow."""
    to_partner = np.tile(distances.min(axis=1), (other.trucks, 1))
    for partner in {rule.truck for rule in other.rules}:
        checkpoint()
        if other.allowed[partner].any():
            to_partner[partner] = distances[:, other.allowed[partner]].min(axis=1)
    for block in row_blocks(side.trucks, checkpoint):
        costs[block] = np.maximum(costs[block], side.flows[block] @ to_partner)
