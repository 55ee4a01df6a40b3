"""A formulation is a list of blocks, whether it is one of ours or a researcher's own."""

from collections.abc import Callable
from typing import Self

from crossdock.errors import InputError
from crossdock.faults import is_ours, name_of

Block = Callable[..., object]
"""`block(model, problem)` adds variables, rows or the objective to the model, and may also yield rows."""


class Formulation(tuple[Block, ...]):
    """A MIP model of the door assignment problem, as the tuple of the blocks that build it.

    A block is a function `block(model, problem)`. The model already has the 0-based sets `M`, `N`, `I` and `J`, and
    the binaries `x[m, i]` and `y[n, j]`. A block adds variables, rows or the objective to it, and may also yield rows.
    Door rules are added for you.

    A formulation can stand wherever a model's name can: as the method of `solve`, the bound of `bound`, and the model
    of `solve_lp` and `formulations.build`.

    Args:
        *blocks: The blocks, in the order in which they are called. Together they must add exactly one objective. Ours
            are in `crossdock.formulations.doors.blocks`.
        name: What results call it. By default this is the name of the first block that is your own, or else of the
            first block.

    Raises:
        InputError: There is no block, or one of them cannot be called.

    Example:
        The thesis's model M20, with one more row that keeps the first two origins from sharing the first door:

        >>> from crossdock.formulations import FORMULATIONS
        >>> def apart(model, problem):
        ...     yield model.x[0, 0] + model.x[1, 0] <= 1
        >>> mine = cd.Formulation(*FORMULATIONS["M20"], apart)
        >>> mine.name
        'apart'
        >>> cd.solve(cd.generate("5x3S30"), mine).solution.inbound[:2] != (0, 0)
        True
    """

    name: str
    """What results call it."""

    def __new__(cls, *blocks: Block, name: str = "") -> Self:
        if not blocks:
            raise InputError("a formulation needs at least one block")
        for block in blocks:
            if not callable(block):
                raise InputError(f"a block is a function of the model and the problem, not {type(block).__name__}")
        formulation = super().__new__(cls, blocks)
        users_blocks = [block for block in blocks if not is_ours(block)]
        namesake = users_blocks[0] if users_blocks else blocks[0]
        formulation.name = name or name_of(namesake)
        return formulation

    def __getnewargs__(self) -> tuple[Block, ...]:
        return tuple(self)  # for copying and pickling

    @property
    def summary(self) -> str:
        """The names of the blocks, in their order and with commas between them."""
        return ", ".join(map(name_of, self))

    def __repr__(self) -> str:
        return f"Formulation({self.summary}, name={self.name!r})"
