"""An experiment's folder: `runs.jsonl`, which only grows, and `experiment.json`, which says which runs count."""

import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from types import MappingProxyType

from filelock import FileLock, Timeout
from pydantic import BaseModel, ConfigDict, Field
from pyomo.common.gc_manager import PauseGC

from crossdock.errors import InputError, at
from crossdock.experiments import task
from crossdock.experiments.data_files import DataFile
from crossdock.experiments.task import Record
from crossdock.io import guard
from crossdock.io.files import exists, read_text, write_text
from crossdock.io.results import check_result
from crossdock.io.versioned import dump_json, parse_json, validate
from crossdock.kind import kind_named

FORMAT = "crossdock/experiment"
VERSION = 1


class SavedPart(BaseModel):
    """The runs of one group on one solver."""

    group: str
    """The name of the `[[runs]]` table."""
    solver: str | None
    """None for the methods that use no solver."""
    definition: str
    """A digest of the group and its instances at the time."""
    keys: list[str]
    """Those of its runs, whether they are done or not."""
    predecessors: dict[str, str] = {}
    """By the key of a run, that of an outdated one which stays in the report until the run has a result."""

    def reported(self, records: Mapping[str, Record]) -> list[Record]:
        """Those of a folder's `records` that the report has for this part."""
        keys = []
        for key in self.keys:
            if key in self.predecessors and "result" not in records.get(key, {}):
                keys.append(self.predecessors[key])
            keys.append(key)
        return [records[key] for key in keys if key in records]


class Manifest(BaseModel):
    """What `experiment.json` holds: all that a report needs besides the records."""

    name: str
    """The report's title."""
    description: str
    """Its first paragraph."""
    report: str
    """One of `REPORTS`, or `FILE.py:NAME` with the path counted from the folder."""
    parts: list[SavedPart]
    """The runs that count."""


class _Run(BaseModel):
    """What the reports rely on. A record may hold more."""

    model_config = ConfigDict(strict=True)

    key: str
    instance: str
    problem: str = "doors"
    source: str
    shape: list[int] = Field(min_length=2)
    method: str
    solver: str | None
    seed: int
    threads: int
    stop: dict[str, float]
    start: str | dict[str, object] | None
    inequalities: list[str]
    parameters: dict[str, object]
    defaults: dict[str, object] = {}
    is_bound: bool = False
    code: str = ""
    scripts: list[str] = []
    target_is: str = ""
    dock_shape: str = ""
    variants: list[str] = []
    variant_parameters: dict[str, object] = {}
    files: list[DataFile] = []
    versions: dict[str, str]
    machine: str
    commit: str | None = None
    result: dict[str, object] | None = None
    error: str = ""
    declined: str = ""


class Store:
    """The saved runs in a `folder`. A file that cannot be read or written raises an `InputError`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._runs = folder / "runs.jsonl"
        self._manifest = folder / "experiment.json"

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keep a second run out of the folder."""
        lock = FileLock(self.folder / ".lock", timeout=0)
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            lock.acquire()
        except Timeout:
            raise InputError(f"{self.folder}: another run is using this folder") from None
        except OSError as error:
            raise InputError(f"{self.folder}: cannot be written: {error.strerror}") from None
        try:
            yield
        finally:
            lock.release()

    def check(self, force: bool) -> None:
        """Raise an `InputError` if the runs cannot be saved here, or only with a `force` that is not given."""
        guard.check([self._manifest, self._runs], force, FORMAT, self._foreign_lines)

    def _foreign_lines(self, path: Path) -> str:
        is_foreign = path == self._runs and path.stat().st_size and not exists(self._manifest) and not self.records()
        return "was not written by crossdock" if is_foreign else ""

    def records(self) -> Mapping[str, Record]:
        """The latest record of each run, by its key."""
        try:
            data = self._runs.read_bytes() if self._runs.exists() else b""
        except OSError as error:
            raise InputError(f"{self._runs}: cannot be read: {error.strerror}") from None
        with at(self._runs):
            return _parsed(data)

    def append(self, record: Record) -> None:
        """Save `record`, so that it outlasts a crash that comes right after."""
        line = json.dumps(record, separators=(",", ":"), default=_plain).encode() + b"\n"
        try:
            with self._runs.open("a+b") as file:
                if file.tell():
                    file.seek(-1, os.SEEK_END)
                    if file.read(1) != b"\n":  # a crash has cut the last line short
                        line = b"\n" + line
                file.write(line)
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise InputError(f"{self._runs}: cannot be written: {error.strerror}") from None

    def manifest(self) -> Manifest | None:
        """What `experiment.json` says, or None if no experiment has run in the folder."""
        if not self._manifest.exists():
            return None
        with at(self._manifest):
            manifest = validate(parse_json(read_text(self._manifest)), Manifest, FORMAT, VERSION)
        guard.allow_successor(self._manifest, FORMAT)
        return manifest

    def save_manifest(self, manifest: Manifest) -> None:
        """Replace `experiment.json` with this `manifest`. Call `check` first."""
        content = manifest.model_dump(exclude_defaults=True)
        write_text(self._manifest, dump_json({"format": FORMAT, "version": VERSION, **content}))


def _plain(value: object) -> object:
    """A method's details may hold NumPy numbers."""
    return value.tolist() if hasattr(value, "tolist") else str(value)


@lru_cache(maxsize=1)  # resuming reads the file three times
def _parsed(data: bytes) -> Mapping[str, Record]:
    found: dict[str, Record] = {}
    with PauseGC():
        for number, line in enumerate(data.splitlines(), 1):
            try:
                record = json.loads(line)
            except (ValueError, RecursionError):
                continue  # cut short by a crash or a full disk; its run is done again
            with at(f"line {number}"):
                run = validate(record if isinstance(record, dict) else {}, _Run, task.FORMAT, task.VERSION)
                kind_named(run.problem)  # it refuses a kind from a later release
                if "result" in record or not (run.error or run.declined):
                    check_result(run.result or {})
            found[run.key] = record
    return MappingProxyType(found)
