"""A plan that the caller gives, such as today's, to start from and to compare with."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from crossdock.problems.base import Evaluation, Plan, Problem
from crossdock.problems.comparison import Comparison

if TYPE_CHECKING:
    from crossdock.job import Outcome
    from crossdock.result import Result


@dataclass(frozen=True)
class Today:
    """A whole plan with its instance. A kind whose plans may be drafts has a subclass."""

    problem: Problem
    """The instance to solve. It may have gained trucks or rules from the plan."""
    plan: Plan
    """It may break rules."""
    notes: tuple[str, ...] = ()
    """What did not match the instance."""
    faults: tuple[str, ...] = ()
    """The rules that the caller's own plan broke, and that making it whole has mended."""

    @cached_property
    def evaluation(self) -> Evaluation:
        """The evaluator's verdict on the plan."""
        return self.problem.evaluate(self.plan)

    def tidied(self, outcome: Outcome) -> Outcome:
        """A method's `outcome`, less any changes from this plan that are of no use."""
        return outcome

    def compared(self, result: Result) -> Result:
        """The `result` as the caller gets it, with what it saves and changes against this plan."""
        return replace(result, comparison=self._comparison(result))

    def _comparison(self, result: Result) -> Comparison:
        before = self.evaluation
        if result.solution is None or result.objective is None:
            return Comparison(before.cost, before.violations, None, ())
        pairs = zip(self.problem.placements(self.plan), self.problem.placements(result.solution), strict=True)
        moves = tuple(was.move_to(now) for was, now in pairs if was != now)
        return Comparison(before.cost, before.violations, before.cost - result.objective, moves)
