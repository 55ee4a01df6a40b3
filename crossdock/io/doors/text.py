"""The text format of the door benchmarks: numbers separated by white space.

The header M I J N; the flows; the distances; then totals and capacities, inbound before outbound.
"""

import math

import numpy as np

from crossdock.arrays import Floats, is_whole
from crossdock.errors import InputError
from crossdock.io.number_stream import NumberStream
from crossdock.problems.checks import MAX_VALUE
from crossdock.problems.doors.problem import MAX_DOORS, MAX_TRUCKS, DoorProblem

_HEADER = {"origins": MAX_TRUCKS, "inbound doors": MAX_DOORS, "outbound doors": MAX_DOORS, "destinations": MAX_TRUCKS}
"""What the first four numbers count, and the most that each may be."""
_WHOLE_TOLERANCE = 1e-15
"""By this share a stated total may differ from the sum of whole flows."""
_FRACTION_TOLERANCE = 1e-6
"""The same for flows with fractions, which another program may have rounded as it wrote them."""


def parse(text: str, name: str) -> DoorProblem:
    """The problem in `text`, which gets this `name`. Raises an `InputError` with the line of any fault."""
    numbers = NumberStream(text)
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


def _check_totals(numbers: NumberStream, flows: Floats, truck: str) -> None:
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
