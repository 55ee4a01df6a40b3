"""The ILP of Daquin et al. Numbers in brackets are its equations'."""

from itertools import permutations, product

import numpy as np
from pyomo.core import Binary, Constraint, ConstraintList, Objective, Set, Var, quicksum

from crossdock.formulations.size import Size
from crossdock.formulations.trucks.links import linked_trucks, lost_penalties
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.problems.trucks.structure import overlaps
from crossdock.solvers.matrix import PyomoModel, PyomoPart

TruckModel = PyomoModel
"""A Pyomo ConcreteModel with the sets N (trucks) and M (docks).

Its binary y[i, k] is 1 if truck i has dock k, and z[i, j, k, l] stands for the product y[i, k] * y[j, l].
The lists `docked` and `served` have an expression for each truck and for each link, which is 1 if it is.
"""


def size(problem: TruckProblem) -> Size:
    """Roughly the size of the paper's model of `problem`."""
    trucks, docks = problem.shape
    choices = trucks * docks
    paths = choices**2
    in_storage_rows = trucks * len(problem.flows) * docks * docks
    return Size(
        columns=paths + choices, rows=3 * paths + trucks * choices + 3 * trucks, nonzeros=8 * paths + in_storage_rows
    )


def add_rows(model: TruckModel, problem: TruckProblem) -> None:
    """Add z, the objective and the rows for `problem` to a `model` that has y, and at most one dock a truck."""
    N, M, y = model.N, model.M, model.y
    z = model.z = Var(N, N, M, M, domain=Binary)  # (3.9)
    pairs = linked_trucks(problem)  # those with the paper's sigma = 1
    paths = list(product(M, M))
    served = model.served = [quicksum(z[i, j, k, l] for k, l in paths) for i, j in pairs]

    prices = problem.prices.tolist()
    transfer_costs = quicksum(prices[k][l] * z[i, j, k, l] for i, j in pairs for k, l in paths)
    model.cost = Objective(expr=transfer_costs + lost_penalties(model, problem))  # (3.1)

    model.z_below_first = Constraint(N, N, M, M, rule=lambda _, i, j, k, l: z[i, j, k, l] <= y[i, k])  # (3.3)
    model.z_below_second = Constraint(N, N, M, M, rule=lambda _, i, j, k, l: z[i, j, k, l] <= y[j, l])  # (3.4)
    if problem.has_optional_transfers:  # Gelareh drops (3.5), so z no longer says who shares a dock
        rivals = list(map(tuple, np.argwhere(np.triu(overlaps(problem))).tolist()))
        model.one_at_a_time = Constraint(
            Set(initialize=rivals, dimen=2), M, rule=lambda _, i, j, k: y[i, k] + y[j, k] <= 1
        )
    else:
        _force_transfers(model, problem)
    _add_storage(model, problem, served)
    model.in_time = ConstraintList()  # (3.8), without the rows that always hold
    for (i, j), slack in zip(pairs, problem.links.slack, strict=True):
        for k, l in np.argwhere(problem.transfer_times > slack).tolist():
            model.in_time.add(z[i, j, k, l] <= 0)


def _force_transfers(model: TruckModel, problem: TruckProblem) -> None:
    N, M, y, z = model.N, model.M, model.y, model.z
    model.z_above = Constraint(N, N, M, M, rule=lambda _, i, j, k, l: y[i, k] + y[j, l] - 1 <= z[i, j, k, l])  # (3.5)
    may_share = (~overlaps(problem)).astype(int).tolist()
    model.one_at_a_time = Constraint(  # (3.6)
        list(permutations(N, 2)), M, rule=lambda _, i, j, k: z[i, j, k, k] <= may_share[i][j]
    )


def _add_storage(model: TruckModel, problem: TruckProblem, served: list[PyomoPart]) -> None:
    """(3.7): at each arrival and departure, the pallets that have come less those that have gone fit the storage."""
    model.storage = ConstraintList()
    if not np.isfinite(problem.capacity):
        return
    links = problem.links
    for time in np.unique(problem.windows):
        come = np.where(problem.arrivals[links.source] <= time, links.pallets, 0.0)
        gone = np.where(problem.departures[links.target] <= time, links.pallets, 0.0)
        held = come - gone
        if held.any():
            load = quicksum(held[link] * served[link] for link in np.flatnonzero(held))
            model.storage.add(load <= problem.storage_limit)
