"""What the form of some names tells: their words, and whether they belong together or count up."""

import re
from collections.abc import Sequence

from crossdock.io.tables.numbers import readings

_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_WORD = re.compile(r"[^\W\d_]+|\d+|[%#]")
_INITIALS = re.compile(r"\b(?:[A-Z]{1,3}|[a-z])\b")
_BRACKETED = re.compile(r"(?<=.)[(\[].*[)\]]")


def word(text: str) -> str:
    """The `text` of a heading or keyword without its case, punctuation and bracketed unit."""
    return re.sub(r"(?<=.)[(\[].*[)\]]|[\W_]", "", text.casefold())


def words_of(name: str) -> list[str]:
    """The words of `name` in lower case. `StoreNo.` has the words store and no."""
    return _WORD.findall(_CAMEL_HUMP.sub(" ", name).casefold())


def without_unit(heading: str) -> str:
    """A `heading` such as `Weight (kg)` without its brackets and what is in them."""
    return _BRACKETED.sub("", heading)


def is_number(name: str) -> bool:
    """Whether `name` reads as a number with either decimal mark."""
    return bool(readings(name))


def pattern(name: str) -> str:
    """What `name` shares with its series: T1 and U22 have one pattern, and so have Store North and Store South."""
    words = name.split()
    if len(words) > 1:
        return f"{words[0].casefold()} *"
    without_digits = re.sub(r"\d+", "#", name)
    return _INITIALS.sub(lambda letters: "@" * len(letters[0]), without_digits)


def counts_from(first: int, names: Sequence[str]) -> bool:
    """Whether the `names` are `first`, `first + 1` and so on."""
    return all(name == str(number) for number, name in enumerate(names, first))
