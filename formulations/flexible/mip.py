"""Solving a flexible dock with its linear model."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from pyomo.core import ConstraintList, quicksum

from crossdock.formulations.doors.mip import rows_against_overloads
from crossdock.formulations.flexible.model import build
from crossdock.formulations.mip import SolverParameters, Translation, solve_model
from crossdock.job import Job, Outcome
from crossdock.methods.method import (
    MIP,
    Method,
)
from crossdock.methods.optimality import dearest_optimum
from crossdock.monitor import Monitor
from crossdock.problems.doors.any_dock import RULES_OF_FILES
from crossdock.problems.flexible.pieces import share_out
from crossdock.problems.flexible.plan import FlexiblePlan
from crossdock.problems.flexible.problem import FlexibleProblem
from crossdock.solvers.matrix import PyomoModel, PyomoPart
from crossdock.stopping import Stop


def solve_mip(problem: FlexibleProblem, job: Job, parameters: SolverParameters) -> Outcome:
    """Build the model of `problem`, and solve it with the `parameters` within the limits of `job`."""
    with job.monitor.building():
        model = build(problem, inequalities=job.inequalities, job=job)
    translation = Translation(
        problem,
        set_plan=partial(_set_plan, model, problem),
        get_plan=partial(_get_plan, model, problem),
        rows_against=partial(_rows_against, model, problem),
    )
    outcome = solve_model(model, translation, job, parameters)
    if parameters.gap or not problem.outbound.can_split.any():
        return outcome
    return _without_the_rounding_gap(model, translation, problem, job, parameters, outcome)


def _without_the_rounding_gap(
    model: PyomoModel,
    translation: Translation[FlexiblePlan],
    problem: FlexibleProblem,
    job: Job,
    parameters: SolverParameters,
    outcome: Outcome,
) -> Outcome:
    """Set the solver's choice of doors aside and solve again, until no other choice can be cheaper.

    The solver gets awkward capacities rounded upwards. So its shares cost a little less than those that fit, and its
    bound stays just below the optimum. A choice of doors that is set aside is costed exactly instead.
    """
    model.set_aside = ConstraintList()
    latest = outcome
    cost = of_those_set_aside = math.inf
    while latest.plan is not None and latest.bound is not None:
        evaluation = problem.evaluate(latest.plan)
        if evaluation.feasible and evaluation.cost < cost:
            outcome, cost = replace(outcome, plan=latest.plan), evaluation.cost
        is_proved = cost <= dearest_optimum(problem, outcome.bound or 0.0)
        if is_proved or latest.bound >= of_those_set_aside:  # then no further solve could raise the bound
            return outcome
        if latest.stop != "solved" or job.halted():
            break
        of_those_set_aside = min(of_those_set_aside, _least_cost(problem, latest.plan))
        model.set_aside.add(_row_against_no_cheaper_choices(model, problem, latest.plan))
        latest = solve_model(model, translation, _unwatched(job), parameters)
        if latest.infeasible or latest.bound is not None:
            of_the_others = math.inf if latest.bound is None else latest.bound
            outcome = replace(outcome, bound=max(outcome.bound or 0.0, min(of_the_others, of_those_set_aside)))
    if latest.infeasible:
        return outcome
    return replace(outcome, stop=job.halted() or latest.stop)


def _row_against_no_cheaper_choices(model: PyomoModel, problem: FlexibleProblem, plan: FlexiblePlan) -> PyomoPart:
    """A row that cuts off the doors of a plan, and with them other choices that cannot cost less.

    Those give each destination with freight the same doors, and each origin a door that is no nearer to any door that
    it ships to. So a truck without freight may be anywhere, and choices that tie need not be set aside one by one.
    """
    with_freight = np.flatnonzero(problem.outbound.volumes).tolist()
    alike = [model.y[n, j] for n in with_freight for j in plan.outbound[n]]
    for m, own_door in enumerate(plan.inbound):
        shipped_to = [j for n in np.flatnonzero(problem.flows[m]) for j in plan.outbound[n]]
        distances = problem.distances[:, shipped_to]
        no_nearer = np.flatnonzero((distances >= distances[own_door]).all(axis=1))
        alike.append(quicksum(model.x[m, i] for i in no_nearer.tolist()))
    return quicksum(alike) <= len(alike) - 1


def _least_cost(problem: FlexibleProblem, plan: FlexiblePlan) -> float:
    """The least that any freight costs with the doors of a plan, also if it uses the tolerance in their limits."""
    pieces = problem.pieces(plan)
    share_out(problem.outbound, np.array(plan.inbound), pieces, pieces.is_shared, to_the_limit=True)
    return pieces.cost(problem.distances, plan.inbound)


def _unwatched(job: Job) -> Job:
    """The rest of a job, with no start and its own trace, for a solve whose bounds hold only for some plans."""
    monitor = Monitor(free_building=0.0)
    monitor.is_settled = lambda: job.halted() is not None
    return replace(job, stop=Stop(job.seconds_left), start=None, monitor=monitor)


def _chosen(model: PyomoModel, plan: FlexiblePlan) -> list[PyomoPart]:
    """The variables x and y that are 1 under a plan."""
    variables = {"inbound": model.x, "outbound": model.y}
    return [variables[side][truck, door] for side, truck, door in plan.stands]


def _set_plan(model: PyomoModel, problem: FlexibleProblem, plan: FlexiblePlan) -> None:
    for variable in (*model.x.values(), *model.y.values(), *model.z.values()):
        variable.set_value(0, skip_validation=True)
    for variable in _chosen(model, plan):
        variable.set_value(1)
    for i, variable in model.is_inbound.items():
        variable.set_value(int(i in plan.inbound))
    pieces = problem.pieces(plan)
    for m, piece in np.argwhere(pieces.flows).tolist():
        n, j = int(pieces.destination[piece]), int(pieces.door[piece])
        model.z[m, plan.inbound[m], n, j].set_value(min(1.0, pieces.flows[m, piece] / problem.flows[m, n]))


def _get_plan(model: PyomoModel, problem: FlexibleProblem) -> FlexiblePlan:
    """The solver's doors, with the freight shared anew, since its own shares only fit within its tolerances."""
    inbound = [max(model.I, key=lambda i: model.x[m, i].value) for m in model.M]
    outbound = [[j for j in model.J if model.y[n, j].value > 0.5] for n in model.N]
    return problem.plan(FlexiblePlan(inbound, outbound))


def _rows_against(model: PyomoModel, problem: FlexibleProblem, plan: FlexiblePlan) -> Iterator[PyomoPart]:
    """Valid rows against a plan that has a spare door, or that only fits the solver's rounded capacities."""
    yield from rows_against_overloads(problem.inbound, model.x, plan.inbound)
    side = problem.outbound
    rows = []
    for n, doors in enumerate(plan.outbound):
        if not side.holds(n, doors):
            rows.append(quicksum(model.y[n, j] for j in doors) + 1 <= quicksum(model.y[n, :]))
        elif side.spare_door(n, doors) is not None:
            rows.append(quicksum(model.y[n, j] for j in doors) <= len(doors) - 1)
    if not rows and (problem.pieces(plan).loads(side.doors) > side.limit).any():
        # No destination can add a door to these, as that would be spare. So one of them has to go.
        chosen = _chosen(model, plan)[len(plan.inbound) :]
        rows.append(quicksum(chosen) <= len(chosen) - 1)
    yield from rows


MILP = Method(
    solve_mip, "Cohen and Keren's model, made linear and extended", SolverParameters, MIP, honours=RULES_OF_FILES
)
