"""Cells that must hold one of a few words, or a known name; and names and counts in messages."""

import difflib
from collections.abc import Mapping, Sequence

from crossdock.io.tables.header import word
from crossdock.io.tables.sheet import Sheet

_NAMES_SHOWN = 5


def keyword(sheet: Sheet, row: int, column: int | None, keywords: Mapping[str, str]) -> str:
    text = sheet.text(row, column)
    for name, others in keywords.items():
        if word(text) in map(word, (name, *others.split(","))):
            return name
    raise sheet.error(f"{text!r} is none of {', '.join(keywords)}", row, column)


def no_such(name: str, what: str, known: Sequence[str]) -> str:
    by_word = {option.casefold().lstrip("0"): option for option in known}
    nearest = difflib.get_close_matches(name.casefold().lstrip("0"), by_word, n=1, cutoff=0)
    return f"there is no {what} {name!r}; the nearest is {by_word[nearest[0]]!r}"


def counted(count: int, noun: str) -> str:
    """`1 origin` or `2 origins`."""
    if count == 1:
        return f"1 {noun}"
    return f"{count:,} {noun}s"


def some(names: Sequence[str]) -> str:
    """The first few names in quotes, and how many more there are."""
    shown = ", ".join(map(repr, names[:_NAMES_SHOWN]))
    if len(names) > _NAMES_SHOWN:
        return f"{shown} and {len(names) - _NAMES_SHOWN} more"
    return shown
