"""The errors that a user's input can cause. The command line prints them as one line."""

import difflib
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from numbers import Integral
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pydantic import ValidationError
    from pydantic_core import ErrorDetails

_TYPE_NAME = re.compile(r"list\[|(float|int|str|bool)$")
_UNKNOWN_KEY = "extra_forbidden"
"""pydantic's name for the complaint about a key that it does not know."""
_NO_NUMBER = "float_type"
"""Its name for the complaint that a value is no number."""
_MOST_CHOICES_SHOWN = 30
"""A message lists the known names only if they are no more than this."""


class InputError(ValueError):
    """A file, an argument or a script is wrong. The message is one line that names the place and the cause.

    Every function of the package reports bad input with this error, which is a `ValueError`.

    Example:
        >>> try:
        ...     cd.DoorProblem([[5, -1]], [[8]], 10, 10)
        ... except cd.InputError as error:
        ...     print(error)
        flows[0][1] is -1, which is negative
    """


class NotApplicableError(InputError):
    """The method cannot take this instance: it is too large, or lacks a structure that the method needs."""


class OutOfTimeError(Exception):
    """Set-up cannot end within the time limit. The run ends with what it has, and the message becomes a note."""


@contextmanager
def at(place: object) -> Iterator[None]:
    """Put `place`, usually a file, in front of any input error raised inside."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{place}: {error}") from error.__cause__


def printable(text: str) -> str:
    """The `text` as one line, with a space for each character that a terminal would act on."""
    return "".join(character if character.isprintable() else " " for character in text)


def choose(name: str, known: Iterable[str], what: str) -> str:
    """The known name that `name` spells, in any letter case.

    Args:
        name: What the user wrote.
        known: The names to choose from.
        what: What the message calls such a name, such as "method".

    Raises:
        InputError: It spells none of them. The message suggests the nearest.
    """
    by_lower = {option.lower(): option for option in known}
    wanted = str(name).strip().lower()
    if wanted in by_lower:
        return by_lower[wanted]
    message = f"unknown {what} {name!r}"
    near = difflib.get_close_matches(wanted, by_lower, n=1)
    if near:
        message += f" (did you mean {by_lower[near[0]]}?)"
    if len(by_lower) <= _MOST_CHOICES_SHOWN:
        message += f"; choose from {', '.join(by_lower.values())}"
    raise InputError(message)


def from_validation(error: "ValidationError", what: str = "key", known: Iterable[str] = ()) -> InputError:
    """One of pydantic's complaints as an error of one line.

    Args:
        error: All its complaints. One about a misspelt key is preferred, as that causes the others.
        what: What the message calls a key, such as "parameter".
        known: The keys from which to suggest one in place of a misspelt one.
    """
    complaints = error.errors()
    for complaint in complaints:
        if complaint["type"] == _UNKNOWN_KEY:
            return _unknown_key(complaint["loc"], what, known)

    first = _deepest_of_the_first(complaints)
    place = _spelt(_path(first))
    if first["type"] == "missing":
        return InputError(f"the {what} {place!r} is missing")
    if first["type"] == _NO_NUMBER and place:
        return InputError(f"{place} must be a number, not {first['input']!r:.40}")
    cause = first["msg"].removeprefix("Value error, ")
    if not place:
        return InputError(cause)
    return InputError(f"{place}: {cause[0].lower()}{cause[1:]}")


def _path(complaint: "ErrorDetails") -> list[int | str]:
    """Where a value may have one of several types, pydantic puts each type's name into the place."""
    return [part for part in complaint["loc"] if not _TYPE_NAME.match(str(part))]


def _deepest_of_the_first(complaints: Sequence["ErrorDetails"]) -> "ErrorDetails":
    """Such a value gets a complaint for each type. The type that it was meant to have is the one that fits furthest."""
    best = complaints[0]
    for complaint in complaints[1:]:
        path, best_path = _path(complaint), _path(best)
        if path[: len(best_path)] != best_path:
            continue
        is_meant_as_a_number = complaint["type"] == _NO_NUMBER and not isinstance(complaint["input"], list)
        if len(path) > len(best_path) or is_meant_as_a_number:
            best = complaint
    return best


def _unknown_key(path: Sequence[int | str], what: str, known: Iterable[str]) -> InputError:
    place = _spelt(path)
    message = f"unknown {what} {place!r}"
    near = difflib.get_close_matches(place, list(known), n=1)
    if near and len(path) == 1:  # the known keys are those of the top level
        message += f" (did you mean {near[0]}?)"
    return InputError(message)


def _spelt(path: Sequence[int | str]) -> str:
    """A path of keys and indices, written as in `runs[0].seeds`."""
    steps = [f"[{part}]" if isinstance(part, int) else f".{part}" for part in path]
    return "".join(steps).lstrip(".")


def require_whole(name: str, value: object, least: int) -> None:
    """Raise an `InputError` unless the `value` of the argument of this `name` is a whole number from `least` on."""
    if not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number from {least}, not {value!r}")
