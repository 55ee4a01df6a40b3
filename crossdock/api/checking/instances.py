"""The instances on which a method is checked, and their optima."""

import math
from typing import NamedTuple

import numpy as np

from crossdock.errors import NotApplicableError
from crossdock.problems.base import Plan, Problem
from crossdock.problems.doors import small as doors
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.flexible import small as flexible
from crossdock.problems.flexible.problem import FlexibleProblem
from crossdock.problems.routing import small as routing
from crossdock.problems.routing.problem import RoutingProblem
from crossdock.problems.rows import small as rows
from crossdock.problems.rows.problem import RowProblem
from crossdock.problems.trucks import small as trucks
from crossdock.problems.trucks.problem import TruckProblem

_RULED_SHARE = 0.15
"""The share of the docks that get door rules, where the method has to keep them."""
_MOST_PLANS = 200_000
"""An instance with more plans is refused, since they are evaluated one by one."""
_MOST_DOOR_PLANS = 20_000_000
"""The same for plain doors, whose plans are costed all at once."""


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
    rng = np.random.default_rng(seed)
    problems: list[Problem] = []
    for _ in range(count):
        if kind == "doors":
            is_ruled = with_rules and rng.random() < _RULED_SHARE
            problems.append(doors.awkward_problem(rng, is_ruled))
        elif kind == "flexible":
            is_ruled = with_rules and rng.random() < _RULED_SHARE
            problems.append(flexible.awkward_problem(rng, is_ruled))
        elif kind == "rows":
            problems.append(rows.awkward_problem(rng))
        elif kind == "trucks":
            is_ruled = with_rules and rng.random() < _RULED_SHARE
            problems.append(trucks.awkward_problem(rng, is_ruled))
        else:
            problems.append(routing.awkward_problem(rng))
    return sorted(problems, key=lambda problem: (sum(problem.shape), not problem.whole_costs))


def optimum_of(problem: Problem) -> Optimum:
    """The cheapest of all plans for `problem`. Raises `NotApplicableError` if they are too many to try."""
    if isinstance(problem, DoorProblem):
        return _door_optimum(problem)
    if isinstance(problem, TruckProblem):
        _require_few(trucks.count_plans(problem), _MOST_PLANS, problem)
        plans: list[Plan] = list(trucks.every_plan(problem))
    elif isinstance(problem, RoutingProblem):
        _require_few(routing.count_plans(problem), _MOST_PLANS, problem)
        plans = list(routing.every_plan(problem))
    elif isinstance(problem, FlexibleProblem):
        _require_few(flexible.count_plans(problem), _MOST_PLANS, problem)
        plans = list(flexible.every_plan(problem))
    elif isinstance(problem, RowProblem):
        _require_few(rows.count_plans(problem), _MOST_PLANS, problem)
        plans = list(rows.every_plan(problem))
    best = Optimum(math.inf, None)
    for plan in plans:
        evaluation = problem.evaluate(plan)
        if evaluation.feasible and evaluation.cost < best.cost:
            best = Optimum(evaluation.cost, plan)
    return best


def _door_optimum(problem: DoorProblem) -> Optimum:
    inbound, outbound = map(doors.assignments, problem.sides)
    _require_few(len(inbound) * len(outbound), _MOST_DOOR_PLANS, problem)
    if not len(inbound) or not len(outbound):
        return Optimum(math.inf, None)
    costs = doors.costs_of(problem, inbound, outbound)
    first, second = np.unravel_index(costs.argmin(), costs.shape)
    plan = DoorPlan(inbound[first], outbound[second])
    return Optimum(problem.evaluate(plan).cost, plan)


def _require_few(plans: int, most: int, problem: Problem) -> None:
    if plans > most:
        raise NotApplicableError(f"{problem.name or 'an instance'} has too many plans to try them all: over {most:,}")
