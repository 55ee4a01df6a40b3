"""The `max_moves` of `solve`."""

from dataclasses import replace
from numbers import Integral

from crossdock.api.start import Start, is_method
from crossdock.errors import InputError
from crossdock.job import Outcome
from crossdock.problems.base import Problem
from crossdock.problems.doors.groups import groups_of
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.replanning import Replanning
from crossdock.problems.kinds import in_words

_MOST_FLOWS_TO_TIDY = 50_000_000
"""Each group of moves is tested by costing a whole plan. That is left out if it would add up more flows than these."""


def require_limit(problem: Problem, start: object, max_moves: object) -> None:
    """Raise an `InputError` unless `max_moves` is a limit that can be kept on `problem` with this `start`."""
    if isinstance(max_moves, bool) or not (isinstance(max_moves, Integral) and int(max_moves) >= 0):
        raise InputError(f"the most moves must be a whole number from 0, not {max_moves!r}")
    if not isinstance(problem, DoorProblem):
        raise InputError(f"--max-moves is for a plain dock, and this is {in_words(problem.kind)}")
    if start is None or is_method(start):
        raise InputError("a limit on moves needs today's plan as the start: give its file with --start")


def limited(problem: Problem, start: Start, max_moves: int) -> Problem:
    """The dock `problem` with at most `max_moves` from the `start`. It is the same one if all trucks may move."""
    if not (isinstance(problem, DoorProblem) and isinstance(start.given, DoorPlan)):
        return problem
    replanning = Replanning(problem, start.given, max_moves, start.loose)
    return replanning if max_moves < replanning.movable else problem


def without_idle_moves(problem: Problem, start: Start, outcome: Outcome) -> Outcome:
    """The `outcome` less each group of moves from the `start` that saves nothing and mends no rule of `problem`."""
    today, plan = start.given, outcome.plan
    if not (isinstance(problem, DoorProblem) and isinstance(today, DoorPlan) and isinstance(plan, DoorPlan)):
        return outcome
    groups = groups_of(problem, today, plan)
    if len(groups) * problem.flows.size > _MOST_FLOWS_TO_TIDY:
        return outcome
    cost = problem.evaluate(plan).cost
    for group in groups:
        undone = group.taken_from(today, plan)
        evaluation = problem.evaluate(undone)
        if evaluation.feasible and evaluation.cost <= cost:
            plan, cost = undone, evaluation.cost
    return replace(outcome, plan=plan)
