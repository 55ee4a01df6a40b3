"""An instance's lower bounds side by side, each with its gap to an upper bound."""

import logging
import math
from collections.abc import Iterable
from typing import Any

import pandas as pd

from crossdock import methods
from crossdock.api.scripts import Inequalities, resolve
from crossdock.api.solve import bound, make_job, require_doors, solve
from crossdock.errors import InputError, NotApplicableError, choose
from crossdock.heuristics.doors.search.method import brief
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors import lp
from crossdock.result import Result
from crossdock.stopping import Stop

DEFAULT_BOUNDS = ("spectral", "cuts", "lp:M20", "lp:M21", "lagrangian")
DEFAULT_SECONDS = 60.0
_COLUMNS = ["name", "bound", "upper", "gap", "seconds", "stop", "note"]
_WITH_INEQUALITIES = ["rows_added", "bound_without", "gap_closed"]
_UPPER_SHARE = 0.1

_logger = logging.getLogger(__name__)


def gaps(
    problem: DoorProblem,
    bounds: Iterable[str] | str | None = None,
    *,
    upper: float | Result | None = None,
    inequalities: Inequalities = (),
    solver: str | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int = 1,
) -> Any:
    """A DataFrame with one row a bound. `time_limit` is for all of them together, 60 s by default.

    Without `bounds`, those that fit the instance and the time are chosen, and `attrs["left_out"]` says why
    the others are not. Without `upper`, a heuristic finds one. Inequalities go into the LP bounds.
    `attrs["infeasible"]` and `attrs["interrupted"]` tell whether either happened.
    """
    require_doors(problem)
    known = methods.bounds()
    asked = bounds.split(",") if isinstance(bounds, str) else bounds
    names = list(dict.fromkeys(choose(name, known, "bound") for name in (DEFAULT_BOUNDS if asked is None else asked)))
    families = resolve(inequalities)
    if families and not any("inequalities" in known[name].takes for name in names):
        raise InputError("inequalities go into the LP bounds, so ask for one, such as lp:M20")
    if "lp:Q" in names:
        raise NotApplicableError("Q is not convex once relaxed, so lp:Q is no bound: use lp:M21")
    stop = Stop(DEFAULT_SECONDS if time_limit is None else time_limit)
    make_job(stop, seed, threads, solver, families)
    runs = _Runs(problem, math.inf if stop.seconds is None else stop.seconds, seed, threads)
    cost = runs.upper_bound(upper)
    rows, left_out = [], {}
    for place, name in enumerate(names):
        if runs.interrupted:
            left_out[name] = "interrupted"
        elif asked is None and (expected := _expected_seconds(problem, name)) > runs.seconds_left:
            left_out[name] = f"it would take about {expected:.3g} s, and {runs.seconds_left:.0f} s are left"
        else:
            later = [n for n in names[place:] if asked is not None or _expected_seconds(problem, n) < runs.seconds_left]
            settings: dict[str, Any] = {"solver": solver} if "solver" in known[name].takes else {}
            settings |= {"upper": cost} if name == "lagrangian" and cost is not None else {}
            own = families if "inequalities" in known[name].takes else ()
            try:
                # An unfinished LP is worth little, so it may use all the time. The others make do with a share.
                share = 1 if name.startswith("lp:") else 1 / max(1, len(later))
                rows.append(_row(name, cost, *runs.bounds(name, share, own, settings)))
            except NotApplicableError as error:
                left_out[name] = str(error)
                rows += [] if asked is None else [{"name": name, "upper": cost, "stop": "declined", "note": str(error)}]
    for name, reason in left_out.items():
        _logger.info("left out %s: %s", name, reason)
    table = pd.DataFrame(rows, columns=_COLUMNS + (_WITH_INEQUALITIES if families else []))
    table = table.astype(dict.fromkeys(table.columns.difference(["name", "stop", "note"]), float))
    table.attrs.update(left_out=left_out, infeasible=runs.infeasible, interrupted=runs.interrupted)
    return table


def _expected_seconds(problem: DoorProblem, name: str) -> float:
    if name == "lagrangian":  # the LP of M21 for a start, and as long again to climb
        return 2 * lp.expected_seconds(problem, "M21")
    return lp.expected_seconds(problem, name.removeprefix("lp:")) if name.startswith("lp:") else 0.0


class _Runs:
    """Runs that share one time limit."""

    def __init__(self, problem: DoorProblem, seconds: float, seed: int, threads: int) -> None:
        self.seconds_left, self.interrupted, self.infeasible = seconds, False, False
        self._problem = problem
        self._settings: dict[str, Any] = {"seed": seed, "threads": threads}

    def upper_bound(self, given: float | Result | None) -> float | None:
        if isinstance(given, Result):
            return given.objective
        if given is None:
            limit = max(0.1, _UPPER_SHARE * self.seconds_left)
            stop = Stop(limit, brief(self._problem, limit))
            return self._count(solve(self._problem, "search", stop=stop, **self._settings)).objective
        if not 0 <= given < math.inf:
            raise InputError(f"the upper bound must be a cost, not {given!r}")
        return float(given)

    def bounds(
        self, name: str, share: float, families: Inequalities, settings: dict[str, Any]
    ) -> tuple[Result, Result | None]:
        """The bound with the inequalities and, if there are any, the bound without."""

        def run(inequalities: Inequalities) -> Result:
            limit = 0.0 if self.interrupted else share * self.seconds_left
            more = settings | self._settings
            return self._count(bound(self._problem, name, time_limit=limit, inequalities=inequalities, **more))

        return run(families), run(()) if families else None

    def _count(self, result: Result) -> Result:
        self.seconds_left = max(0.0, self.seconds_left - result.seconds - result.build_seconds)
        self.interrupted |= result.stop == "interrupted"
        self.infeasible |= result.status == "infeasible"
        return result


def _row(name: str, upper: float | None, result: Result, without: Result | None) -> dict[str, Any]:
    lower, notes = result.bound, list(result.notes)
    row: dict[str, Any] = {"name": name, "bound": lower, "upper": upper, "seconds": result.seconds, "stop": result.stop}
    if lower is not None and upper is not None:
        row["gap"] = (upper - lower) / upper if upper else 0.0
        if lower > upper * (1 + 1e-7):
            notes = ["above the upper bound: " + ("the inequalities are invalid" if without else "no plan is so cheap")]
    if result.status == "infeasible":
        notes.insert(0, "the instance is infeasible")
    if without is not None:
        row |= {"rows_added": result.details.get("rows_added"), "bound_without": without.bound}
        if lower is not None and without.bound is not None and upper is not None and upper > without.bound:
            row["gap_closed"] = max(0.0, lower - without.bound) / (upper - without.bound)
    return row | {"note": "; ".join(notes)}
