"""The files that a user's script reads, as Python's audit events tell them.

They are inputs that no writer may replace, and a saved run holds only while they stay the same.
"""

import hashlib
import os
import site
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache
from importlib.util import source_from_cache
from pathlib import Path
from types import FrameType

from crossdock.faults import SCRIPT_PACKAGE
from crossdock.fingerprint import digest
from crossdock.io import files, guard

Digests = dict[str, str | None]
"""The `content_digest` of each file, by its path as the script spelt it."""

_PLACE_OF_THE_PATH = {
    "open": 0,
    "sqlite3.connect": 0,
    "ctypes.dlopen": 0,
    "os.listdir": 0,
    "os.scandir": 0,
    "import": 1,
}
"""The events at which a file or a folder is read, and which of an event's arguments names it."""
_PLACE_OF_THE_COMMAND = {"subprocess.Popen": 1, "os.system": 0}
"""The events at which a program starts. It counts as reading the files that its command line names."""
_EVENTS = frozenset({*_PLACE_OF_THE_PATH, *_PLACE_OF_THE_COMMAND})
_IMPORTER = "crossdock.scripts.importing"
"""Each `import` in a script passes through this module of ours."""
_NUMBA_CACHES = (".nbi", ".nbc")
_OUR_FOLDERS = ("crossdock", "experiments", "formulations", "heuristics", "relaxations")
_SYSTEM_FOLDERS = ("/proc", "/sys", "/dev", "/etc")


@dataclass
class _Run:
    """What the scripts of one run have done so far."""

    remembered: Digests
    """Where it notes what modules read that outlast it."""
    read: Digests = field(default_factory=dict)
    """The files as they were when they were first read."""
    made: set[str] = field(default_factory=set)
    """The real paths of the files that the run has written anew. What it reads from those is its own."""


_runs: list[_Run] = []
"""Those that are being watched."""
_remembered: Digests = {}
"""What modules have read that outlast a run. They need not read it again, so it counts for each later run too."""


@cache
def listen() -> None:
    """From now on, hear what scripts read. It cannot be undone, and slows the building of a model by a sixth."""
    _library_folders()
    sys.addaudithook(_hear)


@contextmanager
def watching(alone: bool = False) -> Iterator[Digests]:
    """A context for one run. At its end, the dict that it gave has the files that scripts read or did not find.

    If it is `alone`, it shares nothing with the process's other runs, which may be those of another study.
    """
    run = _Run({} if alone else _remembered)
    found: Digests = {}
    _runs.append(run)
    try:
        yield found
    finally:
        _runs.pop()
    for path, content in (run.read | run.remembered).items():
        was_scratch = content is not None and not files.exists(Path(path))
        if not was_scratch:
            found[path] = content


def content_digest(path: Path) -> str | None:
    """A digest of the file at `path`, or of the names in a folder. None if neither can be read there."""
    with suppress(OSError, ValueError):
        if path.is_dir():
            return digest(sorted(member.name for member in path.iterdir()))
        if path.is_file():
            with path.open("rb") as file:
                return digest(hashlib.file_digest(file, "sha256").hexdigest())
    return None


def _hear(event: str, arguments: tuple[object, ...]) -> None:
    if event not in _EVENTS:
        return
    helpers = _frames_above_a_script(sys._getframe().f_back)
    if helpers is None:
        return
    is_an_import = any(_module_of(frame).startswith("importlib") for frame in helpers)
    if is_an_import and event == "os.listdir":  # Python looks through every folder of its path
        return
    is_remembered = is_an_import or not all(map(_is_library, {frame.f_code.co_filename for frame in helpers}))
    flags = arguments[2] if event == "open" else os.O_RDONLY
    for path in _paths(event, arguments):
        if isinstance(flags, int) and not (_is_library(path) or path.endswith(_NUMBA_CACHES)):
            _note(path, flags, is_remembered)


def _note(path: str, flags: int, is_remembered: bool) -> None:
    """Note that a script opens `path` with these `flags` of `os.open`."""
    is_made_anew = flags & (os.O_TRUNC | os.O_EXCL)
    if not (is_made_anew or flags & os.O_WRONLY):
        guard.note_input(path)
    for run in _runs:
        if is_made_anew:
            run.made.add(os.path.realpath(path))
        elif not (flags & os.O_WRONLY or path in run.read or os.path.realpath(path) in run.made):
            run.read[path] = content_digest(Path(path))
            if is_remembered:
                run.remembered.setdefault(path, run.read[path])


def _frames_above_a_script(frame: FrameType | None) -> list[FrameType] | None:
    """The calls from a script down to `frame`. None if it is our own code that reads, such as a solver's answer."""
    helpers: list[FrameType] = []
    while frame is not None:
        module = _module_of(frame)
        if module.startswith(SCRIPT_PACKAGE) or module == files.__name__:
            return helpers
        if module.startswith("crossdock.") and module != _IMPORTER:
            return None
        helpers.append(frame)
        frame = frame.f_back
    return helpers if _runs else None  # a thread that the run has started


def _module_of(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__"))


def _paths(event: str, arguments: tuple[object, ...]) -> list[str]:
    """The files that an `event` names."""
    if event in _PLACE_OF_THE_COMMAND:
        command = arguments[_PLACE_OF_THE_COMMAND[event]]
        parts = [_as_text(part) for part in (command if isinstance(command, list | tuple) else [command])]
        words = [word for part in parts for word in (part, *part.split())]  # a shell is given one long text
        return [word for word in words if files.is_file(Path(word))]
    path = _as_text(arguments[_PLACE_OF_THE_PATH[event]])
    if event in ("os.listdir", "os.scandir") and arguments[0] is None:
        path = os.curdir
    with suppress(ValueError):  # it is not a module's bytecode
        path = source_from_cache(path) if path.endswith(".pyc") else path
    return [path] if path and "\0" not in path else []


def _as_text(name: object) -> str:
    """Empty for what is no name, such as the number of an open file."""
    return os.fsdecode(name) if isinstance(name, str | bytes | os.PathLike) else ""


def _is_library(path: str) -> bool:
    """Whether `path` belongs to Python, to an installed package, to crossdock or to the system."""
    return path.startswith("<") or os.path.realpath(path).startswith(_library_folders())


@cache
def _library_folders() -> tuple[str, ...]:
    ours = [Path(__file__).parents[2] / name for name in _OUR_FOLDERS]
    packages = [*site.getsitepackages(), site.getusersitepackages()]
    folders: list[str | Path] = [sysconfig.get_path("stdlib"), *packages, *ours, *_SYSTEM_FOLDERS]
    return tuple(os.path.realpath(folder) + os.sep for folder in folders)
