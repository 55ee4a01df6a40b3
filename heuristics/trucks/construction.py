"""First come, first served; and from a plan with late transfers to one without."""

import math
from functools import partial

import numpy as np

from crossdock.arrays import Ints
from crossdock.compiled import inner, kernel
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


@inner
def _would_be_late(yard: Yard, truck: int, dock: int) -> bool:
    """Whether any transfer would be late with the truck at this dock. That is far quicker to tell than the cost."""
    partners = yard.partners
    for entry in range(partners.starts[truck], partners.starts[truck + 1]):
        if partners.slack[entry] == math.inf:  # most pairs of Miao's objective
            continue
        there = yard.docks[partners.other[entry]]
        if there != AWAY and partners.times[partners.way[entry], there, dock] > partners.slack[entry]:
            return True
    return False


@kernel
def _admit_in_turn(yard: Yard, waiting: Ints, in_time: bool, taken: Ints, halt: Ints) -> float:
    total = 0.0
    for truck in waiting:
        if halt[0]:
            break
        mark_taken_docks(yard, truck, taken)
        for dock in range(dock_count(yard)):
            if taken[dock] or (in_time and _would_be_late(yard, truck, dock)):
                continue
            change = shift(yard, truck, dock)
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
        job: Once it is halted, the trucks that still wait stay away. A small instance is always finished.
        in_time: Pass over the docks that would make a transfer late.
    """
    order = np.argsort(problem.arrivals, kind="stable")
    waiting = order[yard.docks[order] == AWAY]
    taken = np.zeros(len(problem.docks) + 1, dtype=np.int64)
    admit = partial(_admit_in_turn, yard, waiting, in_time, taken)
    return run_haltable(job, admit, watch=has_slow_moves(problem))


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
    # Half the time is kept for the trucks that will be turned away.
    job = with_grace(job)
    run_haltable(job.step(job.seconds_left / 2), hurry, watch=has_slow_moves(problem))
    late = np.flatnonzero(problem.late(docks))
    for pair in zip(links.source[late], links.target[late], strict=True):
        if docks[pair[0]] != AWAY and docks[pair[1]] != AWAY:
            docks[min(pair, key=lambda truck: problem.stakes[truck])] = AWAY
    yard.tally[LATE] = 0
    if len(late):
        first_come_first_served(problem, yard, job, in_time=True)
