"""Today's plan for a dock: trucks that it leaves open or that have no freight, and a limit on moves."""

from dataclasses import dataclass, replace
from typing import cast

from crossdock.api.doors.completion import completed
from crossdock.job import Outcome
from crossdock.problems.base import Draft, Plan
from crossdock.problems.comparison import Assignment, Comparison, Move, Unsettled
from crossdock.problems.doors.any_dock import AnyDock
from crossdock.problems.doors.groups import groups_of
from crossdock.problems.doors.loose import LoosePlan, open_trucks, why_open
from crossdock.problems.doors.moves import MoveLimit
from crossdock.problems.doors.plan import DoorPlan
from crossdock.result import Result
from crossdock.today import Today

_MOST_FLOWS_TO_TIDY = 50_000_000
"""Each group of moves is tested by costing a whole plan. That is left out if it would add up more flows than these."""


@dataclass(frozen=True, kw_only=True)
class DockToday(Today):
    """Today's plan for a plain or a flexible dock."""

    problem: AnyDock
    asked: AnyDock
    """The caller's own dock, without the idle trucks and the limit."""
    unsettled: tuple[Unsettled, ...]
    """The trucks that the caller's plan leaves open."""
    max_moves: int | None
    """The caller's limit. The dock lacks it if all trucks may move."""

    @classmethod
    def of(cls, asked: AnyDock, given: Plan | Draft, max_moves: int | None) -> "DockToday":
        """From the dock that was `asked` about and the plan that was `given`. Only a plain dock takes `max_moves`."""
        if isinstance(given, LoosePlan):
            problem = asked.with_idle_trucks(given.idle)
            loose = given.with_idle_trucks(problem.sides) if given.idle else given
            plan, unsettled = completed(problem, loose)
        else:
            problem, plan, unsettled = asked, cast(Plan, given), ()
            loose = LoosePlan(*problem.doors_in(plan))
        faults = tuple(
            why_open(side, side.truck_names[truck], doors[truck])
            for side, doors in zip(problem.sides, loose.sides, strict=True)
            for truck in open_trucks(side, doors, problem.split)
            if side.volumes[truck] and unsettled
        )
        if max_moves is not None:
            limit = MoveLimit.of(problem.sides, DoorPlan.of(plan), max_moves, loose.sides)
            if max_moves < limit.movable:
                problem = problem.dock.with_move_limit(limit)
        return cls(plan, loose.notes, faults, problem=problem, asked=asked, unsettled=unsettled, max_moves=max_moves)

    @property
    def _has_idle_trucks(self) -> bool:
        return self.problem.shape != self.asked.shape

    def tidied(self, outcome: Outcome) -> Outcome:
        """The `outcome` less each group of moves that saves nothing and mends no rule, where moves matter."""
        dock, today, plan = self.problem.dock, self.plan, outcome.plan
        moves_matter = self.max_moves is not None or self._has_idle_trucks
        if not (moves_matter and isinstance(today, DoorPlan) and isinstance(plan, DoorPlan)):
            return outcome
        groups = groups_of(dock, today, plan)
        if len(groups) * dock.flows.size > _MOST_FLOWS_TO_TIDY:
            return outcome
        cost = dock.evaluate(plan).cost
        for group in groups:
            undone = group.taken_from(today, plan)
            evaluation = dock.evaluate(undone)
            if evaluation.feasible and evaluation.cost <= cost:
                plan, cost = undone, evaluation.cost
        return replace(outcome, plan=plan)

    def compared(self, result: Result) -> Result:
        """The `result` with its comparison, and with a plan for just the caller's trucks."""
        result = super().compared(result)
        if result.solution is None or not self._has_idle_trucks:
            return result
        plan = self.asked.without_idle_trucks(result.solution)
        own = self.asked.assignments(plan)
        placed = set(own)
        idle = tuple(cast(Assignment, each) for each in result.assignments if each not in placed)
        return replace(result, solution=plan, assignments=(*own, *idle), idle=idle)

    def _comparison(self, result: Result) -> Comparison:
        """An open truck does not move by keeping any of its doors, and one without a door does not move at all."""
        comparison = super()._comparison(result)
        doors_of = {(truck.side, truck.truck): truck.doors for truck in self.unsettled}

        def counts(move: Move) -> bool:
            had = doors_of.get((move.side, move.truck))
            return had is None or (bool(had) and move.new_door not in had)

        moves = tuple(filter(counts, cast(tuple[Move, ...], comparison.moves)))
        return replace(comparison, moves=moves, max_moves=self.max_moves, unsettled=self.unsettled)
