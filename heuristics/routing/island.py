"""Which annealing runs to make: short ones scout for the right numbers of trucks, and long ones find the routes."""

import math
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Ints
from crossdock.heuristics.islands import ReheatingIsland
from crossdock.heuristics.randomness import stream_from
from crossdock.heuristics.routing.annealing import BEST, COOLING, FADING, FIGURES, PULL, TEMPERATURE, Annealer, anneal
from crossdock.heuristics.routing.decoder import decoder_of
from crossdock.heuristics.routing.roads import nearest_neighbour_tour, nearest_stops, typical_change
from crossdock.heuristics.routing.tours import decode, encode
from crossdock.job import Job
from crossdock.methods.threads import run_haltable
from crossdock.problems.routing.plan import Routes
from crossdock.problems.routing.problem import RoutingProblem

Fleets = tuple[int, ...]
"""The numbers of inbound and of outbound trucks."""

# The length of a run, in iterations.
_SCOUTING = 0.2
"""The share of the effort that goes to short runs."""
_SHORTEST_RUN = 10
"""The first run has at most so many iterations. A full run has so many plus the square of the number of stops."""
_FIRST_RUNS_GROWTH = 2
"""A short run adds no more to those than this multiple of all iterations so far, so that good plans come early."""
_SHORT_RUNS_A_FULL_RUN = 8
"""So many short runs are as long as a full run."""
_FEWEST_SHORT_RUNS, _FEWEST_LONG_RUNS = 80, 4
"""Runs of each kind are shortened until the whole effort would hold so many of them."""
_LAST_RUN_STRETCH = 1.3
"""A run takes all the effort that is left if that is less than this multiple of its length."""

# The cooling of a run.
_AGAIN = 0.7
"""The chance that a run starts warm from the best plan with its fleets, if any, and not hot from a new plan."""
_HOT, _WARM, _COLD = 0.8, 0.35, 0.03
"""The first temperature of those two kinds of run, and the last of both, as shares of what a move typically changes."""
_FIRST_PULL, _LAST_PULL = 0.5, 0.3
"""The weight of an average truck's driving time beside the makespan, at the start and at the end of a run."""

# The choice of fleets.
_EXPLORING = 0.5
"""Until this share of the effort is spent, untried fleets next to the best ones go first."""
_TRUCKS_A_STEP = 8
"""The next fleet has one truck more or less, and one more again for every so many trucks."""
_EARLY_HOPE, _LATE_HOPE = 0.15, 0.015
"""By what share more runs may lower the cost of fleets that have had no effort, while scouting and afterwards."""

_MOST_AMOUNTS_FOR_SHORT_ITERATIONS = 100_000
"""Stops times products. With more, an iteration may have to be halted before its end."""


class Found(NamedTuple):
    """The best plan with certain fleets."""

    cost: float
    """Its true cost, in which idle trucks are free."""
    tours: Ints
    """The plan, with its idle trucks."""


class RoutingIsland(ReheatingIsland):
    """One annealer, which keeps the best plan for each pair of fleets that it has tried.

    Args:
        problem: The instance.
        job: Its start, if it has one, is the first plan.
        fleets: The numbers of trucks of the first plan.
        rng: The island's random numbers.
    """

    def __init__(self, problem: RoutingProblem, job: Job, fleets: Fleets, rng: np.random.Generator) -> None:
        super().__init__(job)
        self._problem, self._rng = problem, rng
        self._decoder = decoder_of(problem)
        self._giant_tours = [nearest_neighbour_tour(side) for side in problem.sides]
        self._typical_change = typical_change(problem)
        self._long_iterations = max(problem.supply.size, problem.demand.size) > _MOST_AMOUNTS_FOR_SHORT_ITERATIONS

        tours = self._new_plan(fleets) if job.start is None else encode(problem, job.start.sides, fleets)
        cost = float(problem.evaluate(decode(problem, tours)).cost)
        self._annealer = Annealer(
            tours=tours,
            best=tours.copy(),
            trial=tours[0].copy(),
            nearest=nearest_stops(problem),
            figures=np.zeros(FIGURES),
            stream=stream_from(rng),
        )
        self._annealer.figures[BEST] = cost
        self._fleets = fleets
        self._found = {fleets: Found(cost, tours.copy())}
        self._iterations_with: dict[Fleets, int] = {}

    @property
    def best_cost(self) -> float:
        """The cost of the best plan of the runs that have ended."""
        return min(found.cost for found in self._found.values())

    def final_plan(self) -> Found:
        """The best plan, also of the run that a stop rule has cut short."""
        self._end_run()
        return min(self._found.values(), key=lambda found: found.cost)

    def _begin_run(self) -> int:
        total, is_scouting = self.total, self.used < _SCOUTING
        suppliers, customers = self._problem.shape[:2]
        full_run = _SHORTEST_RUN + (suppliers + customers) ** 2
        short_run = 1 + min(full_run / _SHORT_RUNS_A_FULL_RUN, total / _FEWEST_SHORT_RUNS)
        if is_scouting:
            length = min(short_run, _SHORTEST_RUN + _FIRST_RUNS_GROWTH * self.done)
        else:
            length = min(full_run, total / _FEWEST_LONG_RUNS)
        if total - self.done < _LAST_RUN_STRETCH * length:
            length = total - self.done
        iterations = max(1, int(length))

        self._fleets = self._choose_fleets(is_scouting, short_run)
        self._iterations_with[self._fleets] = self._iterations_with.get(self._fleets, 0) + iterations
        self._heat(iterations)
        return iterations

    def _anneal(self, iterations: int) -> None:
        trials = partial(anneal, self._decoder, self._annealer, iterations)
        run_haltable(self.job, trials, watch=self._long_iterations)

    def _end_run(self) -> None:
        cost = float(self._annealer.figures[BEST])
        known = self._found.get(self._fleets)
        to_beat = math.inf if known is None else known.cost
        if cost < to_beat:
            self._found[self._fleets] = Found(cost, self._annealer.best.copy())

    def _heat(self, iterations: int) -> None:
        """Give the annealer a plan with the present fleets, and a cooling that takes so many iterations."""
        if self._fleets in self._found and self._rng.random() < _AGAIN:
            tours, hottest = self._found[self._fleets].tours, _WARM
        else:
            tours, hottest = self._new_plan(self._fleets), _HOT
        self._annealer.tours[:] = tours
        mean_fleet = sum(self._fleets) / 2
        figures = self._annealer.figures
        figures[BEST] = math.inf
        figures[TEMPERATURE] = hottest * self._typical_change
        figures[COOLING] = (_COLD / hottest) ** (1 / iterations)
        figures[PULL] = _FIRST_PULL / mean_fleet
        figures[FADING] = (_LAST_PULL / _FIRST_PULL) ** (1 / iterations)

    def _choose_fleets(self, is_scouting: bool, short_run: float) -> Fleets:
        """Untried fleets next to the best, or else those with the least cost to hope for."""
        leader = min(self._found, key=lambda fleets: self._found[fleets].cost)
        untried = sorted(self._fleets_around(leader) - self._iterations_with.keys())
        if untried and self.used < _EXPLORING:
            return min(untried, key=lambda fleets: math.dist(fleets, leader))

        first_hope = _EARLY_HOPE if is_scouting else _LATE_HOPE

        def hoped_cost(fleets: Fleets) -> float:
            short_runs_had = self._iterations_with.get(fleets, 0) / short_run
            hope = first_hope / (1 + short_runs_had)
            return self._found[fleets].cost * (1 - hope)

        return min(self._found, key=hoped_cost)

    def _fleets_around(self, fleets: Fleets) -> set[Fleets]:
        """These fleets, and those that are a step larger or smaller on one side or on both."""
        options = []
        for trucks, side in zip(fleets, self._problem.sides, strict=True):
            step = 1 + trucks // _TRUCKS_A_STEP
            options.append({min(max(1, count), side.fleet) for count in (trucks - step, trucks, trucks + step)})
        return set(product(*options))

    def _new_plan(self, fleets: Fleets) -> Ints:
        """Cut each side's giant tour, from a random stop on, into routes with equally many stops."""
        sides: list[Routes] = []
        for giant_tour, trucks in zip(self._giant_tours, fleets, strict=True):
            stops = np.roll(giant_tour, self._rng.integers(len(giant_tour)))
            sides.append(tuple(tuple(route.tolist()) for route in np.array_split(stops, trucks)))
        return encode(self._problem, tuple(sides), fleets)
