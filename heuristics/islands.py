"""Our own searches run one independent island on each thread, and scale their plans to the effort that is left."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from crossdock.heuristics.slices import Slice, run_in_slices
from crossdock.job import Job

ITERATIONS_A_SECOND = 20_000
"""The speed that a search is assumed to have, until it has measured its own."""


class Island(ABC):
    """One search for the `job`, which shares nothing with those on the other threads.

    Attributes:
        job: It has the limits that the search scales itself to.
        done: The iterations so far.
    """

    def __init__(self, job: Job) -> None:
        self.job = job
        self.done = 0
        self._began = job.monitor.seconds

    @property
    @abstractmethod
    def best_cost(self) -> float:
        """The cost of the best plan so far, or infinity.

        A plan only counts once its annealing run has ended, so that the trace does not depend on the slicing.
        """

    @abstractmethod
    def step(self, most: int) -> None:
        """Do from 1 to `most` iterations and add them to `done`. How they are sliced must not matter."""

    @property
    def used(self) -> float:
        """The share that is spent: of the job's iterations if it has any, and else of its time."""
        if self.job.stop.iterations is not None:
            return self.done / max(1, self.job.stop.iterations)
        spent = self.job.monitor.seconds - self._began
        return spent / (spent + self.job.seconds_left + 1e-9)  # never zero by zero

    @property
    def total(self) -> float:
        """How many iterations the whole search will have. Under a time limit this is an estimate."""
        if self.job.stop.iterations is not None:
            return self.job.stop.iterations
        if not self.done:
            return ITERATIONS_A_SECOND * self.job.seconds_left
        return self.done / self.used

    def advance(self, iterations: int, until_better: bool) -> int:
        """Do so many `iterations`, and return how many were done.

        They are fewer if the job is halted, or with `until_better` if the best plan improves.
        """
        first, cost_before = self.done, self.best_cost
        end = first + iterations
        while self.done < end:
            self.step(end - self.done)
            if self.job.halted() or (until_better and self.best_cost < cost_before):
                break
        return self.done - first


class ReheatingIsland(Island):
    """An island that heats and cools one annealer again and again. Each such cooling is a run."""

    def __init__(self, job: Job) -> None:
        super().__init__(job)
        self._left_in_run = 0

    def step(self, most: int) -> None:
        """Do up to `most` iterations of the present run, or of a new one if that has ended."""
        if not self._left_in_run:
            self._left_in_run = self._begin_run()
        iterations = min(most, self._left_in_run)
        self._anneal(iterations)
        self.done += iterations
        self._left_in_run -= iterations
        if not self._left_in_run:
            self._end_run()

    @abstractmethod
    def _begin_run(self) -> int:
        """Heat the annealer, and return the run's iterations, at least 1."""

    @abstractmethod
    def _anneal(self, iterations: int) -> None:
        """Call the kernel."""

    @abstractmethod
    def _end_run(self) -> None:
        """Take note of the run's best plan."""


_Island = TypeVar("_Island", bound=Island)


def run_islands(job: Job, make: Callable[[np.random.Generator], _Island]) -> tuple[list[_Island], str, int]:
    """Run one island on each thread, until a stop rule holds.

    Args:
        job: It has the seed, the number of threads and the stop rules.
        make: It builds an island from that island's own random numbers.

    Returns:
        The islands, the stop rule that held, and the iterations of each island.
    """
    islands = [make(np.random.default_rng([job.seed, thread])) for thread in range(job.threads)]
    with ThreadPoolExecutor(job.threads) as pool:

        def advance(iterations: int) -> Slice:
            if job.threads == 1:
                iterations = islands[0].advance(iterations, until_better=True)
            else:
                # None returns early, so that all have done equally many iterations.
                list(pool.map(lambda island: island.advance(iterations, until_better=False), islands))
            return Slice(iterations, min(island.best_cost for island in islands))

        stop, iterations = run_in_slices(advance, job)
    return islands, stop, iterations


def if_they_fit(iterations: int, seconds: float) -> int | None:
    """The `iterations` of a search that is one step among others, if they should take less than `seconds`.

    Otherwise the answer is None, and the search then scales itself to its time.
    """
    return iterations if iterations < seconds * ITERATIONS_A_SECOND else None
