"""Digests that tell whether data or code has changed."""

import ast
import hashlib
import json
import re
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parent
_FOLDERS_BESIDE = ("experiments", "formulations", "heuristics", "relaxations")
"""An editable install without symbolic links keeps these beside the package."""
_OUR_IMPORT = re.compile(r"^ *(?:from|import) (crossdock[\w.]*)(?: import (\([^)]*|.*))?", re.MULTILINE)
_FOR_TYPE_CHECKERS = re.compile(r"^if TYPE_CHECKING:\n(?:(?: .*)?\n)+", re.MULTILINE)


def digest(value: object) -> str:
    """A short digest of `value`, which is anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


@cache
def code_digest(source: str) -> str:
    """A digest of the Python text `source`, in which comments, layout and docstrings do not count."""
    tree = ast.parse(source)
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            node.body = [statement for statement in node.body if not _is_a_docstring(statement)]
    return digest(ast.dump(tree))


def _is_a_docstring(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)


@cache
def source_digest(module: str) -> str:
    """The `code_digest` of one of our modules, together with every module of ours that it imports, however deep."""
    return digest({name: code_digest(source) for name, source in _with_imports(module).items()})


@cache
def text_digest(module: str) -> str:
    """As `source_digest` of the `module`, but of the very text. That is quick enough for the start of every run."""
    return digest({name: _hashed(source) for name, source in _with_imports(module).items()})


@cache
def package_digest() -> str:
    """A digest of the text of all our modules."""
    beside = [_PACKAGE.parent / name for name in _FOLDERS_BESIDE if not (_PACKAGE / name).is_dir()]
    folders = [*beside, *filter(Path.is_dir, _PACKAGE.iterdir())]
    files = [*_PACKAGE.glob("*.py"), *(file for folder in folders for file in folder.rglob("*.py"))]
    return digest(sorted(_hashed(file.read_text(encoding="utf-8")) for file in files))


@cache
def _hashed(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _with_imports(module: str) -> dict[str, str]:
    """By their dotted names, the texts of `module` and of all the modules of ours that it leads to."""
    sources: dict[str, str] = {}
    pending = [module]
    while pending:
        name = pending.pop()
        if name not in sources and (found := _read(name)):
            sources[name], imports = found
            pending += imports
    return sources


@cache
def _read(module: str) -> tuple[str, list[str]] | None:
    """The text of a `module` and the names that it imports, or None if it is no module inside this package."""
    _, *parts = module.split(".")
    for root in (_PACKAGE, _PACKAGE.parent) if parts else ():
        path = root.joinpath(*parts).with_suffix(".py")
        if path.is_file():
            source = path.read_text(encoding="utf-8")
            imports = []
            for origin, members in _OUR_IMPORT.findall(_FOR_TYPE_CHECKERS.sub("", source)):
                imports += [origin, *(f"{origin}.{member}" for member in re.findall(r"\b[a-z_]\w*", members))]
            return source, imports
    return None
