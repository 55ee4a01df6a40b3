"""What the labels of a table show: whether it is a matrix, and which way round.

Read as a matrix, a list turns its headings into destinations, and a table without headings loses a row or a column.
Neither would cause an error later, so a table is a matrix only if its corner shows it.
"""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from crossdock.io.tables.columns import Columns
from crossdock.io.tables.names import is_number, words_of
from crossdock.io.tables.pivots import says_pivot, says_row_labels
from crossdock.io.tables.units import is_unit

_BETWEEN_LABELS = re.compile(r"[/\\>|→↓]| - | x |(?<=from)\W+(?=to)", re.IGNORECASE)
_DOWN, _ACROSS = "↓", "→"
_KINDS_OF_NAMES = {"truck", "trucks", "trailer", "trailers", "vehicle", "door", "doors", "dock", "docks", "name", "id"}
_FROM_OR_TO = re.compile(r"(?:from|to)[\s:]+(.+)", re.IGNORECASE)
_FIRST, _SECOND, _NUMBER = range(3)
"""The places of the fields in a list: the two ends of a pair, and its number."""


class Edges(NamedTuple):
    """A table as a matrix, before that reading is trusted."""

    corner: str
    """The text in which the two edges meet."""
    above: list[str]
    """The texts above the columns' names, which may say what those are."""
    rows: list[str]
    """The first column, which would have the rows' names."""
    columns: list[str]
    """The first row, which would have the columns' names."""
    has_a_gap: list[bool]
    """By column, whether any of its cells is empty or zero."""


def is_label(text: str, fields: Columns) -> bool:
    """Whether `text` says what an edge or the values are, as one of a list's `fields` does, and is no name."""
    words = set(words_of(text))
    is_a_kind = bool(words) and words <= _KINDS_OF_NAMES
    has_two_parts = len(_labels_in(text)) == 2 and not re.search(r"\d", text)
    return is_a_kind or has_two_parts or is_unit(text) or says_row_labels(text) or _place(text, fields) is not None


def shows_a_matrix(edges: Edges, fields: Columns, known: Collection[str]) -> bool:
    """Whether a table is a matrix beyond doubt.

    Args:
        edges: The table.
        fields: The three that it would have as a list.
        known: The names that another table has given to the trucks or doors.
    """
    corner, above, rows, columns, has_a_gap = edges
    if not rows or not columns:
        return False
    are_names_known = set(rows) == set(columns) or all(name in known for name in rows + columns)
    if are_names_known and corner not in (*known, *rows):
        return True
    names_both_edges = {_place(label, fields) for label in _labels_in(corner)} == {_FIRST, _SECOND}
    if names_both_edges or says_row_labels(corner) or any(map(says_pivot, above)):
        return True
    if any(_place(name, fields) == _NUMBER for name in columns):
        return False
    if not corner and not all(map(is_number, rows)):
        return True
    # A list may begin so too: with the heading of its origins, or with a column that only numbers its rows.
    suits_no_list = (gap or re.search(r"\d", name) for name, gap in zip(columns, has_a_gap, strict=True))
    return (not corner or is_label(corner, fields)) and all(suits_no_list)


def is_turned(edges: Edges, fields: Columns) -> bool:
    """Whether the labels of these `edges` put the second of the `fields` of a list down, and the first across."""
    down, across = [*_labels_in(edges.corner), "", ""][:2]
    above = next((text for text in reversed(edges.above) if _place(text, fields) in (_FIRST, _SECOND)), "")
    for of_rows, of_columns in ((down, across or above), (_shared_word(edges.rows), _shared_word(edges.columns))):
        rows, columns = _place(of_rows, fields), _place(of_columns, fields)
        as_usual, turned = rows == _FIRST or columns == _SECOND, rows == _SECOND or columns == _FIRST
        if as_usual != turned:
            return turned
    return False


def without_from_or_to(names: list[str]) -> list[str]:
    """The `names` of one edge, without the word From or To if they all begin with it."""
    matches = [match for name in names if (match := _FROM_OR_TO.fullmatch(name))]
    shortened = list(dict.fromkeys(match[1] for match in matches))
    return shortened if len(shortened) == len(names) else names


def _labels_in(corner: str) -> list[str]:
    """The parts of a `corner` such as from/to. That of the rows comes first, unless arrows say otherwise."""
    labels = [label for label in _BETWEEN_LABELS.split(corner) if label.strip()]
    return labels[::-1] if 0 <= corner.find(_ACROSS) < corner.find(_DOWN) else labels


def _shared_word(names: Sequence[str]) -> str:
    """The word with which all the `names` begin, as in Store 1 and Store 2, or else an empty text."""
    words = [words_of(name) for name in names]
    first_words = {own[0] if len(own) > 1 else "" for own in words}
    return first_words.pop() if len(first_words) == 1 else ""


def _place(label: str, fields: Columns) -> int | None:
    """The place of that one of a list's `fields` which a `label` could head."""
    return next((place for place, field in enumerate(fields.synonyms) if fields.could_head(label, field)), None)
