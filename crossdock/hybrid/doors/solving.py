"""What solves the small problems of `lns`, and how much effort one of them is worth."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from crossdock.errors import OutOfTimeError
from crossdock.exact.doors.method import ExactParameters, exact
from crossdock.formulations.doors.blocks import quadratic_cost
from crossdock.formulations.doors.formulation import Formulation
from crossdock.formulations.doors.mip import MipParameters, solve_mip
from crossdock.hybrid.doors.restriction import Restriction
from crossdock.job import Job, Outcome
from crossdock.solvers.backend import Option


class _Effort(NamedTuple):
    """A small problem that takes more was hard."""

    seconds: float
    nodes: int


_OF_EXACT, _OF_A_MODEL = _Effort(seconds=0.03, nodes=2_000), _Effort(seconds=0.15, nodes=5)
_MOST_EFFORTS = 5
"""A small problem is given up after so many times those seconds."""
_FOR_HIGHS: dict[str, Option] = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
}
"""These steps pay on large models. A small one with a good start is done sooner without them."""


def solve_small(small: Restriction, formulation: Formulation | None, job: Job, is_sound: bool) -> tuple[Outcome, bool]:
    """Solve one small problem.

    Args:
        small: The problem.
        formulation: Its model, or None for `exact`.
        job: That of the whole search. If it counts iterations, the clock decides nothing, so a seed gives one plan.
        is_sound: Whether the problem's start is feasible.

    Returns:
        The outcome, and whether the problem was hard.
    """
    monitor, effort = job.monitor, _OF_A_MODEL if formulation else _OF_EXACT
    is_counted = job.stop.iterations is not None
    step = job.step(math.inf if is_counted else _MOST_EFFORTS * effort.seconds)
    step = replace(step, start=small.start if is_sound else None, inequalities=(), threads=1)
    began = monitor.seconds + monitor.build_seconds
    outcome = Outcome("time")
    with monitor.muted(), suppress(OutOfTimeError):
        if formulation is None:
            outcome = exact(small, step, ExactParameters(upper="none"))
        else:
            options = _FOR_HIGHS if job.solver == "highs" or not (job.solver or quadratic_cost in formulation) else {}
            outcome = solve_mip(formulation, small, step, MipParameters(options=options))
    if is_counted:
        return outcome, (outcome.details.get("nodes") or 0) > effort.nodes
    return outcome, outcome.stop == "time" or monitor.seconds + monitor.build_seconds - began > effort.seconds
