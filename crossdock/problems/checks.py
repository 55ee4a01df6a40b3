"""Turning what a caller gives a problem or a plan into arrays and names, or into an error that names the fault.

Each function takes the caller's value, and the `name` that the message calls it by. Each raises `InputError`. The
arrays are copies, so a later change to the caller's data does not reach the problem.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from crossdock.arrays import Floats, frozen
from crossdock.errors import InputError
from crossdock.problems.base import JsonValue

MAX_VALUE = 1e15
"""The largest number in an instance. Whole numbers up to here are exact as floats."""
_NOT_TEXT = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
"""Control characters, and those that a workbook or a UTF-8 file cannot hold."""


def numbers(values: ArrayLike, name: str, most: float = MAX_VALUE) -> Floats:
    """The `values` as an array of any shape, whose numbers lie from zero to `most`."""
    try:
        array = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must hold numbers only, in rows of equal length") from None
    in_range = (array >= 0) & (array <= most)  # false for NaN too
    wrong = np.argwhere(~in_range)
    if len(wrong):
        value = array[tuple(wrong[0])]
        place = "".join(f"[{index}]" for index in wrong[0])
        raise InputError(f"{name}{place} is {value:g}, which is {_why_out_of_range(value, most)}")
    array += 0.0  # turns -0.0 into 0.0, for the digest
    return array


def number(value: float, name: str, most: float = MAX_VALUE) -> float:
    """The `value` as one number from zero to `most`."""
    array = numbers(value, name, most)
    if array.ndim:
        raise InputError(f"{name} must be one number")
    return float(array)


def matrix(values: ArrayLike, name: str, most: int) -> Floats:
    """The `values` as a read-only matrix, with one to `most` rows and one to `most` columns."""
    array = numbers(values, name)
    if array.ndim != 2 or array.size == 0:
        raise InputError(f"{name} must be a matrix with at least one row and one column")
    if max(array.shape) > most:
        raise InputError(f"{name} is {array.shape[0]} x {array.shape[1]}, and the limit is {most} a side")
    return frozen(array)


def for_each(values: ArrayLike, name: str, count: int, whose: str, most: float = MAX_VALUE) -> Floats:
    """So many read-only numbers as `count`, up to `most`, from `values` that are one for each or one for all.

    `whose` is a clause that says why there must be so many, with a place for the count.
    """
    array = numbers(values, name, most)
    if array.shape not in ((), (count,)):
        raise InputError(f"{name} has {array.size} values, and {whose.format(count)}")
    return frozen(np.broadcast_to(array, count).copy())


def by_door(values: ArrayLike, name: str, doors: int) -> Floats:
    """A read-only limit for each of so many `doors`, from `values` that are one for each or one for all."""
    return for_each(values, name, doors, "the distances have {} doors on that side", math.inf)


def shaped(values: ArrayLike, name: str, shape: tuple[int, ...], because: str) -> Floats:
    """The `values` as a read-only array of exactly this `shape`. The message gives `because` as the reason for it."""
    expected = f"{name} must be {_spelt(shape)} ({because})"
    try:
        found = np.shape(values)
    except ValueError:
        raise InputError(f"{expected}, but its rows differ in length") from None
    if found != shape:
        raise InputError(f"{expected}, but is {_spelt(found)}")
    return frozen(numbers(values, name))


def listed(values: object, name: str, what: str) -> tuple[JsonValue, ...]:
    """The items of `values`, which is any iterable but a text or a mapping. The message calls the items `what`."""
    if not isinstance(values, Iterable) or isinstance(values, str | Mapping):
        raise InputError(f"{name} must be a list of {what}")
    return tuple(values)


def indices(values: object, name: str, what: str) -> tuple[int, ...]:
    """The `values` as whole numbers. `what` says what they are numbers of, such as "door"."""
    items = listed(values, name, f"{what} numbers")
    if set(map(type, items)) <= {int}:  # the usual case, which every evaluation of a plan goes through
        return items
    return tuple(_index(item, name, place, what) for place, item in enumerate(items))


def indices_or_none(values: object, name: str, what: str) -> tuple[int | None, ...]:
    """The same as `indices`, but any of the `values` may be None."""
    items = listed(values, name, f"{what} numbers")
    return tuple(None if item is None else _index(item, name, place, what) for place, item in enumerate(items))


def names(given: Iterable[object] | None, name: str, count: int) -> tuple[str, ...]:
    """`count` different texts: those that are `given`, or else the numbers from 0."""
    if given is None:
        given = range(count)
    texts = tuple(map(str, given))
    if len(texts) != count:
        raise InputError(f"{name} has {len(texts)} names, and there are {count}")
    for text, times in Counter(texts).items():
        if times > 1:
            raise InputError(f"{name} has the name {text!r} {times} times")
        if not text or text != text.strip() or _NOT_TEXT.search(text):
            raise InputError(f"{name} has the name {text!r}, which is empty, padded or holds a control character")
    return texts


def _index(item: object, name: str, place: int, what: str) -> int:
    if not isinstance(item, Integral) or isinstance(item, bool):
        raise InputError(f"{name}[{place}] is {item!r}, not a {what} number")
    return int(item)


def _why_out_of_range(value: float, most: float) -> str:
    if value < 0:
        return "negative"
    if math.isfinite(value):
        return f"above {most:g}"
    return "not finite"


def _spelt(shape: tuple[int, ...]) -> str:
    if not shape:
        return "one number"
    if len(shape) == 1:
        return f"a list of {shape[0]}"
    return " x ".join(map(str, shape))
