"""Random row layout problems."""

import re

import numpy as np

from crossdock.errors import InputError
from crossdock.problems.rows.problem import MAX_TRUCKS, RowProblem

SIZE = re.compile(r"rows_(\d{1,9})x(\d{1,9})", re.IGNORECASE | re.ASCII)

_DENSITY = 0.6
"""The share of the pairs of trucks that have a flow."""
_LARGEST_FLOW = 10


def generate(size: re.Match[str], rng: np.random.Generator, suffix: str) -> RowProblem:
    """An instance with whole flows that have no direction.

    Args:
        size: A match of `SIZE`. `rows_24x3` means 24 trucks and 3 rows.
        rng: It draws the flows, which are the same for any number of rows.
        suffix: Goes at the end of the instance's name.

    Raises:
        InputError: The size is beyond the limits.
    """
    trucks, rows = int(size[1]), int(size[2])
    if not 1 <= trucks <= MAX_TRUCKS:
        raise InputError(f"{size[0]}: a row layout has 1 to {MAX_TRUCKS:,} trucks")
    amounts = rng.integers(1, _LARGEST_FLOW + 1, (trucks, trucks))
    has_flow = rng.random((trucks, trucks)) < _DENSITY
    return RowProblem(np.triu(amounts * has_flow, 1), rows, f"Gen_rows_{trucks}x{rows}{suffix}")
