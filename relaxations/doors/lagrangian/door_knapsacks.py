"""The knapsacks of one side: one for each of its doors, and each truck and door of the other side."""

import numpy as np

from crossdock.arrays import Floats
from crossdock.problems.checkpoints import Checkpoint
from crossdock.problems.doors.side import Side
from crossdock.relaxations.doors.lagrangian.diagram import Diagram, Numbers, best_sets, diagram_of, lifted

_MOST_UNITS, _FEWEST_UNITS = 8192, 32
"""The range of the number of units into which a door is divided, if its volumes must be rounded."""
_MOST_VISITS = 100_000_000
"""That number is halved until the nodes of all the side's knapsacks are no more, which take about 0.1 s."""


class DoorKnapsacks:
    """The sets of trucks that fit each door of a side.

    Args:
        side: The side.
        choices: How many pairs of a truck and a door the other side has.
        checkpoint: It may end the set-up.
    """

    def __init__(self, side: Side, choices: int, checkpoint: Checkpoint) -> None:
        limits, kinds = np.unique(side.limit, return_inverse=True)
        self._doors = [np.flatnonzero(kinds == kind) for kind in range(len(limits))]  # equal doors share a diagram
        self._diagrams: list[Diagram] = []
        units = _MOST_UNITS
        for limit in limits[::-1]:  # the largest door has about the largest diagram
            checkpoint()
            diagram = diagram_of(side.volumes, limit, units)
            while len(diagram.truck) * side.doors * choices > _MOST_VISITS and units > _FEWEST_UNITS:
                units //= 2
                diagram = diagram_of(side.volumes, limit, units)
            self._diagrams.insert(0, diagram)

    def best(self, gains: Numbers, softness: float) -> tuple[Numbers, Numbers]:
        """As `best_sets` of a `softness`, for `gains` by own truck, own door, other truck and other door."""
        if len(self._diagrams) == 1:
            return best_sets(self._diagrams[0], gains, softness)
        values, shares = np.empty_like(gains[0]), np.empty_like(gains)
        for doors, diagram in zip(self._doors, self._diagrams, strict=True):
            values[doors], shares[:, doors] = best_sets(diagram, gains[:, doors], softness)
        return values, shares

    def lift(self, gains: Floats) -> None:
        """Raise such `gains` in place, as `lifted` does."""
        for doors, diagram in zip(self._doors, self._diagrams, strict=True):
            gains[:, doors] = lifted(diagram, gains[:, doors])


def seen_from_outbound(values: Numbers) -> Numbers:
    """These `values` by (m, i, n, j) as values by (n, j, m, i), or the other way round."""
    return values.transpose(2, 3, 0, 1)
