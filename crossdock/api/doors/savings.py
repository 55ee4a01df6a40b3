"""What a dock would save with fewer moves than a result has, or with more."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from crossdock.api.doors.changes import both_plans, comparison_of
from crossdock.errors import NotApplicableError
from crossdock.heuristics.doors.search.method import brief, search
from crossdock.job import Job, Parameters
from crossdock.problems.comparison import Comparison
from crossdock.problems.doors.any_dock import DoorsByTruck
from crossdock.problems.doors.moves import MoveLimit
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.result import Result
from crossdock.stopping import Stop

_EVERY_COUNT_UP_TO = 12
"""Up to here each number of moves is searched."""
_FURTHER_COUNTS = 9
"""So many more are spread over the rest, on a logarithmic scale."""
_MOST_ITERATIONS = 15_000
_SECONDS_A_COUNT = 0.25
"""Each search ends at the first of these two limits."""


class Step(NamedTuple):
    """The best plan that was found with some number of moves."""

    moves: int
    """How many trucks it moves."""
    saving: float
    """The start's cost less its own."""
    plan: DoorPlan
    """It breaks no rule."""


def savings_by_moves(problem: DoorProblem, result: Result) -> list[Step]:
    """What fewer moves would save than a result has, and what more would. It takes up to some seconds.

    Each number of moves gets a short search, so the savings are ones that can be had, and are not proved the most.

    Args:
        problem: The dock that was solved.
        result: What `solve` returned for it, with a plan as its start. Its own plan takes part.

    Returns:
        Named tuples (moves, saving, plan). Each has more moves than the one before, and saves more.

    Raises:
        InputError: The instance is no plain dock, or the result has no plan, or no start to compare that with.

    Example:
        >>> problem = cd.DoorProblem([[7, 2], [0, 5]], [[8, 9], [9, 8]], 9, 7)
        >>> result = cd.solve(problem, start=cd.DoorPlan([0, 1], [1, 0]), max_moves=1)
        >>> [(step.moves, step.saving) for step in cd.savings_by_moves(problem, result)]
        [(0, 0.0), (2, 10.0)]
    """
    asked, problem = problem, problem.with_idle_trucks(result.idle)
    today, new = both_plans(problem, result)
    comparison = comparison_of(result)
    counter = MoveLimit.of(problem.sides, today, 0, _as_it_was(problem, today, comparison))
    steps: list[Step] = []

    def keep(plan: DoorPlan | None) -> None:
        if plan is not None and (evaluation := problem.evaluate(plan)).feasible:
            steps.append(Step(counter.moves(plan), comparison.objective - evaluation.cost, plan))

    keep(today)
    keep(new)
    for count in _counts(counter.movable):
        known = max((step for step in steps if step.moves <= count), key=lambda step: step.saving, default=None)
        limited = problem.with_move_limit(counter._replace(most=count)) if count < counter.movable else problem
        keep(_searched(limited, known.plan if known else None))
    return [step._replace(plan=asked.without_idle_trucks(step.plan)) for step in _rising(steps)]


def _as_it_was(problem: DoorProblem, today: DoorPlan, comparison: Comparison) -> list[DoorsByTruck]:
    """By side, the doors that each truck really had at the start."""
    had = {(truck.side, truck.truck): truck.doors for truck in comparison.unsettled}
    by_side = []
    for side, doors in zip(problem.sides, today.sides, strict=True):
        names = [
            had.get((side.name, truck), [side.door_names[door]])
            for truck, door in zip(side.truck_names, doors, strict=True)
        ]
        by_side.append(tuple(tuple(map(side.door_names.index, own)) for own in names))
    return by_side


def _counts(movable: int) -> list[int]:
    """The limits to search under, which end with one that lets all `movable` trucks move."""
    counts = set(range(1, min(movable, _EVERY_COUNT_UP_TO) + 1))
    if movable > _EVERY_COUNT_UP_TO:
        counts |= {round(count) for count in np.geomspace(_EVERY_COUNT_UP_TO, movable, _FURTHER_COUNTS + 1).tolist()}
    return sorted(counts)


def _searched(problem: DoorProblem, start: DoorPlan | None) -> DoorPlan | None:
    """The search knows no variants, so its plan only counts if it happens to keep them."""
    problem = problem.plain
    iterations = min(_MOST_ITERATIONS, brief(problem, math.inf) or _MOST_ITERATIONS)
    with suppress(NotApplicableError):
        plan: DoorPlan | None = search(problem, Job(Stop(_SECONDS_A_COUNT, iterations), start=start), Parameters()).plan
        return plan
    return None


def _rising(steps: list[Step]) -> Iterator[Step]:
    best = -math.inf
    for step in sorted(steps, key=lambda step: (step.moves, -step.saving)):
        if step.saving > best:
            best = step.saving
            yield step
