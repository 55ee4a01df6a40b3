"""The Gurobi back end. It is only imported where the package `gurobipy` is installed."""

import math
from functools import cache, partial

import gurobipy
import numpy as np
from gurobipy import GRB

from crossdock.errors import NotApplicableError
from crossdock.job import Job
from crossdock.solvers.backend import (
    Answer,
    Option,
    Settings,
    less_tolerance,
    licence_too_small,
    no_such_option,
    run_interruptibly,
)
from crossdock.solvers.callbacks import Callbacks, Guard, guarding
from crossdock.solvers.matrix import Matrix
from crossdock.solvers.vouched import VOUCHED

_STOPS = {
    GRB.OPTIMAL: "solved",
    GRB.INFEASIBLE: "infeasible",
    GRB.CUTOFF: "infeasible",  # below the cutoff, which the caller knows of
    GRB.TIME_LIMIT: "time",
    GRB.WORK_LIMIT: "time",
    GRB.ITERATION_LIMIT: "iterations",
    GRB.NODE_LIMIT: "iterations",
    GRB.SOLUTION_LIMIT: "iterations",
    GRB.USER_OBJ_LIMIT: "target",
    GRB.MEM_LIMIT: "memory",
    GRB.INTERRUPTED: "interrupted",
}
"""By Gurobi's status. Any other counts as failed."""
_SEEDS = 2_000_000_000
"""Gurobi takes no seed above this."""
_FEASIBILITY_TOLERANCE = 1e-8
"""At its default of 1e-6, Gurobi's best point can cost less than any plan, and then its bound proves none optimal."""
_AS_IF_ROWS_WERE_MISSING = {"LazyConstraints": 1, "PreCrush": 1, "DualReductions": 0, "Symmetry": 0}
"""Under these settings Gurobi takes rows from a callback, and makes no reduction that such a row could spoil."""
_PRESENT_VALUE = 2
"""Its place in what `getParamInfo` returns."""


def version() -> str:
    """Gurobi's version, such as 12.0.1."""
    return ".".join(map(str, gurobipy.gurobi.version()))


def solve(matrix: Matrix, settings: Settings, job: Job) -> Answer:
    """Minimise `matrix` with these `settings`, within the time of `job`."""
    with job.monitor.building():
        model = gurobipy.Model(env=_environment())
    with model:
        _set_options(model, settings, job)
        with job.monitor.building():
            columns = _load(model, matrix, settings)
        model.setParam("TimeLimit", min(job.seconds_left, model.Params.TimeLimit))
        try:
            with guarding(model.terminate) as guard:
                callback = (settings.callbacks or settings.watcher) and partial(
                    _called, columns, matrix, settings, guard
                )
                run_interruptibly(partial(model.optimize, callback), model.terminate, job)
        except gurobipy.GurobiError as error:
            if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED:
                raise licence_too_small("Gurobi", matrix) from None
            if error.errno == GRB.Error.OUT_OF_MEMORY:
                return Answer("memory")
            raise NotApplicableError(f"Gurobi refuses the model: {error}") from None
        return _answer(model, columns, matrix)


@cache
def _environment() -> gurobipy.Env:
    """One for the process, since each new one asks for the licence again."""
    environment = gurobipy.Env(empty=True)
    environment.setParam("OutputFlag", 0)
    try:
        environment.start()
    except gurobipy.GurobiError as error:
        raise NotApplicableError(f"Gurobi has no usable licence: {error}") from None
    return environment


def _set_options(model: gurobipy.Model, settings: Settings, job: Job) -> None:
    model.resetParams()  # a file gurobi.env in the working folder may have set any of them
    options: dict[str, Option] = {
        "OutputFlag": 0,
        "Threads": job.threads,
        "Seed": job.seed % _SEEDS,
        "MIPGap": settings.gap,
        "MIPGapAbs": 0.0,
        "FeasibilityTol": _FEASIBILITY_TOLERANCE,
    }
    if settings.nodes is not None:
        options["NodeLimit"] = settings.nodes
    if settings.is_delicate:
        options |= VOUCHED["gurobi"].reductions
    for name, value in {**options, **settings.options}.items():
        try:
            model.setParam(name, value)
            # Gurobi moves a value into its range without a word.
            is_set = model.getParamInfo(name)[_PRESENT_VALUE] == value
        except (gurobipy.GurobiError, TypeError, ValueError, LookupError):
            is_set = False
        if not is_set:
            raise no_such_option("Gurobi", name, value)
    if settings.callbacks:
        for name, value in _AS_IF_ROWS_WERE_MISSING.items():
            model.setParam(name, value)


def _called(
    columns: list[gurobipy.Var], matrix: Matrix, settings: Settings, guard: Guard, model: gurobipy.Model, where: int
) -> None:
    """The callback of a `model` whose variables by column are `columns`. Gurobi says `where` in its search it is."""
    has_added_rows = settings.callbacks and _add_rows(columns, settings.callbacks, guard, model, where)
    watcher = settings.watcher
    if not watcher or has_added_rows:
        return
    if where == GRB.Callback.MIPSOL:
        guard.call(watcher.solution, np.array(model.cbGetSolution(columns)))
    elif where == GRB.Callback.MIP and watcher.bound:
        bound = model.cbGet(GRB.Callback.MIP_OBJBND)
        if abs(bound) < GRB.INFINITY:
            guard.call(watcher.bound, less_tolerance(bound, matrix))


def _add_rows(
    columns: list[gurobipy.Var], callbacks: Callbacks, guard: Guard, model: gurobipy.Model, where: int
) -> bool:
    """Ask the `callbacks` for rows, and say whether there were any. The other arguments are those of `_called`."""
    if where == GRB.Callback.MIPSOL and callbacks.lazy:
        rows = guard.rows(callbacks.lazy, np.array(model.cbGetSolution(columns)))
        add = model.cbLazy
    elif where == GRB.Callback.MIPNODE and callbacks.cuts and _is_at_a_new_node(model):
        rows = guard.rows(callbacks.cuts, np.array(model.cbGetNodeRel(columns)))
        add = model.cbCut
    else:
        return False
    for row in rows:
        body = gurobipy.LinExpr(row.coefficients.tolist(), [columns[index] for index in row.columns])
        if math.isfinite(row.lower):
            add(body >= row.lower)
        if math.isfinite(row.upper):
            add(body <= row.upper)
    return bool(rows)


def _is_at_a_new_node(model: gurobipy.Model) -> bool:
    """Whether the callback is below the root, at an LP solution, and has not been at that node before."""
    node = model.cbGet(GRB.Callback.MIPNODE_NODCNT)
    if node == getattr(model, "_last_node", 0) or model.cbGet(GRB.Callback.MIPNODE_STATUS) != GRB.OPTIMAL:
        return False
    model._last_node = node  # Gurobi leaves the names with an underscore to a callback's own data
    return True


def _load(model: gurobipy.Model, matrix: Matrix, settings: Settings) -> list[gurobipy.Var]:
    """Put the matrix and any start into the model, and return its variables by column."""
    kinds = np.where(matrix.integer, GRB.INTEGER, GRB.CONTINUOUS)
    vector = model.addMVar(len(matrix.costs), lb=matrix.lower, ub=matrix.upper, vtype=kinds)
    rows = matrix.one_sided_rows()
    senses = np.where(rows.is_equation, GRB.EQUAL, GRB.LESS_EQUAL)
    model.addMConstr(rows.coefficients, vector, senses, rows.limits)

    quadratic = matrix.product_weights() if matrix.products else None
    model.setMObjective(quadratic, matrix.costs, matrix.constant, vector, vector, vector)

    columns: list[gurobipy.Var] = vector.tolist()
    for ordered_set in matrix.ordered_sets:
        model.addSOS(ordered_set.level, [columns[place] for place in ordered_set.columns], ordered_set.weights)
    if settings.start is not None and not matrix.is_lp:
        vector.Start = settings.start
    model.update()
    return columns


def _answer(model: gurobipy.Model, columns: list[gurobipy.Var], matrix: Matrix) -> Answer:
    stop = _STOPS.get(model.Status, "failed")
    if model.Status == GRB.INF_OR_UNBD and matrix.has_bounded_costs:
        stop = "infeasible"
    values = np.array(model.getAttr("X", columns)) if model.SolCount else None
    if matrix.is_lp:
        if stop != "solved":
            return Answer(stop)
        one_sided_duals = np.array(model.getAttr("Pi", model.getConstrs()))
        duals = matrix.one_sided_rows().duals_by_row(one_sided_duals)
        return Answer(stop, values, less_tolerance(model.ObjVal, matrix), duals=duals)
    bound = None
    if stop != "failed" and abs(getattr(model, "ObjBound", GRB.INFINITY)) < GRB.INFINITY:
        bound = less_tolerance(model.ObjBound, matrix)
    return Answer(stop, values, bound, round(model.NodeCount))
