"""The CPLEX back end. It is only imported where the package `cplex` is installed."""

import re
from functools import reduce
from itertools import pairwise

import cplex
import numpy as np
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

_STATUSES = {
    "solved": ("optimal", "MIP_optimal", "optimal_tolerance"),
    "infeasible": ("infeasible", "MIP_infeasible"),
    "time": (
        "abort_time_limit",
        "abort_dettime_limit",
        "MIP_time_limit_feasible",
        "MIP_time_limit_infeasible",
        "MIP_dettime_limit_feasible",
        "MIP_dettime_limit_infeasible",
    ),
    "iterations": ("abort_iteration_limit", "node_limit_feasible", "node_limit_infeasible", "solution_limit"),
    "memory": ("mem_limit_feasible", "mem_limit_infeasible"),
    "interrupted": ("abort_user", "MIP_abort_feasible", "MIP_abort_infeasible"),
}
"""CPLEX's names for each of our stops. "Infeasible" after a limit only means that it has found no solution."""
_STOPS = {status: stop for stop, statuses in _STATUSES.items() for status in statuses}
_SEEDS = 2_100_000_000
_GLOBAL_OPTIMUM = 3
"""The value of `optimalitytarget` that lets an objective be nonconvex."""


def version() -> str:
    """Such as 22.1.1.0."""
    return str(cplex.__version__)


def solve(matrix: Matrix, settings: Settings, job: Job) -> Answer:
    """Minimise the matrix with these settings, within the job's time."""
    with cplex.Cplex() as model:
        for silence in (
            model.set_log_stream,
            model.set_results_stream,
            model.set_warning_stream,
            model.set_error_stream,
        ):
            silence(None)
        _set_options(model, matrix, settings, job)
        with job.monitor.building():
            _load(model, matrix, settings)
        model.parameters.timelimit.set(min(job.seconds_left, model.parameters.timelimit.get()))
        aborter = model.use_aborter(cplex.Aborter())
        try:
            run_interruptibly(model.solve, aborter.abort, job)
        except cplex.exceptions.CplexSolverError as error:
            message, _, code = error.args
            if code == cplex.exceptions.error_codes.CPXERR_RESTRICTED_VERSION:
                raise licence_too_small("CPLEX", matrix) from None
            raise NotApplicableError(f"CPLEX refuses the model: {message.strip()}") from None
        return _answer(model, matrix)


def _set_options(model: cplex.Cplex, matrix: Matrix, settings: Settings, job: Job) -> None:
    options: dict[str, Option] = {
        "threads": job.threads,
        "randomseed": job.seed % _SEEDS,
        "mip_tolerances_mipgap": settings.gap,
        "mip_tolerances_absmipgap": 0.0,
    }
    if settings.nodes is not None:
        options["mip_limits_nodes"] = settings.nodes
    if settings.is_delicate:
        options |= {"preprocessing_presolve": 0, "mip_limits_cutpasses": -1}
    if not all(matrix.integer[first] and matrix.integer[second] for first, second, _ in matrix.products):
        options["optimalitytarget"] = _GLOBAL_OPTIMUM
    for name, value in {**options, **settings.options}.items():
        try:
            # Pyomo joins the parts of a name by underscores, and CPLEX's manual by dots or spaces.
            reduce(getattr, re.split("[_. ]", name), model.parameters).set(value)
        except (cplex.exceptions.CplexError, AttributeError, TypeError, ValueError, OverflowError):
            raise no_such_option("CPLEX", name, value) from None


def _load(model: cplex.Cplex, matrix: Matrix, settings: Settings) -> None:
    # Any types at all would make the model a MIP, which has no duals.
    kinds = "" if matrix.is_lp else "".join(np.where(matrix.integer, "I", "C"))
    lower, upper = np.clip([matrix.lower, matrix.upper], -cplex.infinity, cplex.infinity).tolist()
    model.variables.add(obj=matrix.costs.tolist(), lb=lower, ub=upper, types=kinds)
    model.objective.set_offset(matrix.constant)
    rows = matrix.one_sided_rows()
    senses = "".join(np.where(rows.is_equation, "E", "L"))
    model.linear_constraints.add(_as_lists(rows.coefficients), senses, rows.limits.tolist())

    if matrix.products:
        firsts, seconds, weights = zip(*matrix.products, strict=True)
        half = sparse.csr_array((weights, (firsts, seconds)), shape=(len(matrix.costs),) * 2)
        model.objective.set_quadratic(_as_lists(sparse.csr_array(half + half.T)))  # CPLEX halves it again
    for ordered_set in matrix.ordered_sets:
        model.SOS.add(str(ordered_set.level), [ordered_set.columns, ordered_set.weights])
    if settings.start is not None and not matrix.is_lp:
        start = [list(range(len(matrix.costs))), settings.start.tolist()]
        model.MIP_starts.add(start, model.MIP_starts.effort_level.check_feasibility)


def _as_lists(coefficients: sparse.csr_array) -> list[tuple[list[int], list[float]]]:
    """By row, its columns and their coefficients."""
    columns, entries = coefficients.indices.tolist(), coefficients.data.tolist()
    return [(columns[start:end], entries[start:end]) for start, end in pairwise(coefficients.indptr)]


def _answer(model: cplex.Cplex, matrix: Matrix) -> Answer:
    solution = model.solution
    status = solution.status[solution.get_status()]
    stop = _STOPS.get(status, "failed")
    if status.endswith("infeasible_or_unbounded") and matrix.has_bounded_costs:
        stop = "infeasible"
    has_values = solution.get_solution_type() != solution.type.none and solution.is_primal_feasible()
    values = np.array(solution.get_values()) if has_values else None
    if matrix.is_lp:
        if stop != "solved":
            return Answer(stop)
        duals = matrix.one_sided_rows().duals_by_row(np.array(solution.get_dual_values()))
        return Answer(stop, values, less_tolerance(solution.get_objective_value(), matrix), duals=duals)
    bound = None
    if stop != "failed" and abs(solution.MIP.get_best_objective()) < cplex.infinity:
        bound = less_tolerance(solution.MIP.get_best_objective(), matrix)
    return Answer(stop, values, bound, solution.progress.get_num_nodes_processed())
