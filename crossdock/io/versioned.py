"""What our stored formats share: JSON, a `format` key and a `version` key."""

import json
import math
from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BaseModel, ConfigDict, ValidationError

from crossdock.errors import InputError, from_validation

JsonValue = Any
"""Whatever the `json` module reads or writes: a number, a text, None, or lists and dicts of those."""

_Schema = TypeVar("_Schema", bound=BaseModel)


class StrictObject(BaseModel):
    """The base of the schemas of instance files: no unknown keys, no texts for numbers, and no infinities."""

    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)


def parse_json(text: str) -> dict[str, JsonValue]:
    """The JSON object in `text`. Raises an `InputError` for anything else, and for a key that appears twice."""
    try:
        data = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not JSON: {error.msg}") from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError("the JSON is nested too deeply or holds an absurd number") from None
    if not isinstance(data, dict):
        raise InputError("the JSON must be an object, in { }")
    return data


def _without_repeats(pairs: list[tuple[str, JsonValue]]) -> dict[str, JsonValue]:
    data: dict[str, JsonValue] = {}
    for key, value in pairs:
        if key in data:
            raise InputError(f"the key {key!r} appears twice")
        data[key] = value
    return data


def validate(data: Mapping[str, JsonValue], schema: type[_Schema], name: str, newest: int) -> _Schema:
    """Check the format and version of a stored object, and parse its other keys.

    Args:
        data: The object as it was read.
        schema: The keys that it may have, and their types.
        name: What its `format` must be, such as `crossdock/result`.
        newest: The highest version that this release reads.

    Raises:
        InputError: The format or the version is another, or a key is missing, unknown or of the wrong type.
    """
    if data.get("format") != name:
        raise InputError(f'"format" must be "{name}", but is {shown(data, "format")}')
    version = data.get("version")
    if type(version) is not int or version < 1:
        raise InputError(f'"version" must be a whole number from 1, but is {shown(data, "version")}')
    if version > newest:
        raise InputError(f"{name} version {version} is newer than this crossdock reads ({newest}): upgrade it")
    content = {key: value for key, value in data.items() if key not in ("format", "version")}
    try:
        return schema.model_validate(content)
    except ValidationError as error:
        raise from_validation(error, known=schema.model_fields) from None


def shown(data: Mapping[str, JsonValue], key: str) -> str:
    """For a message: the beginning of the value of `key` in `data`, or the word `missing`."""
    return f"{data[key]!r:.60}" if key in data else "missing"


def plain(values: ArrayLike) -> JsonValue:
    """A number or an array of `values` for JSON: nested lists, whole numbers without a point, and null for no limit."""
    array = np.asarray(values, dtype=np.float64)
    if array.ndim == 0:
        return _plain_numbers([float(array)])[0]
    if array.ndim == 1:
        return _plain_numbers(array.tolist())
    return list(map(plain, array))


def _plain_numbers(values: list[float]) -> list[float | None]:
    numbers: list[float | None] = []
    for value in values:
        if value.is_integer():
            numbers.append(int(value))
        elif value == math.inf:
            numbers.append(None)
        else:
            numbers.append(value)
    return numbers


def dump_json(data: Mapping[str, JsonValue]) -> str:
    """The `data` as JSON with one key a line, so that files stay short and differ line by line."""
    lines = (f"{json.dumps(key)}: {json.dumps(value, allow_nan=False)}" for key, value in data.items())
    return "{\n  " + ",\n  ".join(lines) + "\n}\n"
