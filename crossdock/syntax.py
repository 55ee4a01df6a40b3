"""What a Python source does: its syntax tree without comments, layout, docstrings and annotations.

An annotation stays where Python or a library acts on it. Where the source alone cannot tell, it stays too, because
doing a run again is better than reusing a wrong one.
"""

import ast
import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

_BLOCKS = ("body", "orelse", "finalbody", "handlers", "cases")
"""The fields in which one statement holds others."""
_UNSAID = {"ctx", "kind", "type_comment", "type_params", "simple"}
"""Fields of the tree that follow from the rest, or that change nothing at run time."""
_TYPING_MODULES = {"__future__", "collections.abc", "numpy.typing", "typing", "typing_extensions"}
_PLAIN_BASES = {"ABC", "Generic", "Mapping", "NamedTuple", "Protocol"}
"""A class with any other base may be a pydantic model, which converts and checks values by their annotations."""
_FIELD_MARKERS = {"ClassVar", "InitVar", "KW_ONLY", "Literal"}
"""These say whether an attribute is a field, or which values it takes."""
_READ_SIGNATURES = {"heuristic", "lower_bound", "register", "validate_call"}
"""Decorators that act on a function's annotations: ours, and those of `functools.singledispatch` and of pydantic."""


class Code(NamedTuple):
    """A source, reduced to what it does."""

    text: str
    """Equal for two sources that differ only in comments, layout, docstrings and annotations, on any Python."""
    imports: frozenset[str]
    """The dotted names that the code imports. `from a import b` gives `a` and `a.b`, since `b` may be a module."""
    type_imports: frozenset[str]
    """The same for the imports that only annotations need, which are not in the text."""


def normalise(source: str) -> Code:
    """Reduce the text of any Python file, `source`, to what it does. Raises `SyntaxError` if it is not Python."""
    tree = ast.parse(source)
    from_pydantic = any("pydantic.dataclasses" in item.paths for item in _imported(tree.body))
    stripper = _Stripper(dataclasses_check_types=from_pydantic)
    stripper.strip(tree)

    writer = _Writer()
    writer.write(tree)
    only_annotated = stripper.annotated - writer.names

    # Imports are written last, since only now is it known which of them the code needs.
    imports: set[str] = set()
    type_imports = stripper.guarded
    for place, statements in writer.imports.items():
        needed = []
        for item in _imported(statements):
            if item.bound in only_annotated or (item.module in _TYPING_MODULES and item.bound not in writer.names):
                type_imports.update(item.paths)
            else:
                imports.update(item.paths)
                needed.append(item)
        needed.sort(key=lambda item: item.bound)
        writer.parts[place] = "".join(f"import({item.module} {item.member} {item.bound})" for item in needed)
    return Code("".join(writer.parts), frozenset(imports), frozenset(type_imports))


class _Import(NamedTuple):
    """One name that an import statement brings in."""

    module: str
    """The dotted name after `from`, or after a plain `import`."""
    member: str
    """Empty for `import module`."""
    bound: str
    """The name that the statement defines."""

    @property
    def paths(self) -> list[str]:
        """The dotted names that it may load, since the member may be a module too."""
        if not self.member:
            return [self.module]
        dot = "" if self.module.endswith(".") else "."  # `from . import a` has its dot already
        return [self.module, f"{self.module}{dot}{self.member}"]


def _imported(nodes: Iterable[ast.AST]) -> Iterator[_Import]:
    for node in nodes:
        if isinstance(node, ast.Import):
            for alias in node.names:
                yield _Import(alias.name, "", alias.asname or alias.name.partition(".")[0])
        elif isinstance(node, ast.ImportFrom):
            module = "." * node.level + (node.module or "")
            for alias in node.names:
                yield _Import(module, alias.name, alias.asname or alias.name)


class _Stripper:
    """Takes docstrings, annotations and `if TYPE_CHECKING` out of a tree, in place."""

    def __init__(self, dataclasses_check_types: bool) -> None:
        self._dataclasses_check_types = dataclasses_check_types
        self.annotated: set[str] = set()
        """The names in the annotations that were taken out."""
        self.guarded: set[str] = set()
        """What was imported under `if TYPE_CHECKING`."""

    def strip(self, node: ast.AST, owner: ast.ClassDef | None = None) -> None:
        """`owner` is the class whose body the node is in, with no function in between."""
        if isinstance(node, ast.ClassDef):
            owner = node
        elif isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
            owner = None
            self._strip_signature(node)
        for block in _BLOCKS:
            if statements := getattr(node, block, None):
                setattr(node, block, list(self._kept(statements, owner)))

    def _kept(self, statements: list[ast.stmt], owner: ast.ClassDef | None) -> Iterator[ast.stmt]:
        for statement in statements:
            if _does_nothing(statement):
                continue
            if isinstance(statement, ast.If) and _last_name(statement.test) == "TYPE_CHECKING":
                self.annotated.add("TYPE_CHECKING")
                self.guarded.update(path for item in _imported(statement.body) for path in item.paths)
                yield from self._kept(statement.orelse, owner)
            elif isinstance(statement, ast.AnnAssign):
                yield from self._assignment(statement, owner)
            else:
                self.strip(statement, owner)
                yield statement

    def _assignment(self, statement: ast.AnnAssign, owner: ast.ClassDef | None) -> Iterator[ast.stmt]:
        names = _names_in(statement.annotation)
        if owner is not None and _has_fields(owner):
            # The statement makes a field, so it stays, in its place among the others.
            if not (self._may_check_types(owner) or names & _FIELD_MARKERS):
                self.annotated |= names
                statement.annotation = ast.Constant(None)
            yield statement
            return
        self.annotated |= names
        if statement.value is not None:
            yield ast.Assign([statement.target], statement.value)

    def _may_check_types(self, owner: ast.ClassDef) -> bool:
        decorators = set(map(_last_name, owner.decorator_list))
        if decorators:
            return decorators != {"dataclass"} or self._dataclasses_check_types
        return bool(owner.keywords) or not _PLAIN_BASES.issuperset(map(_last_name, owner.bases))

    def _strip_signature(self, function: ast.FunctionDef | ast.AsyncFunctionDef) -> None:
        if _READ_SIGNATURES.intersection(map(_last_name, function.decorator_list)):
            return
        signature = function.args
        named = [*signature.posonlyargs, *signature.args, *signature.kwonlyargs]
        for argument in (*named, signature.vararg, signature.kwarg):
            if argument is not None and argument.annotation is not None:
                self.annotated |= _names_in(argument.annotation)
                argument.annotation = None
        if function.returns is not None:
            self.annotated |= _names_in(function.returns)
            function.returns = None


def _does_nothing(statement: ast.stmt) -> bool:
    """True of `pass`, `...` and any docstring, also one under a constant or a field."""
    if isinstance(statement, ast.Expr):
        return isinstance(statement.value, ast.Constant)
    return isinstance(statement, ast.Pass)


def _has_fields(owner: ast.ClassDef) -> bool:
    """Only a base, a metaclass or a decorator can make a class's annotations into fields."""
    return bool(owner.bases or owner.keywords or owner.decorator_list)


def _last_name(node: ast.expr) -> str:
    """`c` for each of `c`, `a.b.c`, `c(...)` and `c[...]`."""
    if isinstance(node, ast.Call):
        return _last_name(node.func)
    if isinstance(node, ast.Subscript):
        return _last_name(node.value)
    if isinstance(node, ast.Attribute):
        return node.attr
    if isinstance(node, ast.Name):
        return node.id
    return ""


def _names_in(annotation: ast.expr) -> set[str]:
    if isinstance(annotation, ast.Name):  # most are, and walking is slow
        return {annotation.id}
    names: set[str] = set()
    for node in ast.walk(annotation):
        if isinstance(node, ast.Name | ast.Attribute):
            names.add(_last_name(node))
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            names.update(re.findall(r"\w+", node.value))
    return names


class _Writer:
    """Writes a tree as text. Unlike `ast.dump`, it skips empty fields, which come and go between Python versions."""

    def __init__(self) -> None:
        self.parts: list[str] = []
        self.names: set[str] = set()
        """The names that the code uses, also as text, as in `__all__`."""
        self.imports: dict[int, list[ast.AST]] = {}
        """Each run of import statements, by the place in `parts` that is left for it."""

    def write(self, node: object) -> None:
        if isinstance(node, ast.Name):
            self.names.add(node.id)
            self.parts.append(f"{node.id} ")
        elif isinstance(node, ast.Constant):
            if isinstance(node.value, str):
                self.names.add(node.value)
            self.parts.append(f"={node.value!a} ")
        elif isinstance(node, ast.AST):
            self._write_fields(node)
        elif isinstance(node, list):
            self._write_items(node)
        else:
            self.parts.append(f"{node!a} ")

    def _write_fields(self, node: ast.AST) -> None:
        if isinstance(node, ast.JoinedStr):  # some versions leave empty pieces in an f-string
            node.values = [piece for piece in node.values if getattr(piece, "value", None) != ""]
        self.parts.append(f"{type(node).__name__}(")
        for field in node._fields:
            value = getattr(node, field, None)
            if field not in _UNSAID and value is not None and value != []:
                self.parts.append(f"{field}:")
                self.write(value)
        self.parts.append(")")

    def _write_items(self, items: list[ast.AST]) -> None:
        for are_imports, run in groupby(items, key=_is_import):
            if are_imports:
                self.imports[len(self.parts)] = list(run)
                self.parts.append("")
            else:
                for item in run:
                    self.write(item)


def _is_import(node: object) -> bool:
    return isinstance(node, ast.Import | ast.ImportFrom)
