"""The `start` of `solve`: a plan that is read, or a method that runs first."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeGuard

from crossdock.api.completion import completed
from crossdock.formulations.doors.formulation import Formulation
from crossdock.io.files import exists
from crossdock.methods import Method
from crossdock.methods.lookup import MethodLike
from crossdock.problems.base import Evaluation, Plan, Problem
from crossdock.problems.comparison import Unsettled
from crossdock.problems.doors.loose import LoosePlan
from crossdock.result import Result
from crossdock.scripts.references import is_reference


@dataclass
class Start:
    """What came of the start. Without one, every field has its default."""

    plan: Plan | None = None
    """The plan that the method begins from. None also if the start breaks a rule."""
    given: Plan | None = None
    """The start if it was a plan and no method, to be compared with even if it breaks a rule."""
    evaluation: Evaluation | None = None
    """That of the start's plan, feasible or not."""
    notes: list[str] = field(default_factory=list)
    """What did not match, and why the start is of no use, for the result."""
    details: dict[str, float] = field(default_factory=dict)
    """Its cost and its time, for the result."""
    interrupted: bool = False
    """Whether Ctrl-C ended the method that ran first."""
    loose: LoosePlan | None = None
    """What `given` was made from, if that did not match the instance."""
    unsettled: tuple[Unsettled, ...] = ()
    """The trucks that it leaves open."""


def is_method(start: object) -> TypeGuard[MethodLike]:
    """Whether `start` is a method that has to run first, and not a plan or its file."""
    if not isinstance(start, str):
        return callable(start) or isinstance(start, Method | Formulation)
    if is_reference(start):
        return True
    looks_like_a_file = exists(Path(start)) or bool(Path(start).suffix)
    return not looks_like_a_file


def from_plan(problem: Problem, plan: Plan | LoosePlan) -> Start:
    """The start from a `plan` for `problem` that the caller gave."""
    if not isinstance(plan, LoosePlan):
        return replace(_judged(problem, plan), given=plan)
    whole, unsettled = completed(problem, plan)
    start = from_plan(problem, whole)
    return replace(start, notes=[*plan.notes, *start.notes], loose=plan, unsettled=unsettled)


def from_run(problem: Problem, first: Result) -> Start:
    """The start from the result of a method that ran `first` on `problem`."""
    start = Start() if first.solution is None else _judged(problem, first.solution)
    start.interrupted = first.stop == "interrupted"
    start.details = {"start_seconds": first.seconds} | start.details
    if first.solution is None and first.status != "infeasible":
        start.notes.append("; ".join(["the start found no plan", *first.notes]))
    return start


def _judged(problem: Problem, plan: Plan) -> Start:
    evaluation = problem.evaluate(plan)
    start = Start(evaluation=evaluation, details={"start_objective": evaluation.cost})
    if evaluation.feasible:
        start.plan = plan
    else:
        start.notes.append(f"the start was not used: {evaluation.violations[0]}")
    return start
