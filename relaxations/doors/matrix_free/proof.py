"""The lower bound that any duals prove, however inexact they are."""

from collections.abc import Mapping

import numpy as np

from crossdock.arrays import Floats
from crossdock.relaxations.doors.matrix_free.blocks import ArrayLp
from crossdock.relaxations.doors.matrix_free.rows import VARIABLES, along, shape_of

_PATHS_AT_ONCE = 60_000
"""The reduced costs of z are made in pieces of about this size, which fit the processor's cache."""
_ROUNDING = 1e-14
"""By how much rounding can change the bound, as a share of the sizes of its terms."""


def proved_bound(lp: ArrayLp, duals: Mapping[str, Floats]) -> float:
    """A lower bound on the optimum of `lp`, from the `duals` of each family by name, which have the right signs.

    With all rows priced into the cost, each variable takes its cheapest value. Where the rows imply that some variables
    add up to 1, exactly one of those is paid for. Where z adds up to x and to y, the least of a sum's reduced costs is
    first moved to that x or y, which mends much of the error in the duals.
    """
    problem = lp.problem
    costs = {variable: np.zeros(shape_of(VARIABLES[variable], lp.sizes)) for variable in "xy"}
    bound = lp.width * problem.total_flow
    size = problem.total_flow * float(problem.distances.max())
    for rows in lp.families:
        own = duals[rows.name]
        bound -= float((own * rows.limit).sum())
        size += float((np.abs(own) * rows.largest_terms(lp.sizes)).sum())
        for variable in costs.keys() & rows.coefficients:
            costs[variable] += rows.prices(variable, own)

    M, I, J, N = lp.sizes
    step = max(1, _PATHS_AT_ONCE // (I * J * N))
    for first in range(0, M, step):
        bound += _least_of_paths(lp, duals, slice(first, first + step), costs)

    for variable, doors in (("x", 1), ("y", 2)):
        allowed = lp.allowed[variable]
        if lp.has_one_door:
            bound += float(np.where(allowed, costs[variable], np.inf).min(axis=doors).sum())
        else:
            bound += float((allowed * np.minimum(costs[variable], 0)).sum())
    return bound - _ROUNDING * size


def _least_of_paths(lp: ArrayLp, duals: Mapping[str, Floats], origins: slice, costs: dict[str, Floats]) -> float:
    """The least that the z of some `origins` cost, apart from what this moves to the `costs` of x and y."""
    problem = lp.problem
    reduced = along("mn", problem.flows[origins]) * along("ij", problem.distances - lp.width)
    for rows in lp.families:
        if "z" in rows.coefficients:
            reduced += rows.prices("z", duals[rows.name], origins)

    if "z_sums_to_x" in duals:
        to_x = reduced.min(axis=2, keepdims=True)
        reduced -= to_x
        costs["x"][origins] += to_x.sum(axis=3, keepdims=True)
        costs["y"] += reduced.min(axis=1, keepdims=True).sum(axis=0)
        return 0.0
    if lp.has_one_path:
        return float(reduced.min(axis=(1, 2)).sum())
    return float(np.minimum(reduced, 0).sum())
