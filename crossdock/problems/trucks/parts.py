"""A shift split at its quiet times, when no truck is present and no freight waits."""

from collections.abc import Sequence

import numpy as np

from crossdock.arrays import Ints
from crossdock.problems.trucks.plan import AWAY, TransferPlan, TruckPlan
from crossdock.problems.trucks.problem import TruckProblem


def independent_parts(problem: TruckProblem, fewest_trucks: int = 1) -> list[Ints]:
    """The trucks of `problem` in groups, in the order of time. The best plans of the groups make the best of all.

    A group with less than the `fewest_trucks` is joined to the next.
    """
    busy_until = problem.releases.copy()
    source, target = problem.links.source, problem.links.target
    np.maximum.at(busy_until, source, problem.departures[target])
    np.maximum.at(busy_until, target, problem.departures[source])
    order = np.argsort(problem.arrivals, kind="stable")
    is_after_a_lull = problem.arrivals[order][1:] >= np.maximum.accumulate(busy_until[order])[:-1]
    starts = [0]
    for start in (1 + np.flatnonzero(is_after_a_lull)).tolist():
        if start - starts[-1] >= fewest_trucks:
            starts.append(start)
    return [np.sort(trucks) for trucks in np.split(order, starts[1:])]


def plan_of_part(plan: TruckPlan, trucks: Ints) -> TruckPlan:
    """What a `plan` says of one of the parts, whose `trucks` are numbered anew."""
    place_of = {truck: place for place, truck in enumerate(trucks.tolist())}
    pairs = plan.left_out if isinstance(plan, TransferPlan) else ()
    left_out = [(place_of[source], place_of[target]) for source, target in pairs if {source, target} <= place_of.keys()]
    return TruckPlan.of({"docks": [plan.docks[truck] for truck in place_of], "left_out": left_out})


def joined(parts: Sequence[Ints], plans: Sequence[TruckPlan]) -> TruckPlan:
    """The plan of the whole shift, from the trucks of all its `parts` and their `plans`."""
    docks = np.full(sum(map(len, parts)), AWAY)
    left_out = []
    for trucks, plan in zip(parts, plans, strict=True):
        docks[trucks] = plan.array()
        if isinstance(plan, TransferPlan):
            left_out += [trucks[list(pair)].tolist() for pair in plan.left_out]
    return TruckPlan.of({"docks": TruckPlan.from_array(docks).docks, "left_out": left_out})
