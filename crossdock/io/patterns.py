"""Patterns that stand for several instances, such as `SetA_8x4*`, `Gen_{8,9}x4S5` and `docks/*.json`."""

import glob
import re
from collections.abc import Iterable, Iterator
from fnmatch import fnmatchcase
from pathlib import Path

import bracex

from crossdock.errors import InputError, choose
from crossdock.io.datasets import benchmark_of, catalogue
from crossdock.io.files import as_path, exists, is_file
from crossdock.io.instances import GENERATED_NAME

_MOST_NAMES = 1_000_000
"""The braces of one pattern may not stand for more names than this."""


def is_pattern(text: str) -> bool:
    """Whether `text` has a wildcard or a choice in braces, and is not the very name of a file."""
    return any(character in text for character in "*?[{") and not exists(as_path(text))


def separated(text: str) -> list[str]:
    """The patterns in a `text` such as `SetA_8x4*,Gen_{8,9}x4S5`. The name of a file is not split at its commas."""
    if exists(as_path(text)):
        return [text]
    outside_braces = r",(?![^{}]*\})"
    return [pattern.strip() for pattern in re.split(outside_braces, text) if pattern.strip()]


def matches(patterns: Iterable[str], folder: Path) -> list[str | Path]:
    """The names of published and generated instances, and the files, that the `patterns` stand for, each once.

    Paths count from `folder`. A pattern that matches nothing raises an `InputError`.
    """
    return list(dict.fromkeys(item for pattern in unfolded(patterns) for item in _matches(pattern, folder)))


def unfolded(patterns: Iterable[str]) -> Iterator[str]:
    """The `patterns` without their braces: `Gen_{8,9}x4S5` stands for two names."""
    for pattern in patterns:
        try:
            yield from bracex.iexpand(pattern.replace("\\", "\\\\"), limit=_MOST_NAMES)  # a backslash is part of a path
        except bracex.ExpansionLimitException:
            raise InputError(f"{pattern[:60]!r} stands for more than {_MOST_NAMES:,} instances") from None


def published_matches(pattern: str) -> list[str]:
    """The published instances that a `pattern` without braces matches.

    Of those that cannot be fetched, it matches the ones that the user has, or all if that is none.
    """
    benchmark = benchmark_of(pattern)
    entries = benchmark.instances.values() if benchmark else ()
    matching = [entry for entry in entries if fnmatchcase(entry.name.lower(), pattern.lower())]
    at_hand = [entry for entry in matching if not (entry.by_hand and entry.wanted())]
    return [entry.name for entry in at_hand or matching]


def _matches(pattern: str, folder: Path) -> list[str] | list[Path]:
    if names := published_matches(pattern):
        return names
    if GENERATED_NAME.fullmatch(pattern):
        return [pattern]
    path = folder / as_path(pattern)
    if is_file(path):
        return [path]
    files = glob.glob(str(as_path(pattern)), root_dir=folder)  # noqa: PTH207
    if files:
        return [folder / file for file in sorted(files)]
    if benchmark_of(pattern):
        choose(pattern, catalogue(), "instance")  # its error suggests the nearest name
    raise InputError(f"no instance or file matches {pattern!r}")
