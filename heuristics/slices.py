"""The loop that runs any heuristic's kernel in short slices. Stop rules, progress and Ctrl-C live here alone."""

import math
from collections.abc import Callable
from typing import NamedTuple

from crossdock.job import Job

SLICE_SECONDS = 0.05


class Slice(NamedTuple):
    iterations: int
    """How many were done: a kernel may return early, and does so when it improves."""
    best: float
    """The cost of the best plan so far, or infinity."""
    finished: str | None = None
    """Why the method ends by a rule of its own, if it does."""


def run_in_slices(advance: Callable[[int], Slice], job: Job) -> tuple[str, int]:
    """Call `advance(iterations)` until a rule holds. Returns that rule and the iterations done.

    The kernel's path must not depend on how its iterations are sliced, so that a seed gives one result.
    """
    monitor = job.monitor
    done = improved_at = size = 0
    best = math.inf
    while True:
        before = monitor.seconds
        step = advance(min(size, job.stop.allowance(done, done - improved_at)))
        now = monitor.seconds
        done += step.iterations
        if step.best < best:
            best, improved_at = step.best, done
            monitor.report(objective=best)
        reason = "interrupted" if monitor.interrupted else job.stop.reason(now, done, done - improved_at, best)
        if ended := reason or step.finished:
            return ended, done
        rate = step.iterations / max(now - before, 1e-6)
        size = max(1, min(int(rate * min(SLICE_SECONDS, job.seconds_left)), 8 * size))
