"""The least cut of each size, by trying all sets.

A set is a part A of the last trucks and a part B of the first few. Its cut is cut(A) + cut(B) - 2 flow(A, B). A table
has the last two terms for every B, sorted by size. A Gray code changes A by one truck at a time, which adds one fixed
row to the table. So a set costs one addition and one comparison, on many whole numbers at once.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crossdock.arrays import Floats, Ints
from crossdock.job import Job
from crossdock.machine.compiled import inner, kernel
from crossdock.methods.threads import run_threads

Int32s = NDArray[np.int32]

_TABLE_TRUCKS = 11
"""The table is over the sets of so many trucks, so that it stays in the processor's nearest cache."""
_VECTOR_WIDTH = 64
"""Each size's part of the table is padded to a multiple of this, the length at which LLVM's vector loops start."""
_BITS = 29
"""Flows are scaled so that their sum has so many binary digits, and then rounded down. No cut grows by that."""
_SECONDS_A_SET = 1.5e-10
"""Roughly the time for one set."""
_MOST_TRUCKS = 50
"""Beyond these, the time is as good as endless."""


class _Tables(NamedTuple):
    """What the kernel reads. The outer trucks are those of A."""

    starts: Ints
    """By size of B, where its part of a row begins. The last entry is the row's length."""
    inner_cuts: Int32s
    """A row that has cut(B) for every B."""
    to_inner: Int32s
    """By outer truck, a row that has twice its flow to every B."""
    outer_flows: Ints
    """By outer truck and outer truck, their flow."""
    outer_volumes: Ints
    """By outer truck, all its flow."""


def expected_seconds(trucks: int, threads: int) -> float:
    """Roughly how long it takes to try the sets of so many `trucks`, on so many `threads`."""
    if trucks > _MOST_TRUCKS:
        return math.inf
    return _SECONDS_A_SET * 2.0 ** (trucks - 1) / threads


def enumerated_cuts(between: Floats, job: Job) -> Floats | None:
    """By size, the least cut of a set, or a hair less if the flows have many digits. None if the `job` is halted.

    `between` has the flow of each pair of trucks. There are at least two, and some flow.
    """
    count = len(between)
    exponent = _BITS - math.frexp(between.sum() / 2)[1]
    # A set and its complement have the same cut, so the last truck can stay outside.
    tables = _tables(np.floor(np.ldexp(between, exponent)).astype(np.int64), min(_TABLE_TRUCKS, count - 1))
    outer_sets = 2 ** len(tables.outer_volumes)

    def work(thread: int, halt: Ints) -> Ints:
        least = np.full(count + 1, 2**_BITS)
        first, end = (outer_sets * part // job.threads for part in (thread, thread + 1))
        pull = tables.outer_volumes.copy()
        _try_sets(tables, first, end, tables.inner_cuts.copy(), pull, least, halt)
        return least

    parts = run_threads(job, work)
    if parts is None:
        return None
    least = np.min(parts, axis=0)
    cuts: Floats = np.ldexp(np.minimum(least, least[::-1]).astype(np.float64), -exponent)
    return cuts


def _tables(flows: Ints, inner_trucks: int) -> _Tables:
    members = (np.arange(2**inner_trucks)[:, None] >> np.arange(inner_trucks)) & 1
    by_size = [members[members.sum(axis=1) == size] for size in range(inner_trucks + 1)]
    # The padding repeats the part's own sets, which leaves its least value as it is.
    padded = [np.resize(part, (len(part) + -len(part) % _VECTOR_WIDTH, inner_trucks)) for part in by_size]
    members = np.concatenate(padded)

    inner_part, outer_part = slice(0, inner_trucks), slice(inner_trucks, len(flows) - 1)
    volumes = flows.sum(axis=1)
    inner_cuts = members @ volumes[inner_part] - ((members @ flows[inner_part, inner_part]) * members).sum(axis=1)
    return _Tables(
        starts=np.cumsum([0, *map(len, padded)]),
        inner_cuts=inner_cuts.astype(np.int32),
        to_inner=np.ascontiguousarray(2 * flows[outer_part, inner_part] @ members.T, dtype=np.int32),
        outer_flows=np.ascontiguousarray(flows[outer_part, outer_part]),
        outer_volumes=np.ascontiguousarray(volumes[outer_part]),
    )


@kernel
def _try_sets(tables: _Tables, first: int, end: int, row: Int32s, pull: Ints, least: Ints, halt: Ints) -> None:
    """Lower `least`, which is by size, to the cuts of all sets whose A has a place from `first` to `end` in the code.

    `row` is the table, and `pull` has by outer truck what it would add to cut(A). Both come as they are for an empty A.
    """
    members = cut = size = 0
    for place in range(first, end):
        if halt[0]:
            return
        changed = members ^ place ^ (place >> 1)
        truck = 0
        while changed >> truck:
            if (changed >> truck) & 1:
                sign = -1 if (members >> truck) & 1 else 1
                cut += sign * pull[truck]
                size += sign
                _shift(tables, truck, sign, row, pull)
            truck += 1
        members ^= changed

        for inner_size in range(len(tables.starts) - 1):
            part = row[tables.starts[inner_size] : tables.starts[inner_size + 1]]
            least[size + inner_size] = min(least[size + inner_size], cut + _least_of(part))


@inner
def _shift(tables: _Tables, truck: int, sign: int, row: Int32s, pull: Ints) -> None:
    """Update `row` and `pull` for an outer truck that enters A if `sign` is 1, and leaves it if that is -1."""
    for other in range(len(pull)):
        pull[other] -= 2 * sign * tables.outer_flows[truck, other]
    flows = tables.to_inner[truck]
    if sign > 0:
        for place in range(len(row)):
            row[place] -= flows[place]
    else:
        for place in range(len(row)):
            row[place] += flows[place]


@inner
def _least_of(values: Int32s) -> np.int32:
    least: np.int32 = values[0]
    for place in range(len(values)):
        least = min(least, values[place])
    return least
