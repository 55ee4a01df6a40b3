"""A solver's plans and bounds go into the run's trace as they come."""

from collections.abc import Callable

from crossdock.arrays import Floats
from crossdock.monitor import Monitor
from crossdock.problems.base import Plan, Problem
from crossdock.solvers.callbacks import Watcher
from crossdock.solvers.matrix import Matrix

_SPACING = 1.02
"""A bound is only noted once the clock has grown by this factor since the last. One may come at every node."""


def watcher_for(problem: Problem, get_plan: Callable[[], Plan], monitor: Monitor, matrix: Matrix) -> Watcher:
    """What watches one solve. A solution counts at the evaluator's cost, and not at the model's.

    Args:
        problem: The instance.
        get_plan: It reads the plan from the model's variables.
        monitor: It has the trace.
        matrix: The model.
    """
    due = 0.0

    def note_solution(values: Floats) -> None:
        matrix.load(values)
        evaluation = problem.evaluate(get_plan())
        if evaluation.feasible:
            monitor.report(evaluation.cost)

    def note_bound(bound: float) -> None:
        nonlocal due
        if (now := monitor.seconds) >= due:
            due = _SPACING * now
            monitor.report(bound=max(bound, problem.least_cost))

    return Watcher(note_solution, note_bound)
