"""What `auto` is for every problem: methods in turn, which hand on the best plan and bound."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Generic, TypeVar

from crossdock.auto.side_by_side import side_by_side
from crossdock.errors import NotApplicableError, OutOfTimeError
from crossdock.job import Job, Outcome
from crossdock.methods.optimality import dearest_optimum, without_refuted_claims
from crossdock.problems.base import Plan, Problem
from crossdock.stopping import Stop

DEFAULT_SECONDS = 60.0
"""The time limit of a job that has none."""

_Problem = TypeVar("_Problem", bound=Problem)


class Steps(Generic[_Problem]):
    """Runs the steps of one `auto`. Once there is nothing left to do, further steps are skipped.

    Args:
        problem: The instance.
        job: The job of the whole method.
        search: The problem's heuristic, as a function of its job.
        bound: A lower bound that is known from the outset, or minus infinity.
        name: What the details and the notes call the heuristic.

    Attributes:
        job: The job, which now has a time limit.
        plan: The best feasible plan so far, or None.
        cost: Its cost, or infinity.
        bound: The best lower bound so far.
    """

    def __init__(
        self, problem: _Problem, job: Job, search: Callable[[Job], Outcome], bound: float = 0.0, name: str = "search"
    ) -> None:
        if job.stop.seconds is None:
            job = replace(job, stop=job.stop | Stop(DEFAULT_SECONDS))
        self.job = job
        self._problem, self._search, self._search_name = problem, search, name
        self.plan: Plan | None = job.start
        self.cost = problem.evaluate(job.start).cost if job.start else math.inf
        self.bound = bound
        self._infeasible = self._has_searched_to_the_end = False
        self._names: list[str] = []
        self._notes: list[str] = []
        job.monitor.report(bound=self._proved)

    def first_search(self, share: float, brief: Callable[[_Problem, float], int | None]) -> None:
        """Search with the job's iterations if it has any, and else briefly.

        Args:
            share: The most of the time left that a brief search may take.
            brief: From the problem and those seconds it gives the iterations, or None to use all the seconds.
        """
        if self.job.stop.iterations is None:
            seconds = share * self.job.seconds_left
            self._run_search(seconds, brief(self._problem, seconds))
            self._notes.clear()  # what did not fit this share may fit the last search
        else:
            self._run_search(math.inf, self.job.stop.iterations)

    def run(self, name: str, share: float, method: Callable[[Job], Outcome]) -> None:
        """Run one step, and keep its plan and its bound if they are better.

        A step that has no time to set up, or that does not apply to the instance, is passed over.

        Args:
            name: What the details and the notes call the step.
            share: Its share of the time that is left.
            method: The step, as a function of a job whose start is the best plan so far.

        Raises:
            NotApplicableError: The step does not apply, and the job has inequalities, which would then go unused.
        """
        if self._reason_to_stop():
            return
        step = replace(self.job.step(share * self.job.seconds_left), start=self.plan)
        try:
            outcome = method(step)
        except OutOfTimeError:
            return
        except NotApplicableError:
            if self.job.inequalities:
                raise
            return
        self._names.append(name)
        self._take_plan(outcome.plan)
        self._take_claims(name, outcome)
        self.job.monitor.report(self.cost if self.plan else None, self._proved)

    @property
    def _proved(self) -> float | None:
        return self.bound if math.isfinite(self.bound) else None

    @property
    def is_done(self) -> bool:
        """Whether any further step would be skipped."""
        return self._reason_to_stop() is not None

    @property
    def has_two_lanes(self) -> bool:
        """Whether a step can run beside the last search. A job that counts iterations has no such search."""
        return self.job.threads > 1 and self.job.stop.iterations is None

    def run_strong_bound(self, name: str, share: float, method: Callable[[Job], Outcome]) -> None:
        """Run the last step before the search: beside it if there are two lanes, and else before it.

        Args:
            name: What the details and the notes call the step.
            share: Its share of the time that is left, if it has no lane of its own.
            method: The step, as in `run`.
        """
        if self.has_two_lanes:
            self._run_beside_the_search(name, method)
        else:
            self.run(name, share, method)

    def _run_beside_the_search(self, name: str, method: Callable[[Job], Outcome]) -> None:
        """Give half of the threads to a step, and the others to the last search, for all the time that is left.

        If the step ends early, its threads search too. Both lanes end once they have settled the answer between them.

        Args:
            name: What the details and the notes call the step.
            method: The step, as in `run`.
        """
        if self._reason_to_stop():
            return
        job = replace(self.job, start=self.plan)
        step_job = replace(job, threads=job.threads // 2, seed=job.seed + 1)
        search_job = replace(job, threads=job.threads - step_job.threads)
        step_lane, search_lane = (Steps(self._problem, own, self._search, self.bound) for own in (step_job, search_job))

        def step_and_search() -> Outcome:
            step_lane.run(name, 1.0, method)
            return step_lane.finish()

        stepped, searched = side_by_side(job.monitor, self._settling(), step_and_search, search_lane.finish)
        self._has_searched_to_the_end = True
        self._names += stepped.details["steps"]
        self._notes += dict.fromkeys(stepped.notes + searched.notes)
        self._take_plan(stepped.plan)
        self._take_plan(searched.plan)
        self._take_claims(name, replace(stepped, notes=()))

    def finish(self) -> Outcome:
        """Give any time left to the search, unless the job counts iterations, and return the outcome of all steps."""
        if self.job.stop.iterations is None:
            if not self._has_searched_to_the_end:
                self._run_search(math.inf, None)
            limit = "time"
        else:
            limit = "iterations"
        stop = self._reason_to_stop() or limit
        return Outcome(
            stop, self.plan, self._proved, self._infeasible, tuple(self._notes), details={"steps": self._names}
        )

    def _take_plan(self, plan: Plan | None) -> None:
        if not plan:
            return
        evaluation = self._problem.evaluate(plan)
        if evaluation.feasible and evaluation.cost < self.cost:
            self.plan, self.cost = plan, evaluation.cost

    def _take_claims(self, name: str, outcome: Outcome) -> None:
        """Keep a step's notes, its bound and any proof that there is no plan, but nothing that a plan refutes."""
        if not self.job.inequalities:  # scoring tells the user when those are at fault
            outcome = without_refuted_claims(self._problem, outcome, self.cost)
        if outcome.infeasible:
            self._infeasible = True
        else:
            self._notes += [f"{name}: {note}" for note in outcome.notes]
        if outcome.bound is not None:
            self.bound = max(self.bound, outcome.bound)

    def _settling(self) -> Callable[[], bool]:
        """A test of whether the plans and bounds that any thread reports from now on leave nothing to do."""
        trace, known_bound = self.job.monitor.trace, self.bound
        bound_before = trace[-1].bound  # it may be a claim that a plan has refuted

        def is_settled() -> bool:
            _, cost, bound = trace[-1]
            if bound is None or bound == bound_before:
                bound = known_bound
            return cost is not None and cost <= self._good_enough(bound)

        return is_settled

    def _good_enough(self, bound: float) -> float:
        """The highest cost that meets this `bound` or the job's target."""
        proved, target = dearest_optimum(self._problem, bound), self.job.stop.target
        return proved if target is None else max(proved, target)

    def _reason_to_stop(self) -> str | None:
        if self._infeasible or self.cost <= dearest_optimum(self._problem, self.bound):
            return "solved"
        target = self.job.stop.target
        if target is not None and self.cost <= target:
            return "target"
        # However short the time, the first step runs: it may have a plan at once.
        return self.job.halted() if self._names else None

    def _run_search(self, seconds: float, iterations: int | None) -> None:
        """Search within these limits, or until a plan meets the bound or the job's target."""
        enough = self._good_enough(self.bound)
        good_enough = Stop(target=enough if math.isfinite(enough) else None)

        def search(step: Job) -> Outcome:
            step = step.step(seconds, iterations)
            return self._search(replace(step, stop=step.stop | good_enough))

        self.run(self._search_name, 1.0, search)
