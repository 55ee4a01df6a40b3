"""The loop that runs any heuristic's kernel in short slices. Stop rules, progress and Ctrl-C live here alone."""

import math
from collections.abc import Callable
from typing import NamedTuple

from crossdock.job import Job

SLICE_SECONDS = 0.05
"""How long a slice should take, and so how often the clock and Ctrl-C are looked at."""

_MOST_GROWTH = 8
"""A slice has at most so many times the iterations of the last, since a short one measures the speed badly."""
_CLOCK_TICK = 1e-6
"""No slice counts as shorter than so many seconds."""


class Slice(NamedTuple):
    """What a kernel did in one call."""

    iterations: int
    """How many were done: a kernel may return early, and does so when it improves."""
    best: float
    """The cost of the best plan so far, or infinity."""
    finished: str | None = None
    """Why the method ends by a rule of its own, if it does."""


def run_in_slices(advance: Callable[[int], Slice], job: Job) -> tuple[str, int]:
    """Call a kernel again and again until a stop rule holds, and report each better cost.

    Args:
        advance: It does at most the given number of iterations. The first call asks for none, which reports the first
            plan. The kernel's path must not depend on how its iterations are sliced, so that a seed gives one result.
        job: It has the stop rules and the monitor.

    Returns:
        The rule that held, and the iterations done.
    """
    monitor = job.monitor
    done = improved_at = size = 0
    best = math.inf
    while True:
        allowed = job.stop.allowance(done, done - improved_at)
        before = monitor.seconds
        step = advance(min(size, allowed))
        now = monitor.seconds
        done += step.iterations
        if step.best < best:
            best, improved_at = step.best, done
            monitor.report(objective=best)

        if monitor.interrupted:
            return "interrupted", done
        reason = job.stop.reason(now, done, done - improved_at, best) or step.finished or job.halted()
        if reason:
            return reason, done

        iterations_a_second = step.iterations / max(now - before, _CLOCK_TICK)
        fitting = int(iterations_a_second * min(SLICE_SECONDS, job.seconds_left))
        size = max(1, min(fitting, _MOST_GROWTH * size))
