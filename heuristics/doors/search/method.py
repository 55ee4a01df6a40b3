"""`search` as a method."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from crossdock.errors import OutOfTimeError
from crossdock.heuristics.doors.layout import lay_out_seconds
from crossdock.heuristics.doors.packed import packed_plan
from crossdock.heuristics.doors.replanning import run as replanning
from crossdock.heuristics.doors.search.dock import Dock
from crossdock.heuristics.doors.search.run import Candidate, Order, Run, cheapest
from crossdock.heuristics.doors.search.strategy import Effort, Orders, Strategy
from crossdock.heuristics.islands import Island, if_they_fit, run_islands
from crossdock.job import Job, Outcome, Parameters
from crossdock.methods.method import HEURISTIC, Method
from crossdock.methods.set_up import begin_set_up
from crossdock.problems.doors.any_dock import EVERY_RULE
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem

_ITERATIONS_A_CHOICE = 40
"""A search without limits has so many iterations for each pair of a truck and a door of its side."""
_FEWEST_ITERATIONS, _MOST_ITERATIONS = 1_000, 1_000_000
"""The range of a search without limits."""
_BRIEF_SHARE = 0.25
"""The share of those iterations that a search gets as one step of another method."""
_FEWEST_BRIEF_ITERATIONS = 500
"""What such a step gets on the smallest docks."""
_SECONDS_A_PAIR_OF_DOORS = 2e-7
"""The time to find how far apart two doors of a side are, and to rank each among the other's targets."""


def default_iterations(problem: DoorProblem) -> int:
    """The iterations for a `problem` if the job sets no limit. They take from a tenth of a second to some seconds."""
    M, N, I, J = problem.shape
    iterations = _ITERATIONS_A_CHOICE * (M * I + N * J)
    return min(_MOST_ITERATIONS, max(_FEWEST_ITERATIONS, iterations))


def brief(problem: DoorProblem, seconds: float) -> int | None:
    """The iterations of a short search of the `problem`, or None if they may take more than `seconds`."""
    iterations = max(_FEWEST_BRIEF_ITERATIONS, int(_BRIEF_SHARE * default_iterations(problem)))
    return if_they_fit(iterations, seconds)


def quick_plan(
    problem: DoorProblem, job: Job, seconds: float, effort: Callable[[DoorProblem, float], int | None] = brief
) -> DoorPlan | None:
    """The plan of a short search that is one step of another method, or None if it finds none.

    Args:
        problem: The instance.
        job: The other method's job.
        seconds: The most time that the search may take.
        effort: It gives the iterations, as `brief` does.
    """
    step = job.step(seconds, effort(problem, seconds))
    plan: DoorPlan | None = search(problem, step, Parameters()).plan
    return plan


def search(problem: DoorProblem, job: Job, parameters: Parameters) -> Outcome:
    """Anneal and recombine plans until a stop rule holds.

    Args:
        problem: The instance, which may have rules and a limit on moves.
        job: The search scales itself to the job's iterations, or else to its time.
        parameters: The method has none.

    Returns:
        The best plan of all islands. If time runs out before they have one, the job's start, or else any packing.

    Raises:
        NotApplicableError: The door rules cannot all hold.
    """
    job = job.or_else(default_iterations(problem))
    if problem.move_limit and job.start is None:  # annealing is slow to mend a large dock in few moves
        job = replace(job, start=packed_plan(problem, job))
    try:
        checkpoint = begin_set_up(job, "setting up the search", set_up_seconds(problem, job.threads))
        dock = Dock.of(problem, checkpoint)
        make_island = partial(_island, dock, job, _start_of(problem, job))
        islands, stop, iterations = run_islands(job, make_island)
    except OutOfTimeError as error:
        plan = job.start or packed_plan(problem, job)
        return Outcome(job.halted() or "time", plan, notes=(str(error),), details={"iterations": 0})

    best = cheapest(*(island.final_plan() for island in islands))
    plan = None
    if math.isfinite(best.cost):
        plan = DoorPlan(*best.doors)
    elif job.halted():
        plan = packed_plan(problem, job)
    return Outcome(stop, plan, details={"iterations": iterations})


def set_up_seconds(problem: DoorProblem, islands: int) -> float:
    """Roughly how long it takes to set up so many `islands` for a `problem`."""
    pairs_of_doors = sum(side.doors**2 for side in problem.sides)
    return islands * (lay_out_seconds(problem) + _SECONDS_A_PAIR_OF_DOORS * pairs_of_doors)


def _start_of(problem: DoorProblem, job: Job) -> Candidate | None:
    if job.start is None:
        return None
    return Candidate(problem.evaluate(job.start).cost, (np.array(job.start.inbound), np.array(job.start.outbound)))


def _island(dock: Dock, job: Job, start: Candidate | None, rng: np.random.Generator) -> "DockIsland":
    limit = dock.problem.move_limit
    if not limit:
        return DockIsland(dock, job, start, partial(Run, dock), rng)
    orders = partial(replanning.orders, limit, dock, rng, start)
    return DockIsland(dock, job, start, partial(replanning.ReplanningRun, limit, dock), rng, orders)


class DockIsland(Island):
    """Carries out one strategy's orders, one run after another.

    Args:
        dock: The instance and its geometry.
        job: It has the limits.
        start: A feasible plan, or None.
        make_run: It sets up the run for an order.
        rng: The island's random numbers.
        orders: From the island's effort it gives the orders, if those are not the usual `Strategy`'s.
    """

    def __init__(
        self,
        dock: Dock,
        job: Job,
        start: Candidate | None,
        make_run: Callable[[Order, np.random.Generator], Run],
        rng: np.random.Generator,
        orders: Callable[[Effort], Orders[None]] | None = None,
    ) -> None:
        super().__init__(job)
        self._make_run, self._rng = make_run, rng
        self._orders = orders(self) if orders else Strategy(dock, self, rng).orders(start)
        self._run = make_run(next(self._orders), rng)
        self._best = start or Candidate(math.inf, dock.all_doors())

    @property
    def best_cost(self) -> float:
        """The cost of the best plan of the runs that have ended, or infinity."""
        return self._best.cost

    def final_plan(self) -> Candidate:
        """The best plan, also of the run that a stop rule has cut short."""
        return cheapest(self._best, self._run.best())

    def step(self, most: int) -> None:
        """Do up to `most` iterations of the present run, and set up the next if it has ended."""
        iterations = min(most, self._run.iterations_left)
        self._run.advance(iterations, self.job)
        self.done += iterations
        if self._run.iterations_left:
            return
        found = self._run.best()
        self._best = cheapest(self._best, found)
        if not self.job.halted():
            with suppress(OutOfTimeError):  # the job is halted then, so no step follows
                self._run = self._make_run(self._orders.send(found), self._rng)


SEARCH = Method(
    search, "annealing with a population; our best heuristic", takes=HEURISTIC, brief=brief, honours=EVERY_RULE
)
