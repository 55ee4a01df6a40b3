"""The SCIP back end."""

import math
from typing import Any

import numpy as np
import pyscipopt

from crossdock.job import Job
from crossdock.solvers.backend import (
    Answer,
    Option,
    Settings,
    in_time,
    less_tolerance,
    no_such_option,
    run_interruptibly,
)
from crossdock.solvers.matrix import Matrix

_STOPS = {
    "optimal": "solved",
    "gaplimit": "solved",
    "infeasible": "infeasible",
    "timelimit": "time",
    "nodelimit": "iterations",
    "totalnodelimit": "iterations",
    "stallnodelimit": "iterations",
    "sollimit": "iterations",
    "bestsollimit": "iterations",
    "primallimit": "target",
    "memlimit": "memory",
    "userinterrupt": "interrupted",
}


def version() -> str:
    """Such as 9.2.1."""
    scip = pyscipopt.Model()
    return f"{scip.getMajorVersion()}.{scip.getMinorVersion()}.{scip.getTechVersion()}"


def solve(matrix: Matrix, settings: Settings, job: Job) -> Answer:
    """Minimise the matrix with these settings, within the job's time."""
    options: dict[str, Option] = {
        "display/verblevel": 0,
        "misc/catchctrlc": False,  # SCIP's own handler prints to standard output
        "lp/threads": min(job.threads, 64),
        "parallel/maxnthreads": min(job.threads, 64),
        "randomization/randomseedshift": job.seed % 2**31,
        "limits/gap": settings.gap,
    }
    if job.threads > 1:
        job.monitor.note("SCIP searches its tree on one thread, however many it is given")
    if settings.nodes is not None:
        options["limits/nodes"] = settings.nodes
    if settings.is_delicate:  # cutting planes from such rows have cut off optima too
        options |= {"presolving/maxrounds": 0, "separating/maxrounds": 0, "separating/maxroundsroot": 0}
    scip = pyscipopt.Model()
    for name, value in {**options, **settings.options}.items():
        try:
            scip.setParam(name, value)
        except (LookupError, ValueError, TypeError, OverflowError):
            raise no_such_option("SCIP", name, value) from None
    with job.monitor.building():
        columns = _load(scip, matrix, settings, job)
    scip.setParam("limits/time", min(job.seconds_left, scip.getParam("limits/time")))
    try:
        run_interruptibly(scip.optimizeNogil, scip.interruptSolve, job)
    except Exception as error:  # PySCIPOpt has no class of its own for numerical trouble
        if not str(error).startswith("SCIP:") or isinstance(error, MemoryError):
            raise
        return Answer("failed")
    stop = _STOPS.get(scip.getStatus(), "failed")
    best = scip.getBestSol() if scip.getNSols() else None
    values = None if best is None else np.array([scip.getSolVal(best, column) for column in columns])
    bound = scip.getDualbound()
    proved = stop != "failed" and not scip.isInfinity(abs(bound))
    return Answer(stop, values, less_tolerance(bound, matrix) if proved else None, scip.getNTotalNodes())


def _load(scip: Any, matrix: Matrix, settings: Settings, job: Job) -> list[Any]:
    variables = zip(matrix.integer, matrix.lower, matrix.upper, matrix.costs, strict=True)
    columns = [
        scip.addVar(
            vtype="C" if not integer else "B" if (lower, upper) == (0, 1) else "I",
            lb=_finite(lower),
            ub=_finite(upper),
            obj=cost,
        )
        for integer, lower, upper, cost in in_time(variables, job)
    ]
    scip.addObjoffset(matrix.constant)
    starts, indices, data = matrix.coefficients.indptr, matrix.coefficients.indices, matrix.coefficients.data
    for row, (lower, upper) in enumerate(in_time(zip(matrix.row_lower, matrix.row_upper, strict=True), job)):
        span = slice(starts[row], starts[row + 1])
        terms = zip(indices[span].tolist(), data[span].tolist(), strict=True)
        body = pyscipopt.quicksum(weight * columns[index] for index, weight in terms)
        scip.addCons(pyscipopt.ExprCons(body, lhs=_finite(lower), rhs=_finite(upper)))
    for ordered_set in matrix.ordered_sets:
        add_set = scip.addConsSOS1 if ordered_set.level == 1 else scip.addConsSOS2
        add_set([columns[index] for index in ordered_set.columns], ordered_set.weights)
    start = [] if settings.start is None else list(zip(columns, settings.start, strict=True))
    if matrix.products:
        # SCIP's objective is linear, so one more variable carries the quadratic part.
        quadratic = scip.addVar(lb=None, obj=1.0)
        products = (
            weight * columns[first] * columns[second] for first, second, weight in in_time(matrix.products, job)
        )
        scip.addCons(pyscipopt.quicksum(products) <= quadratic)
        if settings.start is not None:
            linear = matrix.constant + matrix.costs @ settings.start
            start.append((quadratic, matrix.objective(settings.start) - linear))
    if start:
        solution = scip.createSol()
        for column, value in start:
            scip.setSolVal(solution, column, value)
        if scip.checkSol(solution, printreason=False, original=True):
            scip.addSol(solution)
    return columns


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
