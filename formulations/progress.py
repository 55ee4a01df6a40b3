"""A solver's plans and bounds go into the run's trace as they come."""

from collections.abc import Callable

from crossdock.arrays import Floats
from crossdock.errors import InputError
from crossdock.monitor import Monitor
from crossdock.problems.base import Plan, Problem
from crossdock.solvers.callbacks import Watcher
from crossdock.solvers.matrix import Matrix

_SPACING = 1.02
"""A bound may come at every node. It is noted if the clock has grown by this factor since the last."""
_RISE = 1e-3
"""So is one that is above the last by this share, since a solver may then stay at it for long."""


def watcher_for(problem: Problem, get_plan: Callable[[], Plan], monitor: Monitor, matrix: Matrix) -> Watcher:
    """What watches one solve. A solution counts at the evaluator's cost, and not at the model's.

    Args:
        problem: The instance.
        get_plan: It reads the plan from the model's variables.
        monitor: It has the trace.
        matrix: The model.
    """
    due, noted = 0.0, 0.0

    def note_solution(values: Floats) -> None:
        matrix.load(values)
        try:
            evaluation = problem.evaluate(get_plan())
        except InputError:  # a variant that cannot judge this plan may still judge the last
            return
        if evaluation.feasible:
            monitor.report(evaluation.cost)

    def note_bound(bound: float) -> None:
        nonlocal due, noted
        now = monitor.seconds
        if now >= due or bound > noted + _RISE * abs(noted):
            due, noted = _SPACING * now, bound
            monitor.report(bound=max(bound, problem.least_cost))

    return Watcher(note_solution, note_bound)
