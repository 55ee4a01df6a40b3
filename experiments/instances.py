"""The instances that a config names."""

from pathlib import Path

from crossdock.errors import InputError
from crossdock.experiments.config import Config
from crossdock.experiments.task import Source
from crossdock.io.datasets import catalogue
from crossdock.io.instances import read, read_published
from crossdock.io.patterns import matches, published_matches, unfolded
from crossdock.problems.base import Problem
from crossdock.problems.generators import generate


class Instances:
    """Resolves names and patterns. Paths count from the config's folder."""

    def __init__(self, config: Config, folder: Path) -> None:
        self._folder = folder
        self._loaded: dict[str | Path, tuple[Problem, Source]] = {}
        self._by_name: dict[str, Problem] = {}
        wanted = [
            name
            for group in config.runs
            for pattern in unfolded(group.instances)
            for name in published_matches(pattern)
        ]
        present = any(path.is_file() for name in wanted for path in catalogue()[name].paths)
        self.lookalikes = config.lookalikes and bool(wanted) and not present

    def matching(self, patterns: list[str]) -> list[tuple[Problem, Source]]:
        found = matches(patterns, self._folder)
        for item in found:
            if item not in self._loaded:
                self._load(item)
        # A pattern may match both files of a pair.
        return list({(self._loaded[item][0].name): self._loaded[item] for item in found}.values())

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
