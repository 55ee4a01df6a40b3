"""Cells that must hold one of a few words, or a known name; and names and counts in messages."""

import difflib
from collections.abc import Mapping, Sequence

from crossdock.errors import InputError
from crossdock.io.tables.delimited import spellings
from crossdock.io.tables.header import Synonyms
from crossdock.io.tables.names import word
from crossdock.io.tables.sheet import Sheet

_NAMES_SHOWN = 5
"""A message lists no more names than this."""


def keyword(sheet: Sheet, row: int, column: int | None, keywords: Synonyms) -> str:
    """The one of `keywords` that the cell of `sheet` in this `row` and `column` holds, itself or as a synonym.

    Raises:
        InputError: It holds none of them.
    """
    text = sheet.text(row, column)
    if name := keyword_in(text, keywords):
        return name
    raise sheet.error(f"{text!r} is none of {', '.join(keywords)}", row, column)


def keyword_in(text: str, keywords: Synonyms) -> str | None:
    """The one of `keywords` that `text` is, itself or as a synonym, if it is any."""
    return next(
        (name for name, others in keywords.items() if word(text) in map(word, (name, *others.split(",")))), None
    )


def no_such(name: str, what: str, known: Sequence[str]) -> str:
    """The message that there is no `what`, such as a door, of this `name`. It suggests the nearest of the `known`."""
    # Spreadsheets drop the leading zeros of names such as 007.
    by_word = {option.casefold().lstrip("0"): option for option in known}
    nearest = difflib.get_close_matches(name.casefold().lstrip("0"), by_word, n=1, cutoff=0)
    return f"there is no {what} {name!r}; the nearest is {by_word[nearest[0]]!r}"


def unknown_or_missing(name: str, what: str, known: Sequence[str]) -> str:
    """As `no_such`, for a `name` from a cell that may also be empty."""
    if not name:
        return f"the {what} is missing"
    return no_such(name, what, known)


def look_up(name: str, what: str, known: Mapping[str, int], is_escaped: bool) -> int:
    """The number that `known` has for this `name` of a `what`, which `is_escaped` if it comes from a CSV file.

    Raises:
        InputError: The name is empty or unknown.
    """
    for spelling in spellings(name, is_escaped):
        if spelling in known:
            return known[spelling]
    raise InputError(unknown_or_missing(name, what, list(known)))


def like_more(count: int, noun: str = "") -> str:
    """The end of a note on the first of `count` cases, such as `, like 3 more`, and then any plural `noun`."""
    if count <= 1:
        return ""
    return f", like {count - 1} more {noun}".rstrip()


def some(names: Sequence[str], quoted: bool = True) -> str:
    """The first few `names`, in quotes if `quoted`, and how many more there are."""
    shown = ", ".join(map(repr if quoted else str, names[:_NAMES_SHOWN]))
    if len(names) > _NAMES_SHOWN:
        return f"{shown} and {len(names) - _NAMES_SHOWN} more"
    return shown
