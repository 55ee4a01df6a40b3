"""Start-up, model building, and how time and memory grow with size."""

import json
import time
from collections.abc import Callable, Iterator
from statistics import median

import pandas as pd

from benchmarks.process import PRELUDE, python
from crossdock.experiments.tables import Table
from crossdock.formulations.doors.factory import build
from crossdock.generating import generate

_DOORS = ("100x30S30", "300x90S30", "1000x300S30")
_GROWTH = (
    (_DOORS, "pts1", 2),
    (_DOORS, "pts2", 2),
    (_DOORS, "auto", 10),
    (("600x60",), "auto", 10),
    (("600x60",), "gvns", 10),
    *((("large1_200x200V20P10",), method, 10) for method in ("auto", "ga", "rts")),
)
"""Sizes, a method and its time limit."""
_REPEATS = 5
_CACHE_LOADING_SECONDS = 2
"""Loading kernels from the cache counts as compiling too, but takes less than this."""

_ONE_RUN = """
result = cd.solve(cd.generate(sys.argv[1]), sys.argv[2], time_limit=float(sys.argv[3]))
print(json.dumps(result.to_dict() | {"peak": peak()}))
"""


def _median_seconds(action: Callable[[], object]) -> float:
    times = []
    for _ in range(_REPEATS):
        started = time.perf_counter()
        action()
        times.append(time.perf_counter() - started)
    return median(times)


def figures_of_a_run(size: str, method: str, seconds: float) -> dict[str, object]:
    """Those of a `method` on this `size`, for so many `seconds`. Compiling takes memory, so it then runs again."""
    for _ in range(2):
        result = json.loads(python("-c", PRELUDE + _ONE_RUN, size, method, str(seconds)))
        if result["compile_seconds"] < _CACHE_LOADING_SECONDS:
            break
    iterations = result["details"].get("iterations")
    return {
        "size": size,
        "method": method,
        "limit": seconds,
        "seconds": result["seconds"],
        "build seconds": result["build_seconds"],
        "iterations a second": iterations and round(iterations / result["seconds"]),
        "cost": result["objective"],
        "gap": result["gap"],
        "peak MB": round(result["peak"] / 2**20),
    }


def tables() -> Iterator[Table]:
    """Tables of the start-up and building times and of runs on large instances."""
    problem = generate("20x10S10")
    waits = {
        "crossdock --help": _median_seconds(lambda: python("-m", "crossdock", "--help")),
        "build M20 on 20x10": _median_seconds(lambda: build(problem, "M20")),
    }
    formats = {"a second": ".0f", "seconds": ".2f", "gap": ".4f"}
    yield Table("Median of five", pd.DataFrame(waits.items(), columns=["action", "seconds"]), "", formats)
    rows = [figures_of_a_run(size, method, seconds) for sizes, method, seconds in _GROWTH for size in sizes]
    yield Table(
        "Growth, on generated instances", pd.DataFrame(rows), "Peaks are of runs that compile nothing.", formats
    )
