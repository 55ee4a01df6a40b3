"""Solving any problem's model: a warm start, the solver, and the plan that it leaves."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import Generic, Literal, TypeVar

from pydantic import Field
from pyomo.core import ConstraintList

from crossdock.formulations.inequalities import breaks_inequalities, inequality_details
from crossdock.formulations.progress import watcher_for
from crossdock.job import Job, Outcome, Parameters
from crossdock.problems.base import Plan, Problem
from crossdock.solvers.backend import Option
from crossdock.solvers.callbacks import Callbacks
from crossdock.solvers.matrix import Matrix, PyomoModel, PyomoPart
from crossdock.solvers.run import SolverRun, run_solver

_Plan = TypeVar("_Plan", bound=Plan)

StartFault = Literal["forbidden", "untested"]
"""Why a start is no known solution of a model: the model has none with that plan, or none was found in time."""


class SolverParameters(Parameters):
    """The parameters of every method that hands a MIP to a solver."""

    gap: float = Field(default=0.0, ge=0, le=1)
    """The solver may stop once its plan is proved to be within this share of the optimum: 0.01 means 1%."""
    options: dict[str, Option] = Field(default_factory=dict)
    """The solver's own options by name, such as `options.presolve=off`. One that we cannot vouch for gives no proof."""


@dataclass(frozen=True)
class Translation(Generic[_Plan]):
    """The ways between a model's variables and the plans of its problem."""

    problem: Problem[_Plan]
    """Its evaluator costs the plans that the solver finds on its way."""
    set_plan: Callable[[_Plan], StartFault | None]
    """Gives every variable its value under a plan. If it cannot, it says why."""
    get_plan: Callable[[], _Plan]
    """Reads the plan from the variables' present values."""
    rows_against: Callable[[_Plan], Iterable[PyomoPart]] = lambda plan: ()
    """Valid rows that cut off a plan which only fits the solver's rounded rows, and not the evaluator's."""
    reject_solution: Callable[[], bool] | None = None
    """Says whether the variables' present values break lazy rows, which it then adds to the model."""
    callbacks: Callable[[Matrix], Callbacks] | None = None
    """As for `run_solver`."""


def solve_model(model: PyomoModel, translation: Translation[_Plan], job: Job, parameters: SolverParameters) -> Outcome:
    """Solve a model, and solve it again for as long as the solver's plan has to be cut off.

    Args:
        model: The model. It gains the list `overloads`, for the rows that cut off such plans.
        translation: The ways between its variables and plans.
        job: It gives the solver, the limits and the plan to start from.
        parameters: The gap and the solver's options.

    Returns:
        The plan of the last solve, if it need not be cut off, with the best bound of any solve. If the job's
        start is no known solution of the model, the detail `start_in_model` says why.
    """
    if model.component("overloads") is None:
        model.overloads = ConstraintList()
    watcher = (
        None if job.monitor.is_muted else partial(watcher_for, translation.problem, translation.get_plan, job.monitor)
    )
    solve = partial(
        run_solver, model, job, gap=parameters.gap, options=parameters.options, loosen=True, watcher=watcher
    )
    bounds = []
    plans_cut_off: set[_Plan] = set()
    warm = job.start is not None
    start_fault = None
    while True:
        if warm:
            with job.monitor.building():
                start_fault = translation.set_plan(job.start)
                warm = start_fault is None
                if warm and (job.inequalities or translation.reject_solution) and breaks_inequalities(model):
                    start_fault = "forbidden"
        run = solve(warm=warm, callbacks=translation.callbacks)
        if run.bound is not None:
            bounds.append(run.bound)
        plan = None if run.objective is None else translation.get_plan()
        if plan is None:
            break
        is_rejected = translation.reject_solution is not None and translation.reject_solution()
        if not is_rejected and not _cut_off(plan, model, translation, plans_cut_off):
            break
        if halted := job.halted():
            plan = None
            run = replace(run, stop=halted)
            break
    details = _details(model, run, job)
    if start_fault:
        details["start_in_model"] = start_fault
    notes = []
    if job.start is not None and not warm:
        notes.append("the solver began without the start, as no solution of the model with that plan was found")
    if run.stop == "infeasible":
        return Outcome("solved", infeasible=True, notes=tuple(notes), details=details)
    return Outcome(run.stop, plan, max(bounds, default=None), notes=tuple(notes), details=details)


def _cut_off(plan: _Plan, model: PyomoModel, translation: Translation[_Plan], earlier: set[_Plan]) -> bool:
    """Add the rows against a `plan` that overloads something, and say whether there were any."""
    # A plan can only come back if a user's model leaves a truck without a door. No cut helps against that.
    cuts = [] if plan in earlier else list(translation.rows_against(plan))
    earlier.add(plan)
    for row in cuts:
        model.overloads.add(row)
    return bool(cuts)


def _details(model: PyomoModel, run: SolverRun, job: Job) -> dict[str, object]:
    details: dict[str, object] = {
        "solver": run.solver,
        "solver_objective": run.objective,
        "nodes": run.nodes,
        "rows": run.rows,
        "columns": run.columns,
    }
    if len(model.overloads):
        details["overloads_cut_off"] = len(model.overloads)
    if job.inequalities:
        details |= inequality_details(model)
    return details
