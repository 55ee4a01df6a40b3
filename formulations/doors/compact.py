"""Blocks for smaller models than the thesis's, which only spend variables where there is flow.

The letters are those of `blocks`.
"""

import numpy as np
from pyomo.core import Constraint, Objective, Set, Var, quicksum

from crossdock.formulations.doors.blocks import DoorModel, product_domain
from crossdock.problems.doors.line import require_line
from crossdock.problems.doors.problem import DoorProblem
from crossdock.solvers.matrix import PyomoPart


def paths_with_flow(model: DoorModel, problem: DoorProblem) -> None:
    """Do what `linear_cost` and `z_sums_to_x_and_y` do, but only for the pairs of trucks that have flow.

    ::

        minimise  sum over the pairs (m, n) and i, j of f[m, n] * d[i, j] * z[m, i, n, j]    (4.3a)
        sum over i of z[m, i, n, j] = y[n, j]    for each pair (m, n) and each j             (4.4a)
        sum over j of z[m, i, n, j] = x[m, i]    for each pair (m, n) and each i             (4.4b)

    Args:
        model: The model that is being built. It gains the set `pairs`, the variables `z`, the objective `cost`, and
            the rows `z_sums_to_y` and `z_sums_to_x`.
        problem: The instance, which gives the flows f and the distances d.
    """
    f, d = problem.flows.tolist(), problem.distances.tolist()
    model.pairs = _pairs_with_flow(problem)
    paths = [(m, i, n, j) for m, n in model.pairs for i in model.I for j in model.J]
    z = model.z = Var(Set(initialize=paths, dimen=4), domain=product_domain(model))
    model.cost = Objective(expr=quicksum(f[m][n] * d[i][j] * z[m, i, n, j] for m, i, n, j in paths))
    model.z_sums_to_y = Constraint(
        model.pairs, model.J, rule=lambda _, m, n, j: sum(z[m, i, n, j] for i in model.I) == model.y[n, j]
    )
    model.z_sums_to_x = Constraint(
        model.pairs, model.I, rule=lambda _, m, n, i: sum(z[m, i, n, j] for j in model.J) == model.x[m, i]
    )


def gap_crossings(model: DoorModel, problem: DoorProblem) -> None:
    """Price a plan on an I-shaped dock by the gaps between doors that its flows cross. The model has no z.

    A flow crosses the gap k if just one of its two trucks stands before it. With X[m, k] for the sum of x[m, i] over
    the doors before the gap k, and Y[n, k] likewise::

        minimise  width * total flow + sum over the pairs (m, n) and k of f[m, n] * gaps[k] * crosses[m, n, k]
        crosses[m, n, k] >= X[m, k] - Y[n, k]    for each pair (m, n) and each k
        crosses[m, n, k] >= Y[n, k] - X[m, k]    for each pair (m, n) and each k

    Args:
        model: The model that is being built. It gains the sets `pairs` and `K`, the variables `crosses`, the objective
            `cost` and the rows `crossing`. Its `doors_before[k]` lists the doors before the gap k, side by side.
        problem: The instance, which gives the flows f and the line of doors.

    Raises:
        NotApplicableError: The distances are not those of an I-shaped dock.
    """
    line = require_line(problem)
    f, gaps = problem.flows.tolist(), line.gaps.tolist()
    model.pairs = _pairs_with_flow(problem)
    model.K = Set(initialize=np.flatnonzero(line.gaps).tolist(), dimen=1)
    stations_by_side = line.station_of(0), line.station_of(1)
    model.doors_before = {}
    for k in model.K:
        model.doors_before[k] = [np.flatnonzero(stations <= k).tolist() for stations in stations_by_side]
    crosses = model.crosses = Var(model.pairs, model.K, domain=product_domain(model))
    along_the_dock = quicksum(f[m][n] * gaps[k] * crosses[m, n, k] for m, n, k in crosses)
    model.cost = Objective(expr=line.width * problem.total_flow + along_the_dock)

    def at_least_the_difference(_: DoorModel, m: int, n: int, k: int, sign: int) -> PyomoPart:
        inbound, outbound = model.doors_before[k]
        origin_is_before = sum(model.x[m, i] for i in inbound)
        destination_is_before = sum(model.y[n, j] for j in outbound)
        return crosses[m, n, k] >= sign * (origin_is_before - destination_is_before)

    model.crossing = Constraint(model.pairs, model.K, [1, -1], rule=at_least_the_difference)


def _pairs_with_flow(problem: DoorProblem) -> Set:
    return Set(initialize=[(m, n) for m, n in np.argwhere(problem.flows).tolist()], dimen=2)
