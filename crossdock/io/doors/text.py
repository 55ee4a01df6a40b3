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


def parse(text: str, name: str, own_volumes: bool = False) -> DoorProblem:
    """The problem in `text`, which gets this `name`. Raises an `InputError` with the line of any fault.

    With `own_volumes` the totals are the trucks' volumes, and else each must be the sum of its truck's flows.
    """
    numbers = NumberStream(text)
    origins, inbound_doors, outbound_doors, destinations = header = numbers.counts(_HEADER)
    flows = numbers.take(origins * destinations, "flows").reshape(origins, -1)
    distances = numbers.take(inbound_doors * outbound_doors, "distances").reshape(inbound_doors, -1)
    inbound_volumes = _totals(numbers, flows, "origin", own_volumes)
    inbound_capacity = numbers.take(inbound_doors, "inbound capacities")
    outbound_volumes = _totals(numbers, flows.T, "destination", own_volumes)
    outbound_capacity = numbers.take(outbound_doors, "outbound capacities")
    # SetA_10x4S5 ends with one stray row. More than that is another instance, or a wrong header.
    longest_row = max(header)
    rest = numbers.up_to(longest_row + 1, "rest of the file")
    if len(rest) > longest_row:
        raise numbers.error("more numbers follow than the header announces")
    return DoorProblem(
        flows,
        distances,
        inbound_capacity,
        outbound_capacity,
        name,
        inbound_volumes=inbound_volumes,
        outbound_volumes=outbound_volumes,
    )


def _totals(numbers: NumberStream, flows: Floats, truck: str, are_volumes: bool) -> Floats | None:
    """Read one total for each row of `flows`. Unless they `are_volumes`, each must be its sum, and none is returned."""
    if are_volumes:
        return numbers.take(len(flows), f"{truck} volumes")
    tolerance = _WHOLE_TOLERANCE if is_whole(flows) else _FRACTION_TOLERANCE
    for index, total in enumerate(flows.sum(axis=1)):
        stated = numbers.up_to(1, f"{truck} totals")
        if not len(stated):
            raise numbers.error(f"the file ends after {index} of the {len(flows)} {truck} totals")
        if not math.isclose(stated[0], total, rel_tol=tolerance):
            raise numbers.error(
                f"the total of {truck} {index} is given as {stated[0]:.12g}, but its flows add up to {total:.12g}; "
                "if the totals are volumes of their own, give --own-volumes"
            )
    return None


def dump(problem: DoorProblem) -> str:
    """The text of the file that holds `problem`. Raises an `InputError` if it has names or rules."""
    if problem.named or problem.ruled:
        raise InputError("the text format has no place for names or door rules: write .json")
    if problem.has_own_volumes or problem.scenarios is not None:
        raise InputError(
            "the text format has no place for scenarios, and does not say that totals are volumes: write .json"
        )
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
