"""How long work on a problem lets its caller end it, without knowing of jobs or clocks."""

from collections.abc import Callable, Iterator

Checkpoint = Callable[[], None]
"""Called between the pieces of some work. It raises `OutOfTimeError` to end the work."""

_ROWS_A_BLOCK = 256
"""Fewer rows would end the work sooner after a time limit, and spend more of it in Python."""


def carry_on() -> None:
    """The checkpoint of work that is never cut short."""


def row_blocks(rows: int, checkpoint: Checkpoint) -> Iterator[slice]:
    """Split work on a matrix into blocks that take a tenth of a second at the limits of size.

    Args:
        rows: How many rows the matrix has. Without any, there is one empty block.
        checkpoint: Called before each block.
    """
    for first in range(0, max(1, rows), _ROWS_A_BLOCK):
        checkpoint()
        yield slice(first, first + _ROWS_A_BLOCK)
