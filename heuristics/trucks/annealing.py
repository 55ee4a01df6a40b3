"""Annealing: Kempe chains rearrange the docked trucks, and insertions change who is docked.

A transfer may be late on the way. It then costs its penalty, and on top a surcharge that grows as the run goes on, so
that a run ends among plans that are in time.
"""

import math
from typing import NamedTuple

from crossdock.arrays import Floats, Ints
from crossdock.heuristics.randomness import Stream, below, uniform
from crossdock.heuristics.trucks.moves import exchange_docks, insert_truck, swap_chain
from crossdock.heuristics.trucks.optional import leave_out
from crossdock.heuristics.trucks.yard import (
    BARRED,
    LATE,
    LATE_ADDED,
    LOGGED,
    Yard,
    copy_docks,
    dock_count,
    fits_storage,
    keep,
    mark_taken_docks,
    shift,
    undo,
)
from crossdock.machine.compiled import inner, kernel
from crossdock.problems.trucks.plan import AWAY

TRIALS = 100
"""The trial moves of one iteration, which all have the same temperature."""

# The entries of `Annealer.figures`.
COST = 0
"""The cost of the present plan, with each late transfer at its penalty but without the surcharge."""
BEST = 1
"""The least cost so far of a plan without a late transfer."""
TEMPERATURE = 2
"""In units of cost."""
COOLING = 3
"""The factor by which the temperature falls after each iteration."""
SURCHARGE = 4
"""What a move is charged for each late transfer that it adds, and credited for each that it ends."""
STIFFENING = 5
"""The factor by which the surcharge grows after each iteration."""
LEFT_OUT = 6
"""The part of `COST` that is for optional transfers that find no room in the storage."""
FIGURES = 7
"""How many entries there are."""

# A trial draws a truck, a dock, and a number from 0 to 1 that chooses the move.
_INSERT_BELOW = 0.1
"""Below this, a docked truck is inserted at the dock. A waiting truck always is."""
_EXCHANGE_BELOW = 0.15
"""From there up to this, the two docks exchange all their trucks. Above it they swap a Kempe chain."""
_TURN_AWAY_UP_TO = 0.3
"""A truck that has drawn its own dock is turned away up to this. Above it, the trial does nothing."""

_NOBODY = -1


class Annealer(NamedTuple):
    """What annealing needs beside the yard, which holds the present plan."""

    figures: Floats
    """The numbers `COST` to `LEFT_OUT`."""
    best: Ints
    """By truck, its dock or `AWAY` in the plan that costs `figures[BEST]`."""
    stream: Stream
    """The random numbers."""
    choices: Ints
    """Trucks by docks. Each row begins with the docks that the truck may have."""
    choice_counts: Ints
    """By truck, how many those are, or 1 if there are none."""


@kernel
def anneal(yard: Yard, annealer: Annealer, iterations: int, halt: Ints) -> None:
    """Try random moves, keep those that Metropolis's rule accepts, and cool after each iteration.

    Between trials no two rivals share a dock, types and rules are kept, the storage holds, and `figures[COST]` is the
    yard's cost. The best plan also has no late transfer, and so is feasible.

    Args:
        yard: The present plan, which is changed.
        annealer: The best plan and the figures, which are kept up to date.
        iterations: How many to do, each of `TRIALS` trials.
        halt: Once it is set, no other trial begins.
    """
    figures, stream = annealer.figures, annealer.stream
    trucks = len(yard.docks)
    for _ in range(iterations):
        for _ in range(TRIALS):
            if halt[0]:
                return
            truck = below(stream, trucks)
            dock = annealer.choices[truck, below(stream, annealer.choice_counts[truck])]
            draw = uniform(stream)
            home = yard.docks[truck]
            if dock == home:
                if draw > _TURN_AWAY_UP_TO:
                    continue
                dock = AWAY

            if home == AWAY or dock == AWAY or draw < _INSERT_BELOW:
                change = _insert_and_refill(yard, annealer, truck, dock)
            elif draw < _EXCHANGE_BELOW:
                change = exchange_docks(yard, home, dock)
            else:
                change = swap_chain(yard, truck, dock)
            _keep_or_undo(yard, annealer, change)
        figures[TEMPERATURE] *= figures[COOLING]
        figures[SURCHARGE] *= figures[STIFFENING]


@inner
def _keep_or_undo(yard: Yard, annealer: Annealer, change: float) -> None:
    """End the move under way by Metropolis's rule, and note the plan if it is the best so far."""
    figures = annealer.figures
    charged = change + figures[SURCHARGE] * yard.tally[LATE_ADDED]
    tolerated = -figures[TEMPERATURE] * math.log(1.0 - uniform(annealer.stream))
    # At best the move makes room for all that is left out, so most moves fail without a look at the storage.
    if charged - figures[LEFT_OUT] > tolerated or yard.tally[BARRED] or not fits_storage(yard):
        undo(yard)
        return
    more_left_out = leave_out(yard) - figures[LEFT_OUT]
    if charged + more_left_out > tolerated:
        undo(yard)
        return
    keep(yard)
    figures[COST] += change + more_left_out
    figures[LEFT_OUT] += more_left_out
    if figures[COST] < figures[BEST] and yard.tally[LATE] == 0:
        figures[BEST] = figures[COST]
        copy_docks(yard.docks, annealer.best)


@inner
def _insert_and_refill(yard: Yard, annealer: Annealer, truck: int, dock: int) -> float:
    """Put a truck at a dock, or turn it away, and use the room that this makes. Returns the change in cost.

    Those who lose their dock look for another. Then one waiting rival of each truck that moved does.
    """
    change = shift(yard, truck, AWAY) if dock == AWAY else insert_truck(yard, truck, dock)
    moved = yard.tally[LOGGED]
    for row in range(moved - 1):  # the truck itself was shifted last
        change += _admit(yard, annealer, yard.log[row, 0])
    for row in range(moved):
        rival = _waiting_rival(yard, annealer.stream, yard.log[row, 0], truck)
        if rival != _NOBODY:
            change += _admit(yard, annealer, rival)
    return change


@inner
def _waiting_rival(yard: Yard, stream: Stream, truck: int, excluded: int) -> int:
    """One of the truck's rivals that has no dock, looked for from a random one on, or else `_NOBODY`."""
    first = yard.rival_starts[truck]
    count = yard.rival_starts[truck + 1] - first
    if count == 0:
        return _NOBODY
    offset = below(stream, count)
    for step in range(count):
        rival: int = yard.rivals[first + _wrapped(offset + step, count)]
        if yard.docks[rival] == AWAY and rival != excluded:
            return rival
    return _NOBODY


@inner
def _admit(yard: Yard, annealer: Annealer, truck: int) -> float:
    """Give a waiting truck the first free dock that pays, from a random one on. Returns the change in cost."""
    docks = dock_count(yard)
    mark_taken_docks(yard, truck)
    offset = below(annealer.stream, docks)
    for step in range(docks):
        dock = _wrapped(offset + step, docks)
        if yard.taken[dock]:
            continue
        late_before, barred_before = yard.tally[LATE_ADDED], yard.tally[BARRED]
        change = shift(yard, truck, dock)
        late_added = yard.tally[LATE_ADDED] - late_before
        if change + annealer.figures[SURCHARGE] * late_added < 0:
            return change
        # Only this one shift is taken back. `undo` would take back the whole move.
        yard.docks[truck] = AWAY
        yard.tally[LATE_ADDED], yard.tally[BARRED] = late_before, barred_before
        yard.tally[LOGGED] -= 1
    return 0.0


@inner
def _wrapped(index: int, count: int) -> int:
    """`index % count` for an index below twice the count, without the cost of a division."""
    return index if index < count else index - count
