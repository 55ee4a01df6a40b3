"""Check a plan from anywhere."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, overload

from crossdock.api.solve import PlanLike, made_whole
from crossdock.errors import InputError
from crossdock.kind import kind_of
from crossdock.problems.base import Delays, Evaluation, Problem

if TYPE_CHECKING:
    from crossdock.problems.routing.problem import RoutingProblem
    from crossdock.problems.routing.timetable import Timetable
    from crossdock.problems.schedule.replay import Replay

_REPLAYS = 1_000


@overload
def check(problem: RoutingProblem, solution: PlanLike) -> Timetable: ...
@overload
def check(
    problem: Problem, solution: PlanLike, *, delay: float, replays: int | None = None, seed: int | None = None
) -> Replay: ...
@overload
def check(
    problem: Problem,
    solution: PlanLike,
    *,
    delay: float | None = None,
    replays: int | None = None,
    seed: int | None = None,
) -> Evaluation: ...
def check(
    problem: Problem,
    solution: PlanLike,
    *,
    delay: float | None = None,
    replays: int | None = None,
    seed: int | None = None,
) -> Evaluation:
    """Cost a plan from anywhere, and list every rule that it breaks.

    Args:
        problem: The instance that the plan is for.
        solution: A plan, a result, a mapping of a plan's lists, a table of a plan, or a file of one of those. A plan
            for a dock may be one for another period, as in `read_today`. A truck with freight and no door then breaks
            a rule, and is costed at a free door that suits it.
        delay: For a schedule, also replay the plan with trucks that come late, by so many minutes on average.
        replays: How often; 1,000 times by default.
        seed: A whole number from 0, which decides the delays.

    Returns:
        An `Evaluation`, with `cost`, `feasible` and `violations`. For routing it is a `Timetable`, which also has the
        times of every truck. With a `delay` it is a `Replay`, which has the `mean_cost`, its `spread`, and the
        transfers `at_risk`.

    Raises:
        InputError: There is no plan to read, or it is not one for this instance. A plan that only breaks a rule, such
            as a capacity, is no error.

    Example:
        >>> problem = cd.DoorProblem([[20, 5], [0, 30]], [[8, 9], [9, 8]], 35, 35)
        >>> verdict = cd.check(problem, cd.DoorPlan(inbound=[0, 0], outbound=[0, 1]))
        >>> verdict.cost, verdict.feasible
        (475.0, False)
        >>> verdict.violations
        ('inbound door 0 holds 55 and has room for 35',)
    """
    today = made_whole(problem, solution)
    verdict = today.evaluation
    verdict = replace(verdict, violations=(*today.faults, *verdict.violations), notes=today.notes)
    if delay is not None:
        delays = Delays(delay, _REPLAYS if replays is None else replays, seed or 0)
        return kind_of(problem).replayed(problem, today.plan, verdict, delays)
    if replays is not None or seed is not None:
        raise InputError("--replays and --seed go with --delay, the mean minutes by which trucks come late")
    return verdict
