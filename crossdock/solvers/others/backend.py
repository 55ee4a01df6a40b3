"""The back end for any solver behind Pyomo. Little that it reports is taken on trust."""

import io
import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from pyomo.common.log import LoggingIntercept
from pyomo.common.tempfiles import TempfileManager
from pyomo.environ import SolverFactory, value
from pyomo.opt import SolverStatus
from pyomo.opt.solver import SystemCallSolver

from crossdock.arrays import Floats
from crossdock.errors import InputError, NotApplicableError
from crossdock.job import Job
from crossdock.solvers.backend import Answer, Settings, less_tolerance, licence_too_small, run_interruptibly
from crossdock.solvers.matrix import Matrix, OneSidedRows, PyomoModel, PyomoPart
from crossdock.solvers.others.dialects import DIALECTS, Dialect, Report
from crossdock.solvers.others.model import as_model, values_in
from crossdock.solvers.others.options import options_for
from crossdock.solvers.others.program import Program
from crossdock.solvers.vouched import VOUCHED, Vouched

_STOPS = {
    "optimal": "solved",
    "globallyOptimal": "solved",
    "infeasible": "infeasible",
    "maxTimeLimit": "time",
    "maxIterations": "iterations",
    "maxEvaluations": "iterations",
    "intermediateNonInteger": "iterations",
    "feasible": "gap",
    "locallyOptimal": "gap",
    "userInterrupt": "interrupted",
}
"""By Pyomo's termination condition."""
_MOST_TRUSTED_COST = 1e9
"""Scaling leaves a larger cost only if the costs span many digits. Then CBC has given false proofs."""
_PRINTED_ERROR = 1e-7
"""The share by which a value may be off that a solver has written to a file."""
_LICENCE_TOO_SMALL = re.compile(r"too (large|many)|size.limit|limits? exceeded|exceeds .*licen[sc]e", re.IGNORECASE)
"""How the solvers say in an error that their licence does not cover a model of this size."""


def names_in_pyomo() -> list[str]:
    """The public names of all the solvers that Pyomo has an interface to, installed or not."""
    return [name for name in SolverFactory if not name.startswith("_")]


def installed_in_pyomo(name: str, title: str) -> "ThroughPyomo | None":
    """The back end for the solver that Pyomo calls `name` and messages call `title`. None if it is not installed."""
    dialect = DIALECTS.get(name, Dialect(name))
    with _quietly(), suppress(Exception):  # each interface has its own way to fail
        if SolverFactory(dialect.interface).available(exception_flag=False):
            return ThroughPyomo(title, dialect, VOUCHED.get(name, Vouched()))
    return None


@dataclass(frozen=True)
class ThroughPyomo:
    """One installed solver."""

    title: str
    """What messages call it."""
    dialect: Dialect
    """Its interface, and its names for our settings."""
    vouched: Vouched
    """What is known of its own options."""

    @cache  # noqa: B019  (there are only a few solvers, and asking starts a program)
    def version(self) -> str:
        """The solver's version, such as 2.10.8.0, or `unknown`."""
        with _quietly():
            numbers = SolverFactory(self.dialect.interface).version()
        return ".".join(map(str, numbers)) if numbers else "unknown"

    def __hash__(self) -> int:
        return hash(self.dialect.interface)

    def solve(self, matrix: Matrix, settings: Settings, job: Job) -> Answer:
        """Minimise `matrix` with these `settings`, within the time of `job`."""
        with _quietly():
            interface = SolverFactory(self.dialect.interface)
            self._refuse_what_it_cannot_take(interface, matrix)
            rows = matrix.one_sided_rows()
            with job.monitor.building():
                model = as_model(matrix, rows, settings.start, job)
            if halted := job.halted():  # some solvers take a limit of zero for none
                return Answer(halted)
            results, log = self._run(interface, model, matrix, settings, job)
            if results is None:
                return Answer(job.halted() or "failed")
            stop = self._stop(interface, results, log, matrix)
            return self._answer(stop, results, log, model, matrix, rows, job)

    def _refuse_what_it_cannot_take(self, interface: PyomoPart, matrix: Matrix) -> None:
        needs = {
            "integer": ("integer variables", matrix.integer.any()),
            "quadratic_objective": ("a quadratic objective such as Q's", bool(matrix.products)),
            "sos1": ("special ordered sets", bool(matrix.ordered_sets)),
        }
        for capability, (what, is_needed) in needs.items():
            if is_needed and hasattr(interface, "has_capability") and not interface.has_capability(capability):
                raise NotApplicableError(f"{self.title} cannot solve a model with {what}: use the solver scip")

    def _run(
        self, interface: PyomoPart, model: PyomoModel, matrix: Matrix, settings: Settings, job: Job
    ) -> tuple[PyomoPart | None, str]:
        """Pyomo's results and the solver's log. There are no results if the solver had to be ended."""
        keywords = self._keywords(interface, matrix, settings, job)
        results: list[PyomoPart] = []  # the solver's thread puts its one result here
        program = Program(interface)
        failure = ""
        with TempfileManager as files:
            log_file = Path(files.create_tempfile(suffix=".log"))
            if isinstance(interface, SystemCallSolver):
                keywords["logfile"] = str(log_file)
            try:
                with program.killed_if_late(job.seconds_left):
                    run_interruptibly(
                        lambda: results.append(interface.solve(model, **keywords)), program.interrupt, job
                    )
            except Exception as error:  # each interface has its own classes of errors
                failure = " ".join(str(error).split()) or type(error).__name__
            log = log_file.read_text(errors="replace") if log_file.exists() else ""
        log = log or getattr(interface, "_log", None) or ""  # Pyomo writes no file once a program has failed

        log = self._without_lack_of_threads(log, settings, job)
        self._require_known_options(f"{log}\n{failure}", settings)
        if program.was_killed:
            job.monitor.note(f"{self.title} ran past its time limit and was ended, so its plan and bound are lost")
        if results:
            return results[0], log
        if program.was_killed or job.monitor.interrupted:
            return None, log
        if _LICENCE_TOO_SMALL.search(failure):
            raise licence_too_small(self.title, matrix)
        raise NotApplicableError(f"{self.title} failed: {failure}")

    def _keywords(self, interface: PyomoPart, matrix: Matrix, settings: Settings, job: Job) -> dict[str, object]:
        """For the interface's `solve`."""
        keywords: dict[str, object] = {"load_solutions": False}
        if options := options_for(self.title, self.dialect, self.vouched, settings, matrix.constant, job):
            keywords["options"] = options
        if settings.start is not None and not matrix.is_lp:
            if hasattr(interface, "warm_start_capable") and interface.warm_start_capable():
                keywords["warmstart"] = True
            else:
                job.monitor.note(f"{self.title} takes no warm start, and ran without it")
        return keywords

    def _without_lack_of_threads(self, log: str, settings: Settings, job: Job) -> str:
        """The log less a complaint about the threads that we asked for, which is no fault of the user's options."""
        if self.dialect.lacks_threads is None or self.dialect.threads in settings.options:
            return log
        log, complaints = re.subn(self.dialect.lacks_threads, "", log)
        if complaints and job.threads > 1:
            job.monitor.note(f"this build of {self.title} has no threads, and ran on one")
        return log

    def _require_known_options(self, log: str, settings: Settings) -> None:
        if not settings.options or self.dialect.refused_option is None:
            return
        for line in log.splitlines():
            if re.search(self.dialect.refused_option, line):
                raise InputError(f"{self.title} refuses one of the options {', '.join(settings.options)}: {line}")

    def _stop(self, interface: PyomoPart, results: PyomoPart, log: str, matrix: Matrix) -> str:
        """Why the solver says that it ended, in the words of `Answer.stop`."""
        if limit := self.dialect.read_limit(interface, log):
            return limit
        condition = str(results.solver.termination_condition)
        if condition == "infeasibleOrUnbounded" and matrix.has_bounded_costs:
            return "infeasible"
        return _STOPS.get(condition, "failed")

    def _answer(
        self, stop: str, results: PyomoPart, log: str, model: PyomoModel, matrix: Matrix, rows: OneSidedRows, job: Job
    ) -> Answer:
        halted = job.halted()
        # A solver that is stopped inside an LP may take it for infeasible, and so claim a proof that it does not have.
        is_late_claim = halted is not None and stop in ("solved", "infeasible")
        stop = halted or stop
        is_trusted = np.abs(matrix.costs).max(initial=0.0) <= _MOST_TRUSTED_COST
        if not is_trusted and not matrix.is_lp:
            job.monitor.note(f"the costs span too wide a range for a proof by {self.title}: use the solver highs")
        if stop == "infeasible" and self.dialect.read_bound is None:
            job.monitor.note(f"{self.title} calls the model infeasible, but we do not know what its word is worth")
            return Answer("failed")
        if stop == "infeasible":
            return Answer(stop if is_trusted else "failed")

        values = _feasible_values(results, model, matrix)
        objective = None if values is None else float(value(model.cost))
        bound = None
        if is_trusted and not is_late_claim and stop != "failed":
            report = Report(stop, objective, _number(results.problem.lower_bound), log)
            bound = self._bound(report, matrix, job)
        duals = None
        if matrix.is_lp and values is not None and len(model.dual):
            duals = rows.duals_by_row(np.array([model.dual.get(row, 0.0) for row in model.rows.values()]))
        nodes = None if matrix.is_lp else _nodes_in(results)
        return Answer(stop, values, bound, nodes, duals)

    def _bound(self, report: Report, matrix: Matrix, job: Job) -> float | None:
        """The solver's bound as far as it can be relied on, with the objective's constant."""
        bound = None
        if self.dialect.read_bound is not None:
            if not matrix.is_lp:
                bound = self.dialect.read_bound(report)
            elif report.stop == "solved" and report.objective is not None:
                bound = report.objective - _PRINTED_ERROR * abs(report.objective)
        if bound is not None:
            return less_tolerance(bound + matrix.constant, matrix)
        if report.stop == "solved" and not matrix.is_lp:
            job.monitor.note(f"{self.title} calls its plan optimal, but reports no bound that proves it")
        return None


@contextmanager
def _quietly() -> Iterator[None]:
    """Pyomo logs to standard output, and warns of every time-out."""
    with LoggingIntercept(io.StringIO(), "pyomo"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


def _feasible_values(results: PyomoPart, model: PyomoModel, matrix: Matrix) -> Floats | None:
    """The solver's point, if it is a solution. Without one, some interfaces return that of the LP relaxation."""
    if not len(results.solution):
        return None
    results.solver.status = SolverStatus.ok  # Pyomo would not load a point after some limits
    for column in model.columns.values():
        column.value = None
    model.solutions.load_from(results)
    values = values_in(model, matrix)
    for column, number in zip(model.columns.values(), values.tolist(), strict=True):
        column.set_value(number, skip_validation=True)
    return values if matrix.admits(values) else None


def _nodes_in(results: PyomoPart) -> int | None:
    nodes = _number(results.solver.statistics.branch_and_bound.number_of_created_subproblems)
    return None if nodes is None else round(nodes)


def _number(reported: object) -> float | None:
    """Pyomo's results hold numbers, texts, infinities and objects that stand for no value."""
    with suppress(TypeError, ValueError):
        number = float(str(reported))
        if math.isfinite(number):
            return number
    return None
