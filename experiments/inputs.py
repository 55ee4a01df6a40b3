"""The folder `inputs/` of an experiment, with all that it takes to repeat the runs on another machine."""

import os
import re
import tomllib
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path, PurePosixPath

import tomli_w

from crossdock.experiments.config import FORMAT, VERSION, Config, Group
from crossdock.experiments.instances import Instances
from crossdock.experiments.named_files import scripts_of
from crossdock.experiments.report_files import ReportFiles
from crossdock.experiments.requirements import pinned
from crossdock.fingerprint import digest
from crossdock.io.files import as_path, is_file, read_bytes, replacing
from crossdock.io.instances import as_json
from crossdock.io.versioned import validate
from crossdock.problems.base import JsonValue, Problem
from crossdock.scripts.references import is_reference, split
from crossdock.scripts.script import Script

FOLDER, CONFIG, REQUIREMENTS = "inputs", "config.toml", "requirements.txt"

_MOST_BYTES = 100_000_000
"""A larger file that a script has read is not carried."""
_DIGEST_LETTERS = 6
_UNSAFE = re.compile(r"[^\w+-]", re.ASCII)
"""What a file's name does without, whatever its instance is called."""


class Inputs:
    """A config as it is run, with its files as they were when it was checked.

    A file keeps its path from the config's folder. One from outside that folder goes under `elsewhere/`, and an
    instance that is neither published nor generated under `instances/`. The carried config names them there.

    Args:
        config: With any instances and time limit of the command line.
        home: The folder from which its paths count.
        instances: It has read the config's instances.
        solvers: Those of the command line.
    """

    def __init__(self, config: Config, home: Path, instances: Instances, solvers: Sequence[str]) -> None:
        self._home = home
        self._files: dict[str, bytes] = {}
        self._libraries: set[str] = set()
        self._script_folders: dict[Path, PurePosixPath] = {}
        """Where the folder of each script goes."""
        changes: dict[str, object] = {"runs": [self._carried_group(group, instances) for group in config.runs]}
        if solvers:
            changes["solvers"] = list(solvers)
        if is_reference(config.report):
            file, name = split(config.report)
            changes["report"] = f"{self._carry_script(file, Script.read(home / as_path(file)))}:{name}"
        self._config = config.model_copy(update=changes | {"lookalikes": False})  # it names the instances themselves

    def carry_data(self, paths: Iterable[str]) -> None:
        """Take along the files at these `paths`, as a script has spelt them, if they are the study's own.

        A hidden file may be private, and stays behind. So does one outside the working folder, the config's and the
        scripts'. A path does not show from which of those a script has counted it, so the file goes to each.
        """
        for path in map(Path, paths):
            if not is_file(path) or path.stat().st_size > _MOST_BYTES:
                continue
            top = self._home if path.is_absolute() else Path()
            for base, place in [(top, PurePosixPath()), *self._script_folders.items()]:
                inner = _within(base, path)
                if inner and not any(part.startswith(".") for part in PurePosixPath(inner).parts):
                    self._files.setdefault((place / inner).as_posix(), path.read_bytes())

    def save(self, out: Path, groups: Collection[str], has_new_runs: bool, force: bool) -> None:
        """Write it all into the folder of an experiment.

        Args:
            out: That folder.
            groups: The names of those that are run now. Any other stays as an earlier run has left it, if one has.
            has_new_runs: Whether any run is made with today's libraries. If none is, the pinned versions stay.
            force: Whether to replace a file that crossdock did not write, or that has been edited since.

        Raises:
            InputError: A file would be lost, or cannot be written.
        """
        folder = out / FOLDER
        if _within(folder, self._home / CONFIG):  # it is run from there
            return
        config = self._with_the_earlier(folder / CONFIG, groups)
        text = tomli_w.dumps(
            {"format": FORMAT, "version": VERSION} | config.model_dump(exclude_unset=True, exclude_none=True)
        )
        has_pins = is_file(folder / REQUIREMENTS) and not has_new_runs
        pins = (folder / REQUIREMENTS).read_bytes() if has_pins else pinned(self._libraries, text).encode()
        files = self._files | {CONFIG: text.encode(), REQUIREMENTS: pins}
        writers = {name: partial(_write, content) for name, content in files.items()}
        has_earlier_groups = any(group.name not in groups for group in config.runs)
        ReportFiles(folder, passing=["**/*"]).replace(writers, force, keep=has_earlier_groups)

    def _with_the_earlier(self, path: Path, groups: Collection[str]) -> Config:
        """A folder gathers the runs of other groups and solvers, and so must its config."""
        config, earlier = self._config, None
        with suppress(OSError, ValueError):  # not by `load`, after which the guard would keep it as an input
            earlier = validate(tomllib.loads(path.read_text(encoding="utf-8")), Config, FORMAT, VERSION)
        kept = {group.name: group for group in earlier.runs} if earlier else {}
        runs = [group if group.name in groups else kept.get(group.name) for group in config.runs]
        config = config.model_copy(update={"runs": list(filter(None, runs))})
        if earlier and earlier.solvers != config.solvers:
            return config.model_copy(update={"solvers": list(dict.fromkeys([*earlier.solvers, *config.solvers]))})
        return config

    def _carried_group(self, group: Group, instances: Instances) -> Group:
        places = {file: self._carry_script(file, script) for file, script in scripts_of(group, self._home).items()}
        values = _renamed(group.model_dump(exclude_unset=True), places)
        values["instances"] = [
            self._carry_instance(item) if isinstance(item, Problem) else item
            for item in instances.portable(group.instances)
        ]
        if "start" in values:
            values["start"] = [self._carry_plan(start) for start in values["start"]]
        return Group.model_validate(values)

    def _place(self, file: str) -> str:
        """Where a `file` that the config names goes."""
        path = self._home / as_path(file)
        return (
            _within(self._home, path) or f"elsewhere/{digest(str(as_path(file).parent))[:_DIGEST_LETTERS]}/{path.name}"
        )

    def _carry_script(self, file: str, script: Script) -> str:
        """Returns what the carried config calls the `file`. That stays as it was if it can, since runs go by it."""
        place = self._place(file)
        folder = Path(script.sources[script.main].path).parent
        self._script_folders[folder] = PurePosixPath(place).parent
        for source in script.sources.values():
            beside = Path(source.path).relative_to(folder).as_posix()
            self._files[(PurePosixPath(place).parent / beside).as_posix()] = source.text.encode()
        self._libraries |= script.libraries
        return file if PurePosixPath(file) == PurePosixPath(place) else place

    def _carry_instance(self, problem: Problem) -> str:
        place = f"instances/{_UNSAFE.sub('_', problem.name)}-{problem.digest[:_DIGEST_LETTERS]}.json"
        self._files[place] = as_json(problem).encode()
        return place

    def _carry_plan(self, start: str) -> str:
        if is_reference(start) or not Path(start).suffix:
            return start
        self._files[self._place(start)] = read_bytes(self._home / as_path(start))
        return self._place(start)


def _within(folder: Path, path: Path) -> str | None:
    """The `path` from a `folder`, or None if it leads out of that."""
    whole, base = Path(os.path.abspath(path)), Path(os.path.abspath(folder))  # noqa: PTH100  # a link stays where it is
    return whole.relative_to(base).as_posix() if whole.is_relative_to(base) else None


def _renamed(value: JsonValue, places: dict[str, str]) -> JsonValue:
    """A `value` of a config, in which each script that is a key of `places` has its new path."""
    if isinstance(value, dict):
        return {key: _renamed(item, places) for key, item in value.items()}
    if isinstance(value, list):
        return [_renamed(item, places) for item in value]
    if isinstance(value, str):
        for file, place in places.items():
            if re.match(rf"\s*(lp:)?{re.escape(file)}(:|\(|\s*$)", value, re.IGNORECASE):
                return value.replace(file, place, 1)
    return value


def _write(content: bytes, path: Path) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(content)
