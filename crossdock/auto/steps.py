"""What `auto` is for every problem: methods in turn, which hand on the best plan and bound."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from crossdock.errors import NotApplicableError, OutOfTimeError
from crossdock.job import Job, Outcome
from crossdock.optimality import dearest_optimum, without_refuted_claims
from crossdock.problems.base import Problem
from crossdock.stopping import Stop

DEFAULT_SECONDS = 60.0


class Steps:
    """Once there is nothing left to do, steps are skipped."""

    def __init__(self, problem: Problem, job: Job, search: Callable[[Job], Outcome], bound: float = 0.0) -> None:
        self.job = job if job.stop.seconds is not None else replace(job, stop=job.stop | Stop(DEFAULT_SECONDS))
        self._problem, self._search = problem, search
        self.plan: Any = job.start
        self.cost = problem.evaluate(job.start).cost if job.start else math.inf
        self.bound = bound
        self._infeasible = False
        self._names: list[str] = []
        self._notes: list[str] = []
        job.monitor.report(bound=bound)

    def first_search(self, share: float, brief: Callable[[Any, float], int | None]) -> None:
        """With the job's iterations if it has any, and else briefly, in at most this share of the time."""
        if self.job.stop.iterations is None:
            seconds = share * self.job.seconds_left
            self._run_search(seconds, brief(self._problem, seconds))
            self._notes.clear()  # what did not fit this share may fit the last search
        else:
            self._run_search(math.inf, self.job.stop.iterations)

    def run(self, name: str, share: float, method: Callable[[Job], Outcome]) -> None:
        """Give a method this share of the time that is left."""
        if self._finished():
            return
        try:
            outcome = method(replace(self.job.step(share * self.job.seconds_left), start=self.plan))
        except OutOfTimeError:
            return
        except NotApplicableError:
            if self.job.inequalities:
                raise
            return
        self._names.append(name)
        evaluation = self._problem.evaluate(outcome.plan) if outcome.plan else None
        if evaluation and evaluation.feasible and evaluation.cost < self.cost:
            self.plan, self.cost = outcome.plan, evaluation.cost
        if not self.job.inequalities:  # scoring tells the user when those are at fault
            outcome = without_refuted_claims(self._problem, outcome, self.cost)
        self._notes += [f"{name}: {note}" for note in outcome.notes if not outcome.infeasible]
        self.bound = max(self.bound, outcome.bound or 0.0)
        self._infeasible |= outcome.infeasible
        self.job.monitor.report(self.cost if self.plan else None, self.bound)

    def finish(self) -> Outcome:
        """Any time left goes to the search, unless the job counts iterations."""
        if self.job.stop.iterations is None:
            self._run_search(math.inf, None)
        stop = self._finished() or ("time" if self.job.stop.iterations is None else "iterations")
        return Outcome(
            stop, self.plan, self.bound, self._infeasible, tuple(self._notes), details={"steps": self._names}
        )

    def _finished(self) -> str | None:
        if self._infeasible or self.cost <= dearest_optimum(self._problem, self.bound):
            return "solved"
        target = self.job.stop.target
        if target is not None and self.cost <= target:
            return "target"
        # However short the time, the first step runs: it may have a plan at once.
        return self.job.halted() if self._names else None

    def _run_search(self, seconds: float, iterations: int | None) -> None:
        enough = Stop(target=dearest_optimum(self._problem, self.bound)) | Stop(target=self.job.stop.target)

        def run(step: Job) -> Outcome:
            step = step.step(seconds, iterations)
            return self._search(replace(step, stop=step.stop | enough))

        self.run("search", 1.0, run)
