"""`search` as a method."""

import math
from contextlib import suppress
from functools import partial

import numpy as np

from crossdock.errors import OutOfTimeError
from crossdock.heuristics.doors.layout import lay_out_seconds
from crossdock.heuristics.doors.packed import packed_plan
from crossdock.heuristics.doors.search.dock import Dock
from crossdock.heuristics.doors.search.run import Candidate, Run
from crossdock.heuristics.doors.search.strategy import Strategy
from crossdock.heuristics.islands import Island, if_they_fit, run_islands
from crossdock.job import Job, Outcome, Parameters
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.set_up import begin_set_up

_SECONDS_A_PAIR_OF_DOORS = 2e-7
"""To find how far apart two doors of a side are, and to rank each among the other's targets."""


def default_iterations(problem: DoorProblem) -> int:
    """A tenth of a second for 8x4, and about fifteen for 100x30."""
    M, N, I, J = problem.shape
    return min(1_000_000, max(1_000, 40 * (M * I + N * J)))


def brief(problem: DoorProblem, seconds: float) -> int | None:
    return if_they_fit(max(500, default_iterations(problem) // 4), seconds)


def quick_plan(problem: DoorProblem, job: Job, seconds: float) -> DoorPlan | None:
    """A search that is one step of another method."""
    plan: DoorPlan | None = search(problem, job.step(seconds, brief(problem, seconds)), Parameters()).plan
    return plan


def search(problem: DoorProblem, job: Job, parameters: Parameters) -> Outcome:
    """Anneal. If time runs out before that has a plan, the answer is the job's start, or else any packing."""
    job = job.or_else(default_iterations(problem))
    try:
        checkpoint = begin_set_up(job, "setting up the search", _set_up_seconds(problem, job.threads))
        islands, stop, iterations = run_islands(job, partial(_Island, Dock.of(problem, checkpoint), job))
    except OutOfTimeError as error:
        plan = job.start or packed_plan(problem, job)
        return Outcome(job.halted() or "time", plan, notes=(str(error),), details={"iterations": 0})
    best = min((plan for island in islands for plan in (island.best, island.run.best())), key=lambda plan: plan.cost)
    plan = None
    if math.isfinite(best.cost):
        plan = DoorPlan(*best.doors)
    elif job.halted():
        plan = packed_plan(problem, job)
    return Outcome(stop, plan, details={"iterations": iterations})


def _set_up_seconds(problem: DoorProblem, islands: int) -> float:
    pairs_of_doors = sum(side.doors**2 for side in problem.sides)
    return islands * (lay_out_seconds(problem) + _SECONDS_A_PAIR_OF_DOORS * pairs_of_doors)


class _Island(Island):
    """Carries out one strategy's orders. Plans count when their run ends."""

    def __init__(self, dock: Dock, job: Job, rng: np.random.Generator) -> None:
        super().__init__(job)
        self._dock, self._rng = dock, rng
        start = None
        if job.start is not None:
            doors = np.array(job.start.inbound), np.array(job.start.outbound)
            start = Candidate(dock.problem.evaluate(job.start).cost, doors)
        self._orders = Strategy(dock, self, rng).orders(start)
        self.run = Run(dock, next(self._orders), rng)
        self.best = start or Candidate(math.inf, dock.all_doors())

    @property
    def best_cost(self) -> float:
        return self.best.cost

    def step(self, most: int) -> None:
        iterations = min(most, self.run.iterations_left)
        self.run.advance(iterations, self.job)
        self.done += iterations
        if not self.run.iterations_left:
            found = self.run.best()
            self.best = found if found.cost < self.best.cost else self.best
            if not self.job.halted():
                with suppress(OutOfTimeError):  # the job is halted then, so no step follows
                    self.run = Run(self._dock, self._orders.send(found), self._rng)
