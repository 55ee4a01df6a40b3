"""The same problem with a row for each clique of windows, and a continuous z only where a transfer can happen."""

import numpy as np
from pyomo.core import Binary, Constraint, ConstraintList, Objective, UnitInterval, Var, quicksum

from crossdock.formulations.size import Size
from crossdock.formulations.trucks.links import linked_trucks, lost_penalties
from crossdock.formulations.trucks.paper import TruckModel
from crossdock.formulations.trucks.storage import add_storage
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.problems.trucks.structure import cliques, must_choose_transfers, overlaps


def size(problem: TruckProblem) -> Size:
    """Roughly the size of the compact model of `problem`."""
    trucks, docks = problem.shape
    links = len(problem.links.source)
    paths, choices = links * docks * docks, trucks * docks
    return Size(columns=paths + choices, rows=2 * links * docks + choices, nonzeros=4 * paths + choices * docks)


def add_rows(model: TruckModel, problem: TruckProblem) -> None:
    """Add z, the objective and the rows for `problem` to a `model` that has y, and at most one dock a truck.

    With served[i, j] for the sum of z[i, j, k, l] over k and l::

        minimise  the sum of price[k, l] * z[i, j, k, l] + the sum of penalty[i, j] * (1 - served[i, j])
        sum of y[i, k] over the trucks that are present at once <= 1    for each dock k
        sum over l of z[i, j, k, l] <= y[i, k]                          for each link and dock k
        sum over k of z[i, j, k, l] <= y[j, l]                          for each link and dock l
        sum over k of (y[i, k] + y[j, k]) - 1 <= served[i, j]           for each link
        the pallets in store stay within the capacity

    Optional transfers have no row that forces them. Their z is binary if the storage may leave no room for one.
    """
    y = model.y
    pairs = linked_trucks(problem)
    paths_by_link = _possible_paths(problem)
    links = list(zip(pairs, paths_by_link, strict=True))
    domain = Binary if must_choose_transfers(problem) else UnitInterval
    z = model.z = Var([(i, j, k, l) for (i, j), paths in links for k, l in paths], domain=domain)
    served = model.served = [quicksum(z[i, j, k, l] for k, l in paths) for (i, j), paths in links]

    prices = problem.prices.tolist()
    transfer_costs = quicksum(prices[k][l] * variable for (_, _, k, l), variable in z.items())
    model.cost = Objective(expr=transfer_costs + lost_penalties(model, problem))

    present = cliques(problem)
    model.one_at_a_time = Constraint(
        range(len(present)), model.M, rule=lambda _, clique, k: quicksum(y[i, k] for i in present[clique]) <= 1
    )
    model.z_below = ConstraintList()
    model.z_above = ConstraintList()
    for (i, j), paths, is_served in zip(pairs, paths_by_link, served, strict=True):
        for dock in model.M:
            model.z_below.add(quicksum(z[i, j, k, l] for k, l in paths if k == dock) <= y[i, dock])
            model.z_below.add(quicksum(z[i, j, k, l] for k, l in paths if l == dock) <= y[j, dock])
        if not problem.has_optional_transfers:
            model.z_above.add(model.docked[i] + model.docked[j] - 1 <= is_served)
    add_storage(model, problem, served)


def _possible_paths(problem: TruckProblem) -> list[list[list[int]]]:
    """For each link, the pairs of docks that its two trucks can have, and between which its freight is in time."""
    overlapping = overlaps(problem)
    same_dock = np.eye(len(problem.docks), dtype=bool)
    paths_by_link = []
    for (i, j), slack in zip(linked_trucks(problem), problem.links.slack, strict=True):
        is_possible = problem.transfer_times <= slack
        if i == j:
            is_possible &= same_dock
        elif overlapping[i, j]:
            is_possible &= ~same_dock
        paths_by_link.append(np.argwhere(is_possible).tolist())
    return paths_by_link
