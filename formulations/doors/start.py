"""A warm start: a value for every variable of a model, from a plan."""

from dataclasses import replace

from pyomo.core import Var

from crossdock.formulations.doors.blocks import DoorModel
from crossdock.formulations.doors.values import set_choices, set_plan
from crossdock.job import Job
from crossdock.monitor import Monitor
from crossdock.problems.doors.plan import DoorPlan
from crossdock.solvers.run import SolverRun, run_solver
from crossdock.stopping import Stop


def start_from(model: DoorModel, job: Job, plan: DoorPlan) -> bool:
    """Give every variable its value under the plan. False if the model has no solution with that plan.

    We know what the variables of our own blocks mean. Those of a user's are found by a solve with x and y fixed.
    """
    if not model.is_outside:
        set_plan(model, plan)
        if all(variable.value is not None for variable in model.component_data_objects(Var)):
            return True
    seconds = job.seconds_left + job.monitor.free_building_left
    return solve_with_plan(model, plan, replace(job, stop=Stop(seconds), monitor=Monitor())).objective is not None


def solve_with_plan(model: DoorModel, plan: DoorPlan, job: Job) -> SolverRun:
    """Solve the model with x and y held at the plan, which leaves the best values of the other variables in it."""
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
