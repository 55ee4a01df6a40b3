"""A plan by name, and what it changes against another."""

from dataclasses import dataclass
from typing import NamedTuple

from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem


class Assignment(NamedTuple):
    side: str
    truck: str
    door: str


class Move(NamedTuple):
    side: str
    truck: str
    old_door: str
    new_door: str


@dataclass(frozen=True)
class Comparison:
    """A start, such as today's plan, against the plan that was found."""

    objective: float
    """The start's cost, also if it breaks a rule."""
    violations: tuple[str, ...]
    saving: float | None
    moves: tuple[Move, ...]


def assignments_of(problem: DoorProblem, plan: DoorPlan) -> tuple[Assignment, ...]:
    return tuple(
        Assignment(side.name, truck, side.door_names[door])
        for side, doors in zip(problem.sides, plan.sides, strict=True)
        for truck, door in zip(side.truck_names, doors, strict=True)
    )


def compare(problem: DoorProblem, old: DoorPlan, new: DoorPlan | None) -> Comparison:
    before = problem.evaluate(old)
    if new is None:
        return Comparison(before.cost, before.violations, None, ())
    pairs = zip(assignments_of(problem, old), assignments_of(problem, new), strict=True)
    moves = tuple(Move(*was, now.door) for was, now in pairs if was != now)
    return Comparison(before.cost, before.violations, before.cost - problem.evaluate(new).cost, moves)
