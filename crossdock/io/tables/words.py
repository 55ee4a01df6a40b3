"""Cells that must hold one of a few words, or a known name."""

import difflib
from collections.abc import Mapping, Sequence

from crossdock.io.tables.header import word
from crossdock.io.tables.sheet import Sheet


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
