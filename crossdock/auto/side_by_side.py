"""Two pieces of one run side by side."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from crossdock.job import Outcome
from crossdock.monitor import Monitor


def side_by_side(
    monitor: Monitor, is_settled: Callable[[], bool], first: Callable[[], Outcome], second: Callable[[], Outcome]
) -> tuple[Outcome, Outcome]:
    """Run two lanes at once, and return their outcomes. An error in one ends the other, and is raised.

    Args:
        monitor: The jobs of both lanes have it.
        is_settled: Once it is true, those jobs are halted.
        first: It runs on a new thread.
        second: It runs on this one, which hears Ctrl-C.
    """
    has_failed = threading.Event()

    def run(lane: Callable[[], Outcome]) -> Outcome:
        try:
            return lane()
        except BaseException:
            has_failed.set()
            raise

    monitor.is_settled = lambda: has_failed.is_set() or is_settled()
    try:
        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(run, first)
            second_outcome = run(second)
            return running.result(), second_outcome
    finally:
        monitor.is_settled = None
