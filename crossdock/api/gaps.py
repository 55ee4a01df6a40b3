"""Lower bounds side by side, each with its gap to an upper bound, for one instance or several."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from pandas import DataFrame

from crossdock.api.bound_list import Asked, Bounds, bound_list
from crossdock.api.instance_gaps import InstanceGaps, Row
from crossdock.api.solve import make_job, require_solver
from crossdock.api.upper_bound import Upper
from crossdock.errors import InputError, NotApplicableError
from crossdock.io.files import PathLike
from crossdock.io.instances import read
from crossdock.io.patterns import is_pattern, matches
from crossdock.job import Job
from crossdock.kind import KINDS, kind_of
from crossdock.problems.base import Problem
from crossdock.scripts.families import Inequalities
from crossdock.stopping import Stop

Instances = Problem | PathLike | Iterable[Problem | PathLike]

DEFAULT_SECONDS = 60.0
"""For all the bounds of one instance."""

_COLUMNS = ["name", "bound", "upper", "gap", "seconds", "stop", "note"]
_COLUMNS_WITH_INEQUALITIES = ["rows_added", "bound_without", "gap_closed"]
_TEXT_COLUMNS = ["instance", "name", "stop", "note", "upper_is"]


def gaps(
    problem: Instances,
    bounds: Bounds | None = None,
    *,
    upper: Upper | Mapping[str, Upper] = None,
    inequalities: Inequalities = (),
    solver: str | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int = 1,
    parameters: Mapping[str, object] | None = None,
) -> DataFrame:
    """Compute several lower bounds, and the gap of each to an upper bound: (upper - bound) / upper.

    Args:
        problem: An instance. Or several, as a list of problems, names and files, or as a pattern such as `"SetA_8x4*"`.
        bounds: What `bound` takes as its name, or a list of such. A bound with parameters of its own is a pair such as
            `("lagrangian", {"update": "thesis"})`, or a text such as `"lagrangian(update=thesis)"`. The default is
            `lp:M20`, `lp:M21`, `lagrangian` and `lagrangian(relaxation=knapsacks)`, and then those of `assignment`,
            `spectral`, `cuts`, `decomposition` and `semidefinite` that fit the instance and the time.
        upper: A cost or a result; for several instances, a mapping from their names to such. By default it is the best
            plan of a short search, of `exact` where that is quick, and of the bounds.
        inequalities: Families of valid inequalities, as in `solve`. They go into each bound that takes them, which is
            then also computed without.
        solver: For the bounds that use one, as in `solve`.
        time_limit: The seconds for all the bounds of one instance together; 60 by default.
        seed: A whole number from 0, which decides the random numbers.
        threads: How many threads each run may use, if it can use several.
        parameters: Parameters by name. Each goes to the bounds that have it, unless they are given their own value.

    Returns:
        A table with one row for each bound, and the columns `name`, `bound`, `upper`, `gap`, `seconds`, `stop` and
        `note`. A bound that was asked for and cannot take the instance has the stop `declined`. Unless `problem` is one
        problem object, there is a first column `instance`. With inequalities there are also `rows_added`,
        `bound_without`, and `gap_closed`, which is the share of that bound's gap that they close. What was not
        computed is NaN, as is all that would be derived from it: an LP that a solver has not finished has no `bound`
        and no `gap`, and a run without the inequalities that was cut short gives no `gap_closed`. The last column,
        `upper_is`, says whether `upper` is the proved `optimum`, the `best found`, or `given` and not proved.

        The table's `attrs` hold `left_out`, the reason for each bound that is missing; `traces`, each bound's
        (seconds, value) over time; and whether an instance was `infeasible` or the call `interrupted` by Ctrl-C.

    Raises:
        InputError: An instance cannot be read, a bound or an argument is wrong, no bound has one of the parameters or
            takes the inequalities, or your own code fails.

    Example:
        >>> table = cd.gaps(cd.generate("6x3S20"), ["lp:M20", "lp:M21"])
        >>> table[["name", "bound", "upper", "gap"]].round(2)
             name    bound   upper   gap
        0  lp:M20  1680.00  1742.0  0.04
        1  lp:M21  1709.42  1742.0  0.02
    """
    problems = _problems(problem)
    if len(problems) > 1 and not (upper is None or isinstance(upper, Mapping)):
        raise InputError("one upper bound cannot serve several instances: leave it out, or map each name to its own")
    seconds = DEFAULT_SECONDS if time_limit is None else time_limit
    job = make_job(Stop(seconds), seed, threads, solver, inequalities)
    require_solver(job)

    # All bounds are checked before any runs, so that a slip does not show only after minutes.
    kinds = dict.fromkeys(each.kind for each in problems)
    asked = {kind: _checked(bounds, parameters or {}, kind, job) for kind in kinds}

    done = []
    for each in problems:
        own_upper = upper.get(each.name) if isinstance(upper, Mapping) else upper
        instance_gaps = InstanceGaps(each, job, own_upper)
        instance_gaps.compute(asked[each.kind], are_defaults=bounds is None)
        done.append((each.name, instance_gaps))
        if instance_gaps.interrupted:
            break
    return _table(done, by_instance=not isinstance(problem, Problem), with_inequalities=bool(job.inequalities))


def _problems(instances: Instances) -> list[Problem]:
    if isinstance(instances, str | os.PathLike) or not isinstance(instances, Iterable):
        instances = [instances]
    problems: list[Problem] = []
    for item in instances:
        if isinstance(item, str) and is_pattern(item):
            problems += map(read, matches([item], Path()))
        elif isinstance(item, str | os.PathLike):
            problems.append(read(item))
        else:
            kind_of(item)  # it refuses anything but a problem
            problems.append(item)
    if not problems:
        raise InputError("no instance was given")
    return problems


def _checked(bounds: Bounds | None, parameters: Mapping[str, object], kind: str, job: Job) -> list[Asked]:
    if bounds is None:
        bounds = KINDS[kind].default_bounds()
        if not bounds:
            raise InputError(f"there are no named bounds for {kind}; solve reports a bound and its gap")
    asked = bound_list(bounds, parameters, kind)
    if job.inequalities and not any("inequalities" in each.takes for each in asked):
        raise InputError("inequalities go into the LP bounds, so ask for one, such as lp:M20")
    if any(each.found.name == "lp:Q" for each in asked):
        raise NotApplicableError("Q is not convex once relaxed, so lp:Q is no bound: use lp:M21")
    return asked


def _table(done: list[tuple[str, InstanceGaps]], by_instance: bool, with_inequalities: bool) -> DataFrame:
    """The table that `gaps` returns, from each instance's name and findings."""
    rows: list[Row] = []
    left_out: dict[str, str] = {}
    traces: dict[str, list[tuple[float, float]]] = {}
    for name, found in done:
        prefix = f"{name}: " if by_instance else ""
        rows += [{"instance": name} | row for row in found.rows]
        left_out |= {prefix + label: reason for label, reason in found.left_out.items()}
        traces |= {prefix + label: trace for label, trace in found.traces.items()}

    columns = list(_COLUMNS)
    if by_instance:
        columns.insert(0, "instance")
    if with_inequalities:
        columns += _COLUMNS_WITH_INEQUALITIES
    columns.append("upper_is")
    # A column of nothing but None would otherwise hold objects, and not NaN.
    number_types = {column: float for column in columns if column not in _TEXT_COLUMNS}
    table = DataFrame(rows, columns=columns).astype(number_types)
    table.attrs.update(
        left_out=left_out,
        traces=traces,
        infeasible=any(found.infeasible for _, found in done),
        interrupted=any(found.interrupted for _, found in done),
    )
    return table
