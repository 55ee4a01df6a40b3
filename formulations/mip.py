"""Solving any problem's model: a warm start, the solver, and the plan that it leaves."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from pydantic import Field
from pyomo.core import ConstraintList

from crossdock.formulations.inequalities import rows_added
from crossdock.job import Job, Outcome, Parameters
from crossdock.solvers.backend import Option
from crossdock.solvers.run import run_solver


class SolverParameters(Parameters):
    gap: float = Field(default=0.0, ge=0, le=1)
    """The relative gap at which the solver may stop."""
    options: dict[str, Option] = Field(default_factory=dict)
    """Passed to the solver as they are."""


@dataclass(frozen=True)
class Translation:
    """Between a model's variables and plans."""

    set_plan: Callable[[Any], bool | None]
    """Gives every variable its value under a plan. It returns False if it cannot."""
    get_plan: Callable[[], Any]
    rows_against: Callable[[Any], Iterable[Any]] = lambda plan: ()
    """Valid rows that cut off a plan which only fits the solver's rounded rows, and not the evaluator's."""


def solve_model(model: Any, translation: Translation, job: Job, parameters: SolverParameters) -> Outcome:
    """Solve the model, and solve it again for as long as the solver's plan has to be cut off."""
    model.overloads = ConstraintList()
    bounds = []
    plans_cut_off = set()
    warm = job.start is not None
    while True:
        if warm:
            with job.monitor.building():
                warm = translation.set_plan(job.start) is not False
        run = run_solver(model, job, gap=parameters.gap, warm=warm, options=parameters.options, loosen=True)
        if run.bound is not None:
            bounds.append(run.bound)
        plan = None if run.objective is None else translation.get_plan()
        # A plan can only come back if a user's model leaves a truck without a door. No cut helps against that.
        cuts = [] if plan is None or plan in plans_cut_off else list(translation.rows_against(plan))
        if not cuts:
            break
        plans_cut_off.add(plan)
        for row in cuts:
            model.overloads.add(row)
        if halted := job.halted():
            plan, run = None, replace(run, stop=halted)
            break
    details = {
        "solver": run.solver,
        "solver_objective": run.objective,
        "nodes": run.nodes,
        "rows": run.rows,
        "columns": run.columns,
    }
    if len(model.overloads):
        details["overloads_cut_off"] = len(model.overloads)
    if job.inequalities:
        details["rows_added"] = rows_added(model)
    notes = []
    if job.start is not None and not warm:
        notes.append("the solver began without the start, as no solution of the model with that plan was found")
    if run.stop == "infeasible":
        return Outcome("solved", infeasible=True, notes=tuple(notes), details=details)
    return Outcome(run.stop, plan, max(bounds, default=None), notes=tuple(notes), details=details)
