"""The text format of the door benchmarks: numbers separated by white space.

The header M I J N; the flows; the distances; then totals and capacities, inbound before outbound.
"""

import math
import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from crossdock.arrays import Floats, is_whole
from crossdock.errors import InputError
from crossdock.problems.checks import MAX_VALUE
from crossdock.problems.doors.problem import MAX_DOORS, MAX_TRUCKS, DoorProblem

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?|[+-]?(inf|infinity|nan)", re.I | re.ASCII)
_HEADER = {"origins": MAX_TRUCKS, "inbound doors": MAX_DOORS, "outbound doors": MAX_DOORS}
_HEADER["destinations"] = MAX_TRUCKS


class _Numbers:
    """Hands out a file's numbers in order, and knows their lines."""

    def __init__(self, text: str) -> None:
        self.line = 1
        self._words = self._split(text)

    def _split(self, text: str) -> Iterator[str]:
        for number, line in enumerate(text.split("\n"), 1):
            for word in line.split():
                self.line = number
                yield word

    def up_to(self, count: int, what: str) -> Floats:
        return np.fromiter((self._value(word, what) for word in islice(self._words, count)), np.float64)

    def take(self, count: int, what: str) -> Floats:
        values = self.up_to(count, what)
        if len(values) < count:
            raise self.error(f"the file ends after {len(values)} of the {count} numbers of the {what}")
        return values

    def _value(self, word: str, what: str) -> float:
        if not _NUMBER.fullmatch(word):
            hint = " (write decimals with a point, and no separators)" if "," in word else ""
            raise self.error(f"{word[:30]!r} in the {what} is not a number{hint}")
        value = float(word)
        if not 0 <= value <= MAX_VALUE:
            cause = "not finite" if not math.isfinite(value) else "negative" if value < 0 else "too large"
            raise self.error(f"{word[:30]} in the {what} is {cause}")
        return value

    def error(self, cause: str) -> InputError:
        return InputError(f"line {self.line}: {cause}")


def parse(text: str, name: str) -> DoorProblem:
    numbers = _Numbers(text)
    header = numbers.take(4, "header")
    for size, (what, most) in zip(header, _HEADER.items(), strict=True):
        if not (size.is_integer() and 1 <= size <= most):
            raise numbers.error(f"the header claims {size:.15g} {what}; it must be a whole number, 1 to {most}")
    origins, inbound_doors, outbound_doors, destinations = map(int, header)
    flows = numbers.take(origins * destinations, "flows").reshape(origins, -1)
    distances = numbers.take(inbound_doors * outbound_doors, "distances").reshape(inbound_doors, -1)
    _check_totals(numbers, flows, "origin")
    inbound_capacity = numbers.take(inbound_doors, "inbound capacities")
    _check_totals(numbers, flows.T, "destination")
    outbound_capacity = numbers.take(outbound_doors, "outbound capacities")
    # SetA_10x4S5 ends with one stray row. More than that is another instance, or a wrong header.
    row = int(header.max())
    if len(numbers.up_to(row + 1, "rest of the file")) > row:
        raise numbers.error("more numbers follow than the header announces")
    return DoorProblem(flows, distances, inbound_capacity, outbound_capacity, name)


def _check_totals(numbers: _Numbers, flows: Floats, truck: str) -> None:
    tolerance = 1e-15 if is_whole(flows) else 1e-6
    for index, total in enumerate(flows.sum(axis=1)):
        stated = numbers.up_to(1, f"{truck} totals")
        if not len(stated):
            raise numbers.error(f"the file ends after {index} of the {len(flows)} {truck} totals")
        if not math.isclose(stated[0], total, rel_tol=tolerance):
            raise numbers.error(
                f"the total of {truck} {index} is given as {stated[0]:.12g}, but its flows add up to {total:.12g}"
            )


def dump(problem: DoorProblem) -> str:
    if problem.named or problem.ruled:
        raise InputError("the text format has no place for names or door rules: write .json")
    origins, destinations, inbound_doors, outbound_doors = problem.shape
    blocks = [np.array([[origins, inbound_doors, outbound_doors, destinations]]), problem.flows, problem.distances]
    for side in problem.sides:
        # The format cannot say "no limit", and the whole flow is as good.
        unlimited = math.ceil(problem.total_flow)
        blocks += [side.volumes[None], np.where(side.capacity > MAX_VALUE, unlimited, side.capacity)[None]]
    return "\n".join(
        "".join("\t".join(repr(value).removesuffix(".0") for value in row) + "\n" for row in block.tolist())
        for block in blocks
    )
