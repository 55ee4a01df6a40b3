"""`search` as a method: one independent search on each thread."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from crossdock.heuristics.doors.search.dock import Dock
from crossdock.heuristics.doors.search.run import Candidate, Run
from crossdock.heuristics.doors.search.strategy import Strategy
from crossdock.heuristics.slices import Slice, run_in_slices
from crossdock.job import Job, Outcome, Parameters
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem

_ITERATIONS_A_SECOND = 20_000
"""A guess, until a run has measured it."""


def default_iterations(problem: DoorProblem) -> int:
    """A tenth of a second for 8x4, and about fifteen for 100x30."""
    M, N, I, J = problem.shape
    return min(1_000_000, max(1_000, 40 * (M * I + N * J)))


def brief(problem: DoorProblem, seconds: float) -> int | None:
    """Iterations for a search that is one step among others. None if they may not fit: then time scales it."""
    iterations = max(500, default_iterations(problem) // 4)
    return iterations if iterations < seconds * _ITERATIONS_A_SECOND else None


def search(problem: DoorProblem, job: Job, parameters: Parameters) -> Outcome:
    """Scaled to the job's iterations if it has any, and else to its time."""
    if job.stop.iterations is None and job.stop.seconds is None:
        job = replace(job, stop=replace(job.stop, iterations=default_iterations(problem)))
    dock = Dock.of(problem)
    islands = [_Island(dock, job, np.random.default_rng([job.seed, thread])) for thread in range(job.threads)]
    with ThreadPoolExecutor(job.threads) as pool:

        def advance(iterations: int) -> Slice:
            if job.threads == 1:
                iterations = islands[0].advance(iterations, until_better=True)
            else:
                list(pool.map(lambda island: island.advance(iterations, until_better=False), islands))
            return Slice(iterations, min(island.best.cost for island in islands))

        stop, iterations = run_in_slices(advance, job)
    best = min((plan for island in islands for plan in (island.best, island.run.best())), key=lambda plan: plan.cost)
    plan = DoorPlan(*best.doors) if math.isfinite(best.cost) else None
    return Outcome(stop, plan, details={"iterations": iterations})


class _Island:
    """Carries out one strategy's orders, and tells it how much effort is left."""

    def __init__(self, dock: Dock, job: Job, rng: np.random.Generator) -> None:
        self._dock, self._job, self._rng = dock, job, rng
        self._done, self._began = 0, job.monitor.seconds
        start = None
        if job.start is not None:
            doors = np.array(job.start.inbound), np.array(job.start.outbound)
            start = Candidate(dock.problem.evaluate(job.start).cost, doors)
        self._orders = Strategy(dock, self, rng).orders(start)
        self.run = Run(dock, next(self._orders), rng)
        self.best = start or Candidate(math.inf, dock.all_doors())

    @property
    def used(self) -> float:
        if self._job.stop.iterations is not None:
            return self._done / max(1, self._job.stop.iterations)
        spent = self._job.monitor.seconds - self._began
        return spent / (spent + self._job.seconds_left + 1e-9)

    @property
    def total(self) -> float:
        if self._job.stop.iterations is not None:
            return self._job.stop.iterations
        return self._done / self.used if self._done else _ITERATIONS_A_SECOND * self._job.seconds_left

    def advance(self, iterations: int, until_better: bool) -> int:
        """Returns the iterations done. Plans count when their run ends, which does not depend on the slicing."""
        first, before = self._done, self.best.cost
        while self._done < first + iterations and not (until_better and self.best.cost < before):
            step = min(first + iterations - self._done, self.run.iterations_left)
            self.run.advance(step)
            self._done += step
            if not self.run.iterations_left:
                found = self.run.best()
                self.best = found if found.cost < self.best.cost else self.best
                if self._job.halted():
                    break
                self.run = Run(self._dock, self._orders.send(found), self._rng)
        return self._done - first
