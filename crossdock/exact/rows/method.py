"""`exact` for row layouts as a method."""

import math
from dataclasses import replace
from typing import Literal

from crossdock.errors import NotApplicableError
from crossdock.exact.passes import CostRange, MemoryParameters, run_passes, usable_memory
from crossdock.exact.rows import plain
from crossdock.exact.rows.expansion import MOST_TRUCKS
from crossdock.exact.rows.program import Program
from crossdock.heuristics.rows.search import brief, search
from crossdock.job import Job, Outcome, Parameters
from crossdock.machine.memory import GB
from crossdock.methods.method import START, Method
from crossdock.problems.rows.problem import RowProblem
from crossdock.relaxations.rows.bound import raise_cuts
from crossdock.relaxations.rows.sizes import LeastCuts

_SEARCH_SHARE = 0.25
"""The most of the time that the search for a first plan may take."""
_CUTS_SHARE = 0.5
"""The most of the time that the bounds on the cuts may take."""
_PASSES_SHARE = 0.5
"""Where the plain program fits, the pruned one first gets this share of the time that the plain one would take."""
_ROUNDING = 1e-13
"""By this share the plain program can miss the optimum, through the rounding of its sums."""


class RowExactParameters(MemoryParameters):
    """The parameters of `exact` for row layouts."""

    program: Literal["auto", "pruned", "plain"] = "auto"
    """`pruned` keeps only the sets that can beat the first plan, and `plain` all. `auto` tries them in this order."""


def exact(problem: RowProblem, job: Job, parameters: RowExactParameters) -> Outcome:
    """Find an optimal layout, and prove it.

    Args:
        problem: The instance.
        job: Its start, if it has one, is the plan to beat. Otherwise a short search finds one.
        parameters: The limit on memory, and which program to run.

    Returns:
        The optimum. If time or memory runs out, the first plan and a proved bound.

    Raises:
        NotApplicableError: There are too many trucks.
    """
    cuts = LeastCuts(problem)
    if len(cuts.trucks) > MOST_TRUCKS:
        raise NotApplicableError(
            f"exact takes {MOST_TRUCKS} trucks with flow, not {len(cuts.trucks)}; auto takes any number"
        )
    if job.start is None:
        seconds = _SEARCH_SHARE * job.seconds_left
        job = replace(job, start=search(problem, job.step(seconds, brief(problem, seconds)), Parameters()).plan)
    raise_cuts(cuts, job.step(_CUTS_SHARE * job.seconds_left))
    return prove(cuts, job, parameters.memory * GB, parameters.program)


def prove(cuts: LeastCuts, job: Job, memory: float, program: str = "auto") -> Outcome:
    """Show that the job's start is optimal, or find a plan that is.

    Args:
        cuts: The instance, with at most `MOST_TRUCKS` trucks that have flow, and the bounds on its cuts.
        job: It has the start and the time limit, and its monitor is told each better bound.
        memory: The most bytes to use.
        program: As in `RowExactParameters`.
    """
    trucks, memory = len(cuts.trucks), usable_memory(memory)
    if not trucks:
        return Outcome("solved", job.start, bound=0.0)
    seconds = plain.expected_seconds(trucks, min(cuts.problem.rows, trucks), memory)
    if program == "plain":
        outcome = Outcome("memory", job.start, cuts.bound)
    elif program == "pruned" or (1 + _PASSES_SHARE) * seconds >= job.seconds_left:
        return _pruned(cuts, job, memory)
    else:
        outcome = _pruned(cuts, job.step(_PASSES_SHARE * seconds), memory)
    if outcome.stop == "solved" or math.isinf(seconds):
        return outcome
    return _plain(cuts, job, outcome)


def _pruned(cuts: LeastCuts, job: Job, memory: float) -> Outcome:
    problem, program = cuts.problem, Program(cuts)
    most = problem.spacing * problem.total_flow * len(cuts.trucks)
    costs = CostRange(fixed=0.0, least_cuts=cuts.bound, most_cuts=most, dearest=most)
    return run_passes(lambda cutoff: program.search(cutoff, job, memory), costs, problem, job.start, cuts.bound, job)


def _plain(cuts: LeastCuts, job: Job, so_far: Outcome) -> Outcome:
    positions = plain.cheapest_layout(cuts.between, min(cuts.problem.rows, len(cuts.trucks)), job)
    if positions is None:
        return replace(so_far, stop=job.halted() or "time")
    plan = cuts.whole_plan(positions, job.start)
    bound = cuts.problem.evaluate(plan).cost * (1 - _ROUNDING)
    return Outcome("solved", plan, bound, details={"sets": so_far.details.get("sets", 0) + 2 ** len(cuts.trucks)})


EXACT = Method(exact, "dynamic program over nested sets", RowExactParameters, START)
