"""What one parameter of a variant costs in travel."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from pandas import DataFrame

from crossdock.api.doors.variants import Variants, variants_with, varied
from crossdock.api.lookup import MethodLike, find_method
from crossdock.api.scoring import score
from crossdock.api.solve import solve
from crossdock.errors import InputError
from crossdock.job import Job, Outcome
from crossdock.problems import checks
from crossdock.problems.base import Problem
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import TRAVEL, DoorProblem
from crossdock.result import Result
from crossdock.stopping import Stop

DEFAULT_SECONDS = 20.0
"""For each value."""

_FIGURES = ["cost", "bound", "gap", "status", "seconds"]


def trade_off(
    problem: Problem,
    variant: Variants,
    sweep: Mapping[str, Iterable[object]],
    *,
    method: MethodLike = "auto",
    solver: str | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int = 1,
    parameters: Mapping[str, object] | None = None,
) -> DataFrame:
    """Solve a variant for each value of one of its parameters, and set the travel against those values.

    Each value's plan is also tried at all the others, so a search that was unlucky once leaves no false bump.

    Args:
        problem: A plain dock.
        variant: One or several, as in `vary`. A text or a `functools.partial` sets their other parameters.
        sweep: The parameter's name with its values, such as `{"spread": [0.1, 0.2, 0.4]}`.
        method: What solves each, as in `solve`.
        solver: For a method that uses one.
        time_limit: The most seconds for each value. They are 20 unless this or `iterations` is given.
        iterations: The most iterations for each value, for a method that counts them.
        seed: A whole number from 0, which decides the random numbers.
        threads: How many threads each run may use.
        parameters: The method's own, as in `solve`.

    Returns:
        A table with a row for each value, and the columns: the parameter, `travel`, each further part of the cost,
        `cost`, `bound`, `gap`, `status` and `seconds`. A value without a plan has NaN. The table's `attrs` hold the
        `results` by row, the `variants` by name, and whether Ctrl-C has `interrupted` the sweep. `plots.plot_trade_off`
        draws it.

    Raises:
        InputError: There is not just one parameter with some values, or as `vary` and `solve` do.

    Example:
        >>> table = cd.trade_off(cd.generate("7x3S30"), "balanced", {"spread": [0.25, 1.0]})
        >>> table[["spread", "travel", "status"]]
           spread  travel   status
        0    0.25  3093.0  optimal
        1    1.00  3034.0  optimal
    """
    name, values = _checked(sweep)
    # All are made before any is solved, so that a wrong value does not show only after minutes.
    docks = [varied(problem, variants_with(variant, {name: value})) for value in values]
    takes_a_start = "start" in find_method(method, problem.kind).method.takes
    if time_limit is None and iterations is None:
        time_limit = DEFAULT_SECONDS

    results: list[Result[DoorPlan]] = []
    for dock in docks:
        start = _best_of(dock, results) if takes_a_start else None
        result = solve(
            dock,
            method,
            solver=solver,
            seed=seed,
            threads=threads,
            start=start,
            parameters=parameters,
            stop=Stop(time_limit, iterations),
        )
        results.append(replace(result, comparison=None))
        if result.stop == "interrupted":
            break
    results = [_with_the_best_plan(dock, result, results) for dock, result in zip(docks, results, strict=False)]

    parts = dict.fromkeys([TRAVEL, *(part for result in results for part in result.parts)])
    rows = [_row(result, parts) for result in results]
    headings = [f"{part} part" if part in _FIGURES else part for part in parts]
    table = DataFrame(rows, columns=[*headings, *_FIGURES]).astype(
        dict.fromkeys([*headings, "cost", "bound", "gap"], float)
    )
    table.insert(0, f"{name} setting" if name in table else name, values[: len(rows)])
    names = [each.name for each in variants_with(variant, {})]
    table.attrs = {"results": results, "variants": names, "interrupted": results[-1].stop == "interrupted"}
    return table


def _checked(sweep: Mapping[str, Iterable[object]]) -> tuple[str, list[object]]:
    if not isinstance(sweep, Mapping) or len(sweep) != 1:
        raise InputError('sweep just one parameter, as in {"spread": [0.1, 0.2, 0.4]}')
    ((name, given),) = sweep.items()
    values = list(checks.listed(given, name, "values"))
    if not values:
        raise InputError(f"{name} has no values to sweep")
    return name, values


def _best_of(dock: DoorProblem, results: list[Result[DoorPlan]]) -> DoorPlan | None:
    """The cheapest of the `results`' plans that is feasible on this `dock`."""
    evaluations = {result.solution: dock.evaluate(result.solution) for result in results if result.solution}
    costs = {plan: evaluation.cost for plan, evaluation in evaluations.items() if evaluation.feasible}
    return min(costs, key=costs.__getitem__, default=None)


def _with_the_best_plan(dock: DoorProblem, own: Result[DoorPlan], results: list[Result[DoorPlan]]) -> Result[DoorPlan]:
    """The `dock`'s `own` result, with the plan of any of the `results` that does better there."""
    plan = _best_of(dock, [own, *results])
    if plan is None or plan == own.solution:
        return own
    claims = Outcome(own.stop, plan, own.bound, own.status == "infeasible", own.notes, own.details)
    scored = score(dock, own.method, Job(), claims)
    return replace(scored, seconds=own.seconds, build_seconds=own.build_seconds, trace=())


def _row(result: Result, parts: Iterable[str]) -> list[object]:
    own: Mapping[str, float | None] = {TRAVEL: result.objective, **result.parts}
    bound = None if result.status == "infeasible" else result.bound
    return [*map(own.get, parts), result.objective, bound, result.gap, result.status, result.seconds]
