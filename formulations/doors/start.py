"""A warm start: a value for every variable of a model, from a plan."""

from collections.abc import Callable
from dataclasses import replace

from pyomo.core import Var

from crossdock.formulations.doors.blocks import DoorModel
from crossdock.formulations.doors.values import set_choices, set_plan
from crossdock.formulations.doors.variants.embedding import set_variation
from crossdock.formulations.mip import StartFault
from crossdock.job import Job
from crossdock.monitor import Monitor
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.solvers.run import SolverRun, run_solver
from crossdock.stopping import Stop


def start_from(
    model: DoorModel, problem: DoorProblem, job: Job, reject_solution: Callable[[], bool], plan: DoorPlan
) -> StartFault | None:
    """Give every variable of `model` its value under a `plan` for `problem`, or say why no solution has that plan.

    We know what the variables of our own blocks mean. Those of a user's are found by a solve with x and y fixed, in
    the time that `job` leaves. It is repeated for as long as `reject_solution` adds lazy rows that the values break.
    """
    if not model.is_outside:
        set_plan(model, plan)
        if problem.variation:
            set_variation(model, problem.variation, plan)
        if all(variable.value is not None for variable in model.component_data_objects(Var)):
            reject_solution()  # the caller finds out whether the start keeps the rows that this adds
            return None
    seconds = job.seconds_left + job.monitor.free_building_left
    on_its_own_clock = replace(job, stop=Stop(seconds), monitor=Monitor())
    while True:
        run = solve_with_plan(model, plan, on_its_own_clock)
        if run.objective is None:
            return "forbidden" if run.stop == "infeasible" else "untested"
        if not reject_solution():
            return None


def solve_with_plan(model: DoorModel, plan: DoorPlan, job: Job) -> SolverRun:
    """Solve `model` under `job` with x and y held at `plan`, which leaves the other variables at their best values."""
    free = [variable for variable in (*model.x.values(), *model.y.values()) if not variable.fixed]
    set_choices(model, plan)
    bounds = [variable.bounds for variable in free]
    # Bounds instead of `fix`, which would override a door rule's bound.
    for variable in free:
        if variable.value:
            variable.setlb(1)
        else:
            variable.setub(0)
    try:
        return run_solver(model, job, loosen=True)
    finally:
        for variable, (lower, upper) in zip(free, bounds, strict=True):
            variable.bounds = lower, upper
