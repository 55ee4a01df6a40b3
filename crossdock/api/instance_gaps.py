"""One instance's rows of `gaps`: an upper bound, and then lower bounds that share the time limit."""

import math
from contextlib import suppress
from dataclasses import replace

from crossdock.api.bound_list import Asked
from crossdock.api.solve import run_bound, solve
from crossdock.api.upper_bound import Upper, UpperBound
from crossdock.errors import NotApplicableError
from crossdock.job import Family, Job, Parameters
from crossdock.kind import kind_of
from crossdock.methods.method import LP
from crossdock.methods.optimality import FRACTIONAL_TOLERANCE
from crossdock.problems.base import Problem
from crossdock.result import Result
from crossdock.stopping import Stop

Row = dict[str, object]
"""One row of the table, by the names of its columns. A column that it lacks stays empty."""

_UPPER_SHARE = 0.05
"""The share of the time limit that goes to the search for an upper bound, and again to the proof that it is optimal."""
_VARIED_UPPER_SHARE = 0.25
"""That for both together on an instance with variants, where they need a solver."""
_LEAST_UPPER_SECONDS = 0.1
"""That search gets so much time under any limit."""
_MOST_PROOF_SECONDS = 60.0
"""That proof gets no more, even without a limit."""
_LP_SHARE = 0.5
"""The most of the time left for an LP that other bounds follow. It mostly ends far sooner."""
_LAGRANGIAN = "lagrangian"
_STRONG_BOUNDS, _STRONG_SHARE = (_LAGRANGIAN, "decomposition", "semidefinite"), 1 / 3
"""These gain most from time, and end by themselves once they stall. Each gets at least this share of what is left."""
_FURTHER_SHARE, _LEAST_FURTHER_SECONDS = 0.4, 0.25
"""A further default bound takes at most this share of the longest run before it, or else so many seconds."""
_CUT_SHORT = ("time", "memory", "interrupted", "failed")
"""A run that ends for one of these reasons has not done the work that it was asked for."""


class InstanceGaps:
    """Runs the bounds of one instance, and collects what `gaps` reports of them.

    Args:
        problem: The instance.
        job: The settings that all runs share. Its time limit is for all of them together.
        upper: A cost, a result, or None to search for one at once.

    Attributes:
        left_out: By a bound's label, why it did not run.
        traces: By a bound's label, its (seconds, value) over time.
        interrupted: Whether Ctrl-C ended a run.
        infeasible: Whether a run proved that the instance has no plan.
    """

    def __init__(self, problem: Problem, job: Job, upper: Upper) -> None:
        self.left_out: dict[str, str] = {}
        self.traces: dict[str, list[tuple[float, float]]] = {}
        self.interrupted = False
        self.infeasible = False
        self._problem = problem
        self._job = replace(job, handed_on={})
        self._seconds_left = math.inf if job.stop.seconds is None else job.stop.seconds
        self._longest = _LEAST_FURTHER_SECONDS  # that a further default bound may take
        self._plain_lps: dict[str, Result] = {}
        self._runs: dict[str, tuple[Result, Result | None] | str] = {}  # by label, two results or why it was declined
        self._upper = UpperBound.of(problem, upper)
        self._find_the_upper_bound()

    @property
    def rows(self) -> list[Row]:
        """One for each bound that ran, and for each that was declined but is wanted all the same."""
        upper = self._upper
        rows = [
            _declined_row(label, upper.cost, run) if isinstance(run, str) else _row(label, upper.cost, *run)
            for label, run in self._runs.items()
        ]
        return [row | {"upper_is": upper.standing} for row in rows]

    def compute(self, bounds: list[Asked], are_defaults: bool) -> None:
        """Run the `bounds` in turn.

        If they `are_defaults`, those that fit neither the time nor the dock get no row, but for LPs and Lagrangians.
        Those are what was asked for, and the further bounds must not keep the table waiting.
        """

        def is_wanted(asked: Asked) -> bool:
            return not are_defaults or _is_lp(asked) or asked.found.name == _LAGRANGIAN

        self._solve_plain_lps(bounds)
        for place, asked in enumerate(bounds):
            waiting = [later for later in bounds[place:] if is_wanted(later) or self._fits(later)]
            if self.interrupted:
                self.left_out[asked.label] = "interrupted"
            elif not is_wanted(asked) and not self._fits(asked):
                self.left_out[asked.label] = _why_it_does_not_fit(self._expected_seconds(asked), self._seconds_left)
            else:
                try:
                    self._add_row(asked, len(waiting), math.inf if is_wanted(asked) else self._longest)
                except NotApplicableError as error:
                    self.left_out[asked.label] = str(error)
                    if is_wanted(asked):
                        self._runs[asked.label] = str(error)

    def _solve_plain_lps(self, bounds: list[Asked]) -> None:
        """Solve the LPs among the `bounds` without the inequalities, before any rows can use up the time."""
        lps = [asked for asked in bounds if _is_lp(asked) and self._job.inequalities and "inequalities" in asked.takes]
        share = 1.0 if len(bounds) == 1 else _LP_SHARE
        for asked in lps:
            with suppress(NotApplicableError):  # its run with the inequalities gives the reason
                self._plain_lps[asked.label] = self._run(asked, share, ())

    def _find_the_upper_bound(self) -> None:
        """Search briefly unless a cost was given, and then find the optimum if that is expected to be quick."""
        problem, job, methods = self._problem, self._job, kind_of(self._problem).methods
        seconds = max(_LEAST_UPPER_SECONDS, _UPPER_SHARE * self._seconds_left)
        start = None
        if problem.variants:  # neither `search` nor `exact` can take them
            if self._upper.given is None:
                seconds = min(_VARIED_UPPER_SHARE * self._seconds_left, _MOST_PROOF_SECONDS)
                self._account_for(solve(problem, time_limit=seconds, seed=job.seed, threads=job.threads))
            return
        if self._upper.given is None:
            stop = Stop(seconds, methods["search"].brief(problem, seconds))
            found = solve(problem, "search", stop=stop, seed=job.seed, threads=job.threads)
            self._account_for(found)
            start = found.solution
        seconds = min(seconds, _MOST_PROOF_SECONDS)
        # A method that gives no estimate has the default of zero.
        if "exact" in methods and not self.interrupted and 0 < methods["exact"].needs_seconds(problem) < seconds:
            with suppress(NotApplicableError):
                self._account_for(solve(problem, "exact", time_limit=seconds, threads=job.threads, start=start))

    def _fits(self, asked: Asked) -> bool:
        return self._expected_seconds(asked) <= self._seconds_left

    def _expected_seconds(self, asked: Asked) -> float:
        """The time that one of the default bounds needs to be worth running."""
        return asked.found.method.needs_seconds(self._problem)

    def _add_row(self, asked: Asked, waiting: int, most_seconds: float) -> None:
        """Run one bound for `most_seconds` at most, first without any inequalities. So many are `waiting` with it."""
        share = _share_of_the_time(asked, waiting)
        families = self._job.inequalities if "inequalities" in asked.takes else ()
        without = self._plain_lps.get(asked.label)
        if families and without is None:
            without = self._run(asked, share / 2, ())
        result = self._run(asked, share, families, most_seconds)
        self._runs[asked.label] = result, without
        self.traces[asked.label] = result.bounds_over_time

    def _run(self, asked: Asked, share: float, families: tuple[Family, ...], most_seconds: float = math.inf) -> Result:
        seconds = 0.0 if self.interrupted else min(most_seconds, share * self._seconds_left)
        solver = self._job.solver if "solver" in asked.takes else None
        job = replace(self._job, stop=asked.stop | Stop(seconds), solver=solver, inequalities=families)
        result = run_bound(
            self._problem, asked.found, job, self._parameters_of(asked), known_cost=self._upper.plan_cost
        )
        self._account_for(result, is_built_in=not families)
        return result

    def _parameters_of(self, asked: Asked) -> Parameters:
        """The Lagrangian bound aims its steps at an upper bound, and gets ours unless the caller gave it one."""
        parameters = asked.parameters
        upper = self._upper.cost
        if asked.found.name == _LAGRANGIAN and upper is not None and "upper" not in parameters.model_fields_set:
            return parameters.model_copy(update={"upper": upper})
        return parameters

    def _account_for(self, result: Result, is_built_in: bool = True) -> None:
        self._upper.learn(result, is_built_in)
        self._seconds_left = max(0.0, self._seconds_left - result.seconds - result.build_seconds)
        self._longest = max(self._longest, _FURTHER_SHARE * result.seconds)
        self.interrupted |= result.stop == "interrupted"
        self.infeasible |= result.status == "infeasible"


def _why_it_does_not_fit(needed: float, left: float) -> str:
    if math.isinf(needed):
        return "it would not fit the memory"
    return f"it would take about {needed:.3g} s, and {left:.0f} s are left"


def _is_lp(asked: Asked) -> bool:
    return asked.found.name.startswith(LP)


def _share_of_the_time(asked: Asked, waiting: int) -> float:
    """The share of the time left for the bound that is `asked` for, if so many are `waiting`, itself among them."""
    if _is_lp(asked):
        return max(_LP_SHARE, 1 / waiting)
    return max(_STRONG_SHARE if asked.found.name in _STRONG_BOUNDS else 0.0, 1 / waiting)


def _declined_row(label: str, upper: float | None, reason: str) -> Row:
    return {"name": label, "upper": upper, "stop": "declined", "note": reason}


def _row(label: str, upper: float | None, result: Result, without: Result | None) -> Row:
    """The row of a bound's `result`. `without` is the same bound's result without the inequalities, if it had any."""
    lower = result.bound
    row: Row = {"name": label, "bound": lower, "upper": upper, "seconds": result.seconds, "stop": result.stop}
    notes = []
    if result.status == "infeasible":
        notes.append("the instance is infeasible")
    if lower is not None and upper is not None:
        if lower > upper + FRACTIONAL_TOLERANCE * abs(upper):
            is_built_in = without is None and "rests_on" not in result.details
            conclusion = "no plan is so cheap" if is_built_in else "one is invalid"
            notes.append(f"above the upper bound: {conclusion}")
            upper = None  # nothing can be measured against it
        else:
            row["gap"] = replace(result, objective=upper).gap
    notes += result.notes
    if without is not None:
        row["rows_added"] = result.details.get("rows_added")
        row["bound_without"] = without.bound
        if without.stop in _CUT_SHORT:  # what it has left unproved would be credited to the inequalities
            notes.append(f"the run without the inequalities did not finish (stop: {without.stop})")
        else:
            row["gap_closed"] = _gap_closed(result, _highest_value(without), upper)
    row["note"] = "; ".join(notes)
    return row


def _highest_value(result: Result) -> float | None:
    """The bound in a `result`, or the optimum of an LP that was only solved roughly. The rows must beat that."""
    below = result.details.get("lp_gap") or 0.0
    return result.bound / (1 - below) if result.bound is not None and below < 1 else None


def _gap_closed(result: Result, lower_without: float | None, upper: float | None) -> float | None:
    """The share of the gap that the inequalities of this `result` close, if there was a gap.

    A run that was cut short shows that they close at least so much. If it has gained nothing yet, it shows nothing.
    """
    if result.bound is None or lower_without is None or upper is None or upper <= lower_without:
        return None
    has_gained = result.bound > lower_without * (1 + FRACTIONAL_TOLERANCE)
    if result.stop in _CUT_SHORT and not has_gained:
        return None
    return max(0.0, result.bound - lower_without) / (upper - lower_without)
