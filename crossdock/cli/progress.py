"""An experiment's progress: a bar on a terminal, and a line now and then in a log."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from crossdock.cli.screen import tell
from crossdock.experiments.task import Record

_SECONDS_BETWEEN_LINES = 30


@contextmanager
def run_progress(total: int) -> Iterator[Callable[[Record], None]]:
    console = Console(stderr=True)
    columns = (BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), TextColumn("{task.description}"))
    started, shown, done = time.monotonic(), -float("inf"), 0
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        runs = bar.add_task("", total=total)

        def advance(record: Record) -> None:
            nonlocal shown, done
            done, now = done + 1, time.monotonic()
            seconds = round((now - started) / done * (total - done))
            # The first runs also pay for starting and compiling.
            left = f"about {timedelta(seconds=seconds)} left" if now - started >= _SECONDS_BETWEEN_LINES else ""
            bar.update(runs, completed=done, description=left)
            if "error" in record:
                tell(f"{record['method']} on {record['instance']} failed: {record['error']}")
            if not console.is_terminal and now - shown >= _SECONDS_BETWEEN_LINES:
                shown = now
                tell(f"{done}/{total} runs, {left}".rstrip(", "))

        yield advance
