"""What our stored formats share: JSON, a `format` key and a `version` key."""

import json
import math
from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BaseModel, ConfigDict, ValidationError

from crossdock.errors import InputError, from_validation

_Schema = TypeVar("_Schema", bound=BaseModel)


class StrictObject(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)


def parse_json(text: str) -> dict[str, Any]:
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


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for key, value in pairs:
        if key in data:
            raise InputError(f"the key {key!r} appears twice")
        data[key] = value
    return data


def validate(data: Mapping[str, Any], schema: type[_Schema], name: str, newest: int) -> _Schema:
    """Check that `data` is a version of the format `name` that we know, and parse the rest by `schema`."""
    if data.get("format") != name:
        raise InputError(f'"format" must be "{name}", but is {shown(data, "format")}')
    version = data.get("version")
    if type(version) is not int or version < 1:
        raise InputError(f'"version" must be a whole number from 1, but is {shown(data, "version")}')
    if version > newest:
        raise InputError(f"{name} version {version} is newer than this crossdock reads ({newest}): upgrade it")
    try:
        return schema.model_validate({k: v for k, v in data.items() if k not in ("format", "version")})
    except ValidationError as error:
        raise from_validation(error, known=schema.model_fields) from None


def shown(data: Mapping[str, Any], key: str) -> str:
    return f"{data[key]!r:.60}" if key in data else "missing"


def plain(values: ArrayLike) -> Any:
    """Nested lists, with whole numbers written as such and null for no limit."""
    array = np.asarray(values, dtype=np.float64)
    if array.ndim > 1:
        return list(map(plain, array))
    flat = [None if v == math.inf else int(v) if v.is_integer() else v for v in array.ravel().tolist()]
    return flat if array.ndim else flat[0]


def dump_json(data: Mapping[str, Any]) -> str:
    """One key a line, so that files stay short and differ line by line."""
    lines = (f"{json.dumps(key)}: {json.dumps(value, allow_nan=False)}" for key, value in data.items())
    return "{\n  " + ",\n  ".join(lines) + "\n}\n"
