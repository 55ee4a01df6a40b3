"""Proofs off the straight dock, the default table of gaps, and the largest LP.

The docks are generated. `FLOORS` may name a folder with further instance files to prove.
"""

import json
import os
import statistics
import time
from collections.abc import Iterator
from pathlib import Path
from typing import cast

import numpy as np
from pandas import DataFrame

import crossdock as cd
from benchmarks.process import PRELUDE, python
from crossdock.experiments.tables import Table

_SIZES = ("12x6S15", "15x7S5", "15x7S15", "15x7S30")
_FLOOR, _WIDTH = 8, 4
"""Doors stand on a square of so many units, and every way is so many units longer than its two legs."""
_LONGEST = 20
"""Distances without any pattern are below this."""
_MOST_SECONDS = 600
_REPEATS = 3
_LARGEST_LP = """
result = cd.bound(cd.read("Gen_100x30S10"), "lp:M21", threads=int(sys.argv[1]))
print(json.dumps([result.bound, 100 * result.details["lp_gap"], result.seconds, peak() / 2**20]))
"""


def _docks() -> Iterator[tuple[str, cd.DoorProblem]]:
    for size in _SIZES:
        plain, rng = cast(cd.DoorProblem, cd.generate(size)), np.random.default_rng(0)
        inbound, outbound = rng.integers(0, _FLOOR, (2, plain.inbound.doors, 2))
        on_a_floor = _WIDTH + np.abs(inbound[:, None] - outbound).sum(axis=2)
        for kind, distances in (("on a floor", on_a_floor), ("at random", rng.integers(1, _LONGEST, on_a_floor.shape))):
            yield (
                f"{size} {kind}",
                cd.DoorProblem(plain.flows, distances, plain.inbound_capacity, plain.outbound_capacity),
            )
    if folder := os.environ.get("FLOORS"):
        for path in sorted(Path(folder).glob("*.txt")):
            yield path.name, cast(cd.DoorProblem, cd.read(path))


def _proofs() -> Table:
    lines = []
    for name, problem in _docks():
        result = cd.solve(problem, "exact", time_limit=_MOST_SECONDS)
        lines.append((name, result.status, result.objective, result.details["nodes"], result.seconds))
    header = ["dock", "status", "cost", "nodes", "seconds"]
    note = "One thread. The seconds include the search for a first plan."
    return Table("exact, off the straight dock", DataFrame(lines, columns=header), note, {"seconds": ".2f"})


def _default_gaps() -> Table:
    seconds = []
    for _ in range(1 + _REPEATS):  # the first run may compile
        started = time.perf_counter()
        python("-m", "crossdock", "gaps", "SetA_8x4S5")
        seconds.append(time.perf_counter() - started)
    lines = DataFrame({"command": ["crossdock gaps SetA_8x4S5"], "seconds": [statistics.median(seconds[1:])]})
    return Table(
        "The default table of gaps", lines, f"The whole command. The median of {_REPEATS} runs.", {"seconds": ".2f"}
    )


def _largest_lp() -> Table:
    lines = [(threads, *json.loads(python("-c", PRELUDE + _LARGEST_LP, str(threads)))) for threads in (1, 2)]
    header = ["threads", "bound", "% below the LP", "seconds", "peak MB"]
    formats = {"bound": ".1f", "%": ".4f", "seconds": ".1f", "MB": ".0f"}
    return Table("lp:M21 on Gen_100x30S10", DataFrame(lines, columns=header), "", formats)


def tables() -> Iterator[Table]:
    """One for each of the three."""
    yield _proofs()
    yield _default_gaps()
    yield _largest_lp()
