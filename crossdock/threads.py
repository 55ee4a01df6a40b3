"""Running kernels side by side while this thread watches the clock and Ctrl-C."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

import numpy as np

from crossdock.arrays import Ints
from crossdock.job import Job

_Value = TypeVar("_Value")


def run_threads(job: Job, work: Callable[[int, Ints], _Value]) -> list[_Value] | None:
    """Call `work(thread, halt)` on each of the job's threads. None if they were halted.

    A kernel must return soon after `halt[0]` becomes 1.
    """
    results, halted = _watched(job, job.threads, work)
    return None if halted else results


def run_haltable(job: Job, work: Callable[[Ints], _Value], *, watch: bool = True) -> _Value:
    """Call `work(halt)` on one thread, and return its value also if it was halted.

    Args:
        job: Its time limit, or Ctrl-C, sets `halt[0]` to 1.
        work: It must return soon after that.
        watch: False spares work that is known to be brief the cost of a thread. It is then never halted.
    """
    if not watch:
        return work(np.zeros(1, dtype=np.int64))
    return _watched(job, 1, lambda _, halt: work(halt))[0][0]


def _watched(job: Job, threads: int, work: Callable[[int, Ints], _Value]) -> tuple[list[_Value], bool]:
    halt = np.array([job.halted() is not None], dtype=np.int64)
    with ThreadPoolExecutor(threads) as pool:
        running = [pool.submit(work, thread, halt) for thread in range(threads)]
        try:
            while wait(running, timeout=0.02).not_done:
                halt[0] |= job.halted() is not None
        except BaseException:
            halt[0] = 1
            raise
        return [future.result() for future in running], bool(halt[0])
