"""Trucks of today's plan that have no freight. A run adds them to the dock, after its own trucks."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar, cast

from crossdock.problems.base import Plan, Problem
from crossdock.problems.comparison import Assignment
from crossdock.problems.doors.loose import LoosePlan
from crossdock.problems.doors.problem import DoorProblem

_Problem = TypeVar("_Problem", bound=Problem)
_Plan = TypeVar("_Plan", bound=Plan)


def with_idle_trucks(problem: _Problem, idle: Sequence[Assignment]) -> _Problem:
    """The dock `problem` with those of the `idle` trucks that it lacks. Without any, it may be of any kind."""
    if not idle:
        return problem
    dock = cast(DoorProblem, problem)
    names = []
    for side in dock.sides:
        own = [each.truck for each in idle if each.side == side.name]
        names.append(list(dict.fromkeys([*side.truck_names, *own])))
    return cast(_Problem, dock.with_trucks(*names))


def as_it_stands(problem: _Problem, today: LoosePlan) -> tuple[_Problem, LoosePlan]:
    """The dock `problem` with the idle trucks of `today`, and today's plan for all of its trucks."""
    if not today.idle:
        return problem, today
    problem = with_idle_trucks(problem, today.idle)
    by_side = []
    for side, doors in zip(cast(DoorProblem, problem).sides, today.sides, strict=True):
        for name in side.truck_names[len(doors) :]:
            held = [each.door for each in today.idle if (each.side, each.truck) == (side.name, name)]
            doors += (tuple(map(side.door_names.index, held)),)
        by_side.append(doors)
    inbound, outbound = by_side
    return problem, replace(today, inbound=inbound, outbound=outbound, idle=())


def without_idle_trucks(problem: Problem[_Plan], plan: Plan) -> _Plan:
    """The plan for the dock `problem` in a `plan` that also has doors for idle trucks."""
    origins, destinations = problem.shape[:2]
    return problem.plan({**plan, "inbound": plan["inbound"][:origins], "outbound": plan["outbound"][:destinations]})
