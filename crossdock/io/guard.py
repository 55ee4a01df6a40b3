"""The one guard of every command and writer: an input is never replaced, and other work only with `--force`."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from crossdock.errors import InputError

Loss = Callable[[Path], str]
"""Says what a writer would destroy in a file that exists, as in "has other sheets". It is empty if nothing is lost."""

NO_PLAN = "would be replaced by a result that has no plan"
"""The loss that such a result is to any file but one of its own kind."""
_WRITE_BITS = 0o222

_inputs: set[str] = set()
"""The real paths of the files that this process has read."""
_kinds: dict[tuple[int, ...], str] = {}
"""By their stamps, the files that a successor may replace although they have been read, and its kind."""


def note_input(path: str | Path) -> None:
    """Keep the file at `path` from being replaced."""
    _inputs.add(os.path.realpath(path))


def allow_successor(path: Path, kind: str) -> None:
    """Let a file of this `kind` replace the one at `path`, as long as nobody edits that."""
    _kinds[_stamp(path)] = kind


def forget_inputs() -> None:
    """Begin a new command, to which the files of earlier ones are nothing special."""
    _inputs.clear()
    _kinds.clear()


def check(paths: Iterable[Path], force: bool = False, kind: str = "", loss: Loss | None = None) -> None:
    """Raise an `InputError` unless all of these files may be written.

    Args:
        paths: The files.
        force: Whether the user has asked to replace them, whatever they hold. An input is refused even so.
        kind: What is to be written, such as "plan".
        loss: The writer's own reason to keep a file.
    """
    inputs = {_stamp(path) for path in list(_inputs)}
    for path in paths:
        folder = next(parent for parent in path.absolute().parents if _stamp(parent))
        if not (folder.is_dir() and os.access(folder, os.W_OK)):
            raise InputError(f"{path}: cannot be written: {folder} is no folder that can be written in")
        stamp = _stamp(path)
        if not stamp:
            continue
        if not path.is_file():
            raise InputError(f"{path}: cannot be written: it is a folder or a device")
        if stamp in inputs and _kinds.get(stamp) != kind:
            raise InputError(f"{path}: is an input of this run, and would be overwritten")
        if force:
            continue
        if not (path.stat().st_mode & _WRITE_BITS and os.access(path, os.W_OK)):
            raise InputError(f"{path}: is read-only; choose another name, or replace it with --force")
        if loss and (cause := loss(path)):
            raise InputError(f"{path}: {cause}; choose another name, or replace it with --force")


@contextmanager
def guarded(paths: Iterable[Path], force: bool, kind: str, loss: Loss | None = None) -> Iterator[None]:
    """The context in which a writer writes `paths`, after a `check` with its `force`, `kind` and `loss`.

    A program may read back what it has written, and then write the same kind of file there again.
    """
    paths = list(paths)
    check(paths, force, kind, loss)
    yield
    for path in paths:
        allow_successor(path, kind)


def _stamp(path: str | Path) -> tuple[int, ...]:
    """What is equal for all names of a file, through links and letter case. It is empty if there is no such file."""
    try:
        status = Path(path).stat()
    except (OSError, ValueError):
        return ()
    return status.st_dev, status.st_ino, status.st_mtime_ns
