"""The dynamic program without pruning, over a table of all sets. Its time and memory depend on the size alone.

Entry (S, k) is the least cost of the cuts so far, if the trucks in S have positions and at most k of them stand at the
open one. With k = 0 that position is closed, and the cut of S is paid.
"""

import math

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.exact.rows.subsets import flow_from_subsets
from crossdock.job import Job
from crossdock.machine.compiled import kernel
from crossdock.methods.threads import run_haltable

_SECONDS_A_STEP = 1e-9
"""Roughly the time for each set, truck and row."""
_FIXED_ROWS = 1
"""Finding a set's cut takes as long as so many more rows."""
_BYTES_AN_ENTRY = 8
_MOST_TRUCKS = 40
"""Beyond these, no machine has the memory."""


def expected_seconds(trucks: int, rows: int, memory: float) -> float:
    """Roughly the time for so many `trucks` and `rows`. It is infinite if the table takes more bytes than `memory`."""
    if trucks > _MOST_TRUCKS or _BYTES_AN_ENTRY * rows * 2**trucks > memory:
        return math.inf
    return _SECONDS_A_STEP * 2.0**trucks * trucks * (rows + _FIXED_ROWS)


def cheapest_layout(between: Floats, rows: int, job: Job) -> Ints | None:
    """By truck, its position in an optimal layout with so many `rows`. None if the `job` is halted first.

    `between` has the flow of each pair of trucks.
    """
    count = len(between)
    table = np.empty((2**count, rows))
    low, high = (flow_from_subsets(part) for part in np.split(between, [count // 2]))
    is_filled = run_haltable(job, lambda halt: _fill(table, low, high, count // 2, np.empty(rows), halt))
    if not is_filled:
        return None

    positions = np.zeros(count, dtype=np.int64)
    members, position, room = 2**count - 1, 0, rows
    while members:
        inside = [truck for truck in range(count) if members >> truck & 1]
        truck = min(inside, key=lambda truck: table[members ^ (1 << truck), room - 1])
        positions[truck] = position
        members, room = members ^ (1 << truck), room - 1
        if table[members, room] == table[members, 0]:  # closing the position before costs no more
            position, room = position + 1, rows
    return positions


@kernel
def _fill(table: Floats, low: Floats, high: Floats, low_bits: int, least: Floats, halt: Ints) -> bool:
    """Fill the `table` in the order of the sets' masks, and return whether that was finished before a `halt`.

    `low` has each truck's flow from every subset of the first `low_bits` trucks, and `high` that from the others.
    `least` is room for one row of the table. Only flows are added, so the costs are right to nearly all digits.
    """
    sets, rows = table.shape
    table[0] = 0.0
    for members in range(1, sets):
        if halt[0]:
            return False
        outside = sets - 1 - members
        from_low, from_high = low[outside & ((1 << low_bits) - 1)], high[outside >> low_bits]
        cut = 0.0
        least[:] = np.inf  # by k - 1
        for truck in range(len(from_low)):
            if (members >> truck) & 1:
                cut += from_low[truck] + from_high[truck]
                before = table[members ^ (1 << truck)]
                for room in range(rows):
                    least[room] = min(least[room], before[room])
        closed = least[rows - 1] + cut
        table[members, 0] = closed
        for room in range(1, rows):
            table[members, room] = min(closed, least[room - 1])
    return True
