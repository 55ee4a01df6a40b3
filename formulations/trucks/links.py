"""What the truck models share about links, the ordered pairs of trucks that a transfer joins."""

import numpy as np
from pyomo.core import quicksum

from crossdock.problems.trucks.problem import TruckProblem
from crossdock.solvers.matrix import PyomoModel, PyomoPart


def linked_trucks(problem: TruckProblem) -> list[tuple[int, int]]:
    """For each link of `problem`, the truck that sends and the truck that receives."""
    return list(zip(problem.links.source.tolist(), problem.links.target.tolist(), strict=True))


def lost_penalties(model: PyomoModel, problem: TruckProblem) -> PyomoPart:
    """The penalties of the links of `problem` that a `model` does not serve, and of the trucks that it turns away."""
    penalties = np.append(problem.links.penalty, problem.truck_penalties).tolist()
    pairs = zip(penalties, [*model.served, *model.docked], strict=True)
    return quicksum(penalty * (1 - is_kept) for penalty, is_kept in pairs if penalty)
