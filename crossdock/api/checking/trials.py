"""One method on one instance whose optimum is known. The method's own claims are judged, before any guard."""

from typing import NamedTuple

from crossdock.api.checking.findings import Counterexample
from crossdock.api.checking.instances import Optimum
from crossdock.job import Outcome
from crossdock.problems.base import Problem

_ROUNDING = 1e-9
"""A bound may pass the optimum by this share before it counts as wrong."""


class Trial(NamedTuple):
    """How a method did on one instance."""

    answer: float | None
    """Its cost or its bound, if it gave a sound one."""
    fault: Counterexample | None = None
    """What is wrong, if anything."""
    is_cut_short: bool = False
    """Whether a limit stopped it."""


def judge_outcome(problem: Problem, optimum: Optimum, outcome: Outcome, is_bound: bool) -> Trial:
    """Judge what a heuristic, a bound or any other method returned.

    Args:
        problem: The instance.
        optimum: What exhaustive search found for it.
        outcome: What the method returned.
        is_bound: Whether the method's answer is its bound, and not the cost of its plan.
    """
    best = f"the plan below costs {optimum.cost:.12g}"
    if outcome.infeasible and optimum.plan is not None:
        return Trial(None, Counterexample(problem, f"it claims that no plan exists, but {best}", optimum.plan))
    if outcome.bound is not None and outcome.bound > optimum.cost + _ROUNDING * (abs(optimum.cost) or 1.0):
        return Trial(None, Counterexample(problem, f"its bound is {outcome.bound:.12g}, but {best}", optimum.plan))
    if outcome.details.get("infeasible_plans"):
        return Trial(None, Counterexample(problem, outcome.notes[0]))
    if outcome.plan is None:
        return Trial(outcome.bound if is_bound else None)
    evaluation = problem.evaluate(outcome.plan)
    if not evaluation.feasible:
        return Trial(None, Counterexample(problem, f"in its plan, {evaluation.violations[0]}", outcome.plan))
    return Trial(outcome.bound if is_bound else evaluation.cost)
