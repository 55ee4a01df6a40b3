"""Our additions to the paper's model. Each keeps an optimum."""

from itertools import pairwise

from pyomo.core import Constraint, ConstraintList, NonNegativeReals, quicksum

from crossdock.formulations.routing.paper import RoutingModel, departure_from_the_dock
from crossdock.problems.routing.problem import RoutingProblem


def break_symmetry(model: RoutingModel) -> None:
    """Make the trucks of `model` be used, and take their door, in the order of their numbers, since all are alike."""
    for block in (model.inbound, model.outbound):
        block.lowest_first = Constraint(
            list(pairwise(block.K)), rule=lambda block, k, l: block.used[k] >= block.used[l]
        )
        for variable in block.before.values():
            variable.setlb(1)


def tighten(model: RoutingModel, problem: RoutingProblem) -> None:
    """Add to `model` a row without a big M for the time of each whole route of `problem`.

    The transfers also become fractional, which loses nothing, since first in, first out is best anyway.
    """
    for side in problem.sides:
        block = model.component(side.name)
        times = side.times.tolist()
        loads = [0.0, *side.loads.tolist()]  # by node
        block.whole_route = ConstraintList()
        for k in block.K:
            route = quicksum((times[i][j] + loads[j]) * x for (i, j, truck), x in block.x.items() if truck == k)
            block.whole_route.add(block.back[k] >= route + departure_from_the_dock(block, side, k))
            if side.name == "inbound":
                block.whole_route.add(block.starts[k] >= block.back[k])
    for variable in model.C.values():
        variable.domain = NonNegativeReals
