"""Lower bounds side by side, each with its gap to an upper bound, for one instance or several."""

import logging
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from crossdock.api.bound_list import Asked, Bounds, bound_list
from crossdock.api.families import Inequalities
from crossdock.api.instance_gaps import InstanceGaps, Upper
from crossdock.api.solve import make_job, require_problem, require_solver
from crossdock.errors import InputError, NotApplicableError
from crossdock.io.files import PathLike
from crossdock.io.instances import read
from crossdock.io.patterns import is_pattern, matches
from crossdock.job import Job
from crossdock.problems.base import Problem
from crossdock.stopping import Stop

DataFrame = Any
"""A pandas DataFrame. pandas has no type annotations."""
Instances = Problem | PathLike | Iterable[Problem | PathLike]

DEFAULT_BOUNDS = ("spectral", "cuts", "lp:M20", "lp:M21", "lagrangian")
DEFAULT_SECONDS = 60.0
_COLUMNS = ["name", "bound", "upper", "gap", "seconds", "stop", "note"]
_WITH_INEQUALITIES = ["rows_added", "bound_without", "gap_closed"]
_TEXTS = ["instance", "name", "stop", "note"]

_logger = logging.getLogger(__name__)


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
    """Compute lower bounds and their gaps, (upper - bound) / upper.

    Args:
        problem: An instance. Or several, as a list of problems, names and files or as a pattern such as `SetA_8x4*`.
        bounds: What `bound` takes, or a list of such. A bound with parameters of its own is a pair such as
            `("lagrangian", {"update": "thesis"})`, or a text such as `"lagrangian(update=thesis)"`. By default, the
            built-in bounds that fit the instance and the time are taken.
        upper: A cost or a result; for several instances, a mapping from their names to such. By default a short
            search finds one.
        inequalities: Families that go into each bound that takes them, which is then also computed without.
        solver: For the bounds that use one.
        time_limit: The seconds for all the bounds of one instance; 60 by default.
        seed: Of the random numbers.
        threads: For the bounds that can use several.
        parameters: Each goes to the bounds that have it.

    Returns:
        One row for each bound, and for several instances a first column `instance`. Its `attrs` hold `left_out`, the
        reason for each bound that is missing; `traces`, each bound's (seconds, value) over time; and whether an
        instance was `infeasible` or the call `interrupted`.
    """
    several = not isinstance(problem, Problem)
    problems = _problems(problem)
    if len(problems) > 1 and not (upper is None or isinstance(upper, Mapping)):
        raise InputError("one upper bound cannot serve several instances: leave it out, or map each name to its own")
    job = make_job(Stop(DEFAULT_SECONDS if time_limit is None else time_limit), seed, threads, solver, inequalities)
    require_solver(job)
    kinds = dict.fromkeys(each.kind for each in problems)
    asked = {
        kind: _checked(DEFAULT_BOUNDS if bounds is None else bounds, parameters or {}, kind, job) for kind in kinds
    }

    rows: list[dict[str, object]] = []
    left_out: dict[str, str] = {}
    traces: dict[str, list[tuple[float, float]]] = {}
    infeasible = interrupted = False
    for each in problems:
        own = InstanceGaps(each, job, upper.get(each.name) if isinstance(upper, Mapping) else upper)
        own.compute(asked[each.kind], are_defaults=bounds is None)
        prefix = f"{each.name}: " if several else ""
        rows += [{"instance": each.name} | row for row in own.rows]
        left_out |= {prefix + label: reason for label, reason in own.left_out.items()}
        traces |= {prefix + label: trace for label, trace in own.traces.items()}
        infeasible |= own.infeasible
        if interrupted := own.interrupted:
            break
    for label, reason in left_out.items():
        _logger.info("left out %s: %s", label, reason)

    columns = (["instance"] if several else []) + _COLUMNS + (_WITH_INEQUALITIES if job.inequalities else [])
    table = pd.DataFrame(rows, columns=columns)
    table = table.astype(dict.fromkeys(table.columns.difference(_TEXTS), float))
    table.attrs.update(left_out=left_out, traces=traces, infeasible=infeasible, interrupted=interrupted)
    return table


def _problems(instances: Instances) -> list[Problem]:
    is_one = isinstance(instances, Problem | str | os.PathLike) or not isinstance(instances, Iterable)
    problems: list[Problem] = []
    for item in [instances] if is_one else instances:  # type: ignore[union-attr]
        if isinstance(item, str) and is_pattern(item):
            problems += map(read, matches([item], Path()))
        elif isinstance(item, str | os.PathLike):
            problems.append(read(item))
        else:
            require_problem(item)
            problems.append(item)  # type: ignore[arg-type]
    if not problems:
        raise InputError("no instance was given")
    return problems


def _checked(bounds: Bounds, parameters: Mapping[str, object], kind: str, job: Job) -> list[Asked]:
    asked = bound_list(bounds, parameters, kind)
    if job.inequalities and not any("inequalities" in each.takes for each in asked):
        raise InputError("inequalities go into the LP bounds, so ask for one, such as lp:M20")
    if any(each.found.name == "lp:Q" for each in asked):
        raise NotApplicableError("Q is not convex once relaxed, so lp:Q is no bound: use lp:M21")
    return asked
