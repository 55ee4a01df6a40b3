"""An experiment's progress: a bar on a terminal, and a line now and then in a log."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from crossdock.cli.screen import tell
from crossdock.experiments.task import Record

_SECONDS_BETWEEN_LINES = 30
"""How often a log gets a line."""
_SECONDS_BEFORE_AN_ESTIMATE = 30
"""The first runs also pay for starting and compiling, so they say little about the time that is left."""


@contextmanager
def run_progress(total: int) -> Iterator[Callable[[Record], None]]:
    """Show the progress of `total` runs. The context gives a function to call with the record of each that ends."""
    console = Console(stderr=True)
    columns = (BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), TextColumn("{task.description}"))
    started = time.monotonic()
    last_shown = -math.inf
    done = 0
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        runs = bar.add_task("", total=total)

        def advance(record: Record) -> None:
            nonlocal last_shown, done
            done += 1
            now = time.monotonic()
            left = _time_left(now - started, done, total)
            bar.update(runs, completed=done, description=left)
            if "error" in record:
                tell(f"{record['method']} on {record['instance']} failed: {record['error']}")
            if not console.is_terminal and now - last_shown >= _SECONDS_BETWEEN_LINES:
                last_shown = now
                tell(f"{done}/{total} runs, {left}".rstrip(", "))

        yield advance


def _time_left(elapsed: float, done: int, total: int) -> str:
    if elapsed < _SECONDS_BEFORE_AN_ESTIMATE:
        return ""
    seconds = round(elapsed / done * (total - done))
    return f"about {timedelta(seconds=seconds)} left"
