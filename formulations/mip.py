"""Solving any problem's model: a warm start, the solver, and the plan that it leaves."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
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

    set_plan: Callable[[Any], None]
    get_plan: Callable[[], Any]
    rows_against: Callable[[Any], Iterable[Any]] = lambda plan: ()
    """Valid rows that cut off a plan which only fits within the solver's tolerance, looser than the evaluator's."""


def solve_model(model: Any, translation: Translation, job: Job, parameters: SolverParameters) -> Outcome:
    model.overloads = ConstraintList()
    while True:
        if job.start is not None:
            with job.monitor.building():
                translation.set_plan(job.start)
        run = run_solver(model, job, gap=parameters.gap, warm=job.start is not None, options=parameters.options)
        plan = None if run.objective is None else translation.get_plan()
        if plan is None or not [model.overloads.add(row) for row in translation.rows_against(plan)]:
            break
        if job.halted():
            plan = None
            break
    details = {
        "solver": run.solver,
        "solver_objective": run.objective,
        "nodes": run.nodes,
        "rows": run.rows,
        "columns": run.columns,
    }
    if job.inequalities:
        details["rows_added"] = rows_added(model)
    stop = "solved" if run.stop == "infeasible" else run.stop
    return Outcome(stop, plan, run.bound, infeasible=run.stop == "infeasible", details=details)
