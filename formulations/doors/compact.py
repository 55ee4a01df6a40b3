"""Blocks for smaller models than the thesis's, which only spend variables where there is flow."""

import numpy as np
from pyomo.core import Binary, Constraint, Objective, Set, UnitInterval, Var, quicksum

from crossdock.formulations.doors.blocks import DoorModel
from crossdock.problems.doors.line import require_line
from crossdock.problems.doors.problem import DoorProblem


def paths_with_flow(model: DoorModel, problem: DoorProblem) -> None:
    """(4.3a), (4.4a) and (4.4b) for the pairs of trucks in `model.pairs` alone."""
    f, d = problem.flows.tolist(), problem.distances.tolist()
    model.pairs = _pairs(problem)
    paths = [(m, i, n, j) for m, n in model.pairs for i in model.I for j in model.J]
    z = model.z = Var(Set(initialize=paths, dimen=4), domain=Binary if model.binary_z else UnitInterval)
    model.cost = Objective(expr=quicksum(f[m][n] * d[i][j] * z[m, i, n, j] for m, i, n, j in paths))
    model.z_sums_to_y = Constraint(
        model.pairs, model.J, rule=lambda _, m, n, j: sum(z[m, i, n, j] for i in model.I) == model.y[n, j]
    )
    model.z_sums_to_x = Constraint(
        model.pairs, model.I, rule=lambda _, m, n, i: sum(z[m, i, n, j] for j in model.J) == model.x[m, i]
    )


def gap_crossings(model: DoorModel, problem: DoorProblem) -> None:
    """On a line, crosses[m, n, k] is 1 if just one of the two trucks stands before gap k. There is no z."""
    line = require_line(problem)
    f, gaps = problem.flows.tolist(), line.gaps.tolist()
    model.pairs, model.K = _pairs(problem), Set(initialize=np.flatnonzero(line.gaps).tolist(), dimen=1)
    model.doors_before = {k: [np.flatnonzero(line.station_of(s) <= k).tolist() for s in (0, 1)] for k in model.K}
    crosses = model.crosses = Var(model.pairs, model.K, domain=Binary if model.binary_z else UnitInterval)
    walked = quicksum(f[m][n] * gaps[k] * crosses[m, n, k] for m, n, k in crosses)
    model.cost = Objective(expr=line.width * problem.total_flow + walked)

    def at_least_the_difference(_: DoorModel, m: int, n: int, k: int, sign: int) -> object:
        inbound, outbound = model.doors_before[k]
        return crosses[m, n, k] >= sign * (sum(model.x[m, i] for i in inbound) - sum(model.y[n, j] for j in outbound))

    model.crossing = Constraint(model.pairs, model.K, [1, -1], rule=at_least_the_difference)


def _pairs(problem: DoorProblem) -> Set:
    return Set(initialize=list(map(tuple, np.argwhere(problem.flows).tolist())), dimen=2)
