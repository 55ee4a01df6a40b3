"""What the truck models share about links, the ordered pairs of trucks that a transfer joins."""

from collections.abc import Sequence

from pyomo.core import quicksum

from crossdock.problems.trucks.problem import TruckProblem
from crossdock.solvers.matrix import PyomoPart


def linked_trucks(problem: TruckProblem) -> list[tuple[int, int]]:
    """For each link of `problem`, the truck that sends and the truck that receives."""
    return list(zip(problem.links.source.tolist(), problem.links.target.tolist(), strict=True))


def lost_penalties(problem: TruckProblem, served: Sequence[PyomoPart]) -> PyomoPart:
    """The penalties of the links of `problem` that are not served. `served` has an expression for each link."""
    penalties = problem.links.penalty.tolist()
    return quicksum(penalty * (1 - is_served) for penalty, is_served in zip(penalties, served, strict=True))
