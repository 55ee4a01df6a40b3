"""What a solver's back end is given and returns."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import TypeVar

from crossdock.arrays import Floats
from crossdock.job import Job

Option = bool | int | float | str
_Item = TypeVar("_Item")

_ITEMS_BETWEEN_CHECKS = 256


@dataclass(frozen=True)
class Settings:
    gap: float
    options: Mapping[str, Option]
    start: Floats | None
    """A value for every column: solvers drop partial starts, or lose them under a short time limit."""
    is_delicate: bool = False
    """Whether the solver should do without the steps that go wrong on awkward rows. The options can turn them on."""


@dataclass(frozen=True)
class Answer:
    stop: str
    """solved, infeasible, time, iterations, memory, interrupted or failed."""
    values: Floats | None = None
    bound: float | None = None
    nodes: int | None = None
    duals: Floats | None = None
    """For LPs on HiGHS. Rows of the form <= have negative duals."""


def in_time(items: Iterable[_Item], job: Job) -> Iterator[_Item]:
    """The rows or columns that are being handed to a solver. Raises `OutOfTimeError` once the job has no time left."""
    for count, item in enumerate(items, 1):
        if count % _ITEMS_BETWEEN_CHECKS == 0:
            job.require_time("handing the model to the solver")
        yield item


def run_interruptibly(solve: Callable[[], object], cancel: Callable[[], object], job: Job) -> None:
    """Solve on a new thread, so that this one sees Ctrl-C and can ask the solver to stop."""
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(solve)
        try:
            while not wait([running], timeout=0.05).done:
                if job.monitor.interrupted:
                    cancel()
        finally:
            while not wait([running], timeout=0.05).done:
                cancel()
        running.result()
