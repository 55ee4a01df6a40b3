"""Whether the door rules can all hold, and if not, a few of them that already cannot."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from crossdock.arrays import Ints
from crossdock.errors import OutOfTimeError
from crossdock.job import Job
from crossdock.methods.set_up import begin_set_up
from crossdock.problems.checkpoints import Checkpoint
from crossdock.problems.doors.packing import repack
from crossdock.problems.doors.rules import DoorRule
from crossdock.problems.doors.seating import seat
from crossdock.problems.doors.side import Side
from crossdock.solvers.loosening import WHOLE_NUMBER_BITS

_SECONDS_A_QUESTION = 2.0
"""The most time that the solver gets to tell whether one set of rules can hold."""
_SECONDS_TO_EXPLAIN = 10.0
"""The time for narrowing a clash down. After it the solver is asked no more, and so more rules are listed."""
_SECONDS_A_VARIABLE = 2e-5
"""What the solver needs before it first looks at its time limit."""
_SHARE_FOR_A_PROOF = 0.25
"""The share of the time left that one side's proof may take. The rest is for the other side, and for the method."""
_MOVES_A_TRUCK = 3
"""How long a quick search for a packing runs before the solver is asked."""
_MOST_LISTED = 12
"""A message names no more rules than this."""
_INFEASIBLE = 2
"""The status with which SciPy's `milp` says that there is no solution."""


class _Restriction(NamedTuple):
    """One rule, one truck's allowed doors, or one door's most-trucks count."""

    text: str
    """How a message puts it."""
    rules: Sequence[DoorRule] = ()
    """Its rules, if it is about a truck."""
    door: int | None = None
    """Its door, if it is a most-trucks count."""


def why_rules_clash(sides: Sequence[Side], job: Job) -> str | None:
    """A proof in words that the rules of some `sides` leave no plan, in the time of `job`. None proves nothing."""
    for side in sides:
        places = side.places.sum()
        if places < side.trucks:
            return f"there are {side.trucks} {side.truck}s, and the {side.name} doors take {places} trucks in all"
        if side.ruled and (reason := _why_impossible(side, job)):
            return reason
    return None


def _why_impossible(side: Side, job: Job) -> str | None:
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
    """Name a few restrictions that already clash, on a side that is known to have no plan."""

    def clash_by_themselves(chosen: list[_Restriction]) -> bool:
        checkpoint()
        return _seating(_restricted_to(side, chosen), checkpoint) is None

    def clash_within_capacities(chosen: list[_Restriction]) -> bool:
        checkpoint()
        return _is_impossible(_restricted_to(side, chosen), job, checkpoint)

    restrictions = _restrictions_of(side)
    if _seating(side, checkpoint) is None:
        clash = _smallest(restrictions, [], clash_by_themselves)
        return f"these rules cannot all hold: {_listed(clash)}"
    if clash_within_capacities([]):
        return f"the {side.truck}s do not fit the {side.name} doors' capacities, even without the rules"
    clash = _smallest(restrictions, [], clash_within_capacities)
    return f"these rules cannot all hold within the doors' capacities: {_listed(clash)}"


def _restrictions_of(side: Side) -> list[_Restriction]:
    restrictions = []
    for truck in sorted({rule.truck for rule in side.rules}):
        for rules in side.rule_groups(truck):
            restrictions.append(_Restriction(side.describe(rules), rules))
    for door, most in enumerate(side.places.tolist()):
        if most < side.trucks:
            trucks = "truck" if most == 1 else "trucks"
            restrictions.append(_Restriction(f"{side.door_label(door)} takes at most {most} {trucks}", door=door))
    return restrictions


def _restricted_to(side: Side, chosen: list[_Restriction]) -> Side:
    """The side with its capacities, and of its other restrictions only the chosen."""
    limited_doors = [restriction.door for restriction in chosen if restriction.door is not None]
    is_limited = np.isin(range(side.doors), limited_doors)
    rules = tuple(rule for restriction in chosen for rule in restriction.rules)
    return replace(side, rules=rules, max_trucks=np.where(is_limited, side.max_trucks, np.inf))


def _listed(clash: list[_Restriction]) -> str:
    texts = [restriction.text for restriction in clash[:_MOST_LISTED]]
    if len(clash) > _MOST_LISTED:
        texts.append(f"and {len(clash) - _MOST_LISTED} more")
    return "; ".join(texts)


def _smallest(
    suspects: list[_Restriction], kept: list[_Restriction], clashes: Callable[[list[_Restriction]], bool]
) -> list[_Restriction]:
    """Junker's QuickXplain: the suspects that `kept` needs for a clash. A question left open only keeps more."""
    if len(suspects) == 1:
        return suspects
    half = len(suspects) // 2
    first, second = suspects[:half], suspects[half:]
    if clashes(kept + first):
        return _smallest(first, kept, clashes)
    from_second = _smallest(second, kept + first, clashes)
    if clashes(kept + from_second):
        return from_second
    from_first = _smallest(first, kept + from_second, clashes)
    return from_first + from_second


def _seating(side: Side, checkpoint: Checkpoint) -> Ints | None:
    """Doors for the trucks that keep the rules and the most-trucks counts, whatever the loads. None if none do."""
    in_turn = np.arange(side.trucks) % side.doors
    return seat(side, in_turn, checkpoint=checkpoint)


def _is_impossible(side: Side, job: Job, checkpoint: Checkpoint) -> bool:
    """Whether it is proved that the side's trucks cannot all get doors. The cheap tests come first."""
    seated = _seating(side, checkpoint)
    if seated is None:
        return True
    if job.halted():
        return False
    packed = repack(side, np.random.default_rng(0), _MOVES_A_TRUCK * side.trucks, seated, checkpoint)
    if packed is not None:
        return False
    if job.halted() or _SECONDS_A_VARIABLE * side.allowed.size > job.seconds_left:
        return False
    return _solver_proves_impossible(side, job)


def _solver_proves_impossible(side: Side, job: Job) -> bool:
    """Ask for any solution of a MIP that has a binary for each truck and door, truck after truck."""
    # Whole numbers, rounded outwards: near its tolerances the solver can take a door that is just full for overloaded.
    exponent = WHOLE_NUMBER_BITS - math.frexp(side.volumes.max())[1]
    weights = np.floor(np.ldexp(side.volumes, exponent))
    room = np.ceil(np.ldexp(side.limit, exponent))

    by_truck, by_door = sparse.eye_array(side.trucks), sparse.eye_array(side.doors)
    one_door_each = LinearConstraint(sparse.kron(by_truck, np.ones((1, side.doors))), 1, 1)
    capacities = LinearConstraint(sparse.kron(weights[None], by_door), ub=room)
    most_trucks = LinearConstraint(sparse.kron(np.ones((1, side.trucks)), by_door), ub=side.places)
    answer = milp(
        np.zeros(side.allowed.size),
        integrality=1,
        bounds=Bounds(0, side.allowed.ravel().astype(np.float64)),
        constraints=[one_door_each, capacities, most_trucks],
        options={"time_limit": min(_SECONDS_A_QUESTION, job.seconds_left)},
    )
    return bool(answer.status == _INFEASIBLE)
