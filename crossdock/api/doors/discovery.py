"""Suggesting the next inequality."""

from pathlib import Path

import numpy as np
from pandas import DataFrame

from crossdock.api.solve import make_job
from crossdock.errors import InputError, require_whole
from crossdock.formulations.cutting.rounds import RoundParameters, solve_in_rounds
from crossdock.formulations.doors.discovery.gains import PlainLp, facets_that_gain
from crossdock.formulations.doors.discovery.script import as_script, is_as_written
from crossdock.formulations.doors.factory import build
from crossdock.formulations.doors.formulation import Formulation
from crossdock.formulations.doors.polytope.faces import hull_of
from crossdock.formulations.doors.values import require_all_paths
from crossdock.io import guard
from crossdock.io.files import PathLike, as_path, is_file, read_text, write_text
from crossdock.problems.base import Problem
from crossdock.scripts.families import Inequalities
from crossdock.stopping import Stop

_COLUMNS = ["row", "rows", "terms", "excess", "bound", "gain", "support", "members"]
_SHARE_FOR_THE_LP = 0.5
"""The most of the time that the LP and its rounds of separation may take."""


def discover(
    problem: Problem,
    model: str | Formulation = "M21",
    *,
    inequalities: Inequalities = (),
    most: int = 6,
    time_limit: float = 45.0,
    seed: int = 0,
    out: PathLike | None = None,
    force: bool = False,
) -> DataFrame:
    """Find facets of a small dock's polytope that cut off the solution of a model's LP.

    The facets are proved for this instance only. They are meant to suggest a family, which needs a proof of its own.
    If they only lead the LP to another of its optimal solutions, that is cut off too, up to ten times.

    Args:
        problem: A plain dock that is small enough for `polytope`.
        model: A name, a `Formulation` or `FILE.py:NAME`. It must have z for every pair of trucks.
        inequalities: Families that go into the LP first, as in `solve`, so that what is found goes beyond them.
        most: The most groups for each kind of support and LP solution. Few and small coefficients are preferred.
        time_limit: The most seconds for the search. The gains are computed after it.
        seed: A whole number from 0, which decides the order of the supports, and the choice among equally deep facets.
        out: A `.py` file for the facets, if any are found. `inequalities` takes it, on this instance alone.
        force: Whether to replace a file that `discover` did not write, or that has been edited since.

    Returns:
        A table with a line for each group of facets that differ only by the numbers of their trucks and doors, the
        simplest first. It has the `row` that the LP's solution breaks most, the number of `rows`, their `terms`, the
        `excess` of that row, the `bound` of the LP with the group, its `gain` over the LP without, the kind of
        `support`, and all the `members` written out. `attrs` has the LP's `bound_without` any group, its `bound` with
        all of them, and why the search came to a `stop`.

    Raises:
        InputError: An argument is wrong, the dock is too large or has no plan, the LP was not solved in time, or the
            file cannot be written.

    Example:
        >>> found = cd.discover(cd.generate("3x3S90"), "M00", most=1)
        >>> bool((found["excess"] > 0).all()), len(found) > 0
        (True, True)
    """
    require_whole("most", most, least=1)
    path = None if out is None else _checked_path(out, force)
    job = make_job(Stop(time_limit), seed, 1, None, inequalities)
    hull = hull_of(problem)
    if not hull.size:
        raise InputError(f"{problem.name} has no plan, so its polytope has no facet")
    built = build(hull.problem, model, relax=True, inequalities=job.inequalities)
    require_all_paths(built, "discover")
    with job.monitor.catching_interrupts():
        step = job.step(_SHARE_FOR_THE_LP * job.seconds_left)
        last = solve_in_rounds(built, problem, step, RoundParameters(), needs_vertex=True)
        if last.bound is None or last.matrix is None or last.answer is None:
            raise InputError(f"the LP of {built.name} has no solution to cut off (stop: {last.stop})")
        lp = PlainLp(built, last.matrix, last.answer.basis, last.bound)
        groups = facets_that_gain(hull, lp, most, job)
        stop = job.ending()

    lines = []
    for group in groups:
        members = [row.written(*problem.shape[2:]) for row in group.rows]
        terms = np.count_nonzero(group.rows[0].weights)
        bound = lp.bound_with([group])
        lines.append((members[0], len(members), terms, group.excess, bound, lp.gain(bound), group.support, members))
    table = DataFrame(lines, columns=_COLUMNS)
    table.attrs = {"bound_without": lp.bound, "bound": lp.bound_with(groups), "stop": stop}
    if path and groups:
        write_text(path, as_script(hull.problem, table))
    return table


def _checked_path(out: PathLike, force: bool) -> Path:
    """The path `out` for discovered facets. Without `force`, a file that anybody has written or edited is refused."""
    path = as_path(out)
    if path.suffix.lower() != ".py":
        raise InputError(f"{path}: the name of a file of inequalities must end in .py")
    guard.check([path], force)
    if is_file(path) and not force and not is_as_written(read_text(path)):
        raise InputError(f"{path}: holds code that discover did not write; give --force to replace it")
    return path
