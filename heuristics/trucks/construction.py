"""First come, first served; and from a plan with late transfers to one without."""

import math

import numpy as np

from crossdock.arrays import Ints
from crossdock.compiled import kernel
from crossdock.heuristics.trucks.moves import swap_chain
from crossdock.heuristics.trucks.yard import (
    LATE,
    LATER,
    Yard,
    dock_count,
    fits_storage,
    is_free,
    keep,
    shift,
    undo,
)
from crossdock.problems.trucks.plan import AWAY
from crossdock.problems.trucks.problem import TruckProblem


@kernel
def _admit_in_turn(yard: Yard, waiting: Ints, in_time: bool) -> float:
    total = 0.0
    for truck in waiting:
        for dock in range(dock_count(yard)):
            if is_free(yard, truck, dock):
                change = shift(yard, truck, dock)
                if in_time and yard.tally[LATER]:
                    undo(yard)
                    continue
                if fits_storage(yard):
                    keep(yard)
                    total += change
                undo(yard)
                break
    return total


def first_come_first_served(problem: TruckProblem, yard: Yard, in_time: bool) -> float:
    """Each waiting truck takes the first free dock, or the first with no late transfer. Returns the change in cost."""
    order = np.argsort(problem.arrivals, kind="stable")
    return _admit_in_turn(yard, order[yard.docks[order] == AWAY], in_time)


@kernel
def _hurry(yard: Yard, trucks: Ints) -> None:
    """Move each truck along the cheapest chain that leaves fewer late transfers, if there is one."""
    for truck in trucks:
        best, least = AWAY, math.inf
        for dock in range(dock_count(yard)):
            change = math.inf if dock == yard.docks[truck] else swap_chain(yard, truck, dock)
            if yard.tally[LATER] < 0 and change < least:
                best, least = dock, change
            undo(yard)
        if best != AWAY:
            swap_chain(yard, truck, best)
            keep(yard)


def repair(problem: TruckProblem, yard: Yard) -> None:
    """Where other docks do not help, turn away the truck with less at stake, and offer the waiting a dock again."""
    links, docks = problem.links, yard.docks
    late = np.flatnonzero(problem.late(docks))
    _hurry(yard, np.append(links.source[late], links.target[late]))
    late = np.flatnonzero(problem.late(docks))
    for pair in zip(links.source[late], links.target[late], strict=True):
        if AWAY not in docks[list(pair)]:
            docks[min(pair, key=lambda truck: problem.stakes[truck])] = AWAY
    yard.tally[LATE] = 0
    if len(late):
        first_come_first_served(problem, yard, in_time=True)
