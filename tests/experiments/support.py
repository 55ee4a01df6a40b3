import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil

from crossdock.experiments.frame import load_runs
from crossdock.experiments.runner import Experiment
from crossdock.experiments.task import execute

GATE = """
import os, pathlib, time

import crossdock as cd

@cd.lower_bound
def gate(problem, job):
    folder = pathlib.Path({folder!r})
    (folder / f"waiting.{{os.getpid()}}").touch()
    while not (folder / "open").exists():
        time.sleep(0.02)
    return problem.total_flow
"""
GATED = """
[[runs]]
instances = "Gen_12x6S10"
methods = "pts1"
iterations = 30
seeds = [1, 2, 3, 4, 5]

[[runs]]
instances = "Gen_4x2S30"
methods = "gate.py:gate"
"""


class InProcess:
    def run(self, tasks):
        yield from map(execute, tasks)


class MadeUp:
    """An executor. `figures(task)` gives a run's result, and `extra(task)` overrides keys of its record."""

    def __init__(self, figures, extra):
        self.figures, self.extra = figures, extra

    def run(self, tasks):
        for task in tasks:
            result = {"format": "crossdock/result", "version": 1, "status": "feasible", "stop": "solved"}
            result |= {"objective": 100.0, "bound": 90.0, "seconds": 1.0, "gap": 0.1, "trace": [[0.5, 100.0, 90.0]]}
            result |= {"solution": {"inbound": [0], "outbound": [0]}, "details": {}} | self.figures(task)
            if task.is_bound:
                result |= {"status": "unknown", "objective": None, "solution": None}
            yield task.record(result=result) | self.extra(task)


def prepare(folder, text, **more):
    (folder / "study.toml").write_text(text)
    return Experiment.prepare(folder / "study.toml", out=folder / "out", **more)


def gated(folder, more=""):
    """Five quick runs, and one that lasts until `folder/open` exists, so that a fault always comes mid-run."""
    (folder / "gate.py").write_text(GATE.format(folder=str(folder)))
    return prepare(folder, GATED + more)


def at_the_gate(folder):
    """The process that waits there."""
    wait_until(lambda: any(folder.glob("waiting.*")))
    mark = next(folder.glob("waiting.*"))
    mark.unlink()
    return psutil.Process(int(mark.suffix[1:]))


def table(experiment):
    return load_runs(experiment.store)[["instance", "method", "seed", "status", "objective", "bound", "solution"]]


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def has_ended(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@contextmanager
def started(folder, *arguments, **more):
    """`python -m ...` in a process group of its own, as in a terminal."""
    with psutil.Popen(
        [sys.executable, "-m", *map(str, arguments)],
        cwd=folder,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
        **{"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE} | more,
    ) as process:
        try:
            yield process
        finally:
            with suppress(psutil.NoSuchProcess):
                for member in [process, *process.children(recursive=True)]:
                    with suppress(psutil.NoSuchProcess):
                        member.kill()


def driving(folder, *flags):
    return started(folder, "crossdock", "run", "study.toml", "--out", "out", *flags)
