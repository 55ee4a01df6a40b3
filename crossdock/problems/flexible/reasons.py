"""Simple proofs that a flexible dock has no plan."""

import numpy as np

from crossdock.arrays import Floats
from crossdock.problems.doors.packing import ROUNDING, too_much_in_all
from crossdock.problems.doors.side import Side
from crossdock.problems.flexible.problem import NO_TWIN, FlexibleProblem
from crossdock.problems.flexible.splitting import SplitSide


def why_infeasible(problem: FlexibleProblem) -> str | None:
    """A proof in words that splitting or the doors' directions leave `problem` no plan. None proves nothing."""
    reason = None
    if problem.split:
        reason = too_much_in_all(problem.outbound) or _why_no_split_fits(problem.outbound)
    if problem.either and not reason:
        reason = _too_few_doors(problem) or _held_by_both_sides(problem)
    return reason


def _why_no_split_fits(side: SplitSide) -> str | None:
    for truck, door in np.argwhere(side.required & ~side.allowed):
        return f"{side.truck_label(truck)} is fixed at door {side.door_names[door]}, which another rule keeps it from"
    is_usable = side.allowed & (side.places > 0)
    room = is_usable @ side.limit
    for truck in np.flatnonzero((side.volumes > room * ROUNDING) | ~is_usable.any(axis=1)):
        volume = side.volumes[truck]
        return f"{side.truck_label(truck)} holds {volume:.12g} and all doors that it may use {room[truck]:.8g}"
    if side.fewest.sum() > side.places.sum():
        return (
            f"the destinations need {side.fewest.sum()} places at doors for their volumes, "
            f"and the outbound doors take {side.places.sum()} trucks in all"
        )
    return None


def _too_few_doors(problem: FlexibleProblem) -> str | None:
    inbound, outbound = problem.sides
    stands = int(outbound.fewest.sum())
    doors = inbound.doors + outbound.doors - len(problem.either)
    needed = _fewest_doors(inbound, inbound.trucks), max(_fewest_doors(outbound, stands), outbound.fewest.max())
    if sum(needed) > doors:
        return f"the origins need at least {needed[0]} doors and the destinations {needed[1]}, and there are {doors}"

    counted_twice = sum(min(inbound.places[own], outbound.places[other]) for own, other in problem.either)
    places = inbound.places.sum() + outbound.places.sum() - counted_twice
    if inbound.trucks + stands > places:
        return f"the trucks need {inbound.trucks + stands} places at doors, and all doors take {places} trucks"
    return None


def _fewest_doors(side: Side, stands: int) -> int:
    """How many of its largest doors a side needs for its volume, and for so many `stands` of a truck at a door."""

    def largest_that_reach(sizes: Floats, total: float) -> int:
        return 1 + int(np.searchsorted(np.sort(sizes)[::-1].cumsum(), total))

    by_count = largest_that_reach(side.places.astype(np.float64), stands)
    return max(by_count, largest_that_reach(side.limit * ROUNDING, side.volumes.sum()))


def _held_by_both_sides(problem: FlexibleProblem) -> str | None:
    """Look for a door that an origin and a destination must both use."""
    inbound, outbound = problem.sides
    must_use = outbound.required | (outbound.allowed & (outbound.allowed.sum(axis=1, keepdims=True) == 1))
    for origin in np.flatnonzero(inbound.allowed.sum(axis=1) == 1):
        door = inbound.allowed[origin].argmax()
        twin = problem.twins[0][door]
        if twin != NO_TWIN and must_use[:, twin].any():
            return (
                f"{inbound.truck_label(origin)} and {outbound.truck_label(must_use[:, twin].argmax())} must both use "
                f"door {inbound.door_names[door]}, which serves one direction at a time"
            )
    return None
