"""`FILE.py:NAME`: the one way in which text names something in a user's file."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from types import ModuleType
from typing import NamedTuple

from crossdock.errors import InputError, at, choose
from crossdock.faults import SCRIPT_PACKAGE
from crossdock.io.files import as_path
from crossdock.scripts.importing import run_script
from crossdock.scripts.script import Script

_NAMES_A_PYTHON_FILE = re.compile(r"\.py(:[^/\\]*)?$", re.IGNORECASE)


class _Carried(NamedTuple):
    """The files that came with a run, by their spelling in the references."""

    scripts: Mapping[str, Script]
    """The text of each."""
    modules: dict[str, ModuleType]
    """Those that have been run already."""


_CARRIED: ContextVar[_Carried | None] = ContextVar("carried", default=None)
_TRUSTED: ContextVar[bool] = ContextVar("trusted", default=True)


def is_reference(value: object) -> bool:
    """Whether `value` is a text of the form `FILE.py:NAME`, or one that only lacks the name."""
    return isinstance(value, str) and bool(_NAMES_A_PYTHON_FILE.search(value.strip()))


def split(reference: str) -> tuple[str, str]:
    """The file and the name in `reference`. Raises an `InputError` if it lacks either."""
    file, _, name = reference.strip().rpartition(":")
    if not file or not name or name.lower().endswith(".py"):
        raise InputError(f"{reference}: name what to take from the file too, as in {reference.rstrip(':')}:NAME")
    return file, name


def load(reference: str) -> object:
    """Run the file that `reference` names, and take the named object from it.

    Raises:
        InputError: The file cannot be read, fails at some line, or has no such name.
    """
    file, name = split(reference)
    members = vars(_module_of(file))
    if name in members:
        return members[name]
    own_names = [key for key, member in members.items() if _is_worth_naming(key, member)]
    with at(file):
        return members[choose(name, own_names, "name")]


def defines(reference: str) -> bool:
    """Whether the file that `reference` names has that name. It is run to find out."""
    file, name = split(reference)
    return name in vars(_module_of(file))


def load_function(reference: str) -> Callable[..., object]:
    """The same as `load` of `reference`, but an object that cannot be called is an `InputError` too."""
    loaded = load(reference)
    if not callable(loaded):
        raise InputError(f"{reference} must be a function, and is {type(loaded).__name__}")
    return loaded


@contextmanager
def carrying(scripts: Mapping[str, Script]) -> Iterator[None]:
    """Within this context, references to the files in `scripts` are served from there and not from the disk.

    Each file is then run once only. `scripts` is keyed by the file as the references spell it.
    """
    token = _CARRIED.set(_Carried(scripts, {}))
    try:
        yield
    finally:
        _CARRIED.reset(token)


@contextmanager
def trusting(trust: bool) -> Iterator[None]:
    """Without `trust`, a reference within this context is an `InputError`, and its file is not run."""
    token = _TRUSTED.set(trust)
    try:
        yield
    finally:
        _TRUSTED.reset(token)


def _module_of(file: str) -> ModuleType:
    if not _TRUSTED.get():
        raise InputError(f"{file}: would have to be run for this; if you trust its code, give --trust")
    carried = _CARRIED.get()
    if carried is None or file not in carried.scripts:
        return run_script(Script.read(as_path(file)))
    if file not in carried.modules:
        carried.modules[file] = run_script(carried.scripts[file])
    return carried.modules[file]


def _is_worth_naming(name: str, member: object) -> bool:
    """The script's own functions and classes, and its methods and formulations."""
    if name.startswith("__") or isinstance(member, ModuleType):
        return False
    is_own = str(getattr(member, "__module__", "")).startswith(SCRIPT_PACKAGE)
    return is_own or type(member).__module__.startswith("crossdock.")
