"""What a result changes against its start: the start itself, and the moves in groups."""

from typing import NamedTuple

from crossdock.errors import InputError
from crossdock.io.plans import read_plan
from crossdock.problems.base import Plan
from crossdock.problems.comparison import Comparison, Move
from crossdock.problems.doors.any_dock import AnyDock
from crossdock.problems.doors.groups import groups_of
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.result import Result


class MoveGroup(NamedTuple):
    """Moves that can be made without the others. Any choice of a plan's groups keeps the limits that the start kept."""

    moves: tuple[Move, ...]
    """The trucks with their old and new doors. The old door of a truck that the start does not place is empty."""
    saving: float
    """What this group alone saves against the start. Groups of the two sides may save more or less together."""
    saving_so_far: float
    """What it saves together with all groups before it. One that loses alone may well add to that."""


def move_groups(problem: DoorProblem, result: Result) -> list[MoveGroup]:
    """The moves of a result, in groups that can each be made alone.

    Args:
        problem: The dock that was solved.
        result: What `solve` returned for it, with a plan as its start.

    Returns:
        Named tuples (moves, saving, saving_so_far), the greatest saving first.

    Raises:
        InputError: The instance is no plain dock, or the result has no plan, or no start to compare that with.

    Example:
        >>> problem = cd.DoorProblem([[7, 2], [0, 5]], [[8, 9], [9, 8]], 9, 7)
        >>> result = cd.solve(problem, start=cd.DoorPlan([0, 1], [1, 0]), max_moves=2)
        >>> [(len(group.moves), group.saving) for group in cd.move_groups(problem, result)]
        [(2, 10.0)]
    """
    problem = problem.with_idle_trucks(result.idle)
    today, new = both_plans(problem, result)
    comparison = comparison_of(result)
    new_trucks = {(truck.side, truck.truck) for truck in comparison.unsettled if not truck.doors}
    alone = {
        group: comparison.objective - problem.evaluate(group.taken_from(new, today)).cost
        for group in groups_of(problem, today, new)
    }
    groups, so_far = [], today
    for group in sorted(alone, key=lambda group: -alone[group]):
        side = problem.sides[group.side]
        moves = []
        for truck in group.trucks:
            name = side.truck_names[truck]
            old_door, new_door = (side.door_names[plan.sides[group.side][truck]] for plan in (today, new))
            moves.append(Move(side.name, name, "" if (side.name, name) in new_trucks else old_door, new_door))
        so_far = group.taken_from(new, so_far)
        groups.append(MoveGroup(tuple(moves), alone[group], comparison.objective - problem.evaluate(so_far).cost))
    return groups


def start_of(problem: AnyDock, result: Result) -> Plan:
    """The plan for `problem` that a `result` was compared with, from its own plan and its moves.

    Raises:
        InputError: The result has no plan, or no start, or is not one for this instance.
    """
    comparison = comparison_of(result)
    doors = {(side, truck): door for side, truck, door in problem.placements(read_plan(problem, result))}
    doors |= {(move.side, move.truck): move.old_door for move in comparison.moves if isinstance(move, Move)}
    doors |= {(truck.side, truck.truck): truck.costed_at for truck in comparison.unsettled}
    by_side = []
    for side in problem.sides:
        numbers = {name: door for door, name in enumerate(side.door_names)}
        by_side.append(tuple(_door_numbers(doors[side.name, truck], numbers) for truck in side.truck_names))
    return problem.plan_with(*by_side)


def _door_numbers(text: str, numbers: dict[str, int]) -> tuple[int, ...]:
    """The doors in a `text` such as "12 + 40"."""
    names = [text] if text in numbers else text.split(" + ")
    if not all(name in numbers for name in names):
        raise InputError(f"the result's start has the door {text!r}, which the instance does not have")
    return tuple(numbers[name] for name in names)


def comparison_of(result: Result) -> Comparison:
    """That of a `result` with its start. Raises an `InputError` if it has none."""
    if result.comparison is None:
        raise InputError("this result was not compared with a start: solve with today's plan as the start")
    return result.comparison


def both_plans(problem: DoorProblem, result: Result) -> tuple[DoorPlan, DoorPlan]:
    """The start and the plan of a `result`. Raises an `InputError` unless `problem` is a plain dock."""
    if not isinstance(problem, DoorProblem):
        raise InputError("moves are only grouped and limited on a dock with fixed directions and one door a truck")
    return DoorPlan.of(start_of(problem, result)), read_plan(problem, result)
