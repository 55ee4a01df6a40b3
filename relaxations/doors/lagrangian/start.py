"""The first multipliers: the duals of an LP."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats
from crossdock.formulations.doors.factory import build, formulation_for
from crossdock.job import Job
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors.lp import is_small, quickest_options
from crossdock.relaxations.doors.matrix_free.blocks import ArrayLp
from crossdock.relaxations.doors.matrix_free.method import solve_without_matrix, solved_before
from crossdock.relaxations.doors.matrix_free.rows import AXES
from crossdock.relaxations.priced import PricedRows
from crossdock.solvers.backend import Settings
from crossdock.solvers.matrix import Matrix
from crossdock.solvers.run import solve_matrix
from crossdock.solvers.translation import translate

_SOLVER_SHARE = 0.5
"""The most of the time that an LP may take on a solver, which gives no duals unless it finishes."""
_MATRIX_FREE_SHARE = 0.9
"""The most for one without a matrix. Until that is solved, nothing else raises the bound as fast."""
_LEAST_SECONDS_FOR_A_SOLVER = 2.0
"""With less time than this, even a small LP is solved without its matrix."""


class Start(NamedTuple):
    """First multipliers, where they came from, and what was proved on the way."""

    multipliers: Floats
    """One for each priced row."""
    source: str
    """One of `duals`, `rough duals` if the LP was not finished, `zero` and `given`."""
    bound: float = -math.inf
    """A lower bound on the cost, such as the LP's value."""


class LpDuals(NamedTuple):
    """What the LP of a built-in model gave."""

    by_rows: dict[str, Floats]
    """By the name of a component, its multipliers, with its indices as their axes."""
    source: str
    """As in `Start`."""
    bound: float
    """As in `Start`."""

    def start(self, priced: Iterable[str]) -> Start:
        """The start of a relaxation in which the components of these names are `priced`."""
        return Start(np.concatenate([self.by_rows[name] for name in priced], axis=None), self.source, self.bound)


def duals_of(matrix: Matrix, priced: PricedRows, job: Job) -> Start:
    """The duals of a model's LP relaxation, or zeros if the model is quadratic or its LP gives none in time.

    Args:
        matrix: The whole model.
        priced: The rows whose duals are wanted.
        job: The LP gets a share of its time. It always goes to HiGHS, since SCIP gives no duals.
    """
    zero = Start(np.zeros(len(priced.nonnegative)), "zero")
    if matrix.products:
        return zero
    step = replace(job.step(_SOLVER_SHARE * job.seconds_left), solver="highs")
    relaxed = matrix.relaxed()
    answer = solve_matrix(relaxed, Settings(0.0, quickest_options(len(relaxed.costs)), None), step, loosen=True)
    bound = -math.inf if answer.bound is None else answer.bound
    if answer.duals is None or answer.stop != "solved":
        return zero._replace(bound=bound)
    return Start(priced.multipliers_from(answer.duals), "duals", bound)


def lp_duals(problem: DoorProblem, name: str, job: Job) -> LpDuals:
    """The duals of the rows with z in the LP of the built-in model `name`, solved as the bound `lp:` would solve it.

    Raises:
        NotApplicableError: The LP does not fit the memory.
        OutOfTimeError: `job` has no time to set it up.
    """
    lp = ArrayLp.of(formulation_for(name), problem)
    with_z = [rows for rows in lp.families if "z" in rows.coefficients]
    if is_small(problem) and job.seconds_left > _LEAST_SECONDS_FOR_A_SOLVER:
        with job.monitor.building():
            model = build(problem, name, job=job)
            matrix = translate(model, job)
        all_rows = [row for rows in with_z for row in model.component(rows.name).values()]
        start = duals_of(matrix, PricedRows(matrix, all_rows), job)
        if start.source == "duals":
            by_rows, rest = {}, start.multipliers
            for rows in with_z:
                own, rest = np.split(rest, [rows.count(lp.sizes)])
                by_rows[rows.name] = own.reshape([lp.sizes[AXES.index(axis)] for axis in rows.indices])
            return LpDuals(by_rows, start.source, start.bound)

    solution = solved_before(lp, job)
    if solution:
        job.monitor.note(f"it starts from the duals of lp:{name}, whose time is not counted again")
    else:
        solution = solve_without_matrix(lp, job.step(_MATRIX_FREE_SHARE * job.seconds_left))
    by_rows = {rows.name: rows.as_in_the_model(solution.duals[rows.name]) for rows in with_z}
    return LpDuals(by_rows, "duals" if solution.stop == "solved" else "rough duals", solution.bound)
