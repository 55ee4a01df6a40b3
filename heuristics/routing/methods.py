"""The paper's heuristics as methods, with its tuned parameters as defaults."""

from collections.abc import Callable

import numpy as np
from pydantic import Field

from crossdock.arrays import Ints
from crossdock.compiled import kernel
from crossdock.heuristics.routing.building import Bench, bench_for, construct
from crossdock.heuristics.routing.decoder import cost_of
from crossdock.heuristics.routing.genetic import RESTARTS, Genetic, evolve
from crossdock.heuristics.routing.pool import Pool, empty_pool, store
from crossdock.heuristics.routing.tabu import DIVERSIFICATIONS, RELINKINGS, Tabu, explore
from crossdock.heuristics.routing.timing import TimedParameters, paper_seconds, scaled
from crossdock.heuristics.routing.tours import decode, encode, width
from crossdock.heuristics.slices import Slice, run_in_slices
from crossdock.job import Job, Outcome
from crossdock.problems.routing.problem import RoutingProblem
from crossdock.threads import run_haltable

_DEFAULT_SECONDS = 60.0
_FIRST_TENURE, _LONGEST_TENURE = 10.0, 200
_ELITE = 10
_REMEMBERED = 2**18


class GaParameters(TimedParameters):
    population: int = Field(default=40, ge=2, le=10_000)
    crossover: float = Field(default=0.7, ge=0, le=1)
    mutation: float = Field(default=0.09, ge=0, le=1)
    local_search: float = Field(default=0.15, ge=0, le=1)


class RtsParameters(TimedParameters):
    p1: float = Field(default=1.1, ge=1)
    """Lengthens the tenure when a plan comes again."""
    p2: float = Field(default=1.1, ge=1)
    """Shortens it after `n` iterations in which none did."""
    max_repetition: int = Field(default=8, ge=2, lt=2**62)
    n: int = Field(default=12, ge=1, lt=2**62)


def ga(problem: RoutingProblem, job: Job, parameters: GaParameters) -> Outcome:
    run = _Run(problem, job, parameters, parameters.population)
    chances = (parameters.crossover, parameters.mutation, parameters.local_search)
    state = Genetic(run.pool, run.pool.members[:2].copy(), *chances, _patience(problem), np.zeros(2, dtype=np.int64))
    outcome = run.until_stopped(lambda generations, halt: evolve(run.bench, state, generations, halt))
    return outcome.with_details(restarts=int(state.counters[RESTARTS]))


def rts(problem: RoutingProblem, job: Job, parameters: RtsParameters) -> Outcome:
    run = _Run(problem, job, parameters, _ELITE)
    state = Tabu(
        run.pool,
        linked=np.zeros((_ELITE, _ELITE), dtype=bool),
        current=run.pool.members[0].copy(),
        walker=run.pool.members[0].copy(),
        recent=np.zeros(_LONGEST_TENURE, dtype=np.int64),
        tenure=np.array([_FIRST_TENURE]),
        visits=np.zeros((_REMEMBERED, 2), dtype=np.int64),
        patience=_patience(problem),
        counters=np.zeros(4, dtype=np.int64),
        **parameters.model_dump(exclude={"time_scale"}),
    )
    outcome = run.until_stopped(lambda iterations, halt: explore(run.bench, state, iterations, halt))
    counts = state.counters.tolist()
    return outcome.with_details(diversifications=counts[DIVERSIFICATIONS], relinkings=counts[RELINKINGS])


def _patience(problem: RoutingProblem) -> int:
    """(4.1)."""
    p, d, m, v1, v2 = problem.shape
    return 15 * (p + d) * (v1 + v2) // 1000 + m


@kernel
def _seed_pool(bench: Bench, pool: Pool, halt: Ints) -> None:
    tours = pool.members[0]
    if not tours[0, 0]:
        construct(bench, tours, halt)
    store(pool, 0, tours, cost_of(bench.decoder, tours))


class _Run:
    """A pool whose first member is the job's start, or else the paper's first plan."""

    def __init__(self, problem: RoutingProblem, job: Job, parameters: TimedParameters, size: int) -> None:
        self._problem = problem
        self._job = scaled(problem, job, parameters).or_else(seconds=min(_DEFAULT_SECONDS, paper_seconds(problem)))
        self.bench, self.pool = bench_for(problem, job.seed), empty_pool(size, width(problem))
        if job.start is not None:
            self.pool.members[0] = encode(problem, job.start.sides, tuple(side.fleet for side in problem.sides))
        run_haltable(self._job, lambda halt: _seed_pool(self.bench, self.pool, halt))

    def until_stopped(self, iterate: Callable[[int, Ints], int]) -> Outcome:
        def advance(iterations: int) -> Slice:
            return Slice(run_haltable(self._job, lambda halt: iterate(iterations, halt)), self.pool.costs.min())

        stop, iterations = run_in_slices(advance, self._job)
        best = self.pool.members[self.pool.costs.argmin()]
        return Outcome(stop, decode(self._problem, best), details={"iterations": iterations})
