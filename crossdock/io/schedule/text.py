"""The text format of the scheduling benchmark: numbers separated by white space.

The numbers of inbound trucks, outbound trucks, inbound doors and outbound doors; the load of a trip; the distances;
four times for each truck, the inbound ones first; then the flows and their penalties a pallet, each as a matrix.
"""

import math

import numpy as np

from crossdock.errors import InputError
from crossdock.io.number_stream import NumberStream
from crossdock.problems.schedule.problem import ScheduleProblem
from crossdock.problems.trucks.problem import MAX_DOCKS, MAX_TRUCKS

_HEADER = {
    "inbound trucks": MAX_TRUCKS,
    "outbound trucks": MAX_TRUCKS,
    "inbound doors": MAX_DOCKS,
    "outbound doors": MAX_DOCKS,
}
"""What the first four numbers count, and the most that each may be."""
_TIMES = 4
"""Each truck has so many."""
_LONGEST_HEAD = 100_000
"""The header, the load and a row of distances are within so many characters."""


def looks_like_one(text: str) -> bool:
    """Whether `text` is in this format, and not in that of the door benchmarks, which also begins with four counts.

    Its first lines tell, or else the number of its numbers. So a file that is cut short gets this format's message.
    """
    lines = [words for line in text[:_LONGEST_HEAD].splitlines() if (words := line.split())]
    header = [word for words in lines[: len(_HEADER)] for word in words][: len(_HEADER)]
    if len(header) < len(_HEADER) or not all(word.isdecimal() and len(word) < 10 for word in header):
        return False
    inbound, outbound, inbound_doors, outbound_doors = counts = list(map(int, header))
    if outbound_doors > 1 and list(map(len, lines[:3])) == [len(_HEADER), 1, outbound_doors]:
        return True
    wanted = len(_HEADER) + 1 + inbound_doors * outbound_doors + _TIMES * (inbound + outbound) + 2 * inbound * outbound
    as_a_dock = len(_HEADER) + inbound * outbound_doors + outbound * inbound_doors + sum(counts)
    return wanted != as_a_dock and len(text.split(maxsplit=wanted)) == wanted


def parse(text: str, name: str) -> ScheduleProblem:
    """The problem in `text`, which gets this `name`. Raises an `InputError` with the line of any fault."""
    numbers = NumberStream(text)
    inbound, outbound, inbound_doors, outbound_doors = numbers.counts(_HEADER)
    (trip_load,) = numbers.take(1, "load of a trip")
    distances = numbers.take(inbound_doors * outbound_doors, "distances").reshape(inbound_doors, -1)
    times = numbers.take(_TIMES * (inbound + outbound), "trucks' times").reshape(-1, _TIMES)
    pallets = numbers.take(inbound * outbound, "flows").reshape(inbound, -1)
    penalties = numbers.take(inbound * outbound, "penalties").reshape(inbound, -1)
    if len(numbers.up_to(1, "rest of the file")):
        raise numbers.error("more numbers follow than the header announces")
    source, target = np.nonzero(pallets)
    flows = np.column_stack([source, inbound + target, pallets[source, target], penalties[source, target]])
    return ScheduleProblem(times[:inbound], times[inbound:], flows, distances, trip_load, name)


def dump(problem: ScheduleProblem) -> str:
    """The text that holds `problem`. Raises an `InputError` if this format cannot."""
    inbound, outbound = problem.shape[:2]
    times = np.vstack([problem.inbound, problem.outbound])
    if problem.named or problem.rules_in_force or not (inbound and outbound and np.isfinite(times).all()):
        raise InputError("this format needs two sides and deadlines, and has no place for names or rules: write .json")
    source, target = problem.flows[:, :2].T.astype(np.int64)
    if len(set(zip(source, target, strict=True))) < len(source):
        raise InputError("this format has no place for two flows between the same trucks: write .json")
    pallets, penalties = np.zeros((2, inbound, outbound))
    pallets[source, target - inbound], penalties[source, target - inbound] = problem.flows[:, 2:].T
    # The format cannot say "no limit", and a load above all flows is as good.
    trip_load = problem.trip_load if math.isfinite(problem.trip_load) else 2 * math.floor(pallets.max()) + 2
    blocks = [problem.shape], [[trip_load]], problem.distances, times, pallets, penalties
    return "".join(
        " ".join(repr(float(number)).removesuffix(".0") for number in row) + "\n" for block in blocks for row in block
    )
