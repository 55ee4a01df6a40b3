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
_HEADER = {"origins": MAX_TRUCKS, "inbound doors": MAX_DOORS, "outbound doors": MAX_DOORS, "destinations": MAX_TRUCKS}
"""What the first four numbers count, and the most that each may be."""
_WHOLE_TOLERANCE = 1e-15
"""By this share a stated total may differ from the sum of whole flows."""
_FRACTION_TOLERANCE = 1e-6
"""The same for flows with fractions, which another program may have rounded as it wrote them."""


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
        """The next `count` numbers, or as many as are left. Errors say that they are part of `what`."""
        return np.fromiter((self._value(word, what) for word in islice(self._words, count)), np.float64)

    def take(self, count: int, what: str) -> Floats:
        """As `up_to`, but it is an error if fewer than `count` numbers are left for `what`."""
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
            raise self.error(f"{word[:30]} in the {what} is {_why_out_of_range(value)}")
        return value

    def error(self, cause: str) -> InputError:
        """The error with this `cause` at the line of the last number."""
        return InputError(f"line {self.line}: {cause}")


def _why_out_of_range(value: float) -> str:
    if not math.isfinite(value):
        return "not finite"
    return "negative" if value < 0 else "too large"


def parse(text: str, name: str) -> DoorProblem:
    """The problem in `text`, which gets this `name`. Raises an `InputError` with the line of any fault."""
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
    longest_row = int(header.max())
    rest = numbers.up_to(longest_row + 1, "rest of the file")
    if len(rest) > longest_row:
        raise numbers.error("more numbers follow than the header announces")
    return DoorProblem(flows, distances, inbound_capacity, outbound_capacity, name)


def _check_totals(numbers: _Numbers, flows: Floats, truck: str) -> None:
    """Read one total for each row of `flows`, and refuse any that is not its sum."""
    tolerance = _WHOLE_TOLERANCE if is_whole(flows) else _FRACTION_TOLERANCE
    for index, total in enumerate(flows.sum(axis=1)):
        stated = numbers.up_to(1, f"{truck} totals")
        if not len(stated):
            raise numbers.error(f"the file ends after {index} of the {len(flows)} {truck} totals")
        if not math.isclose(stated[0], total, rel_tol=tolerance):
            raise numbers.error(
                f"the total of {truck} {index} is given as {stated[0]:.12g}, but its flows add up to {total:.12g}"
            )


def dump(problem: DoorProblem) -> str:
    """The text of the file that holds `problem`. Raises an `InputError` if it has names or rules."""
    if problem.named or problem.ruled:
        raise InputError("the text format has no place for names or door rules: write .json")
    origins, destinations, inbound_doors, outbound_doors = problem.shape
    header = np.array([origins, inbound_doors, outbound_doors, destinations])
    blocks = [header, problem.flows, problem.distances]
    unlimited = math.ceil(problem.total_flow)  # the format cannot say "no limit", and the whole flow is as good
    for side in problem.sides:
        blocks.append(side.volumes)
        blocks.append(np.where(side.capacity > MAX_VALUE, unlimited, side.capacity))
    return "\n".join(map(_as_lines, blocks))


def _as_lines(block: Floats) -> str:
    """A line for each row of a matrix, or one line for a list. Whole numbers have no point."""
    lines = []
    for row in np.atleast_2d(block).tolist():
        lines.append("\t".join(repr(value).removesuffix(".0") for value in row) + "\n")
    return "".join(lines)
