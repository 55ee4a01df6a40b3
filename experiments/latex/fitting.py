"""How a table is cut into pieces that each fit a page. Widths are counted in letters, and heights in lines."""

import math
import textwrap
from collections.abc import Sequence

_LETTERS_A_PAGE = 135
"""A page holds about 115 digits of small type. A wider table is scaled down, and up to this width it stays legible."""
_LETTERS_A_CELL = 36
"""A longer cell is wrapped."""
_LETTERS_BETWEEN_COLUMNS = 2
_LEAST_HEADING_LETTERS = 8
"""A heading may be this wide, however narrow its cells are."""
_LINES_A_PAGE = 48
"""The lines of a table's body that leave room for its caption, headings and note."""


def wrapped(text: str) -> list[str]:
    """The lines of a cell with this `text`."""
    if len(text) <= _LETTERS_A_CELL:
        return [text]
    return textwrap.wrap(text, _LETTERS_A_CELL) or [""]


def wrapped_heading(name: str, cell_letters: int) -> list[str]:
    """The lines of a column's heading, which is hardly wider than its widest cell of `cell_letters`."""
    longest_word = max(map(len, name.split()), default=0)
    width = max(cell_letters, _LEAST_HEADING_LETTERS, min(longest_word, _LETTERS_A_CELL))
    return textwrap.wrap(name, width) or [""]


def column_pieces(widths: Sequence[int], labels: int) -> list[list[int]]:
    """The columns of each piece. The first `labels` columns say what a row is, so every piece repeats them.

    At most half a page is spent on repeated columns.
    """
    padded = [width + _LETTERS_BETWEEN_COLUMNS for width in widths]
    while labels and sum(padded[:labels]) > _LETTERS_A_PAGE / 2:
        labels -= 1
    pieces = [list(range(labels))]
    for column in range(labels, len(widths)):
        if sum(padded[other] for other in [*pieces[-1], column]) > _LETTERS_A_PAGE:
            pieces.append(list(range(labels)))
        pieces[-1].append(column)
    return pieces


def needs_both_columns(widths: Sequence[int]) -> bool:
    """Whether a table whose columns have these `widths` is too wide for one column of a paper that has two."""
    return sum(width + _LETTERS_BETWEEN_COLUMNS for width in widths) > _LETTERS_A_PAGE / 2


def line_pieces(block_lines: Sequence[int]) -> list[range]:
    """The lines of each piece, given the number of lines of each block. Only a block longer than a page is cut."""
    total = sum(block_lines)
    even_share = total / math.ceil(total / _LINES_A_PAGE) if total else 0
    uncut = []  # the heights of what stays together
    for lines in block_lines:
        if lines <= _LINES_A_PAGE:
            uncut.append(lines)
        else:
            uncut += [1] * lines

    pieces = []
    start = end = 0
    for lines in uncut:
        if end - start >= even_share or end - start + lines > _LINES_A_PAGE:
            pieces.append(range(start, end))
            start = end
        end += lines
    return [*pieces, range(start, end)]
