"""A formulation is a list of blocks, whether it is one of ours or a researcher's own."""

from typing import Self

from crossdock.errors import InputError
from crossdock.faults import is_ours, name_of
from crossdock.formulations.doors.blocks import Block


class Formulation(tuple[Block, ...]):
    """A MIP model of the door assignment problem, as the tuple of the blocks that build it.

    A block is a function `block(model, problem)`. The model already has the 0-based sets `M`, `N`, `I` and `J`, and
    the binaries `x[m, i]` and `y[n, j]`. A block adds variables, rows or the objective to it, and may also yield rows.
    Door rules are added for you.

    Args:
        *blocks: In the order in which they are called. Ours are in `crossdock.formulations.doors.blocks`.
        name: What results call it. By default this is the name of the first block that is your own.

    Example:
        >>> KB = Formulation(kaufman_broeckx, blocks.one_door_each, blocks.door_capacity)
        >>> crossdock.solve(problem, KB)
    """

    name: str

    def __new__(cls, *blocks: Block, name: str = "") -> Self:
        if not blocks:
            raise InputError("a formulation needs at least one block")
        for block in blocks:
            if not callable(block):
                raise InputError(f"a block is a function of the model and the problem, not {type(block).__name__}")
        formulation = super().__new__(cls, blocks)
        formulation.name = name or name_of(min(blocks, key=is_ours))
        return formulation

    def __getnewargs__(self) -> tuple[Block, ...]:
        return tuple(self)  # for copying and pickling

    @property
    def summary(self) -> str:
        """The names of the blocks."""
        return ", ".join(map(name_of, self))

    def __repr__(self) -> str:
        return f"Formulation({self.summary}, name={self.name!r})"
