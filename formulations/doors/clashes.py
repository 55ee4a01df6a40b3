"""Whether the door rules can all hold, and if not, a few of them that already cannot."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from crossdock.errors import OutOfTimeError
from crossdock.job import Job
from crossdock.problems.checkpoints import Checkpoint
from crossdock.problems.doors.packing import repack
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.rules import DoorRule
from crossdock.problems.doors.seating import seat
from crossdock.problems.doors.side import Side
from crossdock.set_up import begin_set_up
from crossdock.solvers.loosening import WHOLE_NUMBER_BITS

_SECONDS_A_QUESTION = 2.0
_SECONDS_TO_EXPLAIN = 10.0
_SECONDS_A_VARIABLE = 2e-5
"""What the solver needs before it first looks at its time limit."""
_SHARE_FOR_A_PROOF = 0.25
_MOST_LISTED = 12
_INFEASIBLE = 2


class _Restriction(NamedTuple):
    """One rule, one truck's allowed doors, or one door's most-trucks count."""

    text: str
    rules: Sequence[DoorRule] = ()
    door: int | None = None


def why_rules_clash(problem: DoorProblem, job: Job) -> str | None:
    """A proof that no plan exists, in words. None proves nothing."""
    for side in problem.sides:
        if (places := side.places.sum()) < side.trucks:
            return f"there are {side.trucks} {side.truck}s, and the {side.name} doors take {places} trucks in all"
        if side.ruled and (reason := _why_impossible(side, job)):
            return reason
    return None


def _why_impossible(side: Side, job: Job) -> str | None:
    # What is left of the time must still do for the other side, and for the method.
    proving = job.step(_SHARE_FOR_A_PROOF * job.seconds_left)
    try:
        if not _is_impossible(side, job, begin_set_up(proving, "checking the rules")):
            return None
    except OutOfTimeError:
        return None
    try:
        return _explain(side, job.step(_SECONDS_TO_EXPLAIN), begin_set_up(job, "explaining the rules"))
    except OutOfTimeError:
        return f"the rules and capacities of the {side.name} doors cannot all hold; more time would show which"


def _explain(side: Side, job: Job, checkpoint: Checkpoint) -> str:
    trucks = sorted({rule.truck for rule in side.rules})
    restrictions = [_Restriction(side.describe(rules), rules) for truck in trucks for rules in side.rule_groups(truck)]
    restrictions += [
        _Restriction(f"{side.door_label(door)} takes at most {most} truck{'s' * (most != 1)}", door=door)
        for door, most in enumerate(side.places.tolist())
        if most < side.trucks
    ]

    def under(chosen: list[_Restriction]) -> Side:
        checkpoint()
        limited = np.isin(range(side.doors), [item.door for item in chosen if item.door is not None])
        rules = tuple(rule for item in chosen for rule in item.rules)
        return replace(side, rules=rules, max_trucks=np.where(limited, side.max_trucks, np.inf))

    if _cannot_be_seated(side, checkpoint):
        clash, cause = _smallest(restrictions, [], lambda chosen: _cannot_be_seated(under(chosen), checkpoint)), ""
    elif _is_impossible(under([]), job, checkpoint):
        return f"the {side.truck}s do not fit the {side.name} doors' capacities, even without the rules"
    else:
        clash = _smallest(restrictions, [], lambda chosen: _is_impossible(under(chosen), job, checkpoint))
        cause = " within the doors' capacities"
    more = f"; and {len(clash) - _MOST_LISTED} more" if len(clash) > _MOST_LISTED else ""
    return f"these rules cannot all hold{cause}: {'; '.join(item.text for item in clash[:_MOST_LISTED])}{more}"


def _smallest(
    suspects: list[_Restriction], kept: list[_Restriction], clashes: Callable[[list[_Restriction]], bool]
) -> list[_Restriction]:
    """Junker's QuickXplain: the suspects that `kept` needs for a clash. A question left open only keeps more."""
    if len(suspects) == 1:
        return suspects
    first, second = suspects[: len(suspects) // 2], suspects[len(suspects) // 2 :]
    late = [] if clashes(kept + first) else _smallest(second, kept + first, clashes)
    early = [] if late and clashes(kept + late) else _smallest(first, kept + late, clashes)
    return early + late


def _cannot_be_seated(side: Side, checkpoint: Checkpoint) -> bool:
    return seat(side, np.arange(side.trucks) % side.doors, checkpoint=checkpoint) is None


def _is_impossible(side: Side, job: Job, checkpoint: Checkpoint) -> bool:
    """True only with a proof."""
    seated = seat(side, np.arange(side.trucks) % side.doors, checkpoint=checkpoint)
    if seated is None:
        return True
    if job.halted():
        return False
    if repack(side, np.random.default_rng(0), 3 * side.trucks, seated, checkpoint) is not None:
        return False
    if job.halted() or _SECONDS_A_VARIABLE * side.allowed.size > job.seconds_left:
        return False
    # Whole numbers, rounded outwards: near its tolerances the solver can take a door that is just full for overloaded.
    exponent = WHOLE_NUMBER_BITS - math.frexp(side.volumes.max())[1]
    weights, room = np.floor(np.ldexp(side.volumes, exponent)), np.ceil(np.ldexp(side.limit, exponent))
    by_door = sparse.eye_array(side.doors)
    rows = [
        LinearConstraint(sparse.kron(sparse.eye_array(side.trucks), np.ones((1, side.doors))), 1, 1),
        LinearConstraint(sparse.kron(weights[None], by_door), ub=room),
        LinearConstraint(sparse.kron(np.ones((1, side.trucks)), by_door), ub=side.places),
    ]
    limit = {"time_limit": min(_SECONDS_A_QUESTION, job.seconds_left)}
    bounds = Bounds(0, side.allowed.ravel() * 1.0)
    answer = milp(np.zeros(side.allowed.size), integrality=1, bounds=bounds, constraints=rows, options=limit)
    return bool(answer.status == _INFEASIBLE)
