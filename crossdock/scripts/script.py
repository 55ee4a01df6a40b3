"""A user's Python file, together with the files beside it that it imports, as text that can travel."""

import ast
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.util import resolve_name
from pathlib import Path
from typing import NamedTuple

from crossdock.errors import InputError, at
from crossdock.fingerprint import code_digest, digest
from crossdock.io.files import is_file, read_text

_NEVER_BESIDE = frozenset({"crossdock", *sys.stdlib_module_names})
"""A file with one of these names does not hide the library."""


class Source(NamedTuple):
    """One module's file."""

    path: str
    """Where it was read, for messages. Another machine need not have it."""
    text: str
    """The Python source."""
    is_package: bool = False
    """Whether it is a folder's `__init__.py`."""


@dataclass(frozen=True)
class Script:
    """All the code that a user's file needs beyond the installed libraries."""

    main: str
    """The name of the file's own module."""
    sources: dict[str, Source]
    """The file and those that it imports, by the dotted name under which each is imported."""

    @classmethod
    def read(cls, path: Path) -> "Script":
        """Read the file at `path`, and every file in or below its folder that it imports, however indirectly.

        Raises:
            InputError: A file cannot be read, or is not Python.
        """
        main = path.stem.replace(".", "_")
        sources = {main: _read(path)}
        pending = [main]
        while pending:
            importer = pending.pop()
            for name in _imports(importer, sources[importer]):
                if name in sources:
                    continue
                for module, source in _beside(path.parent, name).items():
                    if module not in sources:
                        sources[module] = source
                        pending.append(module)
        return cls(main, sources)

    def holds(self, module: str) -> bool:
        """Whether `import module` means one of the script's own files."""
        return module in self.sources and module not in _NEVER_BESIDE

    @property
    def libraries(self) -> set[str]:
        """The top-level names that it imports and does not hold."""
        imported = {name for module, source in self.sources.items() for name in _imports(module, source)}
        return {name.partition(".")[0] for name in imported} - self.sources.keys() - _NEVER_BESIDE

    @property
    def digest(self) -> str:
        """A short text that changes with what the code does, and not with its comments, docstrings or layout."""
        return digest({name: code_digest(source.text) for name, source in self.sources.items()})


def _read(path: Path, is_package: bool = False) -> Source:
    with at(path):
        return Source(str(path), read_text(path), is_package)


def _imports(importer: str, source: Source) -> Iterator[str]:
    """The absolute, dotted names that a module imports anywhere in its text."""
    try:
        tree = ast.parse(source.text)
    except SyntaxError as error:
        raise InputError(f"{source.path}, line {error.lineno}: {type(error).__name__}: {error.msg}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source.path}: is not Python: {error}") from None
    package = importer if source.is_package else importer.rpartition(".")[0]
    names = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):  # what it takes from a package may be a module
            dots, parts = "." * node.level, [node.module] if node.module else []
            names |= {dots + ".".join(parts), *(dots + ".".join([*parts, alias.name]) for alias in node.names)}
    for name in sorted(names):
        try:
            yield resolve_name(name, package)
        except ImportError:  # a relative import beside the script, whose folder acts as a package here
            yield name.lstrip(".")


def _beside(folder: Path, name: str) -> dict[str, Source]:
    """The module of this name with the packages around it, or nothing if `folder` does not hold it."""
    parts = name.split(".")
    if parts[0] in _NEVER_BESIDE or not all(parts):
        return {}
    base = folder.joinpath(*parts)
    if is_file(base / "__init__.py"):
        found = {name: _read(base / "__init__.py", is_package=True)}
    elif is_file(base.with_suffix(".py")):
        found = {name: _read(base.with_suffix(".py"))}
    else:
        return {}
    for depth in range(1, len(parts)):
        marker = folder.joinpath(*parts[:depth], "__init__.py")
        package = Source(str(marker), "", is_package=True)  # Python also takes a plain folder for a package
        if is_file(marker):
            package = _read(marker, is_package=True)
        found[".".join(parts[:depth])] = package
    return found
