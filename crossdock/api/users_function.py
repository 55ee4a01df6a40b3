"""Running a user's function as a method: each plan or bound is taken as it comes, under the job's stop rules."""

import json
import math
import random
from collections.abc import Callable, Generator, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from numbers import Real

import numpy as np

from crossdock.faults import name_of, users_code
from crossdock.job import Details, Job, Outcome
from crossdock.methods.optimality import dearest_optimum
from crossdock.problems.base import Plan, PlanMapping, Problem
from crossdock.result import Result

Function = Callable[..., object]

DEFAULT_SECONDS = 60.0
"""So that a generator without an end still gives an answer."""
_MOST_CHARACTERS = 60
"""A message shows no more of a value that is not a number."""


@dataclass(frozen=True)
class Answer:
    """A plan, a bound and counters together, which a `@heuristic` or a `@lower_bound` may return or yield.

    Args:
        plan: The evaluator scores it, as it does a plan that comes alone.
        bound: A lower bound on the optimum. Infinity claims that no plan exists. If it meets the best plan's cost, the
            run ends as `optimal`, with a note that this rests on your function.
        details: Figures of your own by name, such as `{"nodes": 12}`, for the result's `details` and the table of an
            experiment's runs. The last value of each counts, and must be one that JSON can hold.

    Example:
        >>> @cd.heuristic
        ... def side_by_side(problem, job):
        ...     bound = problem.flows.sum() * problem.distances.min()
        ...     return cd.Answer(cd.DoorPlan([0, 1], [0, 1]), bound, {"nodes": 1})
        >>> result = cd.solve(cd.DoorProblem([[20, 0], [0, 30]], [[8, 9], [9, 8]], 35, 35), side_by_side)
        >>> result.status, result.bound, result.details["nodes"]
        ('optimal', 400.0, 1)
    """

    plan: PlanMapping | None = None
    """The best plan so far, if there is one."""
    bound: float | None = None
    """A lower bound, if one is proved."""
    details: Details = field(default_factory=dict)
    """The function's own figures."""


def follow(function: Function, is_bound: bool, problem: Problem, job: Job, parameters: Mapping[str, object]) -> Outcome:
    """Run a user's `function(problem, job, **parameters)`, whose plain values are numbers if it `is_bound`.

    Returns:
        Its best feasible plan and its highest bound. The `details` have its `iterations`, and for a heuristic the
        number of `infeasible_plans` that it gave.

    Raises:
        ScriptError: The function fails, or gives something that is no plan for this instance, or no number.
    """
    best = _Best(problem, job, is_bound)
    stop, iterations = _follow(function, problem, job, parameters, best)
    notes, details = [], {"iterations": iterations, **best.details}
    if best.violations or not is_bound:
        details["infeasible_plans"] = best.violations
    if best.violations:
        count = "a plan was" if best.violations == 1 else f"{best.violations} plans were"
        notes.append(f"{count} dropped as infeasible; in the first, {best.first_violation}")
    bound = best.bound if math.isfinite(best.bound) else None
    return Outcome(stop, best.plan, bound, best.bound == math.inf, tuple(notes), details, (name_of(function),))


class _Best:
    """Keeps the best plan that is cheaper than the start, and the highest bound."""

    def __init__(self, problem: Problem, job: Job, is_bound: bool) -> None:
        self._problem, self._monitor, self._is_bound = problem, job.monitor, is_bound
        self.plan: Plan | None = None
        self.cost = math.inf if job.start is None else problem.evaluate(job.start).cost
        self.bound = -math.inf
        self.details: dict[str, object] = {}
        self.violations = 0
        """How many plans broke a rule."""
        self.first_violation = ""

    @property
    def is_proved(self) -> bool:
        """Whether the bound meets the cost."""
        return math.isfinite(self.bound) and self.cost <= dearest_optimum(self._problem, self.bound)

    def offer(self, value: object) -> bool:
        """Take `value`, which is an answer, a result, a plan or a number, or None. Returns whether it is a gain."""
        if isinstance(value, Answer):
            self.details |= json.loads(json.dumps(dict(value.details), allow_nan=False, default=_as_plain))
            return any([self._take_plan(value.plan), self._take_bound(value.bound)])
        if self._is_bound:
            return self._take_bound(value.bound if isinstance(value, Result) else value)
        return self._take_plan(value.solution if isinstance(value, Result) else value)

    def _take_plan(self, value: object) -> bool:
        if value is None:
            return False
        if not isinstance(value, Mapping):
            raise TypeError(f"it must give plans, such as crossdock.DoorPlan, and gave {type(value).__name__}")
        plan = self._problem.plan(value)
        evaluation = self._problem.evaluate(plan)
        if not evaluation.feasible:
            self.violations += 1
            self.first_violation = self.first_violation or evaluation.violations[0]
            return False
        if evaluation.cost >= self.cost:
            return False
        self.plan, self.cost = plan, evaluation.cost
        self._monitor.report(objective=self.cost)
        return True

    def _take_bound(self, value: object) -> bool:
        if value is None:
            return False
        if isinstance(value, np.ndarray) and value.ndim == 0:
            value = value.item()
        if not isinstance(value, Real) or isinstance(value, bool) or math.isnan(value):
            on_one_line = " ".join(repr(value).split())
            raise TypeError(f"it must give numbers, and gave {on_one_line[:_MOST_CHARACTERS]}")
        if float(value) <= self.bound:
            return False
        self.bound = float(value)
        if math.isfinite(self.bound):
            self._monitor.report(bound=self.bound)
        return True


def _as_plain(value: object) -> object:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    raise TypeError(f"its details must be numbers, texts or lists of such, and have {type(value).__name__}")


def _follow(
    function: Function, problem: Problem, job: Job, parameters: Mapping[str, object], best: _Best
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
            stop = "solved" if best.is_proved else rule or job.halted()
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
