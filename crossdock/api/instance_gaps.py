"""One instance's rows of `gaps`: an upper bound, and then lower bounds that share the time limit."""

import math
from dataclasses import replace

from crossdock.api.bound_list import Asked
from crossdock.api.solve import run_bound, solve
from crossdock.errors import InputError, NotApplicableError
from crossdock.job import Family, Job
from crossdock.methods import METHODS
from crossdock.methods.lookup import LP
from crossdock.optimality import FRACTIONAL_TOLERANCE
from crossdock.problems.base import Problem
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors import lp
from crossdock.result import Result
from crossdock.stopping import Stop

Upper = float | Result | None

_UPPER_SHARE = 0.1
_LEAST_UPPER_SECONDS = 0.1
_LAGRANGIAN_PATHS_A_SECOND = 200_000
"""With more paths than this for each second, the Lagrangian bound has too little time for good multipliers."""


class InstanceGaps:
    """Collects the `rows`, with `left_out` and `traces` by label.

    Args:
        problem: The instance.
        job: The settings that all runs share. Its time limit is for all of them together.
        upper: A cost, a result, or None to search for one.
    """

    def __init__(self, problem: Problem, job: Job, upper: Upper) -> None:
        self.rows: list[dict[str, object]] = []
        self.left_out: dict[str, str] = {}
        self.traces: dict[str, list[tuple[float, float]]] = {}
        self.interrupted = self.infeasible = False
        self._problem, self._job = problem, job
        self._seconds_left = math.inf if job.stop.seconds is None else job.stop.seconds
        if upper is None:
            upper = self._search()
        self._upper = upper.objective if isinstance(upper, Result) else _as_cost(upper)
        # A number is only the caller's word. A result is a plan, which refutes any bound above it.
        self._plan_cost = self._upper if isinstance(upper, Result) and self._upper is not None else math.inf

    def compute(self, bounds: list[Asked], are_defaults: bool) -> None:
        """Run the bounds in turn. Of those that `are_defaults`, the ones that do not fit are left out."""
        for place, asked in enumerate(bounds):
            fitting = [later for later in bounds[place:] if not are_defaults or self._fits(later)]
            if self.interrupted:
                self.left_out[asked.label] = "interrupted"
            elif are_defaults and not self._fits(asked):
                needed, left = self._expected_seconds(asked), self._seconds_left
                self.left_out[asked.label] = f"it would take about {needed:.3g} s, and {left:.0f} s are left"
            else:
                # An unfinished LP is worth little, so it may use all the time. The others make do with a share.
                self._add_row(asked, 1.0 if asked.found.name.startswith(LP) else 1 / len(fitting), are_defaults)

    def _search(self) -> Result:
        seconds = max(_LEAST_UPPER_SECONDS, _UPPER_SHARE * self._seconds_left)
        stop = Stop(seconds, METHODS[self._problem.kind]["search"].brief(self._problem, seconds))
        return self._counted(solve(self._problem, "search", stop=stop, seed=self._job.seed, threads=self._job.threads))

    def _fits(self, asked: Asked) -> bool:
        return self._expected_seconds(asked) <= self._seconds_left

    def _expected_seconds(self, asked: Asked) -> float:
        """For the default bounds."""
        name = asked.found.name
        if name.startswith(LP) and isinstance(self._problem, DoorProblem):
            return lp.expected_seconds(self._problem, name.removeprefix(LP))
        if name == "lagrangian":
            return math.prod(self._problem.shape) / _LAGRANGIAN_PATHS_A_SECOND
        return 0.0

    def _add_row(self, asked: Asked, share: float, is_a_default: bool) -> None:
        families = self._job.inequalities if "inequalities" in asked.takes else ()
        try:
            # The run without the inequalities needs its time too.
            result = self._run(asked, share / 2 if families and share < 1 else share, families)
            without = self._run(asked, share / 2 if share < 1 else share, ()) if families else None
        except NotApplicableError as error:
            self.left_out[asked.label] = str(error)
            if not is_a_default:
                self.rows.append({"name": asked.label, "upper": self._upper, "stop": "declined", "note": str(error)})
            return
        self.rows.append(_row(asked.label, self._upper, result, without))
        self.traces[asked.label] = result.bounds_over_time

    def _run(self, asked: Asked, share: float, families: tuple[Family, ...]) -> Result:
        parameters = asked.parameters
        if asked.found.name == "lagrangian" and self._upper is not None and "upper" not in parameters.model_fields_set:
            parameters = parameters.model_copy(update={"upper": self._upper})
        job = replace(
            self._job,
            stop=asked.stop | Stop(0.0 if self.interrupted else share * self._seconds_left),
            solver=self._job.solver if "solver" in asked.takes else None,
            inequalities=families,
        )
        return self._counted(run_bound(self._problem, asked.found, job, parameters, known_cost=self._plan_cost))

    def _counted(self, result: Result) -> Result:
        self._seconds_left = max(0.0, self._seconds_left - result.seconds - result.build_seconds)
        self.interrupted |= result.stop == "interrupted"
        self.infeasible |= result.status == "infeasible"
        return result


def _as_cost(upper: float) -> float:
    if not 0 <= upper < math.inf:
        raise InputError(f"the upper bound must be a cost, not {upper!r}")
    return float(upper)


def _row(label: str, upper: float | None, result: Result, without: Result | None) -> dict[str, object]:
    lower, notes = result.bound, list(result.notes)
    row: dict[str, object] = {"name": label, "bound": lower, "upper": upper, "seconds": result.seconds}
    if lower is not None and upper is not None:
        row["gap"] = (upper - lower) / upper if upper else 0.0
        if lower > upper * (1 + FRACTIONAL_TOLERANCE):
            is_proved = without is None and "rests_on" not in result.details
            notes.insert(0, "above the upper bound: " + ("no plan is so cheap" if is_proved else "one is invalid"))
    if result.status == "infeasible":
        notes.insert(0, "the instance is infeasible")
    if without is not None:
        row |= {"rows_added": result.details.get("rows_added"), "bound_without": without.bound}
        if lower is not None and without.bound is not None and upper is not None and upper > without.bound:
            row["gap_closed"] = max(0.0, lower - without.bound) / (upper - without.bound)
    return row | {"stop": result.stop, "note": "; ".join(notes)}
