"""Numbers that are separated by white space, as the benchmarks' text files have them."""

import math
import re
from collections.abc import Iterator, Mapping
from itertools import islice

import numpy as np

from crossdock.arrays import Floats
from crossdock.errors import InputError
from crossdock.problems.checks import MAX_VALUE

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?|[+-]?(inf|infinity|nan)", re.I | re.ASCII)


class NumberStream:
    """Hands out the numbers of a `text` in order, and knows their lines."""

    def __init__(self, text: str) -> None:
        self.line = 1
        self._words = self._split(text)

    def _split(self, text: str) -> Iterator[str]:
        for number, line in enumerate(text.split("\n"), 1):
            for word in line.split():
                self.line = number
                yield word

    def up_to(self, count: int, what: str) -> Floats:
        """The next `count` numbers, or as many as are left. Errors say that they are part of `what`."""
        return np.fromiter((self._value(word, what) for word in islice(self._words, count)), np.float64)

    def take(self, count: int, what: str) -> Floats:
        """As `up_to`, but it is an error if fewer than `count` numbers are left for `what`."""
        values = self.up_to(count, what)
        if len(values) < count:
            raise self.error(f"the file ends after {len(values)} of the {count} numbers of the {what}")
        return values

    def counts(self, most: Mapping[str, int]) -> list[int]:
        """The numbers of a header. `most` has what each of them counts, and the greatest that it may be."""
        header = self.take(len(most), "header")
        for size, (what, limit) in zip(header, most.items(), strict=True):
            if not (size.is_integer() and 1 <= size <= limit):
                raise self.error(f"the header claims {size:.15g} {what}; it must be a whole number, 1 to {limit}")
        return list(map(int, header))

    def _value(self, word: str, what: str) -> float:
        if not _NUMBER.fullmatch(word):
            hint = " (write decimals with a point, and no separators)" if "," in word else ""
            raise self.error(f"{word[:30]!r} in the {what} is not a number{hint}")
        value = float(word)
        if not 0 <= value <= MAX_VALUE:
            raise self.error(f"{word[:30]} in the {what} is {_why_out_of_range(value)}")
        return value

    def error(self, cause: str) -> InputError:
        """The error with this `cause` at the line of the last number."""
        return InputError(f"line {self.line}: {cause}")


def _why_out_of_range(value: float) -> str:
    if not math.isfinite(value):
        return "not finite"
    return "negative" if value < 0 else "too large"
