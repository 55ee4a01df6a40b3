"""Our additions to the paper's model. Each keeps an optimum."""

from itertools import pairwise

from pyomo.core import Constraint, ConstraintList, NonNegativeReals, quicksum

from crossdock.formulations.routing.paper import RoutingModel
from crossdock.problems.routing.problem import RoutingProblem


def break_symmetry(model: RoutingModel) -> None:
    """Trucks are alike, so they may be used, and take their door, in the order of their numbers."""
    for block in (model.inbound, model.outbound):
        block.lowest_first = Constraint(
            list(pairwise(block.K)), rule=lambda block, k, l: block.used[k] >= block.used[l]
        )
        for variable in block.before.values():
            variable.setlb(1)


def tighten(model: RoutingModel, problem: RoutingProblem) -> None:
    """Whole routes' times need no big M. And transfers may be fractional, as first in, first out is best anyway."""
    for side in problem.sides:
        block, times, loads = model.component(side.name), side.times.tolist(), [0.0, *side.loads.tolist()]
        block.whole_route = ConstraintList()
        for k in block.K:
            route = quicksum((times[i][j] + loads[j]) * x for (i, j, truck), x in block.x.items() if truck == k)
            block.whole_route.add(block.back[k] >= route + (block.ends[k] if side.name == "outbound" else 0))
            if side.name == "inbound":
                block.whole_route.add(block.starts[k] >= block.back[k])
    for variable in model.C.values():
        variable.domain = NonNegativeReals
