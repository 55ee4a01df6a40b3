"""The SCIP back end."""

import numpy as np
import pyscipopt
from pyscipopt import SCIP_EVENTTYPE

from crossdock.arrays import Floats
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
from crossdock.solvers.callbacks import Guard, Watcher, guarding
from crossdock.solvers.matrix import Matrix, Row
from crossdock.solvers.scip_rows import add_constraint, finite_or_none, include_callbacks
from crossdock.solvers.vouched import VOUCHED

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
    "restartlimit": "iterations",
    "primallimit": "target",
    "duallimit": "target",
    "memlimit": "memory",
    "userinterrupt": "interrupted",
}
"""By SCIP's status. Any other counts as failed."""
_MOST_THREADS = 64
"""SCIP refuses more."""
_SEEDS = 2**31
"""SCIP takes only seeds below this."""
_WIDE_COSTS = 1e6
"""Costs span a wide range if the largest is more than so many times the smallest."""


def version() -> str:
    """SCIP's version, such as 9.2.1."""
    scip = pyscipopt.Model()
    return f"{scip.getMajorVersion()}.{scip.getMinorVersion()}.{scip.getTechVersion()}"


def solve(matrix: Matrix, settings: Settings, job: Job) -> Answer:
    """Minimise `matrix` with these `settings`, within the time of `job`."""
    scip = pyscipopt.Model()
    _set_options(scip, matrix, settings, job)
    with job.monitor.building():
        columns = _load(scip, matrix, settings, job)
    scip.setParam("limits/time", min(job.seconds_left, scip.getParam("limits/time")))
    with guarding(scip.interruptSolve) as guard:
        if settings.callbacks:
            include_callbacks(scip, columns, settings.callbacks, guard)
        if settings.watcher:
            scip.includeEventhdlr(_Progress(settings.watcher, columns, matrix, guard), "progress", "the run's trace")
        try:
            run_interruptibly(scip.optimizeNogil, scip.interruptSolve, job)
        except Exception as error:  # PySCIPOpt has no class of its own for numerical trouble
            if not str(error).startswith("SCIP:") or isinstance(error, MemoryError):
                raise
            return Answer("failed")
    return _answer(scip, columns, matrix)


class _Progress(pyscipopt.Eventhdlr):  # type: ignore[misc]  # PySCIPOpt has no annotations
    """Tells a `watcher` of the search on a `matrix`, whose variables are `columns`, through a `guard`."""

    def __init__(self, watcher: Watcher, columns: list[pyscipopt.Variable], matrix: Matrix, guard: Guard) -> None:
        self._watcher, self._columns, self._matrix, self._guard = watcher, columns, matrix, guard

    def eventinit(self) -> None:
        """Ask for the two kinds of event."""
        self.model.catchEvent(SCIP_EVENTTYPE.BESTSOLFOUND | SCIP_EVENTTYPE.DUALBOUNDIMPROVED, self)

    def eventexec(self, event: pyscipopt.scip.Event) -> None:
        """Pass an `event` on."""
        scip, watcher = self.model, self._watcher
        if event.getType() == SCIP_EVENTTYPE.BESTSOLFOUND:
            self._guard.call(watcher.solution, _best_values(scip, self._columns))
        elif watcher.bound and not scip.isInfinity(abs(scip.getDualbound())):
            self._guard.call(watcher.bound, less_tolerance(scip.getDualbound(), self._matrix))


def _best_values(scip: pyscipopt.Model, columns: list[pyscipopt.Variable]) -> Floats:
    best = scip.getBestSol()
    return np.array([scip.getSolVal(best, column) for column in columns])


def _set_options(scip: pyscipopt.Model, matrix: Matrix, settings: Settings, job: Job) -> None:
    options: dict[str, Option] = {
        "display/verblevel": 0,
        "misc/catchctrlc": False,  # SCIP's own handler prints to standard output
        "lp/threads": min(job.threads, _MOST_THREADS),
        "parallel/maxnthreads": min(job.threads, _MOST_THREADS),
        "randomization/randomseedshift": job.seed % _SEEDS,
        "limits/gap": settings.gap,
    }
    if job.threads > 1:
        job.monitor.note("SCIP searches its tree on one thread, however many it is given")
    if settings.nodes is not None:
        options["limits/nodes"] = settings.nodes
    if settings.is_delicate:  # cutting planes from such rows have cut off optima too
        options |= VOUCHED["scip"].reductions
    costs = abs(matrix.costs[matrix.costs != 0])
    if len(costs) and costs.max() > _WIDE_COSTS * costs.min():  # reductions by the objective have then cut off optima
        options["misc/allowweakdualreds"] = False
    for name, value in {**options, **settings.options}.items():
        try:
            scip.setParam(name, value)
        except (LookupError, ValueError, TypeError, OverflowError):
            raise no_such_option("SCIP", name, value) from None


def _load(scip: pyscipopt.Model, matrix: Matrix, settings: Settings, job: Job) -> list[pyscipopt.Variable]:
    """Put the matrix and any start into the model, and return its variables by column."""
    columns = []
    variables = zip(matrix.integer, matrix.lower, matrix.upper, matrix.costs, strict=True)
    for integer, lower, upper, cost in in_time(variables, job):
        kind = _kind_of_variable(integer, lower, upper)
        columns.append(scip.addVar(vtype=kind, lb=finite_or_none(lower), ub=finite_or_none(upper), obj=cost))
    scip.addObjoffset(matrix.constant)
    _add_rows(scip, matrix, columns, job)

    start = []
    if settings.start is not None:
        start = list(zip(columns, settings.start, strict=True))
    if matrix.products:
        quadratic = _add_quadratic_cost(scip, matrix, columns, job)
        if settings.start is not None:
            linear = matrix.constant + matrix.costs @ settings.start
            start.append((quadratic, matrix.objective(settings.start) - linear))
    if start:
        _offer_start(scip, start)
    return columns


def _kind_of_variable(integer: bool, lower: float, upper: float) -> str:
    """SCIP's letter for a continuous, a binary or another integer variable."""
    if not integer:
        return "C"
    return "B" if (lower, upper) == (0, 1) else "I"


def _add_rows(scip: pyscipopt.Model, matrix: Matrix, columns: list[pyscipopt.Variable], job: Job) -> None:
    starts, indices, data = matrix.coefficients.indptr, matrix.coefficients.indices, matrix.coefficients.data
    sides = zip(matrix.row_lower, matrix.row_upper, strict=True)
    for row, (lower, upper) in enumerate(in_time(sides, job)):
        span = slice(starts[row], starts[row + 1])
        add_constraint(scip, columns, Row(indices[span], data[span], lower, upper))
    for ordered_set in matrix.ordered_sets:
        add_set = scip.addConsSOS1 if ordered_set.level == 1 else scip.addConsSOS2
        add_set([columns[index] for index in ordered_set.columns], ordered_set.weights)


def _add_quadratic_cost(
    scip: pyscipopt.Model, matrix: Matrix, columns: list[pyscipopt.Variable], job: Job
) -> pyscipopt.Variable:
    """SCIP's objective is linear, so one more variable carries the quadratic part. Return that variable."""
    quadratic = scip.addVar(lb=None, obj=1.0)
    products = (weight * columns[first] * columns[second] for first, second, weight in in_time(matrix.products, job))
    scip.addCons(pyscipopt.quicksum(products) <= quadratic)
    return quadratic


def _offer_start(scip: pyscipopt.Model, start: list[tuple[pyscipopt.Variable, float]]) -> None:
    solution = scip.createSol()
    for column, value in start:
        scip.setSolVal(solution, column, value)
    if scip.checkSol(solution, printreason=False, original=True):
        scip.addSol(solution)


def _answer(scip: pyscipopt.Model, columns: list[pyscipopt.Variable], matrix: Matrix) -> Answer:
    stop = _STOPS.get(scip.getStatus(), "failed")
    if stop == "infeasible" and scip.isInfinity(_dearest_within_bounds(matrix)):
        stop = "failed"  # SCIP ignores every solution whose cost is beyond its infinity
    values = _best_values(scip, columns) if scip.getNSols() else None
    bound = None
    dual_bound = scip.getDualbound()
    if stop != "failed" and not scip.isInfinity(abs(dual_bound)):
        bound = less_tolerance(dual_bound, matrix)
    return Answer(stop, values, bound, scip.getNTotalNodes())


def _dearest_within_bounds(matrix: Matrix) -> float:
    """The most that the columns with a finite range can add to the objective of `matrix`."""
    sizes = np.maximum(np.abs(matrix.lower), np.abs(matrix.upper))
    return float(np.abs(matrix.costs) @ np.where(np.isfinite(sizes), sizes, 0.0))
