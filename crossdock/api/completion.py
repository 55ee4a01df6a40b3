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
from crossdock.methods import METHODS
from crossdock.problems.base import Evaluation, Plan, Problem
from crossdock.problems.comparison import Unsettled
from crossdock.problems.doors.loose import DoorsByTruck, LoosePlan, open_trucks, why_open
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.rules import DoorRule
from crossdock.problems.doors.side import Side
from crossdock.problems.flexible.plan import FlexiblePlan
from crossdock.problems.flexible.problem import FlexibleProblem
from crossdock.stopping import Stop

_SECONDS = 3.0
"""The most time for each search. It comes on top of any time limit."""


def completed(problem: Problem, loose: LoosePlan) -> tuple[Plan, tuple[Unsettled, ...]]:
    """The plan for `problem` that stands for a `loose` one, and what it assumes of each truck that this leaves open.

    Raises:
        InputError: The loose plan is not one for this instance.
    """
    dock, may_split = _dock_of(problem, loose)
    open_by_side = [list(open_trucks(side, own, may_split)) for side, own in zip(dock.sides, loose.sides, strict=True)]
    doors = [list(own) for own in loose.sides]
    unsettled = []
    if any(open_by_side):
        found = _searched_doors(problem, dock, loose)
        for side, own, own_found, trucks in zip(dock.sides, doors, found, open_by_side, strict=True):
            for truck in trucks:
                had = tuple(side.door_names[door] for door in own[truck])
                own[truck] = own_found[truck]
                costed_at = " + ".join(side.door_names[door] for door in own[truck])
                unsettled.append(Unsettled(side.name, side.truck_names[truck], had, costed_at))

    inbound = [door for (door,) in doors[0]]
    if isinstance(problem, FlexibleProblem):
        return problem.plan(FlexiblePlan(inbound, map(sorted, doors[1]))), tuple(unsettled)
    return DoorPlan(inbound, [door for (door,) in doors[1]]), tuple(unsettled)


def evaluate_loosely(problem: Problem, loose: LoosePlan) -> Evaluation:
    """The verdict on the plan that stands for a `loose` one for `problem`. Each open truck with freight is a fault."""
    evaluation = problem.evaluate(completed(problem, loose)[0])
    dock, may_split = _dock_of(problem, loose)
    faults = [
        why_open(side, side.truck_names[truck], doors[truck])
        for side, doors in zip(dock.sides, loose.sides, strict=True)
        for truck in open_trucks(side, doors, may_split)
        if side.volumes[truck]
    ]
    return replace(evaluation, violations=(*faults, *evaluation.violations), notes=loose.notes)


def _dock_of(problem: Problem, loose: LoosePlan) -> tuple[DoorProblem, bool]:
    """The plain dock of a `problem`, and whether its destinations may split."""
    if isinstance(problem, FlexibleProblem):
        dock, may_split = problem.dock, problem.split
    elif isinstance(problem, DoorProblem):
        dock, may_split = problem, False
    else:
        raise InputError("this plan is one for doors, and the instance is not")
    for side, doors in zip(dock.sides, loose.sides, strict=True):
        if len(doors) != side.trucks or any(door not in range(side.doors) for own in doors for door in own):
            raise InputError(f"the plan's {side.truck}s and their doors are not those of the instance")
    return dock, may_split


def _searched_doors(problem: Problem, dock: DoorProblem, loose: LoosePlan) -> tuple[DoorsByTruck, DoorsByTruck]:
    """By side and truck, its doors in the first of the pinned docks that gets a plan."""
    for pinned in _pinned_docks(problem, dock, loose):
        search = METHODS[pinned.kind]["search"]
        job = Job(Stop(_SECONDS, search.brief(pinned, _SECONDS)))
        with suppress(NotApplicableError):
            plan = search.run(pinned, job, search.parameters()).plan
            if isinstance(plan, DoorPlan):
                return _as_sets(plan.inbound), _as_sets(plan.outbound)
            if isinstance(plan, FlexiblePlan):
                return _as_sets(plan.inbound), plan.outbound
    # Only a dock that is too large to search in time comes here.
    inbound, outbound = (tuple(own[:1] or (0,) for own in doors) for doors in loose.sides)
    return inbound, outbound


def _as_sets(doors: tuple[int, ...]) -> DoorsByTruck:
    return tuple((door,) for door in doors)


def _pinned_docks(problem: Problem, dock: DoorProblem, loose: LoosePlan) -> Iterator[Problem]:
    """Docks on which the placed trucks must stay. Each gives up more limits, in case the open trucks find no room."""
    sides = list(map(_pinned, dock.sides, loose.sides))
    if isinstance(problem, FlexibleProblem):
        # A destination that splits takes as many doors as the true capacities ask for.
        outbound = replace(sides[1], capacity=dock.outbound.capacity) if problem.split else sides[1]
        yield FlexibleProblem(DoorProblem._of_sides(sides[0], outbound), either=problem.either, split=problem.split)
    else:
        yield DoorProblem._of_sides(*sides)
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
