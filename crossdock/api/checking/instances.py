"""The instances on which a method is checked, and their optima."""

import math
from typing import NamedTuple

import numpy as np

from crossdock.errors import NotApplicableError
from crossdock.problems.base import Plan, Problem
from crossdock.problems.doors import small as doors
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.routing import small as routing
from crossdock.problems.routing.problem import RoutingProblem
from crossdock.problems.trucks import small as trucks
from crossdock.problems.trucks.problem import TruckProblem

_RULED_SHARE = 0.15
_MOST_PLANS = 200_000
"""These are evaluated one by one. Door plans are costed all at once, so a hundred times as many are allowed."""


class Optimum(NamedTuple):
    """What exhaustive search found. Without any feasible plan, the cost is infinite."""

    cost: float
    plan: Plan | None


def awkward_problems(kind: str, count: int, seed: int, with_rules: bool) -> list[Problem]:
    """So many instances of a `kind` of problem, the smallest first. `with_rules` gives some docks door rules."""
    rng = np.random.default_rng(seed)
    problems: list[Problem] = []
    for _ in range(count):
        if kind == "doors":
            problems.append(doors.awkward_problem(rng, with_rules and rng.random() < _RULED_SHARE))
        else:
            problems.append(trucks.awkward_problem(rng) if kind == "trucks" else routing.awkward_problem(rng))
    return sorted(problems, key=lambda problem: (sum(problem.shape), not problem.whole_costs))


def optimum_of(problem: Problem) -> Optimum:
    """The cheapest of all plans. Raises `NotApplicableError` if they are too many to try."""
    if isinstance(problem, DoorProblem):
        return _door_optimum(problem)
    if isinstance(problem, TruckProblem):
        _require_few(trucks.count_plans(problem), _MOST_PLANS, problem)
        plans: list[Plan] = list(trucks.every_plan(problem))
    elif isinstance(problem, RoutingProblem):
        _require_few(routing.count_plans(problem), _MOST_PLANS, problem)
        plans = list(routing.every_plan(problem))
    best = Optimum(math.inf, None)
    for plan in plans:
        evaluation = problem.evaluate(plan)
        if evaluation.feasible and evaluation.cost < best.cost:
            best = Optimum(evaluation.cost, plan)
    return best


def _door_optimum(problem: DoorProblem) -> Optimum:
    inbound, outbound = map(doors.assignments, problem.sides)
    _require_few(len(inbound) * len(outbound), 100 * _MOST_PLANS, problem)
    if not len(inbound) or not len(outbound):
        return Optimum(math.inf, None)
    costs = doors.costs_of(problem, inbound, outbound)
    first, second = np.unravel_index(costs.argmin(), costs.shape)
    plan = DoorPlan(inbound[first], outbound[second])
    return Optimum(problem.evaluate(plan).cost, plan)


def _require_few(plans: int, most: int, problem: Problem) -> None:
    if plans > most:
        raise NotApplicableError(f"{problem.name or 'an instance'} has too many plans to try them all: over {most:,}")
