"""Running a user's function as a method: each plan or bound is taken as it comes, under the job's stop rules."""

import math
import random
from collections.abc import Callable, Generator, Iterator, Mapping
from contextlib import contextmanager, suppress
from numbers import Real

import numpy as np

from crossdock.faults import name_of, users_code
from crossdock.job import Job, Outcome
from crossdock.problems.base import Plan, Problem
from crossdock.result import Result

Function = Callable[..., object]

DEFAULT_SECONDS = 60.0
"""So that a generator without an end still gives an answer."""
_MOST_CHARACTERS = 60
"""A message shows no more of a value that is not a number."""


def follow_plans(function: Function, problem: Problem, job: Job, parameters: Mapping[str, object]) -> Outcome:
    """Run a user's heuristic, `function(problem, job, **parameters)`.

    Returns:
        Its best feasible plan. The `details` have its `iterations`, and the number of `infeasible_plans` that it gave.

    Raises:
        ScriptError: The function fails, or gives something that is no plan for this instance.
    """
    plans = _Plans(problem, job)
    stop, iterations = _follow(function, problem, job, parameters, plans)
    notes = []
    if plans.infeasible:
        count = "a plan was" if plans.infeasible == 1 else f"{plans.infeasible} plans were"
        notes.append(f"{count} dropped as infeasible; in the first, {plans.first_violation}")
    details = {"iterations": iterations, "infeasible_plans": plans.infeasible}
    return Outcome(stop, plans.best, notes=tuple(notes), details=details)


def follow_bounds(function: Function, problem: Problem, job: Job, parameters: Mapping[str, object]) -> Outcome:
    """Run a user's lower bound, `function(problem, job, **parameters)`.

    Returns:
        The highest number that it gave. If that is infinite, the claim that no plan exists.

    Raises:
        ScriptError: The function fails, or gives something that is no number.
    """
    bounds = _Bounds(job)
    stop, iterations = _follow(function, problem, job, parameters, bounds)
    return Outcome(
        stop,
        bound=bounds.best if math.isfinite(bounds.best) else None,
        infeasible=bounds.best == math.inf,
        details={"iterations": iterations},
        rests_on=(name_of(function),),
    )


class _Plans:
    """Keeps the best plan that is cheaper than the start, and counts those that break a rule."""

    def __init__(self, problem: Problem, job: Job) -> None:
        self._problem = problem
        self._monitor = job.monitor
        self.best: Plan | None = None
        self.cost = math.inf if job.start is None else problem.evaluate(job.start).cost
        self.infeasible = 0
        self.first_violation = ""

    def offer(self, value: object) -> bool:
        """Score `value`, which is a plan, a result or None. Returns whether it is the best so far."""
        if isinstance(value, Result):
            value = value.solution
        if value is None:
            return False
        if not isinstance(value, Mapping):
            raise TypeError(f"it must give plans, such as crossdock.DoorPlan, and gave {type(value).__name__}")
        plan = self._problem.plan(value)
        evaluation = self._problem.evaluate(plan)
        if not evaluation.feasible:
            self.infeasible += 1
            self.first_violation = self.first_violation or evaluation.violations[0]
            return False
        if evaluation.cost >= self.cost:
            return False
        self.best, self.cost = plan, evaluation.cost
        self._monitor.report(objective=self.cost)
        return True


class _Bounds:
    """Keeps the highest bound."""

    cost = math.inf
    """A bound finds no plan, so it reaches no target."""

    def __init__(self, job: Job) -> None:
        self._monitor = job.monitor
        self.best = -math.inf

    def offer(self, value: object) -> bool:
        """Take `value`, which is a number, a result or None. Returns whether it is the best so far."""
        if isinstance(value, Result):
            value = value.bound
        if value is None:
            return False
        if isinstance(value, np.ndarray) and value.ndim == 0:
            value = value.item()
        if not isinstance(value, Real) or isinstance(value, bool) or math.isnan(value):
            on_one_line = " ".join(repr(value).split())
            raise TypeError(f"it must give numbers, and gave {on_one_line[:_MOST_CHARACTERS]}")
        if float(value) <= self.best:
            return False
        self.best = float(value)
        if math.isfinite(self.best):
            self._monitor.report(bound=self.best)
        return True


def _follow(
    function: Function, problem: Problem, job: Job, parameters: Mapping[str, object], best: _Plans | _Bounds
) -> tuple[str, int]:
    """Offer all that the function gives to `best`. Returns why the run ended, and the iterations done."""
    job = job.or_else(seconds=job.monitor.seconds + DEFAULT_SECONDS)
    done = improved_at = 0
    # A second Ctrl-C, for a function that is slow to yield, still keeps what it has given.
    with suppress(KeyboardInterrupt), _seeded_globally(job.seed), users_code(function) as watch:
        produced = function(problem, job, **parameters)
        watch.produced = produced
        if not isinstance(produced, Iterator):
            best.offer(produced)
            return job.halted() or "solved", 1
        while True:
            try:
                value = next(produced)
            except StopIteration as end:
                best.offer(end.value)  # a generator may also return a last value
                return job.halted() or "solved", done
            done += 1
            improved = best.offer(value)
            if improved:
                improved_at = done
            rule = job.stop.reason(job.monitor.seconds, done, done - improved_at, best.cost)
            stop = rule or job.halted()
            if stop:
                if isinstance(produced, Generator):
                    produced.close()  # here, so that a fault in its clean-up is shown at its line
                return stop, done
    # Only that second Ctrl-C leads here.
    job.monitor.interrupted = True
    return "interrupted", done


@contextmanager
def _seeded_globally(seed: int) -> Iterator[None]:
    """The job's seed also decides `random` and `numpy.random`, which many scripts use. The caller's are put back."""
    python_state, numpy_state = random.getstate(), np.random.get_state()
    random.seed(seed)
    np.random.seed(seed % 2**32)
    try:
        yield
    finally:
        random.setstate(python_state)
        np.random.set_state(numpy_state)
