"""What each parameter of a method means, for `crossdock list METHOD` and the manual."""

from collections.abc import Iterator
from enum import Enum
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
    return [
        ParameterDescription(name, _default(field), _meaning(method.parameters, name), _choices(field.annotation))
        for name, field in method.parameters.model_fields.items()
    ]


def _meaning(parameters: type[Parameters], name: str) -> str:
    """A field that a subclass declares again without a word keeps the meaning that its base gave it."""
    fields = [owner.model_fields.get(name) for owner in parameters.__mro__ if issubclass(owner, Parameters)]
    return " ".join(next((field.description for field in fields if field and field.description), "").split())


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
