"""What results and tables call a bound or a variant that was given parameters."""

import json
from collections.abc import Iterable, Mapping

import numpy as np

from crossdock.faults import name_of
from crossdock.formulations.doors.formulation import Formulation

_MOST_SHOWN = 6
"""A longer list, such as one of multipliers, is not spelt out in a label."""


def label_of(name: str, parameters: Mapping[str, object]) -> str:
    """The `name` with any `parameters`, as in `lagrangian(update=thesis)`."""
    words = ", ".join(f"{key}={_in_words(value)}" for key, value in parameters.items())
    return f"{name}({words})" if words else name


def _in_words(value: object) -> str:
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, str):
        return value
    if isinstance(value, Formulation):
        return value.name
    if isinstance(value, Iterable) and not isinstance(value, Mapping):
        items = list(value)
        is_nested = any(isinstance(item, list | np.ndarray) for item in items)
        if len(items) > _MOST_SHOWN or is_nested:
            return f"[{len(items)} values]"
        return f"[{', '.join(map(_in_words, items))}]"
    if callable(value):
        return name_of(value)
    return json.dumps(value, default=str)
