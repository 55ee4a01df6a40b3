"""The text format of the row layout benchmark: the number of trucks, a length for each, and then the flows.

The flows have no direction. The matrix has each once, in one of its triangles, or else it is symmetric. The file does
not say how many rows the dock has.
"""

import numpy as np

from crossdock.errors import InputError
from crossdock.io.number_stream import NumberStream
from crossdock.problems.rows.problem import MAX_TRUCKS, RowProblem

SAY_HOW_MANY_ROWS = "this is a row layout, so say how many rows it has, as in --rows 2"


def parse(text: str, name: str, rows: int) -> RowProblem:
    """The problem in `text` with so many `rows`, which gets this `name`. Raises an `InputError` for any fault."""
    numbers = NumberStream(text)
    (count,) = numbers.take(1, "header")
    if not (count.is_integer() and 1 <= count <= MAX_TRUCKS):
        raise numbers.error(f"the header claims {count:.15g} trucks; it must be a whole number, 1 to {MAX_TRUCKS}")
    trucks = int(count)
    lengths = numbers.take(trucks, "lengths")
    if (lengths != 1).any():
        raise numbers.error(
            f"a truck has the length {lengths[lengths != 1][0]:.12g}, but in a row layout all have the length 1"
        )
    flows = numbers.take(trucks**2, "flows").reshape(trucks, trucks)
    if len(numbers.up_to(1, "rest of the file")):
        raise numbers.error("more numbers follow than the header announces")

    above, below = np.triu(flows, 1), np.tril(flows, -1).T
    if above.any() and below.any() and not np.array_equal(above, below):
        first, second = np.argwhere(above != below)[0]
        raise InputError(
            f"the flows must be symmetric or fill one triangle, but trucks {first} and {second} have "
            f"{above[first, second]:.12g} one way and {below[first, second]:.12g} the other"
        )
    return RowProblem(np.maximum(above, below), rows, name)


def looks_like(text: str) -> bool:
    """Whether `text` begins as such a file does, and has just as many numbers."""
    first, *_ = text.split(maxsplit=1) or [""]
    if not (first.isascii() and first.isdecimal() and len(first) <= len(str(MAX_TRUCKS))):
        return False
    trucks = int(first)
    count = 1 + trucks + trucks**2
    words = text.split(maxsplit=count)
    return len(words) == count and set(words[1 : 1 + trucks]) == {"1"}
