"""Making a whole plan of today's, so that it has a cost.

The trucks that it leaves open get the best doors that a short search finds while all other trucks stay. That flatters
today's plan, so a saving against it is what the moves alone bring.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from crossdock.errors import InputError, NotApplicableError
from crossdock.job import Job
from crossdock.kind import kind_of
from crossdock.problems.base import Plan
from crossdock.problems.comparison import Unsettled
from crossdock.problems.doors.any_dock import AnyDock, DoorsByTruck
from crossdock.problems.doors.loose import LoosePlan, open_trucks
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.rules import DoorRule
from crossdock.problems.doors.side import Side
from crossdock.stopping import Stop

_SECONDS = 3.0
"""The most time for each search. It comes on top of any time limit."""


def completed(problem: AnyDock, loose: LoosePlan) -> tuple[Plan, tuple[Unsettled, ...]]:
    """The plan for `problem` that stands for a `loose` one, and what it assumes of each truck that this leaves open.

    Raises:
        InputError: The loose plan is not one for this instance.
    """
    by_side = list(zip(problem.sides, loose.sides, strict=True))
    for side, own in by_side:
        if len(own) != side.trucks or any(door not in range(side.doors) for doors in own for door in doors):
            raise InputError(f"the plan's {side.truck}s and their doors are not those of the instance")
    open_by_side = [list(open_trucks(side, own, problem.split)) for side, own in by_side]
    doors = [list(own) for own in loose.sides]
    unsettled = []
    if any(open_by_side):
        found = _searched_doors(problem, loose)
        for side, settled, own_found, trucks in zip(problem.sides, doors, found, open_by_side, strict=True):
            for truck in trucks:
                had = tuple(side.door_names[door] for door in settled[truck])
                settled[truck] = own_found[truck]
                costed_at = " + ".join(side.door_names[door] for door in settled[truck])
                unsettled.append(Unsettled(side.name, side.truck_names[truck], had, costed_at))
    return problem.plan_with(tuple(doors[0]), tuple(doors[1])), tuple(unsettled)


def _searched_doors(problem: AnyDock, loose: LoosePlan) -> tuple[DoorsByTruck, DoorsByTruck]:
    """By side and truck, its doors in the first of the pinned docks that gets a plan."""
    for pinned in _pinned_docks(problem, loose):
        search = kind_of(pinned).methods["search"]
        job = Job(Stop(_SECONDS, search.brief(pinned, _SECONDS)))
        with suppress(NotApplicableError):
            if plan := search.run(pinned, job, search.parameters()).plan:
                return pinned.doors_in(plan)
    # Only a dock that is too large to search in time comes here.
    inbound, outbound = (tuple(own[:1] or (0,) for own in doors) for doors in loose.sides)
    return inbound, outbound


def _pinned_docks(problem: AnyDock, loose: LoosePlan) -> Iterator[AnyDock]:
    """Docks on which the placed trucks must stay. Each gives up more limits, in case the open trucks find no room."""
    sides = list(map(_pinned, problem.dock.sides, loose.sides))
    # A destination that splits takes as many doors as the true capacities ask for.
    outbound = replace(sides[1], capacity=problem.dock.outbound.capacity) if problem.split else sides[1]
    yield problem.with_dock(DoorProblem._of_sides(sides[0], outbound))
    sides = [replace(side, capacity=np.full(side.doors, math.inf)) for side in sides]
    yield DoorProblem._of_sides(*sides)
    sides = [replace(side, max_trucks=np.full(side.doors, math.inf)) for side in sides]
    yield DoorProblem._of_sides(*sides)


def _pinned(side: Side, doors: DoorsByTruck) -> Side:
    """The `side` on which each truck keeps one of its `doors`, with room for those even where today's plan has none."""
    rules = [rule for rule in side.rules if not doors[rule.truck]]
    loads, counts = np.zeros(side.doors), np.zeros(side.doors)
    for truck, own in enumerate(doors):
        rules += [DoorRule(side.name, truck, door, "allowed") for door in own]
        if len(own) == 1:
            loads[own[0]] += side.volumes[truck]
            counts[own[0]] += 1
    capacity, max_trucks = np.maximum(side.capacity, loads), np.maximum(side.max_trucks, counts)
    return replace(side, capacity=capacity, max_trucks=max_trucks, rules=tuple(rules))
