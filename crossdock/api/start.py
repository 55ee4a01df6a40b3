"""The `start` of `solve`: a plan that is read, or a method that runs first."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeGuard

from crossdock.api.lookup import MethodLike
from crossdock.formulations.doors.formulation import Formulation
from crossdock.io.files import exists
from crossdock.methods.method import Method
from crossdock.problems.base import Evaluation, Plan, Problem
from crossdock.result import Result
from crossdock.scripts.references import is_reference
from crossdock.today import Today


@dataclass
class Start:
    """What came of the start. Without one, every field has its default."""

    plan: Plan | None = None
    """The plan that the method begins from. None also if the start breaks a rule."""
    broken: Plan | None = None
    """In its place, a plan that only breaks the rows of variants, if the method mends those."""
    evaluation: Evaluation | None = None
    """That of the start's plan, feasible or not."""
    notes: list[str] = field(default_factory=list)
    """What did not match, and why the start is of no use, for the result."""
    details: dict[str, float] = field(default_factory=dict)
    """Its cost and its time, for the result."""
    interrupted: bool = False
    """Whether Ctrl-C ended the method that ran first."""


def is_method(start: object) -> TypeGuard[MethodLike]:
    """Whether `start` is a method that has to run first, and not a plan or its file."""
    if not isinstance(start, str):
        return callable(start) or isinstance(start, Method | Formulation)
    if is_reference(start):
        return True
    looks_like_a_file = exists(Path(start)) or bool(Path(start).suffix)
    return not looks_like_a_file


def from_today(today: Today, method: Method) -> Start:
    """The start of a `method` from the plan of `today`, which the caller gave."""
    start = _judged(today.problem, today.plan, today.evaluation, method)
    start.notes[:0] = today.notes
    return start


def from_run(problem: Problem, first: Result, method: Method) -> Start:
    """The start of a `method` on `problem` from the result of another that ran `first`."""
    plan = first.solution
    start = Start() if plan is None else _judged(problem, plan, problem.evaluate(plan), method)
    start.interrupted = first.stop == "interrupted"
    start.details = {"start_seconds": first.seconds} | start.details
    if first.solution is None and first.status != "infeasible":
        start.notes.append("; ".join(["the start found no plan", *first.notes]))
    return start


def _judged(problem: Problem, plan: Plan, evaluation: Evaluation, method: Method) -> Start:
    start = Start(evaluation=evaluation, details={"start_objective": evaluation.cost})
    if evaluation.feasible:
        start.plan = plan
    elif method.mends and problem.variants and problem.plain.evaluate(plan).feasible:
        start.broken = plan
        start.notes.append(f"the start had to be mended: {evaluation.violations[0]}")
    else:
        start.notes.append(f"the start was not used: {evaluation.violations[0]}")
    return start
