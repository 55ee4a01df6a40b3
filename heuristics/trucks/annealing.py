"""Annealing: Kempe chains rearrange the docked trucks, and insertions change who is docked."""

import math
from typing import NamedTuple

from crossdock.arrays import Floats, Ints
from crossdock.compiled import inner, kernel
from crossdock.heuristics.randomness import Stream, below, uniform
from crossdock.heuristics.trucks.moves import exchange_docks, insert_truck, swap_chain
from crossdock.heuristics.trucks.yard import (
    LATE,
    LATER,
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
from crossdock.problems.trucks.plan import AWAY

TRIALS = 100
"""In one iteration."""
COST, BEST, TEMPERATURE, COOLING, SURCHARGE, STIFFENING = range(6)
"""A late transfer is charged more and more as a run goes on."""


class Annealer(NamedTuple):
    figures: Floats
    best: Ints
    taken: Ints
    """By dock, scratch."""
    stream: Stream


@inner
def _admit(yard: Yard, annealer: Annealer, truck: int) -> float:
    """Give a waiting truck a random free dock, if that pays."""
    taken, docks = annealer.taken, dock_count(yard)
    mark_taken_docks(yard, truck, taken)
    offset = below(annealer.stream, docks)
    for step in range(offset - docks, offset):
        dock = step if step >= 0 else step + docks
        if not taken[dock]:
            later = yard.tally[LATER]
            change = shift(yard, truck, dock)
            if change + annealer.figures[SURCHARGE] * (yard.tally[LATER] - later) < 0:
                return change
            yard.docks[truck], yard.tally[LATER] = AWAY, later
            yard.tally[LOGGED] -= 1
    return 0.0


@inner
def _insert_and_refill(yard: Yard, annealer: Annealer, truck: int, dock: int) -> float:
    """Those who lose their dock look for another. Then one waiting rival of each truck that moved does."""
    change = shift(yard, truck, AWAY) if dock == AWAY else insert_truck(yard, truck, dock)
    moved = yard.tally[LOGGED]
    for row in range(2 * moved):
        waiting = yard.log[row % moved, 0]
        first, rivals = yard.rival_starts[waiting], yard.rival_starts[waiting + 1] - yard.rival_starts[waiting]
        if row >= moved and rivals:
            offset = below(annealer.stream, rivals)
            for step in range(offset - rivals, offset):
                waiting = yard.rivals[first + (step if step >= 0 else step + rivals)]
                if yard.docks[waiting] == AWAY and waiting != truck:
                    break
        if yard.docks[waiting] == AWAY and waiting != truck:
            change += _admit(yard, annealer, waiting)
    return change


@kernel
def anneal(yard: Yard, annealer: Annealer, iterations: int, halt: Ints) -> None:
    figures, stream, docks = annealer.figures, annealer.stream, dock_count(yard)
    for _ in range(iterations):
        for _ in range(TRIALS):
            if halt[0]:
                return
            truck, dock, draw = below(stream, len(yard.docks)), below(stream, docks), uniform(stream)
            now = yard.docks[truck]
            if now == dock and draw > 0.3:
                continue
            if draw < 0.1 or now in (AWAY, dock):
                change = _insert_and_refill(yard, annealer, truck, AWAY if now == dock else dock)
            elif draw < 0.15:
                change = exchange_docks(yard, now, dock)
            else:
                change = swap_chain(yard, truck, dock)
            felt = change + figures[SURCHARGE] * yard.tally[LATER]
            if felt <= -figures[TEMPERATURE] * math.log(1.0 - uniform(stream)) and fits_storage(yard):
                keep(yard)
                figures[COST] += change
                if figures[COST] < figures[BEST] and not yard.tally[LATE]:
                    figures[BEST] = figures[COST]
                    copy_docks(yard.docks, annealer.best)
            else:
                undo(yard)
        figures[TEMPERATURE] *= figures[COOLING]
        figures[SURCHARGE] *= figures[STIFFENING]
