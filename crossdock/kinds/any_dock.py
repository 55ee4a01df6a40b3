"""What the kinds for plain and flexible docks have in common."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, TypeVar

from crossdock.errors import InputError
from crossdock.job import Job
from crossdock.kind import Keywords, Kind, Naming
from crossdock.monitor import loading
from crossdock.problems.base import Draft, Plan, Problem
from crossdock.problems.comparison import Assignment, Move
from crossdock.problems.doors.any_dock import RULES_OF_FILES, AnyDock
from crossdock.problems.doors.packing import why_overloaded
from crossdock.problems.doors.side import Side
from crossdock.today import Today

if TYPE_CHECKING:
    from crossdock.io.plans import PlanSource
    from crossdock.io.tables.options import TableOptions

_Dock = TypeVar("_Dock", bound=AnyDock)


class DockKind(Kind[_Dock]):
    """Its methods are explained in `Kind`."""

    title = "door assignment"
    rules = RULES_OF_FILES
    keywords = frozenset({"split", "either"})
    naming = Naming(Assignment, Move)

    def size_class(self, shape: Sequence[int]) -> str:
        origins, _, inbound_doors, _ = shape
        return f"{origins}x{inbound_doors}"

    def changed(self, problem: _Dock, keywords: Keywords) -> Problem:
        from crossdock.problems.flexible.freeing import with_free_doors
        from crossdock.problems.flexible.problem import FlexibleProblem

        split = "split" in keywords or problem.split
        if "either" not in keywords:
            return FlexibleProblem(problem.dock, either=problem.either, split=split)
        if problem.either:
            raise InputError(
                "--either is for a dock with fixed sides, and this one has doors for either direction already"
            )
        return with_free_doors(problem.dock, split)

    def read_draft(self, problem: _Dock, source: PlanSource, options: TableOptions) -> Draft | None:
        from crossdock.io.doors.loose import read_loosely

        return read_loosely(problem, source, options)

    def today(self, problem: _Dock, plan: Plan | Draft, max_moves: int | None = None) -> Today:
        from crossdock.api.doors.today import DockToday

        if max_moves is not None and problem is not problem.dock:
            return super().today(problem, plan, max_moves)
        return DockToday.of(problem, plan, max_moves)


def why_sides_have_no_plan(sides: Sequence[Side], job: Job) -> str | None:
    """A proof in words, within the time of `job`, that the trucks of one of the `sides` cannot all have doors."""
    reason = next(filter(None, map(why_overloaded, sides)), None)
    if reason or not any(side.ruled for side in sides):
        return reason
    with loading():
        from crossdock.formulations.doors.clashes import why_rules_clash
    return why_rules_clash(sides, job)
