"""Plans that follow from the windows and the rules without a search."""

import heapq

import numpy as np

from crossdock.arrays import Ints
from crossdock.problems.trucks.plan import AWAY, TransferPlan, TruckPlan
from crossdock.problems.trucks.problem import TruckProblem


def barest_plan(problem: TruckProblem) -> TruckPlan:
    """The plan for `problem` that docks only the fixed trucks, and makes no transfer that it need not.

    Turning a truck away never breaks another rule than that which fixes it. So if this plan breaks one, all plans do.
    """
    docks = np.full(len(problem.trucks), AWAY)
    for rule in problem.rules:
        if rule.kind == "fixed":
            docks[rule.truck] = rule.dock
    plan = TruckPlan.from_array(docks)
    if not problem.has_optional_transfers:
        return plan
    return leaving_out(problem, docks, np.flatnonzero(problem.transferred(plan)))


def leaving_out(problem: TruckProblem, docks: Ints, links: Ints) -> TruckPlan:
    """The plan for `problem` with these `docks`, which leaves out the transfers of any `links`."""
    plan = TruckPlan.from_array(docks)
    if not len(links):
        return plan
    return TransferPlan(plan.docks, np.column_stack([problem.links.source[links], problem.links.target[links]]))


def why_no_plan(problem: TruckProblem) -> str | None:
    """A proof in words that `problem` has no plan, or None if it has one."""
    if not problem.is_fixed.any():
        return None
    violations = problem.evaluate(barest_plan(problem)).violations
    return f"the trucks that are fixed at docks cannot all have them: {violations[0]}" if violations else None


def seat_in_turn(problem: TruckProblem, trucks: Ints, docks: Ints, plan: Ints) -> None:
    """Give each of some trucks, as it arrives, the first of some docks that is free.

    Args:
        problem: The instance.
        trucks: If no more of them are ever present at once than there are docks, all get one.
        docks: They take no other trucks.
        plan: By truck, its dock. It is changed.
    """
    free = sorted(docks.tolist())
    taken: list[tuple[float, int]] = []  # until when, and which
    for truck in trucks[np.argsort(problem.arrivals[trucks], kind="stable")]:
        while taken and taken[0][0] <= problem.arrivals[truck]:
            heapq.heappush(free, heapq.heappop(taken)[1])
        if free:
            plan[truck] = dock = heapq.heappop(free)
            heapq.heappush(taken, (problem.releases[truck], dock))
