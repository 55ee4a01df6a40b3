"""Local search for the subproblem. A good solution steers the multipliers where a proof would take too long."""

import math

from crossdock.arrays import Floats, Ints
from crossdock.machine.compiled import inner, kernel
from crossdock.machine.lanes import LANES, load, store
from crossdock.relaxations.doors.lagrangian.tree import Tree, least_by_destination


@kernel
def descend(tree: Tree, own: Floats, solutions: Ints, values: Floats, least_gain: float) -> None:
    """Move one origin at a time to its best door, with every destination following, until no move gains.

    Between moves, `totals` is `own` plus the table of each origin at its present door.

    Args:
        tree: The subproblem. Its totals at depth 0 and its prices serve as scratch.
        own: Shape (cells,): the destinations' own costs, as a table.
        solutions: Shape (solutions, M): the origins' doors. Each row is replaced by the local optimum that it leads to.
        values: Shape (solutions,): it is filled with the values of those optima.
        least_gain: Smaller gains are taken for rounding.
    """
    totals = tree.totals[0]
    origins, doors = tree.bounds.shape[1:]
    for number in range(len(solutions)):
        inbound = solutions[number]
        for cell in range(len(own)):
            totals[cell] = own[cell]
        for origin in range(origins):
            _add_origin(tree, origin, inbound[origin], totals)

        value = math.inf
        origin = 0
        origins_at_rest = 0  # how many in a row are known to be at their best doors
        while origins_at_rest < origins:
            _remove_origin(tree, origin, inbound[origin], totals)
            origins_at_rest += 1
            for door in range(doors):
                trial = least_by_destination(tree, origin, door, totals)
                if trial < value - least_gain:
                    value = trial
                    inbound[origin] = door
                    origins_at_rest = 1
            _add_origin(tree, origin, inbound[origin], totals)
            origin = (origin + 1) % origins
        values[number] = value


@inner
def _add_origin(tree: Tree, origin: int, door: int, totals: Floats) -> None:
    table = tree.pair[origin, door * len(totals) :]
    for cell in range(0, len(totals), LANES):
        store(totals, cell, load(totals, cell) + load(table, cell))


@inner
def _remove_origin(tree: Tree, origin: int, door: int, totals: Floats) -> None:
    table = tree.pair[origin, door * len(totals) :]
    for cell in range(0, len(totals), LANES):
        store(totals, cell, load(totals, cell) - load(table, cell))
