"""How problems, plans and results show themselves in a notebook.

All text passes through `_text`, which escapes and shortens it, and every table is cut to a few rows and columns.
"""

import html
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NewType

from crossdock.arrays import Floats
from crossdock.errors import printable

Html = NewType("Html", str)
"""Markup that was made here, and so is safe to put on a page as it is."""

MOST_ROWS = 12
MOST_COLUMNS = 12
MOST_CHARACTERS = 300
"""Of one cell."""

_NO_FORMULAS = "tex2jax_ignore mathjax_ignore"
"""Without these classes, a notebook would typeset whatever stands between two dollar signs in a name."""


def page(kind: str, name: str, tables: Iterable[Html]) -> Html:
    """The whole display of one object.

    Args:
        kind: What the object is, such as "DoorProblem".
        name: The instance's name, which may be empty.
        tables: They stand side by side as far as there is room.
    """
    title = f"<p><strong>{_text(kind)}</strong> {_text(name)}</p>"
    body = f'<div style="display: flex; flex-wrap: wrap; gap: 0 2em; align-items: flex-start">{"".join(tables)}</div>'
    return Html(f'<div class="{_NO_FORMULAS}">{title}{body}</div>')


def table(caption: str, headings: Sequence[str], rows: Iterable[Iterable[object]], count: int) -> Html:
    """A table of the first few rows, which says how many it leaves out. Without any rows it is empty text.

    Args:
        caption: What the table shows. It may be empty.
        headings: One for each column, or none at all.
        rows: Their cells, which are texts or numbers. Only the rows that are shown are read.
        count: How many rows there are in all.
    """
    if not count:
        return Html("")
    parts = []
    if caption:
        parts.append(f'<caption style="caption-side: top; text-align: left">{_text(caption)}</caption>')
    if headings:
        parts.append(f"<thead>{_row('th', headings)}</thead>")
    parts += [_row("td", cells) for cells in islice(rows, MOST_ROWS)]
    if count > MOST_ROWS:
        columns = len(headings) or 2
        parts.append(f'<tr><td colspan="{columns}" style="text-align: left">and {count - MOST_ROWS:,} more</td></tr>')
    return Html(f"<div><table>{''.join(parts)}</table></div>")


def facts(pairs: Sequence[tuple[str, object]], caption: str = "") -> Html:
    """A table of `pairs` of a label and a value, under an optional `caption`."""
    return table(caption, (), pairs, len(pairs))


def sentences(caption: str, items: Sequence[object]) -> Html:
    """A table with one of the `items` in each row, under a `caption`."""
    return table(caption, (), ([item] for item in items), len(items))


def matrix(caption: str, values: Floats, row_names: Iterable[object], column_names: Iterable[object]) -> Html:
    """The top left corner of a matrix.

    Args:
        caption: What the matrix holds. The number of its columns is added if some are left out.
        values: The whole matrix.
        row_names: A label for each row.
        column_names: A label for each column.
    """
    row_count, column_count = values.shape
    if column_count > MOST_COLUMNS:
        caption += f" (the first {MOST_COLUMNS} of {column_count:,} columns)"
    headings = ["", *map(str, islice(column_names, MOST_COLUMNS))]
    rows = ([name, *row[:MOST_COLUMNS]] for name, row in zip(row_names, values, strict=True))
    return table(caption, headings, rows, row_count)


def _row(tag: str, cells: Iterable[object]) -> str:
    parts = []
    for cell in cells:
        text = f"{cell:.12g}" if isinstance(cell, float) else _text(cell)
        parts.append(f'<{tag} style="text-align: left">{text}</{tag}>')
    return f"<tr>{''.join(parts)}</tr>"


def _text(value: object) -> str:
    text = str(value)
    if len(text) > MOST_CHARACTERS:
        text = text[:MOST_CHARACTERS] + "..."
    return html.escape(printable(text))
