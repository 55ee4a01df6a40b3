"""First come, first served; and from a plan with late transfers to one without."""

import math
from functools import partial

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
    has_slow_moves,
    keep,
    mark_taken_docks,
    shift,
    undo,
)
from crossdock.job import Job
from crossdock.problems.trucks.plan import AWAY
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.set_up import with_grace
from crossdock.threads import run_haltable


@kernel
def _admit_in_turn(yard: Yard, waiting: Ints, in_time: bool, taken: Ints, halt: Ints) -> float:
    total = 0.0
    for truck in waiting:
        if halt[0]:
            break
        mark_taken_docks(yard, truck, taken)
        for dock in range(dock_count(yard)):
            if not taken[dock]:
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


def first_come_first_served(problem: TruckProblem, yard: Yard, job: Job, in_time: bool) -> float:
    """Each waiting truck takes the first free dock. Returns the change in cost.

    Args:
        problem: The instance.
        yard: The plan so far, which is changed.
        job: Once it is halted and the grace is over, the trucks that still wait stay away.
        in_time: Pass over the docks that would make a transfer late.
    """
    order = np.argsort(problem.arrivals, kind="stable")
    waiting = order[yard.docks[order] == AWAY]
    taken = np.zeros(len(problem.docks) + 1, dtype=np.int64)
    admit = partial(_admit_in_turn, yard, waiting, in_time, taken)
    return run_haltable(with_grace(job), admit, watch=has_slow_moves(problem))


@kernel
def _hurry(yard: Yard, trucks: Ints, halt: Ints) -> None:
    """Move each truck along the cheapest chain that leaves fewer late transfers, if there is one."""
    for truck in trucks:
        best, least = AWAY, math.inf
        for dock in range(dock_count(yard)):
            if halt[0]:
                return
            change = math.inf if dock == yard.docks[truck] else swap_chain(yard, truck, dock)
            if yard.tally[LATER] < 0 and change < least:
                best, least = dock, change
            undo(yard)
        if best != AWAY:
            swap_chain(yard, truck, best)
            keep(yard)


def repair(problem: TruckProblem, yard: Yard, job: Job) -> None:
    """Where other docks do not help, turn away the truck with less at stake, and offer the waiting a dock again."""
    links, docks = problem.links, yard.docks
    late = np.flatnonzero(problem.late(docks))
    hurry = partial(_hurry, yard, np.append(links.source[late], links.target[late]))
    run_haltable(with_grace(job), hurry, watch=has_slow_moves(problem))
    late = np.flatnonzero(problem.late(docks))
    for pair in zip(links.source[late], links.target[late], strict=True):
        if docks[pair[0]] != AWAY and docks[pair[1]] != AWAY:
            docks[min(pair, key=lambda truck: problem.stakes[truck])] = AWAY
    yard.tally[LATE] = 0
    if len(late):
        first_come_first_served(problem, yard, job, in_time=True)
