"""The CPLEX back end. It is only imported where the package `cplex` is installed."""

import re
from functools import reduce

import cplex
import numpy as np
from cplex.exceptions import CplexError, CplexSolverError, error_codes
from scipy import sparse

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
from crossdock.solvers.matrix import Matrix
from crossdock.solvers.vouched import VOUCHED

_STATUSES = {
    "solved": ["optimal", "MIP_optimal", "optimal_tolerance"],
    "infeasible": ["infeasible", "MIP_infeasible"],
    "time": [
        "abort_time_limit",
        "abort_dettime_limit",
        "MIP_time_limit_feasible",
        "MIP_time_limit_infeasible",
        "MIP_dettime_limit_feasible",
        "MIP_dettime_limit_infeasible",
    ],
    "iterations": ["abort_iteration_limit", "node_limit_feasible", "node_limit_infeasible", "solution_limit"],
    "target": ["abort_obj_limit", "abort_primal_obj_limit", "abort_dual_obj_limit"],
    "memory": ["mem_limit_feasible", "mem_limit_infeasible"],
    "interrupted": ["abort_user", "MIP_abort_feasible", "MIP_abort_infeasible"],
}
"""By our reason to stop, the names of CPLEX's statuses. Any other counts as failed."""
_STOPS = {status: stop for stop, statuses in _STATUSES.items() for status in statuses}
_INFEASIBLE_OR_UNBOUNDED = ("infeasible_or_unbounded", "MIP_infeasible_or_unbounded")
_SEEDS = 2_100_000_000
"""CPLEX takes no seed above this."""
_TOLERANCE = 1e-8
"""At its defaults, CPLEX's best point can cost less than any plan, and then its bound proves none optimal."""
_GLOBAL_OPTIMUM = 3
"""The `optimalitytarget` without which CPLEX refuses a quadratic objective that it cannot make convex."""


def version() -> str:
    """CPLEX's version, such as 22.1.2.0."""
    with cplex.Cplex() as model:
        return str(model.get_version())


def solve(matrix: Matrix, settings: Settings, job: Job) -> Answer:
    """Minimise `matrix` with these `settings`, within the time of `job`."""
    with job.monitor.building():
        model = _silent_model()
    with model, cplex.Aborter() as aborter:
        model.use_aborter(aborter)
        _set_options(model, matrix, settings, job)
        try:
            with job.monitor.building():
                _load(model, matrix, settings)
            time_limit = model.parameters.timelimit
            time_limit.set(min(job.seconds_left, time_limit.get()))
            run_interruptibly(model.solve, aborter.abort, job)
        except CplexSolverError as error:
            message, _, code = error.args
            if code == error_codes.CPXERR_RESTRICTED_VERSION:
                raise licence_too_small("CPLEX", matrix) from None
            if code == error_codes.CPXERR_NO_MEMORY:
                return Answer("memory")
            raise NotApplicableError(f"CPLEX refuses the model: {message.strip()}") from None
        return _answer(model, matrix)


def _silent_model() -> cplex.Cplex:
    model = cplex.Cplex()
    model.set_log_stream(None)
    model.set_results_stream(None)
    model.set_warning_stream(None)
    model.set_error_stream(None)
    return model


def _set_options(model: cplex.Cplex, matrix: Matrix, settings: Settings, job: Job) -> None:
    """An option's name is its path among CPLEX's parameters, joined by underscores as in Pyomo, or by dots."""
    options: dict[str, Option] = {
        "threads": job.threads,
        "randomseed": job.seed % _SEEDS,
        "mip_tolerances_mipgap": settings.gap,
        "mip_tolerances_absmipgap": 0.0,
        "mip_tolerances_integrality": _TOLERANCE,
        "simplex_tolerances_feasibility": _TOLERANCE,
    }
    if matrix.products:
        options["optimalitytarget"] = _GLOBAL_OPTIMUM
    if settings.nodes is not None:
        options["mip_limits_nodes"] = settings.nodes
    if settings.is_delicate:
        options |= VOUCHED["cplex"].reductions
    for name, value in {**options, **settings.options}.items():
        try:
            parameter = reduce(getattr, re.split(r"[_.]", name), model.parameters)
            parameter.set(value)
            is_set = parameter.get() == value
        except (CplexError, AttributeError, TypeError, ValueError, OverflowError):
            is_set = False
        if not is_set:
            raise no_such_option("CPLEX", name, value)


def _load(model: cplex.Cplex, matrix: Matrix, settings: Settings) -> None:
    """Put the matrix and any start into the model."""
    # With any types at all, CPLEX would take an LP for a MIP, and give no duals.
    kinds = "" if matrix.is_lp else "".join(np.where(matrix.integer, "I", "C"))
    lower, upper = (np.clip(ends, -cplex.infinity, cplex.infinity).tolist() for ends in (matrix.lower, matrix.upper))
    model.variables.add(obj=matrix.costs.tolist(), lb=lower, ub=upper, types=kinds)
    model.objective.set_offset(matrix.constant)

    rows = matrix.one_sided_rows()
    senses = "".join(np.where(rows.is_equation, "E", "L"))
    model.linear_constraints.add(lin_expr=_by_row(rows.coefficients), senses=senses, rhs=rows.limits.tolist())

    if matrix.products:
        weights = matrix.product_weights()
        model.objective.set_quadratic(_by_row(weights + weights.T))  # CPLEX wants a symmetric H, for half of x H x
    for ordered_set in matrix.ordered_sets:
        model.SOS.add(type=str(ordered_set.level), SOS=[ordered_set.columns, ordered_set.weights])
    if settings.start is not None and not matrix.is_lp:
        start = [list(range(len(matrix.costs))), settings.start.tolist()]
        model.MIP_starts.add(start, model.MIP_starts.effort_level.check_feasibility)


def _by_row(array: sparse.csr_array) -> list[tuple[list[int], list[float]]]:
    """For each row of `array`, the places and the values of its entries."""
    as_lists = array.tolil()
    return list(zip(as_lists.rows, as_lists.data, strict=True))


def _stop(model: cplex.Cplex, matrix: Matrix) -> str:
    """Why the solve of `model` ended, in the words of `Answer.stop`."""
    status = model.solution.status[model.solution.get_status()]
    stop = _STOPS.get(status, "failed")
    if status in _INFEASIBLE_OR_UNBOUNDED and matrix.has_bounded_costs:
        stop = "infeasible"
    # Reaching a cost that the user's options aim at has the same status as Ctrl-C.
    target = model.parameters.mip.limits.lowerobjstop.get()
    if status == "MIP_abort_feasible" and model.solution.get_objective_value() <= target:
        return "target"
    return stop


def _answer(model: cplex.Cplex, matrix: Matrix) -> Answer:
    solution = model.solution
    stop = _stop(model, matrix)
    if matrix.is_lp:
        if stop != "solved":
            return Answer(stop)
        duals = matrix.one_sided_rows().duals_by_row(np.array(solution.get_dual_values()))
        bound = less_tolerance(solution.get_objective_value(), matrix)
        return Answer(stop, np.array(solution.get_values()), bound, duals=duals)

    has_point = solution.get_solution_type() != solution.type.none
    values = np.array(solution.get_values()) if has_point else None
    nodes = solution.progress.get_num_nodes_processed()
    if stop in ("failed", "infeasible"):
        return Answer(stop, values, nodes=nodes)
    bound = solution.MIP.get_best_objective()
    if abs(bound) >= cplex.infinity:
        return Answer(stop, values, nodes=nodes)
    if has_point:
        bound = min(bound, solution.get_objective_value())
    return Answer(stop, values, less_tolerance(bound, matrix), nodes)
