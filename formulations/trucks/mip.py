"""Building a truck model, and solving the problem with it."""

from collections.abc import Iterable
from functools import partial
from itertools import compress

import numpy as np
from pyomo.common.gc_manager import PauseGC
from pyomo.core import Binary, ConcreteModel, Constraint, ConstraintList, RangeSet, Var, quicksum, value

from crossdock.errors import choose
from crossdock.formulations.inequalities import add_plain_families
from crossdock.formulations.mip import SolverParameters, Translation, solve_model
from crossdock.formulations.size import require_room
from crossdock.formulations.trucks import compact, paper
from crossdock.formulations.trucks.links import linked_trucks
from crossdock.formulations.trucks.paper import TruckModel
from crossdock.formulations.trucks.storage import optional_overflows, overflows
from crossdock.job import Family, Job, Outcome
from crossdock.methods.method import MIP, Method
from crossdock.problems.trucks.plan import TruckPlan
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.problems.trucks.rules import EVERY_RULE
from crossdock.problems.trucks.seating import leaving_out

MODELS = {"ilp": paper, "compact": compact}
"""By a model's name, the module with its functions `size` and `add_rows`."""


def build(
    problem: TruckProblem, name: str = "ilp", *, inequalities: Iterable[Family] = (), job: Job | None = None
) -> TruckModel:
    """Build a model of trucks with time windows.

    Args:
        problem: The instance.
        name: One of `MODELS`.
        inequalities: Families whose rows are added. None may be a separator.
        job: It limits the time for building.

    Raises:
        NotApplicableError: The model would not fit the memory.
        OutOfTimeError: Building it would take more time than the job has.
    """
    name = choose(name, MODELS, "model")
    require_room(name, MODELS[name].size(problem), problem, job or Job())
    with PauseGC():
        model = ConcreteModel(name=name)
        model.N, model.M = (RangeSet(0, count - 1) for count in problem.shape)
        model.y = Var(model.N, model.M, domain=Binary)
        model.docked = [quicksum(model.y[i, k] for k in model.M) for i in model.N]
        model.one_dock = Constraint(model.N, rule=lambda _, i: model.docked[i] <= 1)  # (3.2)
        _add_rules(model, problem)
        MODELS[name].add_rows(model, problem)
        add_plain_families(model, problem, inequalities)
    return model


def _add_rules(model: TruckModel, problem: TruckProblem) -> None:
    for truck, dock in np.argwhere(~problem.allowed).tolist():
        model.y[truck, dock].setub(0)
    model.fixed_trucks = ConstraintList()
    for truck in np.flatnonzero(problem.is_fixed).tolist():
        model.fixed_trucks.add(model.docked[truck] >= 1)


def solve_mip(name: str, problem: TruckProblem, job: Job, parameters: SolverParameters) -> Outcome:
    """Build the model of this `name` for `problem`, and solve it with the `parameters` within the limits of `job`."""
    with job.monitor.building():
        model = build(problem, name, inequalities=job.inequalities, job=job)
    if problem.has_optional_transfers:
        translation = Translation(
            problem,
            set_plan=partial(_set_transfers, model, problem),
            get_plan=partial(_get_transfers, model, problem),
            rows_against=partial(optional_overflows, problem, model.served),
        )
    else:
        translation = Translation(
            problem,
            set_plan=partial(set_plan, model),
            get_plan=partial(get_plan, model),
            rows_against=lambda plan: overflows(problem, model.docked, plan.array()),
        )
    return solve_model(model, translation, job, parameters)


def _set_transfers(model: TruckModel, problem: TruckProblem, plan: TruckPlan) -> None:
    """As `set_plan`, but z is 1 only for the transfers that take place."""
    set_plan(model, plan)
    made = set(compress(linked_trucks(problem), problem.transferred(plan)))
    for (i, j, _, _), variable in model.z.items():
        if (i, j) not in made:
            variable.set_value(0)


def _get_transfers(model: TruckModel, problem: TruckProblem) -> TruckPlan:
    """As `get_plan`. If the storage cannot hold all transfers that pay, those that the model skips are left out."""
    plan = get_plan(model)
    paying = problem.transferred(plan)
    if problem.storage(paying)[1].max() <= problem.storage_limit:
        return plan
    is_skipped = np.array([value(is_served) < 0.5 for is_served in model.served])
    return leaving_out(problem, plan.array(), np.flatnonzero(paying & is_skipped))


def set_plan(model: TruckModel, plan: TruckPlan) -> None:
    """Give every variable of `model` its value under `plan`."""
    for (i, k), variable in model.y.items():
        variable.set_value(int(plan.docks[i] == k))
    for (i, j, k, l), variable in model.z.items():
        variable.set_value(int(plan.docks[i] == k and plan.docks[j] == l))


def get_plan(model: TruckModel) -> TruckPlan:
    """The plan in the variables of `model`."""
    return TruckPlan(_dock_of(model, truck) for truck in model.N)


def _dock_of(model: TruckModel, truck: int) -> int | None:
    for dock in model.M:
        if model.y[truck, dock].value > 0.5:
            return int(dock)
    return None


ILP = Method(partial(solve_mip, "ilp"), "the paper's model", SolverParameters, MIP, honours=EVERY_RULE)
COMPACT = Method(
    partial(solve_mip, "compact"), "cliques of windows, z only for flows", SolverParameters, MIP, honours=EVERY_RULE
)
