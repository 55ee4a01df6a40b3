"""What the runner costs and what a second worker brings, here and on a Dask cluster on loopback."""

import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
from distributed import LocalCluster

from crossdock.experiments.frame import load_runs
from crossdock.experiments.store import Store
from crossdock.experiments.tables import Table

_TRIVIAL_RUNS = 10_000
_TRIVIAL = f'instances = "Gen_4x2"\nmethods = "fcfs"\nseeds = {list(range(_TRIVIAL_RUNS))}'
_LONG = f'instances = "Gen_50x10S30"\nmethods = "pts1"\niterations = 400000\nseeds = {list(range(32))}'
_WARM_UP = 'instances = "Gen_4x2S30"\nmethods = "pts1"\n[[runs]]\ninstances = "Gen_4x2"\nmethods = "fcfs"'
_FORMATS = {"seconds": ".2f", "ms": ".2f", "speed-up": ".2f"}


def tables() -> Iterator[Table]:
    """A table of the speed-up from a second worker, and one of the runner's own time for a run."""
    speed_ups, overheads = [], []
    with _study(_WARM_UP) as folder:
        _seconds(folder)  # compiles the kernels, which must not count
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        for where, flags in {"here": [], "Dask": ["--scheduler", cluster.scheduler_address]}.items():
            speed_ups.append({"where": where} | _speed_up(flags))
            overheads.append({"where": where} | _overhead(flags))
    note = "Times are of the whole command, with its start and its report."
    yield Table("32 runs with fixed iterations", pd.DataFrame(speed_ups), note, _FORMATS)
    yield Table(f"{_TRIVIAL_RUNS:,} trivial runs on one worker", pd.DataFrame(overheads), note, _FORMATS)


def _speed_up(flags: list[str]) -> dict[str, object]:
    seconds, costs = [], []
    for workers in ("1", "2"):
        with _study(_LONG) as folder:
            seconds.append(_seconds(folder, "--workers", workers, *flags))
            costs.append(load_runs(Store(folder / "out"))["objective"].sum())
    times = {"seconds on one worker": seconds[0], "seconds on two": seconds[1], "speed-up": seconds[0] / seconds[1]}
    return times | {"total cost on one": costs[0], "on two": costs[1]}


def _overhead(flags: list[str]) -> dict[str, object]:
    with _study(_TRIVIAL) as folder:
        first = _seconds(folder, "--workers", "1", *flags)
        again = _seconds(folder, "--workers", "1", *flags)
    return {"ms a run": 1000 * first / _TRIVIAL_RUNS, "seconds to resume": again}


@contextmanager
def _study(group: str) -> Iterator[Path]:
    """A scratch folder with a config of this `group`."""
    with TemporaryDirectory() as name:
        Path(name, "study.toml").write_text(f"[[runs]]\n{group}\n")
        yield Path(name)


def _seconds(folder: Path, *flags: str) -> float:
    """How long `crossdock run` takes on the study in `folder`."""
    started = time.perf_counter()
    command = [sys.executable, "-m", "crossdock", "run", "study.toml", "--out", "out", *flags]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - started
