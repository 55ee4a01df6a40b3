"""An experiment's folder: `runs.jsonl`, which only grows, and `experiment.json`, which says which runs count."""

import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from types import MappingProxyType
from typing import Any

from filelock import FileLock, Timeout
from pydantic import BaseModel, ConfigDict, Field
from pyomo.common.gc_manager import PauseGC

from crossdock.errors import InputError, at
from crossdock.experiments import task
from crossdock.experiments.task import Record
from crossdock.io.files import read_text, write_text
from crossdock.io.results import check_result
from crossdock.io.versioned import dump_json, parse_json, validate

FORMAT = "crossdock/experiment"
VERSION = 1


class SavedPart(BaseModel):
    group: str
    solver: str | None
    definition: str
    keys: list[str]


class Manifest(BaseModel):
    name: str
    description: str
    report: str
    parts: list[SavedPart]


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
    start: str | dict[str, Any] | None
    inequalities: list[str]
    parameters: dict[str, Any]
    defaults: dict[str, object] = {}
    is_bound: bool = False
    code: str = ""
    scripts: list[str] = []
    versions: dict[str, str]
    machine: str
    commit: str | None = None
    result: dict[str, Any] | None = None
    error: str = ""
    declined: str = ""


class Store:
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

    def records(self) -> Mapping[str, Record]:
        """The latest record of each run."""
        try:
            data = self._runs.read_bytes() if self._runs.exists() else b""
        except OSError as error:
            raise InputError(f"{self._runs}: cannot be read: {error.strerror}") from None
        with at(self._runs):
            return _parsed(data)

    def append(self, record: Record) -> None:
        line = json.dumps(record, separators=(",", ":"), default=_plain).encode() + b"\n"
        try:
            with self._runs.open("a+b") as file:
                if file.tell():
                    file.seek(-1, os.SEEK_END)
                    line = line if file.read(1) == b"\n" else b"\n" + line
                file.write(line)
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise InputError(f"{self._runs}: cannot be written: {error.strerror}") from None

    def manifest(self) -> Manifest | None:
        if not self._manifest.exists():
            return None
        with at(self._manifest):
            return validate(parse_json(read_text(self._manifest)), Manifest, FORMAT, VERSION)

    def save_manifest(self, manifest: Manifest) -> None:
        write_text(self._manifest, dump_json({"format": FORMAT, "version": VERSION, **manifest.model_dump()}))


def _plain(value: Any) -> object:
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
                if "result" in record or not (run.error or run.declined):
                    check_result(run.result or {})
            found[run.key] = record
    return MappingProxyType(found)
