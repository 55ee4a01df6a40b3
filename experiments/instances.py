"""The instances that a config names."""

import glob
from fnmatch import fnmatchcase
from pathlib import Path

from crossdock.errors import InputError, choose
from crossdock.experiments.config import Config
from crossdock.experiments.task import Source
from crossdock.io.datasets import catalogue
from crossdock.io.files import as_path
from crossdock.io.instances import GENERATED_NAME, read, read_published
from crossdock.problems.doors.generator import generate
from crossdock.problems.doors.problem import DoorProblem


class Instances:
    """Resolves names and patterns. Paths count from the config's folder."""

    def __init__(self, config: Config, folder: Path) -> None:
        self._folder = folder
        self._loaded: dict[str | Path, tuple[DoorProblem, Source]] = {}
        wanted = [name for group in config.runs for pattern in group.instances for name in _published(pattern)]
        present = any(catalogue()[name].path.is_file() for name in wanted)
        self.lookalikes = config.lookalikes and bool(wanted) and not present

    def matching(self, patterns: list[str]) -> list[tuple[DoorProblem, Source]]:
        found = dict.fromkeys(item for pattern in patterns for item in self._expand(pattern))
        for item in found:
            if item not in self._loaded:
                self._load(item)
        return [self._loaded[item] for item in found]

    def _expand(self, pattern: str) -> list[str] | list[Path]:
        if names := _published(pattern):
            return names
        if GENERATED_NAME.fullmatch(pattern):
            return [pattern]
        path = self._folder / as_path(pattern)
        if path.is_file():
            return [path]
        matches = glob.glob(str(as_path(pattern)), root_dir=self._folder)  # noqa: PTH207
        if matches:
            return [self._folder / match for match in sorted(matches)]
        if pattern.lower().startswith("set"):
            choose(pattern, catalogue(), "instance")
        raise InputError(f"no instance or file matches {pattern!r}")

    def _load(self, item: str | Path) -> None:
        loaded: tuple[DoorProblem, Source]
        if isinstance(item, Path):
            loaded = read(item), "file"
        elif item not in catalogue():
            loaded = read(item), "generated"
        elif self.lookalikes:
            loaded = generate(item.split("_")[1]), "generated"
        else:
            loaded = read_published(item), "published"
        if any(other.name == loaded[0].name and other != loaded[0] for other, _ in self._loaded.values()):
            raise InputError(f"two different instances are both named {loaded[0].name!r}")
        self._loaded[item] = loaded


def _published(pattern: str) -> list[str]:
    if not pattern.lower().startswith("set"):
        return []
    return [name for name in catalogue() if fnmatchcase(name.lower(), pattern.lower())]
