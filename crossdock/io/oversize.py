"""Refusing a JSON instance that is past a limit before it is parsed, which would take many seconds."""

import json
import re
from collections.abc import Mapping

from crossdock.errors import InputError

_NEXT_ROW = re.compile(r"\s*,\s*\[")


def refuse_oversized(text: str, name: str, limits: Mapping[str, int]) -> None:
    """Count the rows and columns of the matrices in a JSON text by their brackets and commas.

    What is not written in the usual way passes, and is refused after parsing.

    Args:
        text: The JSON.
        name: The `format` that the limits are for. A text of another format passes.
        limits: By key, the most rows and the most columns of its matrix.

    Raises:
        InputError: A matrix is past its limit.
    """
    if not re.search(rf'"format"\s*:\s*{re.escape(json.dumps(name))}', text):
        return
    for key, most in limits.items():
        if start := re.search(rf'"{key}"\s*:\s*\[\s*\[', text):
            rows, columns = _shape(text, start.end(), most)
            if max(rows, columns) > most:
                kind = "rows" if rows > most else "columns"
                raise InputError(f"{key} has more than {most:,} {kind}, which is the limit")


def _shape(text: str, start: int, most: int) -> tuple[int, int]:
    """Of the matrix whose first row begins at `start`. Counting stops one row past `most`."""
    end = text.find("]", start)
    if end < 0:
        return 0, 0
    columns = text.count(",", start, end) + 1
    rows = 1
    while rows <= most and end >= 0:
        row = _NEXT_ROW.match(text, end + 1)
        if row is None:
            break
        rows += 1
        end = text.find("]", row.end())
    return rows, columns
