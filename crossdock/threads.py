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
    halt = np.array([job.halted() is not None], dtype=np.int64)
    with ThreadPoolExecutor(job.threads) as pool:
        running = [pool.submit(work, thread, halt) for thread in range(job.threads)]
        try:
            while wait(running, timeout=0.02).not_done:
                halt[0] |= job.halted() is not None
        except BaseException:
            halt[0] = 1
            raise
        results = [future.result() for future in running]
    return None if halt[0] else results
