"""One instance's rows of `gaps`: an upper bound, and then lower bounds that share the time limit."""

import math
from contextlib import suppress
from dataclasses import replace

from crossdock.api.bound_list import Asked
from crossdock.api.solve import run_bound, solve
from crossdock.errors import InputError, NotApplicableError
from crossdock.formulations.inequalities import is_separator
from crossdock.job import Family, Job, Parameters
from crossdock.kind import kind_of
from crossdock.methods.method import LP
from crossdock.methods.optimality import FRACTIONAL_TOLERANCE
from crossdock.problems.base import Problem
from crossdock.result import Result
from crossdock.stopping import Stop

Upper = float | Result | None
Row = dict[str, object]
"""One row of the table, by the names of its columns. A column that it lacks stays empty."""

_UPPER_SHARE = 0.1
"""The share of the time limit that goes to the search for an upper bound."""
_LEAST_UPPER_SECONDS = 0.1
"""That search gets so much time under any limit."""
_STRONG_BOUNDS, _STRONG_SHARE = ("decomposition", "semidefinite"), 0.5
"""These mostly give the best bound, and end by themselves once it stalls. Each gets at least this share of the time."""
_PLAIN_LP_SHARE = 0.5
"""The most for one of several LPs without the inequalities, since it takes at least as long again with them."""
_SEPARATION_SHARE = 0.75
"""Rounds of separation can go on for long and gain little. Unless they come last, they leave the rest to the others."""
_CUT_SHORT = ("time", "memory", "interrupted", "failed")
"""A run that ends for one of these reasons has not done the work that it was asked for."""


class InstanceGaps:
    """Runs the bounds of one instance, and collects what `gaps` reports of them.

    Args:
        problem: The instance.
        job: The settings that all runs share. Its time limit is for all of them together.
        upper: A cost, a result, or None to search for one at once.

    Attributes:
        rows: One for each bound that ran, and for each that was asked for by name and declined.
        left_out: By a bound's label, why it did not run.
        traces: By a bound's label, its (seconds, value) over time.
        interrupted: Whether Ctrl-C ended a run.
        infeasible: Whether a run proved that the instance has no plan.
    """

    def __init__(self, problem: Problem, job: Job, upper: Upper) -> None:
        self.rows: list[Row] = []
        self.left_out: dict[str, str] = {}
        self.traces: dict[str, list[tuple[float, float]]] = {}
        self.interrupted = False
        self.infeasible = False
        self._problem = problem
        self._plain_lps: dict[str, Result] = {}
        self._job = job
        self._seconds_left = math.inf if job.stop.seconds is None else job.stop.seconds
        if upper is None:
            upper = self._search()
        self._upper = upper.objective if isinstance(upper, Result) else _as_cost(upper)
        # A number is only the caller's word. A result is a plan, which refutes any bound above it.
        self._plan_cost = math.inf
        if isinstance(upper, Result) and upper.objective is not None:
            self._plan_cost = upper.objective

    def compute(self, bounds: list[Asked], are_defaults: bool) -> None:
        """Run the `bounds` in turn. If they `are_defaults`, those that fit neither the time nor the dock get no row."""
        self._solve_plain_lps([asked for asked in bounds if not are_defaults or self._fits(asked)])
        for place, asked in enumerate(bounds):
            waiting = bounds[place:]
            if are_defaults:
                waiting = [later for later in waiting if self._fits(later)]

            if self.interrupted:
                self.left_out[asked.label] = "interrupted"
            elif are_defaults and not self._fits(asked):
                self.left_out[asked.label] = _why_it_does_not_fit(self._expected_seconds(asked), self._seconds_left)
            else:
                try:
                    self._add_row(asked, len(waiting))
                except NotApplicableError as error:
                    self.left_out[asked.label] = str(error)
                    if not are_defaults:
                        self.rows.append(_declined_row(asked.label, self._upper, str(error)))

    def _solve_plain_lps(self, bounds: list[Asked]) -> None:
        """Solve the LPs among the `bounds` without the inequalities, before any rows can use up the time."""
        lps = [asked for asked in bounds if asked.found.name.startswith(LP) and self._job.inequalities]
        share = 1.0 if len(lps) == 1 else _PLAIN_LP_SHARE
        for asked in lps:
            with suppress(NotApplicableError):  # its run with the inequalities gives the reason
                self._plain_lps[asked.label] = self._run(asked, share, ())

    def _search(self) -> Result:
        seconds = max(_LEAST_UPPER_SECONDS, _UPPER_SHARE * self._seconds_left)
        iterations = kind_of(self._problem).methods["search"].brief(self._problem, seconds)
        job = self._job
        result = solve(self._problem, "search", stop=Stop(seconds, iterations), seed=job.seed, threads=job.threads)
        self._account_for(result)
        return result

    def _fits(self, asked: Asked) -> bool:
        return self._expected_seconds(asked) <= self._seconds_left

    def _expected_seconds(self, asked: Asked) -> float:
        """The time that one of the default bounds needs to be worth running."""
        return asked.found.method.needs_seconds(self._problem)

    def _add_row(self, asked: Asked, waiting: int) -> None:
        """Run one bound, first without any inequalities that it takes. So many bounds are `waiting` with it."""
        families = self._job.inequalities if "inequalities" in asked.takes else ()
        without = self._plain_lps.get(asked.label)
        if families and without is None:
            without = self._run(asked, _share_of_the_time(asked, waiting, (), runs=2), ())
        result = self._run(asked, _share_of_the_time(asked, waiting, families, runs=1), families)
        self.rows.append(_row(asked.label, self._upper, result, without))
        self.traces[asked.label] = result.bounds_over_time

    def _run(self, asked: Asked, share: float, families: tuple[Family, ...]) -> Result:
        seconds = 0.0 if self.interrupted else share * self._seconds_left
        solver = self._job.solver if "solver" in asked.takes else None
        job = replace(self._job, stop=asked.stop | Stop(seconds), solver=solver, inequalities=families)
        result = run_bound(self._problem, asked.found, job, self._parameters_of(asked), known_cost=self._plan_cost)
        self._account_for(result)
        return result

    def _parameters_of(self, asked: Asked) -> Parameters:
        """The Lagrangian bound aims its steps at an upper bound, and gets ours unless the caller gave it one."""
        parameters = asked.parameters
        if asked.found.name == "lagrangian" and self._upper is not None and "upper" not in parameters.model_fields_set:
            return parameters.model_copy(update={"upper": self._upper})
        return parameters

    def _account_for(self, result: Result) -> None:
        self._seconds_left = max(0.0, self._seconds_left - result.seconds - result.build_seconds)
        self.interrupted |= result.stop == "interrupted"
        self.infeasible |= result.status == "infeasible"


def _why_it_does_not_fit(needed: float, left: float) -> str:
    if math.isinf(needed):
        return "it would not fit the memory"
    return f"it would take about {needed:.3g} s, and {left:.0f} s are left"


def _share_of_the_time(asked: Asked, waiting: int, families: tuple[Family, ...], runs: int) -> float:
    """The share of the time left for a bound's next run.

    Args:
        asked: The bound.
        waiting: How many bounds are still to run, with this one.
        families: The inequalities of this run.
        runs: How many runs the bound still needs, with this one.
    """
    if asked.found.name.startswith(LP):
        if waiting > 1 and any(map(is_separator, families)):
            return _SEPARATION_SHARE
        return 1.0  # an unfinished LP has no value
    share = 1 / waiting
    if asked.found.name in _STRONG_BOUNDS:
        share = max(_STRONG_SHARE, share)
    return share / runs


def _as_cost(upper: float) -> float:
    if not 0 <= upper < math.inf:
        raise InputError(f"the upper bound must be a cost, not {upper!r}")
    return float(upper)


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
        if lower > upper * (1 + FRACTIONAL_TOLERANCE):
            is_built_in = without is None and "rests_on" not in result.details
            conclusion = "no plan is so cheap" if is_built_in else "one is invalid"
            notes.append(f"above the upper bound: {conclusion}")
            upper = None  # nothing can be measured against it
        else:
            row["gap"] = (upper - lower) / upper if upper else 0.0
    notes += result.notes
    if without is not None:
        row["rows_added"] = result.details.get("rows_added")
        row["bound_without"] = without.bound
        if without.stop in _CUT_SHORT:  # what it has left unproved would be credited to the inequalities
            notes.append(f"the run without the inequalities did not finish (stop: {without.stop})")
        else:
            row["gap_closed"] = _gap_closed(result, without.bound, upper)
    row["note"] = "; ".join(notes)
    return row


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
