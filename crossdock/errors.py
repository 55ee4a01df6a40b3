"""The errors that a user's input can cause. The command line prints them as one line."""

import difflib
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pydantic import ValidationError

_TYPE = re.compile(r"list\[|(float|int|str|bool)$")


class InputError(ValueError):
    """A file, argument or script is wrong. The message names the place and the cause."""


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
    """One line, with nothing in it that a terminal would act on."""
    return "".join(character if character.isprintable() else " " for character in text)


def choose(name: str, known: Iterable[str], what: str) -> str:
    """The known name that `name` spells, in any letter case."""
    by_lower = {option.lower(): option for option in known}
    wanted = str(name).strip().lower()
    if wanted in by_lower:
        return by_lower[wanted]
    near = difflib.get_close_matches(wanted, by_lower, n=1)
    hint = f" (did you mean {by_lower[near[0]]}?)" if near else ""
    options = f"; choose from {', '.join(by_lower.values())}" if len(by_lower) <= 30 else ""
    raise InputError(f"unknown {what} {name!r}{hint}{options}")


def from_validation(error: "ValidationError", what: str = "key", known: Iterable[str] = ()) -> InputError:
    """One of pydantic's complaints as one line. A misspelt key goes first, as it causes the others."""
    first = min(error.errors(), key=lambda item: item["type"] != "extra_forbidden")
    # Where a value may have one of several types, pydantic puts each type's name into the place.
    parts = [part for part in first["loc"] if first["type"] == "extra_forbidden" or not _TYPE.match(str(part))]
    place = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in parts).lstrip(".")
    if first["type"] == "extra_forbidden":
        near = difflib.get_close_matches(place, list(known), n=1) if len(parts) == 1 else []
        return InputError(f"unknown {what} {place!r}" + "".join(f" (did you mean {name}?)" for name in near))
    if first["type"] == "missing":
        return InputError(f"the {what} {place!r} is missing")
    cause = first["msg"].removeprefix("Value error, ")
    return InputError(f"{place}: {cause[0].lower()}{cause[1:]}" if place else cause)
