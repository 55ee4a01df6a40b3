"""Running kernels side by side while this thread watches the clock and Ctrl-C.

A kernel cannot ask the job whether to go on. It is given `halt`, an array of one number, and must return soon after
`halt[0]` becomes 1.
"""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache, partial
from typing import Self, TypeVar

import numpy as np
from threadpoolctl import ThreadpoolController

from crossdock.arrays import Ints
from crossdock.job import Job
from crossdock.machine.science import scipy_part
from crossdock.problems.checkpoints import Checkpoint

_Item = TypeVar("_Item")
_Value = TypeVar("_Value")

_POLL_SECONDS = 0.02
"""How often the watching thread asks whether the job is halted."""


def run_threads(job: Job, work: Callable[[int, Ints], _Value]) -> list[_Value] | None:
    """Call `work(thread, halt)` on each of the `job`'s threads. Returns their values, or None if they were halted."""
    values, halted = _watched(job, job.threads, work)
    return None if halted else values


def run_haltable(job: Job, work: Callable[[Ints], _Value], *, watch: bool = True) -> _Value:
    """Call `work(halt)` on one thread, and return its value also if it was halted.

    Args:
        job: Its time limit, or Ctrl-C, sets `halt[0]` to 1.
        work: It must return soon after that.
        watch: False spares work that is known to be brief the cost of a thread. It is then never halted.
    """
    if not watch:
        return work(np.zeros(1, dtype=np.int64))
    values, _ = _watched(job, 1, lambda thread, halt: work(halt))
    return values[0]


def _watched(job: Job, threads: int, work: Callable[[int, Ints], _Value]) -> tuple[list[_Value], bool]:
    """Each thread's value, and whether they were told to halt."""
    halt = np.zeros(1, dtype=np.int64)
    if job.halted():
        halt[0] = 1
    pieces = [partial(work, thread, halt) for thread in range(threads)]
    return run_watched(pieces, job.halted, halt=lambda: halt.fill(1)), bool(halt[0])


def run_watched(
    pieces: Sequence[Callable[[], _Value]], must_halt: Callable[[], object], halt: Callable[[], object]
) -> list[_Value]:
    """Call each of the `pieces` on a thread of its own, and return their values.

    Args:
        pieces: The work. An error that one raises is raised here.
        must_halt: This thread asks it again and again. A true answer means that the work must end.
        halt: It tells the pieces to return soon. It is called until they have, since one that is starting may miss it.
    """
    with ThreadPoolExecutor(len(pieces)) as pool:
        running = [pool.submit(piece) for piece in pieces]
        try:
            while wait(running, timeout=_POLL_SECONDS).not_done:
                if must_halt():
                    halt()
        finally:  # an error on this thread must not leave the work running
            while wait(running, timeout=_POLL_SECONDS).not_done:
                halt()
        return [future.result() for future in running]


class Workers:
    """So many `threads` for short pieces of work that release the interpreter's lock. Use it in a `with` block.

    Within the block, BLAS starts no threads of its own, so the work takes no more cores than it was given.
    """

    def __init__(self, threads: int) -> None:
        self._pool = ThreadPoolExecutor(threads) if threads > 1 else None

    def __enter__(self) -> Self:
        self._blas_limit = _thread_pools().limit(limits=1, user_api="blas")
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)
        self._blas_limit.restore_original_limits()

    def each(self, work: Callable[[_Item], _Value], items: Iterable[_Item], checkpoint: Checkpoint) -> list[_Value]:
        """The value of `work` for each of the `items`, in their order. The `checkpoint` is called before each."""

        def checked(item: _Item) -> _Value:
            checkpoint()
            return work(item)

        return list(self._pool.map(checked, items) if self._pool else map(checked, items))


@cache
def _thread_pools() -> ThreadpoolController:
    """The libraries with threads of their own. Finding them takes some milliseconds."""
    scipy_part("linalg")  # it brings a BLAS of its own, which must be loaded to be found
    return ThreadpoolController()
