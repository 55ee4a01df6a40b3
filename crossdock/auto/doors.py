"""`auto` for doors: search, then the best bound that fits, then a proof where one is in reach."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from crossdock.errors import NotApplicableError
from crossdock.exact.doors.method import MemoryParameters
from crossdock.exact.doors.proof import expected_seconds, prove
from crossdock.formulations.doors.mip import MipParameters, solve_mip
from crossdock.heuristics.doors.search.method import brief, search
from crossdock.job import Job, Outcome, Parameters
from crossdock.memory import GB
from crossdock.optimality import dearest_optimum
from crossdock.problems.doors.line import find_line
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors import lp
from crossdock.relaxations.doors.lagrangian.bound import LagrangianParameters, lagrangian_bound
from crossdock.relaxations.doors.nearest import nearest_bound
from crossdock.relaxations.doors.spectral import spectral_bound
from crossdock.stopping import Stop

DEFAULT_SECONDS = 60.0
_MOST_PATHS_FOR_A_MIP = 6_000
"""Up to 12x6. Beyond it, the solvers' bounds stay below the others for minutes."""


def auto(problem: DoorProblem, job: Job, parameters: MemoryParameters) -> Outcome:
    job = job if job.stop.seconds is not None else replace(job, stop=job.stop | Stop(DEFAULT_SECONDS))
    best, line = _Best(problem, job), find_line(problem)
    provable = line is not None and expected_seconds(problem) < job.seconds_left and not job.inequalities
    small = math.prod(problem.shape) <= _MOST_PATHS_FOR_A_MIP or bool(job.inequalities)

    # A short search is enough before a proof. Otherwise it only puts a first plan on the screen.
    seconds = job.seconds_left * (0.25 if provable or small else 0.05)
    if job.stop.iterations is None:
        best.search(seconds, brief(problem, seconds))
    else:
        best.search(math.inf, job.stop.iterations)

    if line is not None and provable:
        best.run("exact", 0.9, lambda step: prove(problem, line, step.start, step, parameters.memory * GB))
    else:
        bound = nearest_bound if line is None else spectral_bound
        best.run("nearest" if line is None else "spectral", 0.2, lambda step: bound(problem, step, Parameters()))
        if small:
            name = "M20" if job.inequalities else "M20s" if line is None else "Mline"
            best.run(name, 1.0, lambda step: solve_mip(name, problem, step, MipParameters()))
        elif line is None and lp.expected_seconds(problem, "M21") < job.seconds_left / 4:
            settings = LagrangianParameters(upper=best.cost if best.plan else "pts1")
            best.run("lagrangian", 0.6, partial(lagrangian_bound, problem, parameters=settings))
    if job.stop.iterations is None:
        best.search(math.inf, None)
    stop = best.finished() or ("time" if job.stop.iterations is None else "iterations")
    return Outcome(stop, best.plan, best.bound, best.infeasible, details={"steps": best.steps})


class _Best:
    """The best plan and bound of the steps so far. Once there is nothing left to do, steps are skipped."""

    def __init__(self, problem: DoorProblem, job: Job) -> None:
        self._problem, self._job = problem, job
        self.plan = job.start
        self.cost = problem.evaluate(job.start).cost if job.start else math.inf
        self.bound = problem.total_flow * float(problem.distances.min()) * (1 - 1e-15)
        self.infeasible = False
        self.steps: list[str] = []
        job.monitor.report(bound=self.bound)

    def finished(self) -> str | None:
        if self.infeasible or self.cost <= dearest_optimum(self._problem, self.bound):
            return "solved"
        target = self._job.stop.target
        return "target" if target is not None and self.cost <= target else self._job.halted()

    def search(self, seconds: float, iterations: int | None) -> None:
        enough = Stop(target=dearest_optimum(self._problem, self.bound)) | Stop(target=self._job.stop.target)

        def run(step: Job) -> Outcome:
            step = step.step(seconds, iterations)
            return search(self._problem, replace(step, stop=step.stop | enough), Parameters())

        self.run("search", 1.0, run)

    def run(self, name: str, share: float, method: Callable[[Job], Outcome]) -> None:
        """Give a method this share of the time that is left."""
        if self.finished():
            return
        try:
            outcome = method(replace(self._job.step(share * self._job.seconds_left), start=self.plan))
        except NotApplicableError:
            if self._job.inequalities:
                raise
            return
        self.steps.append(name)
        evaluation = self._problem.evaluate(outcome.plan) if outcome.plan else None
        if evaluation and evaluation.feasible and evaluation.cost < self.cost:
            self.plan, self.cost = outcome.plan, evaluation.cost
        self.bound = max(self.bound, outcome.bound or 0.0)
        self.infeasible |= outcome.infeasible
        self._job.monitor.report(self.cost if self.plan else None, self.bound)
