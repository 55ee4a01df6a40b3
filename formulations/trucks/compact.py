"""The same problem with a row for each clique of windows, and a continuous z only where a transfer can happen."""

import numpy as np
from pyomo.core import Constraint, ConstraintList, Objective, UnitInterval, Var, quicksum

from crossdock.formulations.size import Size
from crossdock.formulations.trucks.paper import TruckModel
from crossdock.formulations.trucks.storage import add_storage
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.problems.trucks.structure import cliques, overlaps


def size(problem: TruckProblem) -> Size:
    (n, m), links = problem.shape, len(problem.links.source)
    return Size(links * m * m + n * m, 2 * links * m + n * m, 4 * links * m * m + n * m * m)


def add_rows(model: TruckModel, problem: TruckProblem) -> None:
    links, y, overlap = problem.links, model.y, overlaps(problem)
    same_dock = np.eye(len(problem.docks), dtype=bool)
    pairs = list(zip(links.source.tolist(), links.target.tolist(), strict=True))
    paths = [
        np.argwhere(
            (problem.transfer_times <= slack) & (same_dock if i == j else ~(same_dock & overlap[i, j]))
        ).tolist()
        for (i, j), slack in zip(pairs, links.slack, strict=True)
    ]
    z = model.z = Var(
        [(*pair, *path) for pair, own in zip(pairs, paths, strict=True) for path in own], domain=UnitInterval
    )
    served = [quicksum(z[i, j, k, l] for k, l in own) for (i, j), own in zip(pairs, paths, strict=True)]
    prices = problem.prices.tolist()
    model.cost = Objective(
        expr=quicksum(prices[k][l] * variable for (_, _, k, l), variable in z.items())
        + quicksum(penalty * (1 - both) for penalty, both in zip(links.penalty.tolist(), served, strict=True))
    )
    present = cliques(problem)
    model.one_at_a_time = Constraint(
        range(len(present)), model.M, rule=lambda _, clique, k: quicksum(y[i, k] for i in present[clique]) <= 1
    )
    model.z_below, model.z_above = ConstraintList(), ConstraintList()
    for (i, j), own, both in zip(pairs, paths, served, strict=True):
        for dock in model.M:
            model.z_below.add(quicksum(z[i, j, k, l] for k, l in own if k == dock) <= y[i, dock])
            model.z_below.add(quicksum(z[i, j, k, l] for k, l in own if l == dock) <= y[j, dock])
        model.z_above.add(quicksum(y[i, k] + y[j, k] for k in model.M) - 1 <= both)
    add_storage(model, problem, served)
