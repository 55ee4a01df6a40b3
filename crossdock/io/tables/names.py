"""What the form of some names tells: whether they belong together, count up, or stand apart from quantities."""

import re
from collections.abc import Sequence
from itertools import pairwise

from crossdock.io.tables.numbers import readings

_CODE_DIGITS = 3
"""From this many digits on, numbers of equal length may be codes, such as the stores 410 and 420."""
_CODE_FACTOR = 10
"""Codes are told from quantities if they are this many times as large."""
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_WORD = re.compile(r"[^\W\d_]+|\d+|[%#]")
_INITIALS = re.compile(r"\b(?:[A-Z]{1,3}|[a-z])\b")
_BRACKETED = re.compile(r"(?<=.)[(\[].*[)\]]")


def words_of(name: str) -> list[str]:
    """The words of `name` in lower case. `StoreNo.` has the words store and no."""
    return _WORD.findall(_CAMEL_HUMP.sub(" ", name).casefold())


def without_unit(heading: str) -> str:
    """A `heading` such as `Weight (kg)` without its brackets and what is in them."""
    return _BRACKETED.sub("", heading)


def is_number(name: str) -> bool:
    """Whether `name` reads as a number with either decimal mark."""
    return bool(readings(name))


def is_whole_number(name: str) -> bool:
    """Whether `name` has only digits, and no more of them than a name would."""
    return bool(re.fullmatch("[0-9]{1,18}", name))


def pattern(name: str) -> str:
    """What `name` shares with its series: T1 and U22 have one pattern, and so have Store North and Store South."""
    words = name.split()
    if len(words) > 1:
        return f"{words[0].casefold()} *"
    without_digits = re.sub(r"\d+", "#", name)
    return _INITIALS.sub(lambda letters: "@" * len(letters[0]), without_digits)


def is_series(names: Sequence[str]) -> bool:
    """Whether several `names` are of one kind: all have a digit, or all have one pattern, as ATL and CHI do."""
    if len(names) < 2:
        return False
    return all(re.search(r"\d", name) for name in names) or len(set(map(pattern, names))) == 1


def counts_from(first: int, names: Sequence[str]) -> bool:
    """Whether the `names` are `first`, `first + 1` and so on."""
    return all(name == str(number) for number, name in enumerate(names, first))


def are_consecutive(names: Sequence[str]) -> bool:
    """Whether the `names` are whole numbers without a gap, in any order."""
    if not all(map(is_whole_number, names)):
        return False
    return all(second == first + 1 for first, second in pairwise(sorted(map(int, names))))


def are_codes(names: Sequence[str], largest_quantity: float) -> bool:
    """Whether the `names` are whole numbers of one length that have leading zeros or dwarf `largest_quantity`."""
    if not all(map(is_whole_number, names)) or len(set(map(len, names))) != 1:
        return False
    if any(len(name) > 1 and name.startswith("0") for name in names):
        return True
    return len(names[0]) >= _CODE_DIGITS and min(map(int, names)) >= _CODE_FACTOR * largest_quantity
