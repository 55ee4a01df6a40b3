"""Every row of a door's knapsack, times every variable of the other side. docs/cuts.md proves the rows valid."""

from collections.abc import Iterator
from functools import lru_cache

import highspy
import numpy as np
from scipy import sparse

from crossdock.arrays import Bools, Floats, Ints
from crossdock.errors import NotApplicableError
from crossdock.formulations.doors.blocks import DoorModel
from crossdock.formulations.doors.values import LpPoint, require_all_paths
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.side import Side
from crossdock.solvers.matrix import PyomoPart

_LEAST_EXCESS = 1e-4
"""A row that the LP's solution breaks by less is not worth its place."""
_MOST_LOADS = 200_000
"""A door that more sets of trucks fit is refused."""
_MULTIPLES = np.append(np.arange(1, 61), 1000)
"""A row is multiplied by the first of these that makes it whole, or else by the last, and then rounded."""
_WHOLE = 1e-6
"""A number so near to a whole one counts as whole."""


def knapsack_products(model: DoorModel, problem: DoorProblem, lp: LpPoint) -> Iterator[PyomoPart]:
    """Any row that holds for the sets of trucks that fit a door, times a variable of the other side.

    If a x[:, i] <= b holds for inbound door i of `problem`, then a z[:, i, n, j] <= b y[n, j] holds in `model`, and
    likewise for an outbound door. For each door and variable, an LP finds the row that `lp` breaks most.

    Raises:
        NotApplicableError: `model` does not have z for every pair of trucks, or too many sets of trucks fit a door.
    """
    require_all_paths(model, "knapsack_products")
    for i, n, j, weights, most in _broken_rows(problem.inbound, lp.z, lp.y):
        yield sum(weight * model.z[m, i, n, j] for m, weight in weights.items()) <= most * model.y[n, j]
    for j, m, i, weights, most in _broken_rows(problem.outbound, lp.z.transpose(2, 3, 0, 1), lp.x):
        yield sum(weight * model.z[m, i, n, j] for n, weight in weights.items()) <= most * model.x[m, i]


def _broken_rows(side: Side, z: Floats, other: Floats) -> Iterator[tuple[int, int, int, dict[int, int], int]]:
    """For each broken row: a door of `side`, the other side's truck and door, the weights by truck, and their most.

    `z` has the truck and door of `side` as its first two indices, and `other` has the other side's variables.
    """
    for door in range(side.doors):
        loads = _full_loads(side, door)
        polar = _polar_lp(loads)
        for truck, other_door in np.argwhere(other > _LEAST_EXCESS).tolist():
            shares, whole = z[:, door, truck, other_door], other[truck, other_door]
            if shares.sum() <= whole + _LEAST_EXCESS:  # no weight is above 1
                continue
            polar.changeColsCost(side.trucks, np.arange(side.trucks), -shares)
            polar.run()
            if -polar.getObjectiveValue() > whole + _LEAST_EXCESS:
                weights = _as_whole_numbers(np.array(polar.getSolution().col_value))
                most = int((loads @ weights).max())  # so the row is valid, whatever the rounding has done
                yield door, truck, other_door, {k: int(weights[k]) for k in np.flatnonzero(weights).tolist()}, most


def _polar_lp(loads: Bools) -> highspy.Highs:
    """The LP over the weights from 0 to 1, one for each truck, under which none of the `loads` weighs more than 1."""
    count, trucks = loads.shape
    rows = sparse.csr_array(loads, dtype=np.float64)
    polar = highspy.Highs()
    polar.setOptionValue("output_flag", False)
    polar.setOptionValue("presolve", "off")
    polar.addVars(trucks, np.zeros(trucks), np.ones(trucks))
    polar.addRows(count, np.zeros(count), np.ones(count), rows.nnz, rows.indptr[:-1], rows.indices, rows.data)
    return polar


def _as_whole_numbers(weights: Floats) -> Ints:
    multiples = np.outer(_MULTIPLES, weights)
    is_whole = (np.abs(multiples - multiples.round()) < _WHOLE).all(axis=1)
    chosen: Floats = multiples[is_whole.argmax() if is_whole.any() else -1]
    return chosen.round().clip(min=0).astype(np.int64)


@lru_cache(maxsize=128)  # every round asks again
def _full_loads(side: Side, door: int) -> Bools:
    """The sets of trucks that fit a `door` of `side` and leave room for no other, each as a row of flags by truck."""
    # A sum in another order may round differently. A set too many only weakens a row, and one too few would spoil it.
    room = side.limit[door] * (1 + side.trucks * np.finfo(np.float64).eps)

    def may_join(loads: Bools) -> Bools:
        has_room = (loads @ side.volumes)[:, None] + side.volumes <= room
        has_a_place = loads.sum(axis=1, keepdims=True) < side.places[door]
        joins: Bools = has_room & has_a_place & side.allowed[:, door] & ~loads
        return joins

    loads = np.zeros((1, side.trucks), dtype=np.bool_)
    for truck in range(side.trucks):
        with_it = loads[may_join(loads)[:, truck]]
        with_it[:, truck] = True
        loads = np.vstack([loads, with_it])
        if len(loads) > _MOST_LOADS:
            raise NotApplicableError(
                f"knapsack_products lists the sets of trucks that fit a door, "
                f"and {side.door_label(door)} has more than {_MOST_LOADS:,}"
            )
    full: Bools = loads[~may_join(loads).any(axis=1)]
    return full
