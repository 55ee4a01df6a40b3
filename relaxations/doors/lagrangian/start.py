"""The first multipliers: an LP's duals where there is time for them."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats
from crossdock.errors import OutOfTimeError
from crossdock.formulations.doors.factory import build
from crossdock.job import Job
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors import lp
from crossdock.relaxations.doors.lagrangian.lifted import ThesisRelaxation
from crossdock.relaxations.doors.lagrangian.nassief import NassiefRelaxation
from crossdock.relaxations.doors.lagrangian.smoothing import smoothed_duals
from crossdock.relaxations.priced import PricedRows
from crossdock.solvers.backend import Settings
from crossdock.solvers.matrix import Matrix
from crossdock.solvers.run import solve_matrix
from crossdock.solvers.translation import translate

_LP_SHARE = 0.5
"""The most of the time that the LP may take."""
_EXPECTED_LP_SHARE = 0.1
"""The thesis's relaxation has a cheap stand-in for the LP, and takes it if the LP is expected to need more."""
_SMOOTHING_SHARE = 0.3
"""The most of the time left that this stand-in, the smoothed duals, may take."""


class Start(NamedTuple):
    """First multipliers, where they came from, and what was proved on the way."""

    multipliers: Floats
    """One for each priced row."""
    source: str
    """One of `duals`, `smoothed duals`, `zero` and `given`."""
    bound: float = -math.inf
    """The LP's lower bound on the cost, if it was solved far enough to give one."""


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
    step = replace(job.step(_LP_SHARE * job.seconds_left), solver="highs")
    answer = solve_matrix(matrix.relaxed(), Settings(0.0, {}, None), step, loosen=True)
    bound = -math.inf if answer.bound is None else answer.bound
    if answer.duals is None or answer.stop != "solved":
        return zero._replace(bound=bound)
    return Start(priced.multipliers_from(answer.duals), "duals", bound)


def duals_for(relaxation: ThesisRelaxation | NassiefRelaxation, problem: DoorProblem, job: Job) -> Start:
    """The LP's duals for a compiled relaxation, whose model is only built if its LP is expected to fit the time.

    Args:
        relaxation: It names the model and the priced rows.
        problem: The instance.
        job: The start gets a share of its time.

    Returns:
        The duals or, failing those, smoothed duals for the thesis's relaxation and zeros for Nassief's.
    """
    has_a_stand_in = isinstance(relaxation, ThesisRelaxation)
    share = _EXPECTED_LP_SHARE if has_a_stand_in else _LP_SHARE
    affordable = share * job.seconds_left
    start = Start(np.zeros(len(relaxation.nonnegative)), "zero")
    if lp.expected_seconds(problem, "M21") < affordable:
        try:
            with job.monitor.building():
                model = build(problem, relaxation.MODEL, job=job)
                matrix = translate(model, job)
            rows = [row for name in relaxation.ROWS for row in model.component(name).values()]
            start = duals_of(matrix, PricedRows(matrix, rows), job)
        except OutOfTimeError:
            pass
    if start.source == "duals" or not has_a_stand_in:
        return start
    smoothed = smoothed_duals(problem, job.step(_SMOOTHING_SHARE * job.seconds_left))
    return Start(smoothed, "smoothed duals", start.bound)
