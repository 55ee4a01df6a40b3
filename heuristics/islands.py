"""Our own searches run one independent island on each thread, and scale their plans to the effort that is left."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from crossdock.heuristics.slices import Slice, run_in_slices
from crossdock.job import Job

ITERATIONS_A_SECOND = 20_000
"""A guess, until a run has measured it."""


class Island(ABC):
    def __init__(self, job: Job) -> None:
        self.job, self.done, self._began = job, 0, job.monitor.seconds

    @property
    @abstractmethod
    def best_cost(self) -> float: ...

    @abstractmethod
    def step(self, most: int) -> None:
        """Do from 1 to `most` iterations and add them to `done`. How they are sliced must not matter."""

    @property
    def used(self) -> float:
        """The share that is spent: of the job's iterations if it has any, and else of its time."""
        if self.job.stop.iterations is not None:
            return self.done / max(1, self.job.stop.iterations)
        spent = self.job.monitor.seconds - self._began
        return spent / (spent + self.job.seconds_left + 1e-9)

    @property
    def total(self) -> float:
        """How many iterations the whole run will have."""
        if self.job.stop.iterations is not None:
            return self.job.stop.iterations
        return self.done / self.used if self.done else ITERATIONS_A_SECOND * self.job.seconds_left

    def advance(self, iterations: int, until_better: bool) -> int:
        first, before = self.done, self.best_cost
        while self.done < first + iterations and not (until_better and self.best_cost < before):
            self.step(first + iterations - self.done)
            if self.job.halted():
                break
        return self.done - first


_Island = TypeVar("_Island", bound=Island)


def run_islands(job: Job, make: Callable[[np.random.Generator], _Island]) -> tuple[list[_Island], str, int]:
    """Returns the islands, the stop rule that held, and the iterations done."""
    islands = [make(np.random.default_rng([job.seed, thread])) for thread in range(job.threads)]
    with ThreadPoolExecutor(job.threads) as pool:

        def advance(iterations: int) -> Slice:
            if job.threads == 1:
                iterations = islands[0].advance(iterations, until_better=True)
            else:
                list(pool.map(lambda island: island.advance(iterations, until_better=False), islands))
            return Slice(iterations, min(island.best_cost for island in islands))

        return islands, *run_in_slices(advance, job)


def if_they_fit(iterations: int, seconds: float) -> int | None:
    """Iterations for a search that is one step among others. None if they may not fit: then time scales it."""
    return iterations if iterations < seconds * ITERATIONS_A_SECOND else None
