"""The bound `cuts` for row layouts."""

from dataclasses import replace
from typing import Literal

from crossdock.errors import NotApplicableError
from crossdock.job import Job, Outcome, Parameters
from crossdock.methods.method import ITERATIVE_BOUND, Method
from crossdock.methods.set_up import with_grace
from crossdock.methods.threads import Workers
from crossdock.problems.rows.problem import RowProblem
from crossdock.relaxations.relaxed_cut import obstacle
from crossdock.relaxations.rounds import DEFAULT_SECONDS, run_rounds
from crossdock.relaxations.rows.enumeration import enumerated_cuts, expected_seconds
from crossdock.relaxations.rows.relaxed import CUTS_A_TILE, RelaxedSizes
from crossdock.relaxations.rows.sizes import LeastCuts

_ENUMERATION_SHARE = 0.5
"""All sets are tried if that should take less than this share of the time."""
_MOST_ENUMERATION_SECONDS = 30.0
"""It must also take less than this, since the relaxation comes close in a few seconds."""
_TILES = (12, 6, 3, 1)
"""The relaxation has the first of these numbers of tiles for which there is time."""


class CutParameters(Parameters):
    """The parameters of `cuts` for row layouts."""

    least_cuts: Literal["auto", "enumerated", "relaxed"] = "auto"
    """`enumerated` tries all sets, up to about 40 trucks. `relaxed` solves semidefinite relaxations."""


def cut_bound(problem: RowProblem, job: Job, parameters: CutParameters) -> Outcome:
    """Bound the cut of each size of set, and chain the sizes.

    Args:
        problem: The instance.
        job: It has the stop rules and the threads. However it ends, the bound is proved.
        parameters: How the cuts are bounded.

    Raises:
        NotApplicableError: All sets are to be tried, and there is not the time for that.
    """
    job = job.or_else(seconds=job.monitor.seconds + DEFAULT_SECONDS)
    return raise_cuts(LeastCuts(problem), job, parameters.least_cuts)


def raise_cuts(cuts: LeastCuts, job: Job, how: str = "auto") -> Outcome:
    """Raise the `cuts` as far as the `job` allows, and return their bound. `how` is the parameter `least_cuts`."""
    cuts.raise_quickly(job)
    job.monitor.report(bound=cuts.bound)
    trucks = len(cuts.trucks)
    if trucks <= cuts.problem.rows:
        return Outcome("solved", bound=0.0)

    seconds = expected_seconds(trucks, job.threads)
    seconds_left = with_grace(job).seconds_left
    if how == "enumerated" and seconds >= seconds_left:
        raise NotApplicableError(f"there is not the time to try all sets of {trucks} trucks; leave least_cuts at auto")
    is_quick = seconds < min(_MOST_ENUMERATION_SECONDS, _ENUMERATION_SHARE * seconds_left)
    if how == "enumerated" or (how == "auto" and is_quick):
        return _enumerate(cuts, with_grace(job))
    return _relax(cuts, job)


def _enumerate(cuts: LeastCuts, job: Job) -> Outcome:
    least = enumerated_cuts(cuts.between, job)
    if least is None:
        return Outcome(job.halted() or "time", bound=cuts.bound)
    cuts.raise_to(least)
    return Outcome("solved", bound=cuts.bound, details={"least_cuts": "enumerated"})


def _relax(cuts: LeastCuts, job: Job) -> Outcome:
    lacking = None
    for tiles in _TILES:
        if limit := obstacle(len(cuts.trucks), CUTS_A_TILE * tiles, job):
            lacking = limit
            continue
        with Workers(job.threads) as workers:
            outcome = run_rounds(RelaxedSizes(cuts, tiles, workers), cuts.problem, cuts.bound, job)
        if lacking and outcome.stop == "solved":  # that limit left it fewer tiles
            outcome = replace(outcome, stop=lacking)
        return outcome.with_details(least_cuts="relaxed")
    note = f"the cuts only have quick bounds, as their relaxation needs more {lacking}"
    return Outcome(job.halted() or str(lacking), bound=cuts.bound, notes=(note,))


CUTS = Method(cut_bound, "the least cut of each size of set, chained", CutParameters, ITERATIVE_BOUND)
