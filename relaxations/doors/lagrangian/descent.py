"""Local search for the subproblem. A good solution steers the multipliers where a proof would take too long."""

import math

from crossdock.arrays import Floats, Ints
from crossdock.compiled import kernel
from crossdock.relaxations.doors.lagrangian.branching import Tree, least_by_destination


@kernel
def descend(tree: Tree, own: Floats, solutions: Ints, values: Floats, least_gain: float) -> None:
    """Move one origin at a time to its best door, with every destination following, until no move gains.

    Args:
        tree: The subproblem. Its totals at depth 0 and its prices serve as scratch.
        own: The destinations' own costs, as a table.
        solutions: By solution and origin, a door. Each row is replaced by the local optimum that it leads to.
        values: By solution, filled with that optimum's value.
        least_gain: Smaller gains are rounding.
    """
    totals, cells = tree.totals[0], len(own)
    origins, doors = tree.bounds.shape[1:]
    for number in range(len(solutions)):
        inbound = solutions[number]
        for cell in range(cells):
            totals[cell] = own[cell]
        for origin in range(origins):
            table = tree.pair[origin, inbound[origin] * cells :]
            for cell in range(cells):
                totals[cell] += table[cell]

        value, origin, origins_at_rest = math.inf, 0, 0
        while origins_at_rest < origins:
            table = tree.pair[origin, inbound[origin] * cells :]
            for cell in range(cells):
                totals[cell] -= table[cell]
            origins_at_rest += 1
            for door in range(doors):
                trial = least_by_destination(tree, origin, door, totals)
                if trial < value - least_gain:
                    value, inbound[origin], origins_at_rest = trial, door, 1
            table = tree.pair[origin, inbound[origin] * cells :]
            for cell in range(cells):
                totals[cell] += table[cell]
            origin = (origin + 1) % origins
        values[number] = value
