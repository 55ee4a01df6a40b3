"""A plan from a short search, against which a method's bound, or its claim that no plan exists, is tested."""

import math
from functools import lru_cache

from crossdock.errors import NotApplicableError
from crossdock.job import Job, Outcome
from crossdock.kind import kind_of
from crossdock.problems.base import Problem
from crossdock.stopping import Stop

_SECONDS = 0.15
"""The most time for the search, which comes on top of every run that makes a claim."""
_ITERATIONS_A_PAIR = 5
"""Tiny instances need far less than all the time. Their size is the product of the first two numbers of their shape."""
_MOST_TRUCKS_OR_STOPS = 300
"""Beyond this size, setting up the search takes longer than it may run."""


def rival_cost(problem: Problem, job: Job, outcome: Outcome) -> float:
    """The cost of a plan that owes nothing to the method, its solver or its inequalities.

    Args:
        problem: The instance.
        job: The search is off its clock, and is left out after Ctrl-C.
        outcome: What the method returned. If that claims nothing, there is nothing to test.

    Returns:
        The cost, or infinity if there was no search or it found no plan.
    """
    claims_something = outcome.infeasible or outcome.bound is not None
    is_too_large = max(problem.shape[:3]) > _MOST_TRUCKS_OR_STOPS
    if not claims_something or job.monitor.interrupted or is_too_large:
        return math.inf
    with job.monitor.catching_interrupts(), job.monitor.paused():
        return _searched_cost(problem)


@lru_cache(maxsize=8)  # `gaps` and experiments ask about one instance many times
def _searched_cost(problem: Problem) -> float:
    search = kind_of(problem).methods["search"]
    job = Job(Stop(_SECONDS, _ITERATIONS_A_PAIR * math.prod(problem.shape[:2])))
    try:
        plan = search.run(problem.plain, job, search.parameters()).plan
    except NotApplicableError:  # the door rules cannot all hold
        return math.inf
    if plan is None:
        return math.inf
    evaluation = problem.evaluate(plan)
    return evaluation.cost if evaluation.feasible else math.inf
