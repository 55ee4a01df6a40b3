"""Digests that tell whether data or code has changed."""

import hashlib
import json
import re
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parent
_IMPORT = re.compile(r"^\s*from (crossdock[\w.]*) import ([\w, ]*)", re.MULTILINE)


def digest(value: object) -> str:
    """A short digest of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


@cache
def source_digest(module: str) -> str:
    """A digest of one of our modules together with every module of ours that it imports, however deep."""
    sources: dict[str, str] = {}
    pending = [module]
    while pending:
        name = pending.pop()
        if name in sources or not (source := _source(name)):
            continue
        sources[name] = source
        for parent, members in _IMPORT.findall(source):
            pending += [parent, *(f"{parent}.{member.strip()}" for member in members.split(","))]
    return digest(sources)


@cache
def _source(module: str) -> str:
    parts = module.split(".")[1:]
    # An editable install without symbolic links keeps four of the folders beside the package.
    for root in (_PACKAGE, _PACKAGE.parent):
        base = root.joinpath(*parts)
        for path in (base.with_name(base.name + ".py"), base / "__init__.py"):
            if parts and path.is_file():
                return path.read_text(encoding="utf-8")
    return ""
