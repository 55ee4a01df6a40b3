"""What each parameter of a method means, for `crossdock list METHOD` and the manual.

Python keeps no attribute docstrings, so they are read from the source. That happens only when they are asked for.
"""

import ast
import inspect
import textwrap
from collections.abc import Iterator
from enum import Enum
from itertools import pairwise
from types import NoneType, UnionType
from typing import Annotated, Literal, NamedTuple, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from crossdock.faults import name_of
from crossdock.job import Parameters
from crossdock.methods.method import Method

REQUIRED = "required"
"""Stands for the default of a parameter that has none."""


class ParameterDescription(NamedTuple):
    """One parameter of a method, in words for a user."""

    name: str
    """What `--set`, a keyword of `solve` and a config call it."""
    default: str
    """As `--set` would write it; or `not set` for None, `empty` for an empty list or table, or `required`."""
    meaning: str
    """Its docstring on one line, with code in single backticks. It is empty if the parameter has none."""
    choices: tuple[str, ...]
    """The values that its type lists, if any. The last is `a number` or `another value` if the type allows more."""


def describe_parameters(method: Method) -> list[ParameterDescription]:
    """Describe each parameter of `method`, which may also be a bound. Inherited parameters come first."""
    meanings = _meanings(method.parameters)
    return [
        ParameterDescription(name, _default(field), meanings.get(name, ""), _choices(field.annotation))
        for name, field in method.parameters.model_fields.items()
    ]


def _meanings(parameters: type[Parameters]) -> dict[str, str]:
    """The meaning of each field. One that a subclass declares again without a word keeps that of its base."""
    meanings: dict[str, str] = {}
    for owner in reversed(parameters.__mro__):
        if owner is Parameters or not issubclass(owner, Parameters):
            continue
        docstrings = _attribute_docstrings(owner)
        for name, field in owner.model_fields.items():
            text = field.description or docstrings.get(name)
            if text:
                meanings[name] = " ".join(text.split())
    return meanings


def _attribute_docstrings(owner: type) -> dict[str, str]:
    """The string under each field in the class's own source. A class that was made at run time has none."""
    try:
        definition = ast.parse(textwrap.dedent(inspect.getsource(owner))).body[0]
    except (OSError, TypeError, SyntaxError):
        return {}
    docstrings = {}
    for statement, following in pairwise(getattr(definition, "body", [])):
        match statement, following:
            case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(value=ast.Constant(value=str(text))):
                docstrings[name] = text
    return docstrings


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return REQUIRED
    value = field.get_default(call_default_factory=True)
    if value is None:
        return "not set"
    if isinstance(value, str | list | tuple | dict) and not value:
        return "empty"
    return _as_text(value)


def _as_text(value: object) -> str:
    if isinstance(value, Enum):
        return _as_text(value.value)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_as_text, value))}]"
    if callable(value):
        return name_of(value)
    return " ".join(str(value).split())


def _choices(annotation: object) -> tuple[str, ...]:
    listed: list[object] = []
    others = []
    for alternative in _alternatives(annotation):
        if get_origin(alternative) is Literal:
            listed += get_args(alternative)
        elif isinstance(alternative, type) and issubclass(alternative, Enum):
            listed += list(alternative)
        elif alternative is not NoneType:
            others.append(alternative)
    if listed and others:
        are_numbers = all(other in (int, float) for other in others)
        listed.append("a number" if are_numbers else "another value")
    return tuple(map(_as_text, listed))


def _alternatives(annotation: object) -> Iterator[object]:
    """The types that a union allows, without their constraints. Any other type is its own only alternative."""
    origin = get_origin(annotation)
    if origin is Annotated:
        yield from _alternatives(get_args(annotation)[0])
    elif origin in (Union, UnionType):
        for member in get_args(annotation):
            yield from _alternatives(member)
    else:
        yield annotation
