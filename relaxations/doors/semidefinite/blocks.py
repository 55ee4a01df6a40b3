"""The blocks of v v': one for each two groups. A block has no negative entry, and adds up to 1 as its groups do."""

import numpy as np

from crossdock.arrays import Float32s, Floats, Ints
from crossdock.machine.compiled import inner, kernel


def least_entries(matrix: Floats, starts: Ints) -> Floats:
    """By two groups, the least entry of their block of a `matrix`. The groups begin at the `starts`."""
    least: Floats = np.minimum.reduceat(np.minimum.reduceat(matrix, starts[:-1], axis=0), starts[:-1], axis=1)
    return least


@kernel
def project_blocks(matrix: Float32s, starts: Ints, scales: Floats, entries: Float32s) -> None:
    """Move a symmetric `matrix` to the nearest one whose blocks have no negative entry and the right sums.

    Args:
        matrix: An entry that is minus infinity becomes zero.
        starts: By group, its first node, and at the end the number of all nodes.
        scales: By group. A block adds up to the product of its two groups' scales.
        entries: Scratch space for the largest block.
    """
    for first in range(len(scales)):
        for second in range(first + 1):
            count = 0
            for row in range(starts[first], starts[first + 1]):
                for column in range(starts[second], starts[second + 1]):
                    entries[count] = matrix[row, column]
                    count += entries[count] > -np.inf
            level = _level(entries, count, scales[first] * scales[second])
            for row in range(starts[first], starts[first + 1]):
                for column in range(starts[second], min(row + 1, starts[second + 1])):
                    matrix[row, column] = matrix[column, row] = max(0.0, matrix[row, column] - level)


@inner
def _level(entries: Float32s, count: int, total: float) -> float:
    """The level above which the first `count` of the `entries` add up to `total`. This is Michelot's method."""
    level = 0.0
    while count:
        level = (entries[:count].sum() - total) / count
        kept = 0
        for place in range(count):
            entries[kept] = entries[place]
            kept += entries[place] > level
        if kept == count:
            break
        count = kept
    return level
