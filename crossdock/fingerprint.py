"""Digests that tell whether data or code has changed."""

import hashlib
import json
from contextlib import suppress
from functools import cache
from importlib.util import cache_from_source
from pathlib import Path
from typing import NamedTuple

from crossdock import syntax

_PACKAGE = Path(__file__).parent


def digest(value: object) -> str:
    """A short digest of `value`, which is anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


@cache
def code_digest(source: str) -> str:
    """A digest of what the Python text `source` does. Comments, layout, docstrings and annotations do not count."""
    return digest(syntax.normalise(source).text)


@cache
def source_digest(module: str, with_types: bool = False) -> str:
    """A digest of what one of our modules does, together with every module of ours that it imports, however deep.

    `module` is a dotted name. With `with_types`, the modules that only its annotations need count too.
    """
    digests: dict[str, str] = {}
    pending = [module]
    while pending:
        name = pending.pop()
        if name in digests:
            continue
        summary = _summary(name)
        if summary is None:
            continue
        digests[name] = summary.digest
        pending += summary.imports
        if with_types:
            pending += summary.type_imports
    return digest(digests)


class _Summary(NamedTuple):
    """What is needed of one module's `syntax.Code`."""

    digest: str
    """Of what the module does."""
    imports: list[str]
    """The dotted names that its code needs."""
    type_imports: list[str]
    """The dotted names that only its annotations need."""


@cache
def _summary(module: str) -> _Summary | None:
    """Parsing our sources takes a quarter of a second, so each summary is saved beside the module's bytecode."""
    path = _file_of(module)
    if path is None:
        return None
    source = path.read_text(encoding="utf-8")
    stamp = digest([source, _rules()])
    saved = Path(cache_from_source(str(path))).with_suffix(".json")
    with suppress(OSError, ValueError, LookupError, TypeError):  # it is missing, damaged or of another source
        return _Summary(*json.loads(saved.read_bytes())[stamp])

    code = syntax.normalise(source)
    summary = _Summary(digest(code.text), sorted(code.imports), sorted(code.type_imports))
    with suppress(OSError):  # a folder that cannot be written costs only time
        saved.parent.mkdir(exist_ok=True)
        saved.write_text(json.dumps({stamp: summary}), encoding="utf-8")
    return summary


@cache
def _rules() -> str:
    """A digest of the code that makes summaries, so that none outlives a change in it."""
    return digest([Path(file).read_text(encoding="utf-8") for file in (__file__, syntax.__file__)])


def _file_of(module: str) -> Path | None:
    """None for a name that is no module inside this package."""
    package, *parts = module.split(".")
    if package != "crossdock" or not parts:
        return None
    # An editable install without symbolic links keeps four of the folders beside the package.
    for root in (_PACKAGE, _PACKAGE.parent):
        base = root.joinpath(*parts)
        for path in (base.with_name(base.name + ".py"), base / "__init__.py"):
            if path.is_file():
                return path
    return None
