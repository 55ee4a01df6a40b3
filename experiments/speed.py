"""Benchmarks that are no grid of runs: start-up, model building, reading, and how time and memory grow with size.

Run as `python -m crossdock.experiments.speed`. It prints Markdown.
"""

import json
import subprocess
import sys
import time
from collections.abc import Callable
from statistics import median
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from crossdock.experiments.tables import Table
from crossdock.formulations.doors.factory import build
from crossdock.problems.generators import generate

_SIZES = ("100x30S30", "300x90S30", "1000x300S30")
_GROWTH: dict[str, dict[str, float]] = {
    "pts1": {"time_limit": 2},
    "pts2": {"time_limit": 2},
    "auto": {"time_limit": 10},
}

# A process of its own for each run, so that its peak memory is the run's.
_PRELUDE = """
import json, pathlib, resource, sys, time
import crossdock as cd
def peak():
    status = pathlib.Path("/proc/self/status")  # on Linux, getrusage counts the parent's memory too
    if status.exists():
        return 1024 * int(status.read_text().split("VmHWM:")[1].split()[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
"""
_ONE_READ = """
started = time.perf_counter()
cd.read(sys.argv[1], inbound_doors=100, outbound_doors=100, slack=30)
print(json.dumps([time.perf_counter() - started, peak()]))
"""
_ONE_RUN = """
result = cd.solve(cd.generate(sys.argv[1]), sys.argv[2], **json.loads(sys.argv[3]))
print(json.dumps(result.to_dict() | {"peak": peak()}))
"""


def _median_seconds(action: Callable[[], object]) -> float:
    times = []
    for _ in range(5):
        started = time.perf_counter()
        action()
        times.append(time.perf_counter() - started)
    return median(times)


def _python(*arguments: str) -> str:
    return subprocess.run([sys.executable, *arguments], check=True, capture_output=True, text=True).stdout


def _growth(size: str, method: str) -> dict[str, object]:
    result = json.loads(_python("-c", _PRELUDE + _ONE_RUN, size, method, json.dumps(_GROWTH[method])))
    iterations = result["details"].get("iterations")
    return {
        "size": size,
        "method": method,
        "seconds": result["seconds"],
        "iterations a second": iterations and round(iterations / result["seconds"]),
        "cost": result["objective"],
        "gap": result["gap"],
        "peak MB": round(result["peak"] / 2**20),
    }


def _reading() -> dict[str, object]:
    """500,000 shipments between 300 origins and 300 destinations."""
    origins, destinations, pallets = np.random.default_rng(0).integers(1, 301, (3, 500_000))
    shipments = pd.DataFrame({"shipment": range(len(pallets)), "origin": origins, "destination": destinations})
    shipments = shipments.astype(str).assign(pallets=pallets / 10)
    with TemporaryDirectory() as folder:
        path = f"{folder}/shipments.csv"
        shipments.to_csv(path, index=False)
        seconds, peak = json.loads(_python("-c", _PRELUDE + _ONE_READ, path))
    return {"file": ".csv", "seconds": seconds, "peak MB": round(peak / 2**20)}


def main() -> None:
    problem = generate("20x10S10")
    waits = {
        "crossdock --help": _median_seconds(lambda: _python("-m", "crossdock", "--help")),
        "build M20 on 20x10": _median_seconds(lambda: build(problem, "M20")),
    }
    formats = {"a second": ".0f", "seconds": ".2f", "gap": ".4f"}
    print(Table("Median of five", pd.DataFrame(waits.items(), columns=["action", "seconds"]), "", formats).markdown())
    readings = pd.DataFrame([_reading()])
    print(Table("Reading 500,000 shipments, 300 x 300 trucks", readings, "", formats).markdown())
    rows = [_growth(size, method) for method in _GROWTH for size in _SIZES]
    print(Table("Growth, on generated instances", pd.DataFrame(rows), "", formats).markdown())


if __name__ == "__main__":
    main()
