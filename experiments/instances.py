"""The instances that a config names."""

import glob
import math
import re
from collections.abc import Iterator
from fnmatch import fnmatchcase
from itertools import product
from pathlib import Path

from crossdock.errors import InputError, choose
from crossdock.experiments.config import MAX_RUNS, Config
from crossdock.experiments.task import Source
from crossdock.io.datasets import catalogue, looks_published
from crossdock.io.files import as_path, is_file
from crossdock.io.instances import GENERATED_NAME, read, read_published
from crossdock.problems.base import Problem
from crossdock.problems.generators import generate


class Instances:
    """Resolves names and patterns. Paths count from the config's folder."""

    def __init__(self, config: Config, folder: Path) -> None:
        self._folder = folder
        self._loaded: dict[str | Path, tuple[Problem, Source]] = {}
        self._by_name: dict[str, Problem] = {}
        wanted = [
            name for group in config.runs for pattern in _unfolded(group.instances) for name in _published(pattern)
        ]
        present = any(path.is_file() for name in wanted for path in catalogue()[name].paths)
        self.lookalikes = config.lookalikes and bool(wanted) and not present

    def matching(self, patterns: list[str]) -> list[tuple[Problem, Source]]:
        found = dict.fromkeys(item for pattern in _unfolded(patterns) for item in self._expand(pattern))
        for item in found:
            if item not in self._loaded:
                self._load(item)
        # A pattern may match both files of a pair.
        return list({(self._loaded[item][0].name): self._loaded[item] for item in found}.values())

    def _expand(self, pattern: str) -> list[str] | list[Path]:
        if names := _published(pattern):
            return names
        if GENERATED_NAME.fullmatch(pattern):
            return [pattern]
        path = self._folder / as_path(pattern)
        if is_file(path):
            return [path]
        matches = glob.glob(str(as_path(pattern)), root_dir=self._folder)  # noqa: PTH207
        if matches:
            return [self._folder / match for match in sorted(matches)]
        if looks_published(pattern):
            choose(pattern, catalogue(), "instance")
        raise InputError(f"no instance or file matches {pattern!r}")

    def _load(self, item: str | Path) -> None:
        loaded: tuple[Problem, Source]
        if isinstance(item, Path):
            loaded = read(item), "file"
        elif item not in catalogue():
            loaded = read(item), "generated"
        elif self.lookalikes:
            loaded = generate(*catalogue()[item].size), "generated"
        else:
            loaded = read_published(item), "published"
        if self._by_name.setdefault(loaded[0].name, loaded[0]) != loaded[0]:
            raise InputError(f"two different instances are both named {loaded[0].name!r}")
        self._loaded[item] = loaded


def _unfolded(patterns: list[str]) -> Iterator[str]:
    """`Gen_{8,9}x4S5` stands for two names."""
    for pattern in patterns:
        pieces = re.split(r"\{([^{}]*,[^{}]*)\}", pattern)
        choices = [piece.split(",") if place % 2 else [piece] for place, piece in enumerate(pieces)]
        if math.prod(map(len, choices)) > MAX_RUNS:
            raise InputError(f"{pattern[:60]!r} stands for more than {MAX_RUNS:,} instances")
        yield from map("".join, product(*choices))


def _published(pattern: str) -> list[str]:
    if not looks_published(pattern):
        return []
    return [name for name in catalogue() if fnmatchcase(name.lower(), pattern.lower())]
