"""The constructive heuristic that gives the thesis's subgradient method its upper bound."""

from crossdock.heuristics.doors.pts.construction import cheapest_doors, fill
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem


def greedy_plan(problem: DoorProblem) -> DoorPlan | None:
    """A quick plan for the `problem`, or None if that is not feasible.

    The origins fill the doors in order, and the destinations take their cheapest doors. Then the origins take their
    cheapest too, unless they no longer fit that way.
    """
    in_order = fill(problem.inbound, lambda _, doors: int(doors[0]))
    outbound = cheapest_doors(problem.outbound, in_order)
    for inbound in (cheapest_doors(problem.inbound, outbound), in_order):
        plan = DoorPlan(inbound, outbound)
        if problem.evaluate(plan).feasible:
            return plan
    return None
