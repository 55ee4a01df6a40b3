"""The knapsacks of one side: one for each of its doors, and each truck and door of the other side."""

import numpy as np

from crossdock.arrays import Floats
from crossdock.problems.doors.side import Side
from crossdock.relaxations.doors.lagrangian.diagram import Numbers, best_sets, diagram_of, lifted

_MOST_UNITS, _FEWEST_UNITS = 8192, 32
"""The range of the number of units into which a door is divided, if its volumes must be rounded."""
_MOST_VISITS = 100_000_000
"""That number is halved until the nodes of all the side's knapsacks are no more, which take about 0.1 s."""


class DoorKnapsacks:
    """The sets of trucks that fit each door of a `side`, whose other side has so many `choices` of a truck and door."""

    def __init__(self, side: Side, choices: int) -> None:
        limits, kinds = np.unique(side.limit, return_inverse=True)
        self._doors = [np.flatnonzero(kinds == kind) for kind in range(len(limits))]  # equal doors share a diagram
        units = _MOST_UNITS
        while True:
            self._diagrams = [diagram_of(side.volumes, limit, units) for limit in limits]
            nodes = sum(len(doors) * len(own.truck) for doors, own in zip(self._doors, self._diagrams, strict=True))
            if nodes * choices <= _MOST_VISITS or units <= _FEWEST_UNITS:
                return
            units //= 2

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
