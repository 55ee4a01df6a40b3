"""`exact` for doors as a method."""

import math
from contextlib import nullcontext
from typing import Literal

from crossdock.errors import NotApplicableError
from crossdock.exact.doors.anywhere import proof as anywhere
from crossdock.exact.doors.line import proof as on_a_line
from crossdock.exact.doors.line.program import MOST_TRUCKS
from crossdock.exact.passes import MemoryParameters
from crossdock.heuristics.doors.search.method import brief, quick_plan
from crossdock.heuristics.islands import if_they_fit
from crossdock.job import Job, Outcome
from crossdock.machine.memory import GB
from crossdock.methods.method import START, Method
from crossdock.methods.optimality import dearest_optimum
from crossdock.problems.doors.any_dock import DOOR_COSTS, EVERY_RULE
from crossdock.problems.doors.problem import DoorProblem

_SEARCH_SHARE = 0.25
"""The most of the time that the search for a first plan may take."""
_SEARCH_ITERATIONS_A_SECOND = 5_000
"""The first search gets so many iterations for each second that the proof is expected to take."""
_MOST_SEARCH_ITERATIONS = 5_000_000
"""It gets no more than these, however long that is."""


class ExactParameters(MemoryParameters):
    """The parameters of `exact` for doors."""

    upper: Literal["search", "none"] = "search"
    """Where the first plan comes from if no start is given: a short `search`, or `none` to begin without a plan."""
    algorithm: Literal["auto", "line", "branching"] = "auto"
    """`line` is the dynamic program for docks on a line, and `branching` the branch and bound for any dock.

    `auto` takes the first wherever it applies.
    """


def _is_for_the_program(problem: DoorProblem) -> bool:
    return math.isfinite(on_a_line.expected_seconds(problem))


def expected_seconds(problem: DoorProblem) -> float:
    """Roughly how long a proof takes for `problem`, by the algorithm that suits it."""
    return on_a_line.expected_seconds(problem) if _is_for_the_program(problem) else anywhere.expected_seconds(problem)


def first_search_iterations(problem: DoorProblem, seconds: float) -> int | None:
    """The iterations of the search before a proof of `problem`, or None if they may take more than `seconds`.

    The last pass gets steeply dearer as the first plan gets worse, so a long proof is worth a longer search.
    """
    brief_iterations = brief(problem, seconds)
    if brief_iterations is None:
        return None
    worth = int(min(_MOST_SEARCH_ITERATIONS, _SEARCH_ITERATIONS_A_SECOND * expected_seconds(problem)))
    return if_they_fit(max(brief_iterations, worth), seconds)


def exact(problem: DoorProblem, job: Job, parameters: ExactParameters) -> Outcome:
    """Find an optimal plan, and prove it.

    Args:
        problem: The instance, which may have any distances and rules.
        job: Its start, if it has one, is the plan to beat.
        parameters: The algorithm, the limit on memory, and where a first plan comes from.

    Returns:
        The optimum, or a proof that no plan exists. If time or memory runs out, the best plan and a proved bound.

    Raises:
        NotApplicableError: The dock does not fit the memory, or is none for the algorithm that was asked for.
    """
    is_on_a_line = parameters.algorithm != "branching" and _is_for_the_program(problem)
    if parameters.algorithm == "line" and not is_on_a_line:
        raise NotApplicableError(
            f"the dynamic program takes an I-shaped dock with no door rules and at most {MOST_TRUCKS} trucks "
            "with flow, whose volumes are the sums of their flows"
        )
    memory = parameters.memory * GB
    if not is_on_a_line:
        anywhere.require_memory(problem, job.threads, memory)
    plan = job.start
    # Under a limit on moves, the start is today's plan, and no good one.
    if parameters.upper == "search" and (plan is None or problem.move_limit):
        with job.monitor.muted() if problem.variation else nullcontext():
            plan = quick_plan(problem.plain, job, _SEARCH_SHARE * job.seconds_left, first_search_iterations) or plan
    if is_on_a_line:
        outcome = on_a_line.prove(problem, plan, job, memory)
        plan = outcome.plan
        # Beside one huge distance, the others pass for a line even if they are none, and the bound then falls short.
        falls_short = plan and problem.evaluate(plan).cost > dearest_optimum(problem, outcome.bound or 0.0)
        if outcome.stop != "solved" or not falls_short or parameters.algorithm == "line":
            return outcome
    return anywhere.prove(problem, plan, job, memory)


EXACT = Method(
    exact,
    "dynamic program on a line; branch and bound on any dock",
    ExactParameters,
    START,
    honours=EVERY_RULE | {DOOR_COSTS},
    needs_seconds=expected_seconds,
)
