"""Turning what a caller gives a problem or a plan into arrays and names, or into an error that names the fault."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from crossdock.arrays import Floats, frozen
from crossdock.errors import InputError

MAX_VALUE = 1e15
_NOT_TEXT = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def matrix(values: ArrayLike, name: str, most: int) -> Floats:
    array = numbers(values, name)
    if array.ndim != 2 or array.size == 0:
        raise InputError(f"{name} must be a matrix with at least one row and one column")
    if max(array.shape) > most:
        raise InputError(f"{name} is {array.shape[0]} x {array.shape[1]}, and the limit is {most} a side")
    return frozen(array)


def by_door(values: ArrayLike, name: str, doors: int) -> Floats:
    array = numbers(values, name, math.inf)
    if array.shape not in ((), (doors,)):
        raise InputError(f"{name} has {array.size} values, and the distances have {doors} doors on that side")
    return frozen(np.broadcast_to(array, doors).copy())


def shaped(values: ArrayLike, name: str, shape: tuple[int, ...], because: str) -> Floats:
    expected = f"{name} must be {_spelt(shape)} ({because})"
    try:
        found = np.shape(values)
    except ValueError:
        raise InputError(f"{expected}, but its rows differ in length") from None
    if found != shape:
        raise InputError(f"{expected}, but is {_spelt(found)}")
    return frozen(numbers(values, name))


def number(value: float, name: str, most: float = MAX_VALUE) -> float:
    array = numbers(value, name, most)
    if array.ndim:
        raise InputError(f"{name} must be one number")
    return float(array)


def listed(values: object, name: str, what: str) -> tuple[Any, ...]:
    if not isinstance(values, Iterable) or isinstance(values, str | Mapping):
        raise InputError(f"{name} must be a list of {what}")
    return tuple(values)


def indices(values: object, name: str, what: str, gaps: bool = False) -> tuple[Any, ...]:
    """Whole numbers, and with `gaps` also None."""
    items = listed(values, name, f"{what} numbers")
    for place, item in enumerate(items):
        if (not isinstance(item, Integral) or isinstance(item, bool)) and not (gaps and item is None):
            raise InputError(f"{name}[{place}] is {item!r}, not a {what} number")
    return tuple(None if item is None else int(item) for item in items)


def names(given: Iterable[object] | None, what: str, count: int) -> tuple[str, ...]:
    texts = tuple(map(str, range(count) if given is None else given))
    if len(texts) != count:
        raise InputError(f"{what} has {len(texts)} names, and there are {count}")
    for name, times in Counter(texts).items():
        if times > 1:
            raise InputError(f"{what} has the name {name!r} {times} times")
        if not name or name != name.strip() or _NOT_TEXT.search(name):
            raise InputError(f"{what} has the name {name!r}, which is empty, padded or holds a control character")
    return texts


def numbers(values: ArrayLike, name: str, most: float = MAX_VALUE) -> Floats:
    try:
        array = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must hold numbers only, in rows of equal length") from None
    wrong = np.argwhere(~((array >= 0) & (array <= most)))
    if len(wrong):
        value = array[tuple(wrong[0])]
        place = "".join(f"[{index}]" for index in wrong[0])
        cause = "negative" if value < 0 else f"above {most:g}" if math.isfinite(value) else "not finite"
        raise InputError(f"{name}{place} is {value:g}, which is {cause}")
    array += 0.0  # turns -0.0 into 0.0, for the digest
    return array


def _spelt(shape: tuple[int, ...]) -> str:
    return " x ".join(map(str, shape)) if len(shape) > 1 else f"a list of {shape[0]}" if shape else "one number"
