"""Building the model of a schedule, and solving the problem with it."""

import math
from collections.abc import Iterable
from functools import partial

import numpy as np
from pyomo.common.gc_manager import PauseGC

from crossdock.errors import choose
from crossdock.formulations.inequalities import add_plain_families
from crossdock.formulations.mip import SolverParameters, Translation, solve_model
from crossdock.formulations.schedule.model import schedule_model, size
from crossdock.formulations.size import require_room
from crossdock.job import Family, Job, Outcome
from crossdock.methods.method import MIP, Method
from crossdock.problems.schedule.outlook import Outlook
from crossdock.problems.schedule.plan import SchedulePlan
from crossdock.problems.schedule.problem import EVERY_RULE, ScheduleProblem
from crossdock.problems.schedule.timing import AWAY, MINUTE, Timetable
from crossdock.solvers.matrix import PyomoModel


def build(
    outlook: Outlook, name: str = "milp", *, inequalities: Iterable[Family] = (), job: Job | None = None
) -> PyomoModel:
    """Build the model of a schedule.

    Args:
        outlook: The instance, with the starts that matter.
        name: It must be `milp`, the only model.
        inequalities: Families whose rows are added. None may be a separator.
        job: It limits the time for building.

    Raises:
        NotApplicableError: The model would not fit the memory.
        OutOfTimeError: Building it would take more time than the job has.
    """
    rivals = outlook.rivals()
    require_room(choose(name, ["milp"], "model"), size(outlook, len(rivals)), outlook.problem, job or Job())
    with PauseGC():
        model = schedule_model(outlook, rivals.tolist())
        add_plain_families(model, outlook.problem, inequalities)
    return model


def solve_mip(problem: ScheduleProblem, job: Job, parameters: SolverParameters) -> Outcome:
    """Build the model of `problem`, and solve it with the `parameters` within the limits of `job`."""
    with job.monitor.building():
        # A user's rows are written for the model as `build` gives it, so no start may narrow that.
        is_narrowed = job.start is not None and not job.inequalities
        outlook = Outlook(problem, problem.evaluate(job.start).cost if is_narrowed else math.inf)
        model = build(outlook, inequalities=job.inequalities, job=job)
    translation = Translation(problem, partial(set_plan, model, outlook), partial(get_plan, model, outlook))
    return solve_model(model, translation, job, parameters)


def set_plan(model: PyomoModel, outlook: Outlook, plan: SchedulePlan) -> None:
    """Give every variable of the `model` of an `outlook` its value under a `plan`, less any needless waiting."""
    timing, timetable = outlook.problem.timing, outlook.problem.tightened(plan)
    doors, starts = timetable
    waits = np.where(timetable.is_served, starts - timing.arrival, 0.0)
    by_truck = (
        (model.served, timetable.is_served),
        (model.wait, waits / MINUTE),
        (model.late, timing.lateness(timetable) / MINUTE),
    )
    for variables, values in (*by_truck, (model.missed, ~timing.is_made(outlook.transfers, timetable))):
        for variable, value in zip(variables.values(), values, strict=True):
            variable.set_value(float(value), skip_validation=True)
    for (t, k), variable in model.x.items():
        variable.set_value(int(doors[t] == k))
    for (t, u), variable in model.before.items():
        variable.set_value(int(doors[t] == doors[u] and starts[t] < starts[u]))


def get_plan(model: PyomoModel, outlook: Outlook) -> SchedulePlan:
    """The plan in the variables of the `model` of an `outlook`. Its starts are worked out anew, without rounding."""
    timing = outlook.problem.timing
    doors = np.full(len(model.T), AWAY)
    for (t, k), variable in model.x.items():
        if variable.value > 0.5:
            doors[t] = k
    starts = timing.arrival + MINUTE * np.array([wait.value for wait in model.wait.values()])
    is_made = np.array([missed.value < 0.5 for missed in model.missed.values()], dtype=bool)
    return outlook.problem.plan_of(timing.earliest(Timetable(doors, starts), outlook.transfers.among(is_made)))


MILP = Method(
    solve_mip, "continuous starts, and rows only for undecided transfers", SolverParameters, MIP, honours=EVERY_RULE
)
