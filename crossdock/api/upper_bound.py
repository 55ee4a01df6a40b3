"""The cost to which `gaps` measures, and what is known of it."""

import math
from contextlib import suppress
from dataclasses import dataclass

from crossdock.errors import InputError
from crossdock.methods.optimality import ROUNDING, contradicts, dearest_optimum
from crossdock.problems.base import Problem
from crossdock.result import Result

Upper = float | Result | None


@dataclass
class UpperBound:
    """What the runs on one instance have shown of its optimum."""

    problem: Problem
    """The instance."""
    given: float | None = None
    """The caller's cost, if there is one. Gaps are then measured to that, whatever plans turn up."""
    plan_cost: float = math.inf
    """That of the best known plan. A number is only the caller's word, but a plan refutes any higher bound."""
    lower: float = -math.inf
    """The highest bound that rests on nothing of the user's."""

    @classmethod
    def of(cls, problem: Problem, upper: Upper) -> "UpperBound":
        """What is known of `problem` from the caller's `upper` alone."""
        if isinstance(upper, Result):
            # It may be the result of another instance or under a limit on moves, so only its plan is taken, and tested.
            known = cls(problem, upper.objective)
            with suppress(InputError):
                evaluation = problem.evaluate(problem.plan(upper.solution))
                known.plan_cost = evaluation.cost if evaluation.feasible else math.inf
            return known
        if upper is not None and not problem.least_cost <= upper < math.inf:
            raise InputError(f"the upper bound must be a cost, not {upper!r}")
        return cls(problem, None if upper is None else float(upper))

    def learn(self, result: Result, is_built_in: bool = True) -> None:
        """Take note of a `result`'s plan, and of its bound too if that `is_built_in`."""
        if result.objective is not None:
            self.plan_cost = min(self.plan_cost, result.objective)
        if result.bound is not None and is_built_in and "rests_on" not in result.details:
            self.lower = max(self.lower, result.bound)

    @property
    def cost(self) -> float | None:
        """The cost to measure to, or None if there is none."""
        if self.given is not None:
            return self.given
        return self.plan_cost if math.isfinite(self.plan_cost) else None

    @property
    def standing(self) -> str | None:
        """What that cost is: the proved `optimum`, the `best found`, or only `given`."""
        if self.cost is None:
            return None
        is_of_the_best_plan = math.isclose(self.cost, self.plan_cost, rel_tol=ROUNDING)
        is_proved = self.plan_cost <= dearest_optimum(self.problem, self.lower)
        if is_of_the_best_plan and is_proved and not contradicts(self.problem, self.lower, self.plan_cost):
            return "optimum"
        return "best found" if self.given is None else "given"
