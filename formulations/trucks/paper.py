"""The ILP of Daquin et al. Numbers are its equations'."""

from itertools import permutations, product
from typing import Any

import numpy as np
from pyomo.core import Binary, Constraint, ConstraintList, Objective, Var, quicksum

from crossdock.formulations.size import Size
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.problems.trucks.structure import overlaps

TruckModel = Any
"""A Pyomo ConcreteModel with the sets N (trucks) and M (docks), the binaries y[i, k], and z[i, j, k, l]."""


def size(problem: TruckProblem) -> Size:
    n, m = problem.shape
    paths = (n * m) ** 2
    return Size(paths + n * m, 3 * paths + n * n * m + 3 * n, 8 * paths + n * len(problem.flows) * m * m)


def add_rows(model: TruckModel, problem: TruckProblem) -> None:
    N, M, y = model.N, model.M, model.y
    z = model.z = Var(N, N, M, M, domain=Binary)  # (3.9)
    links, paths = problem.links, list(product(M, M))
    pairs = list(zip(links.source.tolist(), links.target.tolist(), strict=True))
    served = [quicksum(z[i, j, k, l] for k, l in paths) for i, j in pairs]
    prices = problem.prices.tolist()
    model.cost = Objective(  # (3.1); the links are the pairs with sigma = 1
        expr=quicksum(prices[k][l] * z[i, j, k, l] for i, j in pairs for k, l in paths)
        + quicksum(penalty * (1 - both) for penalty, both in zip(links.penalty.tolist(), served, strict=True))
    )
    model.z_below_first = Constraint(N, N, M, M, rule=lambda _, i, j, k, l: z[i, j, k, l] <= y[i, k])  # (3.3)
    model.z_below_second = Constraint(N, N, M, M, rule=lambda _, i, j, k, l: z[i, j, k, l] <= y[j, l])  # (3.4)
    model.z_above = Constraint(N, N, M, M, rule=lambda _, i, j, k, l: y[i, k] + y[j, l] - 1 <= z[i, j, k, l])  # (3.5)
    apart = (~overlaps(problem)).astype(int).tolist()
    model.one_at_a_time = Constraint(  # (3.6)
        list(permutations(N, 2)), M, rule=lambda _, i, j, k: z[i, j, k, k] <= apart[i][j]
    )
    model.storage = ConstraintList()  # (3.7)
    for time in np.unique(problem.windows) if np.isfinite(problem.capacity) else ():
        come, gone = problem.arrivals[links.source] <= time, problem.departures[links.target] <= time
        held = links.pallets * (come.astype(int) - gone)
        if held.any():
            model.storage.add(
                quicksum(held[link] * served[link] for link in held.nonzero()[0]) <= problem.storage_limit
            )
    model.in_time = ConstraintList()  # (3.8), without the rows that always hold
    for (i, j), slack in zip(pairs, links.slack, strict=True):
        for k, l in np.argwhere(problem.transfer_times > slack).tolist():
            model.in_time.add(z[i, j, k, l] <= 0)
