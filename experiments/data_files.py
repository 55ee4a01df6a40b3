"""The files that a run's scripts read: how its record lists them, and whether they have changed since."""

import os
from collections.abc import Callable, Collection, Sequence
from pathlib import Path

from pydantic import BaseModel

from crossdock.io.files import is_file
from crossdock.scripts.reads import Digests, content_digest
from crossdock.scripts.script import Script


class DataFile(BaseModel):
    """An entry of a record's `files`."""

    path: str
    """As the script spelt it."""
    from_script: str
    """The same from the script's folder, which finds it once the two have been moved or copied."""
    digest: str | None
    """Of its content, or None if the script did not find it."""


def listed(read: Digests, scripts: Collection[Script]) -> list[dict[str, object]]:
    """The files that these `scripts` have `read`, but for their own text, in which comments do not count."""
    own = {os.path.realpath(source.path) for script in scripts for source in script.sources.values()}
    return [
        DataFile(path=path, from_script=_seen_from(_folder(scripts), path), digest=content).model_dump()
        for path, content in sorted(read.items())
        if os.path.realpath(path) not in own
    ]


def changes(files: Sequence[DataFile], scripts: Collection[Script], digest_of: Callable[[Path], str | None]) -> Digests:
    """Those of a run's `files` that its `scripts` would now find otherwise, each with what `digest_of` now gives."""
    changed: Digests = {}
    for file in files:
        # A path does not show whether the script made it from its own place, so the file must agree in both.
        places = [Path(file.path), _folder(scripts) / file.from_script]
        present: list[str | None] = [content for content in map(digest_of, places) if content is not None]
        for content in present or [None]:
            if content != file.digest:
                changed[file.from_script] = content
    return changed


def differing_here(files: Sequence[DataFile]) -> list[str]:
    """Those of a run's `files` from the working folder of another machine that this machine has with other content."""
    relative = [file for file in files if not Path(file.path).is_absolute() and is_file(Path(file.path))]
    return [file.path for file in relative if content_digest(Path(file.path)) != file.digest]


def _folder(scripts: Collection[Script]) -> Path:
    """That of the first. All of a run's scripts are named from the folder of its config, and move with it."""
    first = next(iter(scripts))
    return Path(first.sources[first.main].path).parent.resolve()


def _seen_from(folder: Path, path: str) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # it is on another drive
        return path
