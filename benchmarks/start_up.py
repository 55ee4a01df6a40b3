"""A small proof as a whole command, side by side with the last release. It needs git, and the published instances."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from crossdock.experiments.tables import Table

_RELEASE = "f5a095f"
_COMMAND = ("solve", "SetA_12x6S10")
_WARM_RUNS = 7


def _seconds(clone: Path) -> float:
    began = time.perf_counter()
    environment = os.environ | {"PYTHONPATH": str(clone)}
    subprocess.run(
        [sys.executable, "-m", "crossdock", *_COMMAND], cwd=clone, env=environment, check=True, capture_output=True
    )
    return time.perf_counter() - began


def tables() -> Iterator[Table]:
    """One table, with a row for the first use and one for the later ones."""
    with TemporaryDirectory() as folder:
        clones = {"release": Path(folder, "release"), "now": Path(folder, "now")}
        for clone, commit in zip(clones.values(), (_RELEASE, "HEAD"), strict=True):
            subprocess.run(["git", "clone", "--quiet", Path(__file__).parents[1], clone], check=True)
            subprocess.run(["git", "-C", clone, "checkout", "--quiet", commit], check=True)
        runs = [{name: _seconds(clone) for name, clone in clones.items()} for _ in range(1 + _WARM_RUNS)]
    warm = {name: statistics.median(run[name] for run in runs[1:]) for name in clones}
    table = pd.DataFrame([{"use": "first", **runs[0]}, {"use": "warm", **warm}])
    table["ratio"] = table["now"] / table["release"]
    note = f"Seconds, on fresh clones. The release is {_RELEASE}. Warm is the median of {_WARM_RUNS} runs, in turns."
    yield Table(f"crossdock {' '.join(_COMMAND)}", table, note, dict.fromkeys(("release", "now", "ratio"), ".2f"))
