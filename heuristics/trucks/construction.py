"""First come, first served; and from a plan with late transfers to one without."""

import math
from functools import partial

import numpy as np

from crossdock.arrays import Ints
from crossdock.heuristics.trucks.moves import swap_chain
from crossdock.heuristics.trucks.yard import (
    LATE,
    LATE_ADDED,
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
from crossdock.machine.compiled import inner, kernel
from crossdock.methods.set_up import with_grace
from crossdock.methods.threads import run_haltable
from crossdock.problems.trucks.plan import AWAY
from crossdock.problems.trucks.problem import TruckProblem


def first_come_first_served(problem: TruckProblem, yard: Yard, job: Job, in_time: bool) -> float:
    """Each waiting truck, in the order of arrival, takes the first free dock. Returns the change in cost.

    Args:
        problem: The instance.
        yard: The plan so far, which is changed.
        job: Once it is halted, the trucks that still wait stay away. A small instance is always finished.
        in_time: Pass over the docks that would make a transfer late.
    """
    order = np.argsort(problem.arrivals, kind="stable")
    waiting = order[yard.docks[order] == AWAY]
    admit = partial(_admit_in_turn, yard, waiting, in_time)
    return run_haltable(job, admit, watch=has_slow_moves(problem))


@kernel
def _admit_in_turn(yard: Yard, waiting: Ints, in_time: bool, halt: Ints) -> float:
    """Give each of the `waiting` trucks the first dock that it may have, and return the change in cost.

    After each truck no two rivals share a dock and the storage holds. With `in_time`, no transfer has become late.
    """
    total = 0.0
    for truck in waiting:
        if halt[0]:
            break
        mark_taken_docks(yard, truck)
        for dock in range(dock_count(yard)):
            if yard.taken[dock] or (in_time and _would_be_late(yard, truck, dock)):
                continue
            change = shift(yard, truck, dock)
            if fits_storage(yard):
                keep(yard)
                total += change
            else:
                undo(yard)
            break  # the storage would be as full with any other dock
    return total


@inner
def _would_be_late(yard: Yard, truck: int, dock: int) -> bool:
    """Whether any transfer would be late with the truck at this dock. That is far quicker to tell than the cost."""
    partners = yard.partners
    for entry in range(partners.starts[truck], partners.starts[truck + 1]):
        if partners.slack[entry] == math.inf or partners.opt_out[entry] < math.inf:  # no pallets, or optional
            continue
        there = yard.docks[partners.other[entry]]
        if there != AWAY and partners.times[partners.way[entry], there, dock] > partners.slack[entry]:
            return True
    return False


def repair(problem: TruckProblem, yard: Yard, job: Job) -> None:
    """Rid a plan of its late transfers.

    First their trucks look for other docks. Of each pair that is still late, the truck with less at stake is then
    turned away. Last, the waiting trucks are offered a dock again.

    Args:
        problem: The instance.
        yard: The plan, which is changed, and is feasible afterwards.
        job: Its time limit cuts the first and the last stage short.
    """
    job = with_grace(job)
    sources, targets = _late_pairs(problem, yard)
    hurry = partial(_hurry, yard, np.append(sources, targets))
    # Half the time is kept for the trucks that will be turned away.
    run_haltable(job.step(job.seconds_left / 2), hurry, watch=has_slow_moves(problem))

    sources, targets = _late_pairs(problem, yard)
    for source, target in zip(sources, targets, strict=True):
        if yard.docks[source] != AWAY and yard.docks[target] != AWAY:
            loser = source if problem.stakes[source] <= problem.stakes[target] else target
            yard.docks[loser] = AWAY
    yard.tally[LATE] = 0
    if len(sources):
        first_come_first_served(problem, yard, job, in_time=True)


def _late_pairs(problem: TruckProblem, yard: Yard) -> tuple[Ints, Ints]:
    """The trucks that send the late transfers, and those that receive them."""
    late = problem.late(yard.docks)
    return problem.links.source[late], problem.links.target[late]


@kernel
def _hurry(yard: Yard, trucks: Ints, halt: Ints) -> None:
    """Move each of these docked trucks along the cheapest Kempe chain that leaves fewer late transfers, if any does.

    The same trucks stay docked, so the storage still holds.
    """
    for truck in trucks:
        best, least = AWAY, math.inf
        for dock in range(dock_count(yard)):
            if halt[0]:
                return
            if dock == yard.docks[truck]:
                continue
            change = swap_chain(yard, truck, dock)
            if yard.tally[LATE_ADDED] < 0 and change < least:
                best, least = dock, change
            undo(yard)
        if best != AWAY:
            swap_chain(yard, truck, best)
            keep(yard)
