"""The instances that a config names."""

from pathlib import Path

from crossdock.errors import InputError, at
from crossdock.experiments.config import Config
from crossdock.experiments.task import Source
from crossdock.generating import generate
from crossdock.io.datasets import catalogue
from crossdock.io.instances import GENERATED_NAME, changed, read, read_published
from crossdock.io.patterns import matches, published_matches, unfolded
from crossdock.problems.base import Problem


class Instances:
    """Reads each instance of a `config` once. Paths count from `folder`."""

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
        is_any_present = any(path.is_file() for name in wanted for path in catalogue()[name].paths)
        self.lookalikes = config.lookalikes and bool(wanted) and not is_any_present
        """Whether generated instances stand in for the published ones. The two are never mixed."""
        self.how_to_get_them = catalogue()[wanted[0]].how_to_get_it if self.lookalikes else ""
        """If they do, a sentence on how a user gets the published ones."""
        for group in config.runs:  # now, so that none passes for a file that a script reads
            with at(f"group {group.name}"):
                self.matching(group.instances)

    def matching(self, patterns: list[str]) -> list[tuple[Problem, Source]]:
        """The instances that these names, paths and `patterns` stand for, each with where it is from.

        Raises:
            InputError: One cannot be read, or two different ones have the same name.
        """
        by_name = {}  # a pattern may match both files of a pair
        for item in matches(patterns, self._folder):
            if item not in self._loaded:
                self._loaded[item] = self._load(item)
            problem, source = self._loaded[item]
            by_name[problem.name] = problem, source
        return list(by_name.values())

    def portable(self, patterns: list[str]) -> list[str | Problem]:
        """What the `patterns` stand for: a name where that means the same on any machine, and else the instance."""
        return [
            problem if source == "file" or (self.lookalikes and not _has_its_own_name(problem)) else problem.name
            for problem, source in self.matching(patterns)
        ]

    def lookalikes_of_the_published(self) -> frozenset[str]:
        """The digests of the instances that would stand in for the published ones that have been read."""
        names = [str(item) for item, (_, source) in self._loaded.items() if source == "published"]
        return frozenset(_lookalike(name).digest for name in names)

    def _load(self, item: str | Path) -> tuple[Problem, Source]:
        problem, source = self._read(item)
        namesake = self._by_name.setdefault(problem.name, problem)
        if namesake != problem:
            raise InputError(f"two different instances are both named {problem.name!r}")
        return problem, source

    def _read(self, item: str | Path) -> tuple[Problem, Source]:
        if isinstance(item, Path):
            return read(item), "file"
        if item not in catalogue():
            return read(item), "generated"
        if self.lookalikes:
            return _lookalike(item), "generated"
        return read_published(catalogue()[item]), "published"


def _lookalike(name: str) -> Problem:
    entry = catalogue()[name]
    return changed(generate(*entry.size), entry.keywords)


def _has_its_own_name(lookalike: Problem) -> bool:
    """Whether its name gives it again. One that stands for a file with another objective is not what it is called."""
    return GENERATED_NAME.fullmatch(lookalike.name) is not None and read(lookalike.name) == lookalike
