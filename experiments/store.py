"""An experiment's folder: `runs.jsonl`, which only grows, and `experiment.json`, which says which runs count."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout
from pydantic import BaseModel, ConfigDict

from crossdock.errors import InputError, at
from crossdock.experiments import task
from crossdock.experiments.task import Record
from crossdock.io.files import read_text, write_text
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


class _Line(BaseModel):
    model_config = ConfigDict(extra="allow")

    key: str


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

    def records(self) -> dict[str, Record]:
        """The latest record of each run."""
        found: dict[str, Record] = {}
        lines = self._runs.read_bytes().splitlines() if self._runs.exists() else []
        for number, line in enumerate(lines, 1):
            try:
                record = json.loads(line)
            except ValueError:
                continue  # cut short by a crash or a full disk; its run is done again
            with at(f"{self._runs}: line {number}"):
                found[validate(record if isinstance(record, dict) else {}, _Line, task.FORMAT, task.VERSION).key] = (
                    record
                )
        return found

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
