"""The heuristics of Yazdani et al. as methods, with the paper's tuned parameters as defaults."""

from collections.abc import Callable
from functools import partial

import numpy as np
from pydantic import Field

from crossdock.arrays import Ints
from crossdock.heuristics.routing.bench import Bench, bench_for
from crossdock.heuristics.routing.building import construct, construct_with_enough_trucks
from crossdock.heuristics.routing.decoder import cost_of
from crossdock.heuristics.routing.genetic import RESTARTS, Genetic, evolve
from crossdock.heuristics.routing.pool import Pool, empty_pool, store
from crossdock.heuristics.routing.tabu import DIVERSIFICATIONS, RELINKINGS, Tabu, explore
from crossdock.heuristics.routing.timing import TimedParameters, paper_seconds, scaled
from crossdock.heuristics.routing.tours import decode, encode, width
from crossdock.heuristics.slices import Slice, run_in_slices
from crossdock.job import Job, Outcome
from crossdock.machine.compiled import kernel
from crossdock.methods.method import HEURISTIC, Method
from crossdock.methods.threads import run_haltable
from crossdock.problems.routing.problem import RoutingProblem

_DEFAULT_SECONDS = 60.0
"""Without any limit, a method runs for the paper's time, but for no longer than this."""
_FIRST_TENURE = 10.0
"""For how many iterations a step is tabu at first."""
_LONGEST_TENURE = 200
"""The most that this can grow to."""
_ELITE = 10
"""How many of its best plans the tabu search keeps for relinking."""
_REMEMBERED = 2**18
"""The rows of the hash table that counts the visits to plans."""


class GaParameters(TimedParameters):
    """The parameters of `ga`."""

    population: int = Field(default=40, ge=2, le=10_000)
    """How many plans are kept. Each generation breeds about as many children."""
    crossover: float = Field(default=0.7, ge=0, le=1)
    """The chance that two parents exchange some routes. Otherwise their children begin as copies of them."""
    mutation: float = Field(default=0.09, ge=0, le=1)
    """The chance that a child has the order of its trucks changed, and a part of one route planned anew."""
    local_search: float = Field(default=0.15, ge=0, le=1)
    """The chance that a child is improved until no move or swap of stops or routes helps. After each generation the
    best plan has twice this chance."""


class RtsParameters(TimedParameters):
    """The parameters of `rts`."""

    p1: float = Field(default=1.1, ge=1)
    """What has just moved may not move again for some iterations, the tenure. Whenever the search comes back to a plan
    that it has seen, the tenure is multiplied by this."""
    p2: float = Field(default=1.1, ge=1)
    """The tenure, for which a move may not be repeated, is divided by this after `n` iterations with only new plans."""
    max_repetition: int = Field(default=8, ge=2, lt=2**62)
    """When the search visits one plan this many times, it begins again from a newly built one."""
    n: int = Field(default=12, ge=1, lt=2**62)
    """After this many iterations in a row with only new plans, moves become free again sooner, by the factor `p2`."""


def ga(problem: RoutingProblem, job: Job, parameters: GaParameters) -> Outcome:
    """Run the genetic algorithm, and return its best plan.

    Args:
        problem: The instance.
        job: Its iterations are generations. Its start, if it has one, joins the first population.
        parameters: The size of the population, and the chances of the operators.
    """
    run = _Run(problem, job, parameters, parameters.population, _first_plan_of_ga)
    state = Genetic(
        pool=run.pool,
        children=np.zeros((2, 2, width(problem)), dtype=np.int64),
        crossover=parameters.crossover,
        mutation=parameters.mutation,
        local_search=parameters.local_search,
        patience=_patience(problem),
        counters=np.zeros(2, dtype=np.int64),
    )
    outcome = run.until_stopped(partial(evolve, run.bench, state))
    return outcome.with_details(restarts=int(state.counters[RESTARTS]))


def rts(problem: RoutingProblem, job: Job, parameters: RtsParameters) -> Outcome:
    """Run the reactive tabu search, and return its best plan.

    Args:
        problem: The instance.
        job: The search begins at its start, or else at a plan that it builds by insertions.
        parameters: How the search reacts to plans that come again.
    """
    run = _Run(problem, job, parameters, _ELITE, _first_plan_of_rts)
    first_plan = run.pool.members[0]
    state = Tabu(
        pool=run.pool,
        linked=np.zeros((_ELITE, _ELITE), dtype=bool),
        current=first_plan.copy(),
        walker=first_plan.copy(),
        recent=np.zeros(_LONGEST_TENURE, dtype=np.int64),
        tenure=np.array([_FIRST_TENURE]),
        visits=np.zeros((_REMEMBERED, 2), dtype=np.int64),
        lengthening=parameters.p1,
        shortening=parameters.p2,
        calm_iterations=parameters.n,
        most_visits=parameters.max_repetition,
        patience=_patience(problem),
        counters=np.zeros(4, dtype=np.int64),
    )
    outcome = run.until_stopped(partial(explore, run.bench, state))
    counts = state.counters.tolist()
    return outcome.with_details(diversifications=counts[DIVERSIFICATIONS], relinkings=counts[RELINKINGS])


def _patience(problem: RoutingProblem) -> int:
    """Formula (4.1): the iterations without a better plan after which GA restarts and RTS relinks."""
    suppliers, customers, products, inbound_trucks, outbound_trucks = problem.shape
    # The paper's factor is 0.015. In whole numbers, rounding cannot change the result.
    return 15 * (suppliers + customers) * (inbound_trucks + outbound_trucks) // 1000 + products


@kernel
def _first_plan_of_ga(bench: Bench, pool: Pool, halt: Ints) -> None:
    """Build the pool's first plan from one truck a side. The random plans that join it bring in other numbers."""
    construct(bench, pool.members[0], 1, halt)


@kernel
def _first_plan_of_rts(bench: Bench, pool: Pool, halt: Ints) -> None:
    """Build the pool's first plan with as many trucks as pay. The second place is still empty, and is the scratch."""
    construct_with_enough_trucks(bench, pool.members[0], pool.members[1], halt)


@kernel
def _price_first_plan(bench: Bench, pool: Pool) -> None:
    """Give the pool's first plan its cost and identity."""
    tours = pool.members[0]
    store(pool, 0, tours, cost_of(bench.decoder, tours))


class _Run:
    """What both methods share: a bench, and a pool whose first plan is the job's start, or else that of `build`."""

    def __init__(
        self,
        problem: RoutingProblem,
        job: Job,
        parameters: TimedParameters,
        size: int,
        build: Callable[[Bench, Pool, Ints], None],
    ) -> None:
        self._problem = problem
        default_seconds = min(_DEFAULT_SECONDS, paper_seconds(problem))
        self._job = scaled(problem, job, parameters).or_else(seconds=default_seconds)
        self.bench = bench_for(problem, job.seed)
        self.pool = empty_pool(size, width(problem))
        if job.start is None:
            run_haltable(self._job, partial(build, self.bench, self.pool))
        else:
            fleets = tuple(side.fleet for side in problem.sides)
            self.pool.members[0] = encode(problem, job.start.sides, fleets)
        _price_first_plan(self.bench, self.pool)

    def until_stopped(self, iterate: Callable[[int, Ints], int]) -> Outcome:
        """Call the kernel `iterate(iterations, halt)` until a stop rule holds, and return the pool's best plan."""

        def advance(iterations: int) -> Slice:
            done = run_haltable(self._job, partial(iterate, iterations))
            return Slice(done, self.pool.costs.min())

        stop, iterations = run_in_slices(advance, self._job)
        best = self.pool.members[self.pool.costs.argmin()]
        return Outcome(stop, decode(self._problem, best), details={"iterations": iterations})


GA = Method(ga, "genetic algorithm with local search", GaParameters, HEURISTIC)
RTS = Method(rts, "reactive tabu search with path relinking", RtsParameters, HEURISTIC)
