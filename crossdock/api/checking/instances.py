"""The instances on which a method is checked, and their optima."""

import math
from typing import NamedTuple

import numpy as np

from crossdock.kind import KINDS, kind_of
from crossdock.problems.base import Plan, Problem

_RULED_SHARE = 0.15
"""The share of the instances that get rules, where the method has to keep them."""


class Optimum(NamedTuple):
    """What exhaustive search found."""

    cost: float
    """The least cost of a feasible plan, or infinity if there is none."""
    plan: Plan | None
    """A plan of that cost."""


def awkward_problems(kind: str, count: int, seed: int, with_rules: bool) -> list[Problem]:
    """Small instances that are likely to trip a method, the smallest first.

    Args:
        kind: The kind of problem.
        count: How many to draw.
        seed: It decides them.
        with_rules: Whether some of the instances get rules.
    """
    rng, own = np.random.default_rng(seed), KINDS[kind]
    may_be_ruled = with_rules and bool(own.rules)
    problems: list[Problem] = [
        own.awkward_problem(rng, may_be_ruled and rng.random() < _RULED_SHARE) for _ in range(count)
    ]
    return sorted(problems, key=lambda problem: (sum(problem.shape), not problem.whole_costs))


def optimum_of(problem: Problem) -> Optimum:
    """The cheapest of all plans for `problem`. Raises `NotApplicableError` if they are too many to try."""
    best = Optimum(math.inf, None)
    for plan in kind_of(problem).candidates(problem):
        evaluation = problem.evaluate(plan)
        if evaluation.feasible and evaluation.cost < best.cost:
            best = Optimum(evaluation.cost, plan)
    return best
