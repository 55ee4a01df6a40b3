"""`search` for trucks: annealing runs that grow longer, by turns from the top and from the best plan."""

from functools import partial

import numpy as np

from crossdock.heuristics.islands import Island, if_they_fit, run_islands
from crossdock.heuristics.randomness import stream_from
from crossdock.heuristics.trucks.annealing import (
    BEST,
    COOLING,
    COST,
    STIFFENING,
    SURCHARGE,
    TEMPERATURE,
    Annealer,
    anneal,
)
from crossdock.heuristics.trucks.construction import first_come_first_served
from crossdock.heuristics.trucks.yard import LATE, empty_yard, has_slow_moves
from crossdock.job import Job, Outcome, Parameters
from crossdock.problems.trucks.plan import TruckPlan
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.set_up import with_grace
from crossdock.threads import run_haltable

_GROWTH = 1.25
_COLDEST = 0.08
"""As a share of a typical transfer's cost."""


def default_iterations(problem: TruckProblem) -> int:
    trucks, docks = problem.shape
    return min(300_000, max(1_000, trucks**2 * docks * 4))


def brief(problem: TruckProblem, seconds: float) -> int | None:
    return if_they_fit(default_iterations(problem), seconds)


def search(problem: TruckProblem, job: Job, parameters: Parameters) -> Outcome:
    job = job.or_else(default_iterations(problem))
    islands, stop, iterations = run_islands(job, partial(_Island, problem, job))
    best = min((island.annealer for island in islands), key=lambda annealer: annealer.figures[BEST])
    return Outcome(stop, TruckPlan.from_array(best.best), details={"iterations": iterations})


class _Island(Island):
    """Plans count when their run ends."""

    def __init__(self, problem: TruckProblem, job: Job, rng: np.random.Generator) -> None:
        super().__init__(job)
        self._problem, self._yard = problem, empty_yard(problem)
        if job.start is None:
            first_come_first_served(problem, self._yard, with_grace(job), in_time=True)
        else:
            self._yard.docks[:] = job.start.array()
        taken = np.zeros(len(problem.docks) + 1, dtype=np.int64)
        self.annealer = Annealer(np.zeros(6), self._yard.docks.copy(), taken, stream_from(rng))
        scales = [values[values > 0].mean() for values in (problem.prices, problem.links.penalty) if values.any()]
        self._transfer, self._penalty = min(scales, default=1.0), max(scales, default=1.0)
        self._runs = self._left = 0
        self._length = len(problem.trucks) / 2
        self._rescore()

    @property
    def best_cost(self) -> float:
        return self._best_cost

    def step(self, most: int) -> None:
        if not self._left:
            self._heat()
        iterations = min(most, self._left)
        trials = partial(anneal, self._yard, self.annealer, iterations)
        run_haltable(self.job, trials, watch=has_slow_moves(self._problem))
        self.done += iterations
        self._left -= iterations
        if not self._left:
            self._rescore()

    def _rescore(self) -> None:
        """The next run starts at the best plan, free of the rounding that sums of changes gather."""
        self._best_cost = self._problem.evaluate(TruckPlan.from_array(self.annealer.best)).cost
        self._yard.docks[:], self._yard.tally[LATE] = self.annealer.best, 0
        self.annealer.figures[[COST, BEST]] = self._best_cost

    def _heat(self) -> None:
        """A hot run chooses the trucks anew. A warm one keeps them, and only looks for better docks."""
        trucks, docks = self._problem.shape
        self._runs += 1
        self._length = min(self._length * _GROWTH, 10 + trucks**2 * docks / 6)
        self._left = max(1, int(min(self._length, self.total - self.done)))
        hottest = self._penalty if self._runs % 2 else 3 * self._transfer
        self.annealer.figures[TEMPERATURE] = hottest
        self.annealer.figures[COOLING] = (_COLDEST * self._transfer / hottest) ** (1 / self._left)
        self.annealer.figures[SURCHARGE] = self._transfer
        self.annealer.figures[STIFFENING] = (10 + 10 * self._problem.stakes.max() / self._transfer) ** (1 / self._left)
