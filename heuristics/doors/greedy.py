"""The constructive heuristic that gives the thesis's subgradient method its upper bound."""

from crossdock.heuristics.doors.pts.construction import cheapest_doors, fill
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem


def greedy_plan(problem: DoorProblem) -> DoorPlan | None:
    """Origins fill the doors in order, destinations take their cheapest, and then origins do. None if it overflows."""
    in_order = fill(problem.inbound, lambda _, doors: int(doors[0]))
    outbound = cheapest_doors(problem.outbound, in_order)
    plans = DoorPlan(cheapest_doors(problem.inbound, outbound), outbound), DoorPlan(in_order, outbound)
    return next((plan for plan in plans if problem.evaluate(plan).feasible), None)
